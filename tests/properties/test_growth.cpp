#include <doctest/doctest.h>

#include <cmath>
#include <functional>

#include "properties/search/growth.hpp"

using namespace windermere;

namespace {

/// Of L = log(1/h).
using Law = std::function<Real(const Real&)>;

Growth near_growth(const Law& law, long levels = 20) {
  Reals ratios;
  for (long n = 1; n <= levels; ++n) ratios.push_back(law(n * log(Real(4))));
  return growth_of(ratios);
}

Growth far_growth(const Law& law) {
  Reals ratios;
  for (long depth = 32; depth <= 2048; depth *= 2) ratios.push_back(law(depth * log(Real(2))));
  return far_growth_of(ratios, 2048);
}

}  // namespace

TEST_CASE("powers and logarithms are named with their exponents") {
  for (const auto& growth :
       {std::function([](const Law& law) { return near_growth(law); }), std::function(far_growth)}) {
    const Growth power = growth([](const Real& l) { return 3 + exp(l / 3); });
    CHECK(power.kind == Growth::power);
    CHECK(power.exponent.to_double() == doctest::Approx(1.0 / 3));
    const Growth logarithm = growth([](const Real& l) { return 1 + sqrt(l); });
    CHECK(logarithm.kind == Growth::logarithmic);
    CHECK(logarithm.exponent.to_double() == doctest::Approx(0.5).epsilon(0.02));
    CHECK(growth([](const Real& l) { return log(l); }).kind == Growth::slow);
    CHECK(growth([](const Real& l) { return 1 - 1 / l; }).kind == Growth::bounded);
  }
}

TEST_CASE("noise hides no power, and makes none") {
  const Growth noisy = near_growth([](const Real& l) { return exp(l / 6) * (1 + sin(7 * l) / 500); });
  CHECK(noisy.kind == Growth::power);
  CHECK(std::abs(noisy.exponent.to_double() - 1.0 / 6) < 0.002);
  for (long phase = 0; phase < 200; ++phase) {
    const auto bounded = [phase](const Real& l) { return l / (l + 3) * (1 + sin(phase * l) / 100'000); };
    CHECK(!near_growth(bounded, 13).is_unbounded());
  }
}

TEST_CASE("a rise that begins to bend is no growth") {
  CHECK(!near_growth([](const Real& l) { return 1 / (exp(-l) + Real(1e-16)); }).is_unbounded());
  CHECK(!far_growth([](const Real& l) { return l * exp(-l / 10'000); }).is_unbounded());
}
