#include <doctest/doctest.h>

#include <random>

#include "core/numbers/decimal.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;

TEST_CASE("a printed number is under one last unit from every point of its ball, and loses no digit") {
  std::mt19937 random(5);  // NOLINT(cert-msc51-cpp): the test must repeat
  for (int turn = 0; turn < testing::repetitions(300); ++turn) {
    const long exponent = static_cast<long>(random() % 41) - 20;
    Real x = (1 + Real(static_cast<long>(random() % 8900) + 50) / 1000) * pow(Real(10), exponent);
    x.widen(x * pow(Real(10), -8) / (static_cast<long>(random() % 100) + 1));
    const int digits = correct_digits(x, 30);
    const Real unit = pow(Real(10), exponent - digits + 1);
    CHECK((unit - abs(testing::number(to_decimal(x, digits)) - x)).is_positive());
    CHECK((x.radius() - unit / 21).is_positive());
  }
}
