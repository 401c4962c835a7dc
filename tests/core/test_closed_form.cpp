#include <doctest/doctest.h>

#include <random>

#include "core/language/resolve.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

Scalar value_of(const std::string& text, long bits = 124) {
  const ContextScope scope(bits);
  return constant_value(parse_constant(text, "test"));
}

}  // namespace

TEST_CASE("values that are whole by algebra are exact") {
  const std::vector<std::pair<std::string, long>> cases{{"log10(1000)", 3},
                                                        {"log2(1/8)", -3},
                                                        {"log10(1e-400)", -400},
                                                        {"log(1000)/log(10)", 3},
                                                        {"log(1009^5)/log(1009)", 5},
                                                        {"log(e^3)", 3},
                                                        {"exp(2*log(7))", 49},
                                                        {"2^log2(5)", 5},
                                                        {"1000^(2/3)", 100},
                                                        {"(1/8)^(-1/3)", 2},
                                                        {"sqrt(2)*sqrt(18)", 6},
                                                        {"(1 + sqrt(2))^2 - sqrt(8)", 3},
                                                        {"(-sqrt(3))^3/sqrt(3)", -3},
                                                        {"sin(7*pi)", 0},
                                                        {"cos(-pi)", -1},
                                                        {"2*sin(7*pi/6)", -1},
                                                        {"tan(3*pi/4)", -1},
                                                        {"sec(pi/3)", 2},
                                                        {"4*atan(1)/pi", 1},
                                                        {"3*acos(-1/2)/pi", 2},
                                                        {"6*asin(-1/2)/pi", -1},
                                                        {"abs(-pi)/pi", 1},
                                                        {"floor(pi)*log(4)/log(8)", 2}};
  for (const auto& known : cases) {
    CAPTURE(known.first);
    CHECK(value_of(known.first).integer() == known.second);
  }
}

TEST_CASE("values that are only nearly whole are not") {
  for (const std::string text : {"log10(1000 + 1e-80)", "log(8 + 1e-80)/log(2)", "(8 - 1e-80)^(1/3)",
                                 "sin(pi + 1e-80)", "exp(1e-80)", "sqrt(2)*sqrt(2 + 1e-80)", "1 + pi/1e80"}) {
    CAPTURE(text);
    CHECK(!value_of(text).exact());
  }
}

TEST_CASE("drawn expressions that are found whole are so in balls") {
  std::mt19937 random(1);
  const auto pick = [&](const std::vector<std::string>& choices) {
    return choices[random() % choices.size()];
  };
  // The second text is the same, with a factor 1 that hides it from the algebra.
  const std::function<std::pair<std::string, std::string>(int)> draw = [&](int depth) {
    if (depth == 0) {
      const std::string leaf =
          pick({"2", "3", "8", "(1/2)", "(-1)", "pi", "(pi/6)", "e", "sqrt(2)", "log(2)"});
      return std::pair(leaf, "(" + leaf + "*(sin(1)^2 + cos(1)^2))");
    }
    const auto [a, hidden_a] = draw(depth - 1);
    const auto [b, hidden_b] = draw(static_cast<int>(random() % depth));
    const std::string name = pick({"", "", "sqrt", "exp", "log", "log2", "sin", "cos", "tan", "atan", "abs"});
    const std::string sign = pick({"+", "-", "*", "/", "^"});
    return std::pair(name + "(" + a + sign + b + ")", name + "(" + hidden_a + sign + hidden_b + ")");
  };
  int found = 0;
  for (int turn = 0; turn < repetitions(3000); ++turn) {
    std::string text;
    std::string hidden;
    std::tie(text, hidden) = draw(1 + turn % 2);
    CAPTURE(text);
    try {
      const Scalar value = value_of(text);
      if (!value.integer()) continue;
      const Real enclosure = value_of(hidden, 500).ball();
      CHECK(enclosure.contains(value.ball()));
      if (holds_within(enclosure, value.ball(), 0.5)) ++found;  // only then does it tell whole numbers apart
    } catch (const std::runtime_error&) {
      continue;  // outside a domain, or a negative base under a hidden whole power
    }
  }
  CHECK(found > 100);
}
