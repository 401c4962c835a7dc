#include <doctest/doctest.h>

#include "discrete/models.hpp"
#include "tests/properties/claims.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

Outcome with_open_c(const std::string& claim, const std::string& variables, const std::string& where = "",
                    const TestSetup& setup = unit_disk()) {
  return tested(claim_of(claim, variables, "exists = ['C']\nwhere = [" + where + "]"), setup, 30);
}

std::string local_error_with(const std::string& exponent) {
  return "norm((flow(tau) - split(tau))*pair(x, y)) <= C*tau^(" + exponent + ")*(norm(B*y) + norm(B^2*y))";
}

}  // namespace

TEST_CASE("the false neighbours are refuted for every C, with the true exponent") {
  // The last has a right side that vanishes.
  const std::vector<std::string> exponents{"5/4", "5/4", "2", "0", "0", ""};
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    const Neighbour neighbour = false_neighbours()[i];
    const Outcome outcome = with_open_c(neighbour.claim, neighbour.variables);
    CAPTURE(serialised(outcome));
    CHECK(outcome.verdict == Verdict::refuted);
    CHECK(exponent_text(outcome.growth.exponent) == exponents[i]);
  }
}

TEST_CASE("the local error has order 5/4 and no more") {
  CHECK(with_open_c(local_error_with("5/4"), "Txy").verdict == Verdict::holds);
  const Outcome more = with_open_c(local_error_with("1.3"), "Txy");
  CHECK(more.verdict == Verdict::refuted);
  CHECK(more.growth.law == "tau^(-1/20)");
}

TEST_CASE("the best constant of smoothing is 1/e") {
  CHECK(agreeing_digits(number(with_open_c("norm(t*A0*T0(t)*x) <= C*norm(x)", "tx").best_constant.text()),
                        number("1/e")) > 10);
}

TEST_CASE("slow growth is told from a finite limit") {
  for (const auto& [left, law] : NamedTexts{{"log(k)", "log(k)"},
                                            {"sum(j, 1, k, 1/j)", "log(k)"},
                                            {"sqrt(log(k))", "log(k)^(1/2)"},
                                            {"log(k)^2", "log(k)^2"},
                                            {"k^0.01", "k^(1/100)"},
                                            {"1 + 1/k + 1e-6*log(k)", "log(k)"}}) {
    const Outcome outcome = with_open_c(left + " <= C", "k");
    CAPTURE(serialised(outcome));
    CHECK(outcome.verdict == Verdict::refuted);
    CHECK(outcome.growth.law == law);
  }
  for (const std::string left :
       {"sum(j, 1, k, 1/j^2)", "sum(j, 1, k, j^(-1.1))", "k/(k + 10^9)", "log(k)/(1 + log(k))",
        "1 - k^(-0.01)", "log(k)/k^0.05", "2 + sin(k)", "atan(k)", "min(k, 10^12)"}) {
    const Outcome outcome = with_open_c(left + " <= C", "k");
    CAPTURE(serialised(outcome));
    CHECK(outcome.verdict == Verdict::holds);
  }
  for (const std::string left : {"log(1 + log(k))", "k^0.02/(1 + log(k))", "k*abs(sin(k))"}) {
    CAPTURE(left);
    CHECK(with_open_c(left + " <= C", "k").verdict != Verdict::holds);
  }
}

TEST_CASE("every way to escape is followed") {
  CHECK(with_open_c("norm(B*y) <= C*norm(y)", "y").growth.law == "m^2");
  CHECK(with_open_c("norm(x)^2 <= C*norm(x)", "x").verdict == Verdict::refuted);
  CHECK(exponent_text(with_open_c("sqrt(abs(t - s)) <= C*abs(t - s)", "ts", "'t >= 1/8', 's >= 1/8'")
                          .growth.exponent) == "1/2");
  CHECK(with_open_c("1 <= C*abs(t - 4/11)", "t").verdict == Verdict::refuted);
  CHECK(with_open_c("1 <= C*abs(t - 1/pi)", "t").verdict != Verdict::holds);
  // Only m ~ t^(-1/2) shows this, since each mode alone gives 0 in the limit.
  CHECK(with_open_c("sqrt(t)*norm(B*S(t)*y) <= C*norm(y)", "ty").growth.law == "t^(-1/2)");
  CHECK(with_open_c("k*tau^(1/2) <= C", "Tk", "'k*tau <= t_max'").verdict == Verdict::refuted);
  CHECK(with_open_c("1/t <= C", "t", "'t >= 1/1000'").verdict == Verdict::holds);
}

TEST_CASE("a ridge with powers of its own is followed") {
  CHECK(with_open_c("norm(B*y) <= C*(t^2*norm(B^2*y) + norm(y)/t)", "ty").verdict == Verdict::refuted);
  CHECK(with_open_c("s*t <= C*(s^3 + t^(7/4))", "ts").verdict == Verdict::refuted);
  CHECK(with_open_c("s*t <= C*(s^3 + t^(3/2))", "ts").verdict == Verdict::holds);
}

TEST_CASE("constants may stand in sums and exponents") {
  CHECK(agreeing_digits(number(with_open_c("2 <= max(1, C*1e-7)", "").best_constant.text()), number("2e7")) >
        12);
  CHECK(with_open_c("1 <= C*(log(k) - 1/2)", "k").verdict == Verdict::undecided);
  CHECK(agreeing_digits(number(with_open_c("3*t <= t + C*t", "t").best_constant.text()), 2) > 25);
  CHECK(agreeing_digits(number(with_open_c("exp(3*t) <= exp(C*t)", "t").best_constant.text()), 3) > 12);
}

TEST_CASE("a constant that weakens by falling gets its largest value") {
  const Outcome lower = with_open_c("C*(t + 1) <= 3", "t");
  CHECK(agreeing_digits(number(lower.best_constant.text()), number("3/2")) > 25);
  CHECK(lower.constants.at(0).lowered);
  CHECK(agreeing_digits(number(with_open_c("exp(-5*t) <= exp(-C*t)", "t").best_constant.text()), 5) > 12);
  CHECK(with_open_c("C*t <= t^2", "t").verdict == Verdict::refuted);
  CHECK(with_open_c("C*norm(y) <= norm(B*y)", "y").verdict == Verdict::refuted);
}

TEST_CASE("each constant gets a value of its own") {
  const auto values = [](const std::string& claim, const std::string& names) {
    const Outcome outcome = tested(read_statement(
        "claim = " + claim + "\nexists = " + names + "\nfor_all = { t = 'time' }", "claim.toml"));
    REQUIRE(outcome.verdict == Verdict::holds);
    CHECK(outcome.best_constant.text() == outcome.constants.at(0).best.text());
    return std::pair(outcome.constants.at(0).best.value.to_double(),
                     outcome.constants.at(1).best.value.to_double());
  };
  const auto [first, second] = values("['2*t <= A', '7*t <= C']", "['A', 'C']");
  CHECK(first == doctest::Approx(2));
  CHECK(second == doctest::Approx(7));
  const auto [factor, rate] = values("'norm(T0(t)) <= C*exp(-omega*t)'", "['C', 'omega']");
  CHECK(factor == doctest::Approx(1));
  CHECK(rate == doctest::Approx(2.404825557695773 * 2.404825557695773));
}

TEST_CASE("a form that cannot be judged is bad input, with the reason") {
  for (const auto& [claim, reason] : NamedTexts{{"t <= abs(C - 1)", "inside abs()"},
                                                {"norm(C*x) <= t", "inside norm()"},
                                                {"C*t <= 1 + C", "weakens one part"},
                                                {"t <= C*exp(-C*t)", "weakens one part"},
                                                {"t == C*t", "in an identity"}}) {
    const std::string error = error_of([&text = claim] { with_open_c(text, "tx"); });
    CAPTURE(error);
    CHECK(error.find(reason) != std::string::npos);
  }
}

TEST_CASE("advice is given only if the claim then holds") {
  // In t the power would be 1, but no power mends the pole in the count.
  const Outcome hopeless = with_open_c("t*log(k) <= C*t^2", "tk");
  CHECK(hopeless.verdict == Verdict::refuted);
  CHECK(hopeless.growth.mend.empty());
  // As t → 0 the exponent 1 would do, and then k escapes.
  CHECK(with_open_c("max(t, t^2*log(k)) <= C*t^3", "tk").growth.mend.empty());
  // The worst s is t^(3/2).
  CHECK(exponent_text(with_open_c("t^2 + s*t^3/(s^2 + t^3) <= C*t^3", "ts").growth.exponent) == "3/2");
  CHECK(with_open_c("sum(j, 1, k, 1/j) <= C", "k").growth.mend.find("factor (1 + log(k)) ") !=
        std::string::npos);
}

TEST_CASE("a best constant has only the digits that have settled, and its limit") {
  const ConstantReport rising = with_open_c("sum(j, 1, k, j^(-5/4)) <= C", "k").constants.at(0);
  const Real zeta = number("4.59511182584294338");  // ζ(5/4)
  CHECK(rising.moves);
  CHECK((zeta - number(rising.settled.text())).is_positive());
  CHECK(rising.settled.digits <= agreeing_digits(rising.best.value, zeta) + 1);
  CHECK(agreeing_digits(rising.limit.value, zeta) > 6);
  const ConstantReport settled = with_open_c("t*(1 - t) <= C", "t").constants.at(0);
  CHECK(!settled.moves);
  CHECK(settled.settled.text() == "0.250000");
}

TEST_CASE("on matrices the local error has order two, and singular vectors give the best constant") {
  const TestSetup matrices{
      lie_on(make_matrix_model({square_matrix(2, {-1, 300, 0, -5000}), square_matrix(2, {-1, 2, 0, -1}),
                                square_matrix(2, {1, 2, 3, 4})}))};
  CHECK(with_open_c(local_error_with("2"), "Txy", "", matrices).verdict == Verdict::holds);
  CHECK(
      agreeing_digits(number(with_open_c("norm(D0*y) <= C*norm(y)", "y", "", matrices).best_constant.text()),
                      number("sqrt(15 + sqrt(221))")) > 10);
}

TEST_CASE("sharpness compares the constant, the power and the logarithm") {
  const auto sharpness = [](const std::string& name) {
    return sharpness_of(*find_builtin_statement(name), unit_disk(), {.cases = 20});
  };
  const Sharpness smoothing = sharpness("smoothing");
  CHECK(agreeing_digits(number(smoothing.best_constant.text()), number(smoothing.proof_constant.text())) >
        10);
  CHECK(smoothing.power == Sharpness::attained);
  CHECK(exponent_text(sharpness("local-error").slack) == "1/4");
  CHECK(sharpness("stability-log").logarithm == Sharpness::not_attained);
}
