// Random expressions, whose enclosures must contain their values at twice the precision.

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include "core/language/resolve.hpp"
#include "spectral/models/disk.hpp"
#include "spectral/models/network.hpp"
#include "tests/spectral/examples.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

/// A bulk vector: operators applied to a sum of two of the model's samples.
std::string random_vector(const Model& model, rc::Random& random) {
  const auto below = [&random](long count) {
    return static_cast<long>(random.next() % static_cast<unsigned long>(count));
  };
  const auto time = [&] {
    return "(" + std::to_string(1 + below(7)) + "/" + std::to_string(7 << below(9)) + ")";
  };
  const auto sample = [&](Space space) {
    return sample_text(model, space,
                       {static_cast<Sample::Shape>(below(3)), below(3), 1 + below(4), below(2) == 0});
  };
  std::string text = sample(Space::bulk);
  for (long turns = 1 + below(4); turns > 0; --turns) {
    const std::string y = sample(Space::surface);
    const std::vector<std::string> choices{
        "T0" + time() + "*" + text,       "A0^-1*" + text,
        "Am*T0" + time() + "*" + text,    text + " - Q" + time() + "*" + y,
        text + " + W" + time() + "*" + y, "first(split" + time() + "^9*pair(" + text + ", " + y + "))"};
    text = "(" + choices[below(6)] + ")";
  }
  return text;
}

Real value_at(const std::shared_ptr<const Model>& model, const Expr& expression, long bits) {
  const ContextScope scope({.bits = bits, .certify = true});
  const Setting setting = lie_on(model);
  return Evaluator(setting).scalar(expression).ball();
}

constexpr long usual_bits = 124;
/// What cancellation may cost an enclosure: half of the usual bits.
constexpr double widest_share = 0x1p-62;
/// A head of this share of its length leaves most enclosures to the bound on the dropped modes.
constexpr double short_head_share = 0.06;
/// An enclosure that is wider by this many bits than the usual one rests on that bound.
constexpr double widened_bits = 30;
/// Derivatives of the dropped modes may be refused, and about one draw in twenty asks for them.
constexpr int draws_per_refusal = 8;

/// The same under a function of A0 that is outside the table.
std::string random_image(const Model& model, rc::Random& random) {
  const std::string shift = std::to_string(1 + random.next() % 200);
  const std::string power = "(" + std::to_string(static_cast<long>(random.next() % 12) - 9) + "/13)";
  const std::vector<std::string> functions{
      "(-A0)^" + power,           "((" + shift + " + 9*i)*I + A0)^-1", "(" + shift + "*I - A0)^" + power,
      "phi(3, A0/" + shift + ")", "log(-A0)*(I + sqrt(-A0))^-1",       "exp(-sqrt(-A0))"};
  const std::string& function = functions[random.next() % functions.size()];
  return "(" + function + "*" + random_vector(model, random) + ")";
}

void check_enclosures(const std::function<std::shared_ptr<const Model>(double head_share)>& make,
                      std::string (*draw)(const Model&, rc::Random&) = random_vector) {
  rc::Random random(7);
  const auto full = make(1);
  const int draws = repetitions(40);
  int wide = 0;
  int refused = 0;
  for (int turn = 0; turn < draws; ++turn) {
    const std::string text = "norm" + draw(*full, random);
    CAPTURE(text);
    const Expr expression = resolve(parse(text, "test"), {});
    const Real precise = value_at(full, expression, 2 * usual_bits);
    const Real usual = value_at(full, expression, usual_bits);
    CHECK(holds_within(usual, precise, widest_share * (1 + precise.to_double())));
    try {
      const Real short_head = value_at(make(short_head_share), expression, usual_bits);
      CHECK(short_head.is_finite());
      CHECK(short_head.contains(precise));
      if (short_head.radius().log2_magnitude() > usual.radius().log2_magnitude() + widened_bits) ++wide;
    } catch (const Undetermined&) {
      ++refused;
    }
  }
  CHECK(refused <= draws / draws_per_refusal);
  CHECK(wide > draws / 2);  // the short head was really too short
}

}  // namespace

TEST_CASE("on the disk") {
  check_enclosures([](double share) {
    return std::make_shared<Disk>(Coefficients{.surface_decay = typed("20")}, typed("1"), share);
  });
}

TEST_CASE("on the disk with drift") {
  check_enclosures([](double share) {
    return std::make_shared<Disk>(Coefficients{.surface_drift = typed("9")}, typed("0.7"), share);
  });
}

TEST_CASE("on the star") {
  check_enclosures(
      [](double share) { return std::make_shared<Network>(star_edges(), star_generator(), share); });
}

TEST_CASE("under functions of A0") {
  check_enclosures([](double share) { return std::make_shared<Disk>(Coefficients{}, typed("1"), share); },
                   random_image);
  check_enclosures(
      [](double share) { return std::make_shared<Network>(star_edges(), star_generator(), share); },
      random_image);
}
