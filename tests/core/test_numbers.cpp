#include <doctest/doctest.h>

#include <boost/math/special_functions/bessel.hpp>

#include "core/numbers/bessel.hpp"
#include "core/numbers/decimal.hpp"
#include "core/numbers/quadrature.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;

TEST_CASE("Bessel zeros are Boost's, and J changes sign across each ball") {
  for (const long bits : {60, 350}) {
    const ContextScope scope(bits);
    for (const long m : {0, 1, 7, 60, 300}) {
      const Reals zeros = bessel_zeros(m, 1, 150);
      for (int k = 1; k <= 150; k += 7)
        CHECK(zeros[k - 1].to_double() ==
              doctest::Approx(boost::math::cyl_bessel_j_zero(static_cast<double>(m), k)).epsilon(1e-13));
      CHECK(prove_bessel_zeros(m, zeros));
    }
  }
}

TEST_CASE("the proof of the zeros notices a gap or a shift") {
  const Reals zeros = bessel_zeros(5, 1, 8);
  for (const long dropped : {1, 2}) {
    Reals with_gap = zeros;
    with_gap.erase(with_gap.begin() + 2, with_gap.begin() + 2 + dropped);
    CHECK_FALSE(prove_bessel_zeros(5, with_gap));
    CHECK_FALSE(prove_bessel_zeros(5, {zeros.begin() + dropped, zeros.end()}));
  }
  CHECK_FALSE(prove_bessel_zeros(5, scaled(1 + ldexp(Real(1), -100), zeros)));
}

TEST_CASE("decimals round to nearest or outwards, and survive as exact text") {
  const Real third = Real(-2) / 3;
  CHECK(to_decimal(third, 4) == "-0.6667");
  CHECK(to_decimal(third, 4, Rounding::down) == "-0.6667");
  CHECK(to_decimal(third, 4, Rounding::up) == "-0.6666");
  CHECK(to_decimal(number("999.96"), 4) == "1000");
  CHECK(to_decimal(number("1.5e-400"), 2) == "1.5e-400");
  CHECK(from_exact_text(exact_text(third)).identical(third));
}

TEST_CASE("the precision rises through cancellation") {
  const Refined result = refine([] { return Reals{exp(ldexp(Real(1), -500)) - 1}; }, {40});
  CHECK(agreeing_digits(result.values[0], ldexp(Real(1), -500)) > 40);
  CHECK(correct_digits(result.values[0], 40) == 40);
}

TEST_CASE("Gauss's rule integrates polynomials of twice its size") {
  const Quadrature rule = gauss_legendre(9);
  Reals powers;
  for (const Real& node : rule.nodes) powers.push_back(pow(node, 17));
  CHECK(agreeing_digits(dot(rule.weights, powers), number("1/18")) > 35);
}
