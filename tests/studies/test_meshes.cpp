#include <doctest/doctest.h>

#include <cmath>

#include "studies/studies.hpp"

using namespace windermere::studies;

TEST_CASE("a curve leaves the exact one where it stays away from it") {
  const std::vector<double> exact{8, 4, 2, 1};
  CHECK(departure({8.5, 4, 2.1, 0.95}, exact) == std::nullopt);
  CHECK(departure({20, 4, 2.5, 2}, exact) == 2);
  CHECK(departure({8, 3, NAN, 0.5}, exact) == 1);
  CHECK(departure({0, 1e-3}, {0, 0}) == 1);
}

TEST_CASE("a rise is a finer mesh with a visibly larger error") {
  CHECK_FALSE(largest_rise({{4, 2}, {4.1, 1.5}, {4.2, 1}}).has_value());
  const Rise rise = largest_rise({{4, 3}, {4.5, 1}, {NAN, 1.5}}).value_or(Rise{});
  CHECK(rise.rung == 1);
  CHECK(rise.factor == 1.5);
}
