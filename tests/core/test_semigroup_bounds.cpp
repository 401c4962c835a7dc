#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "core/numbers/eigenvalues.hpp"
#include "core/numbers/exponentials.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

Matrix two_by_two(double a, double b, double c, double d) {
  Matrix matrix(2, 2);
  matrix.entries() = {Real(a), Real(b), Real(c), Real(d)};
  return matrix;
}

Matrix random_matrix(std::mt19937& random, std::size_t size) {
  Matrix matrix(size, size);
  for (Real& entry : matrix.entries()) entry = static_cast<long>(random() % 17) - 8;
  return matrix;
}

Real enclosed_norm(const Matrix& a) { return sqrt_nonnegative(largest_eigenpair(a.transposed() * a).value); }

/// The largest values of ‖e^(tA)‖ and ‖t A e^(tA)‖ at times in [2^-24, 1] that are 2% apart.
std::pair<double, double> sampled_suprema(const Matrix& a) {
  const ContextScope scope(300);
  std::pair<double, double> best{1, 0};
  for (int i = 0; i < 24 * 32; ++i) {
    const Matrix scaled = Real(std::exp2(-i / 32.0)) * a;
    const Matrix power = exp(scaled);
    best.first = std::max(best.first, spectral_norm_bound(power).to_double());
    best.second = std::max(best.second, spectral_norm_bound(scaled * power).to_double());
  }
  return best;
}

void check_close_above(const Real& bound, double supremum, double factor) {
  CHECK(bound.to_double() >= supremum * (1 - 1e-9));
  CHECK(bound.to_double() <= supremum * factor);
}

}  // namespace

TEST_CASE("the largest eigenvalue of the second difference is enclosed") {
  const ContextScope scope(300);
  Matrix a = Real(2) * Matrix::identity(6);
  for (std::size_t i = 0; i < 5; ++i) a(i, i + 1) = a(i + 1, i) = -1;
  const Real value = largest_eigenpair(a).value;
  CHECK(value.contains(number("2 + 2*cos(pi/7)")));
  CHECK(value.radius().to_double() < 1e-80);
}

TEST_CASE("the constants of a badly scaled matrix are as sharp as any") {
  const ContextScope scope(4092);
  for (const double coupling : {1e3, 1e9, 1e17, 1e60}) {
    CAPTURE(coupling);
    // The corner of the exponential is coupling (e^(−t) − e^(−3t))/2, and the rest is small beside it.
    const Matrix upper = two_by_two(-1, coupling, 0, -3);
    const Matrix turn = (Real(1) / 5) * two_by_two(3, 4, -4, 3);
    for (const Matrix& a : {upper, turn * upper * turn.transposed()}) {
      if (coupling > 1e20 && !a(1, 0).is_zero()) continue;  // past the digits of the turned entries
      check_close_above(semigroup_bound(a, 1), coupling / std::sqrt(27.0), 1.003);
      check_close_above(smoothing_bound(a, 1), coupling * (std::exp(-1) - 3 * std::exp(-3)) / 2, 1.003);
    }
  }
}

TEST_CASE("a constant that the radii of the matrix would spoil asks for more precision") {
  // −1/3 + N with N² = 0, so that e^(tA) = e^(−t/3) (1 + t N), which is largest at t = 1.
  const auto bound_at = [](long bits, double size) {
    const ContextScope scope(bits);
    return semigroup_bound(two_by_two(-size, size, -size, size) - (Real(1) / 3) * Matrix::identity(2), 1);
  };
  for (const double size : {1e13, 1e17}) {
    for (const long bits : {124, 1020}) CHECK_THROWS_AS(bound_at(bits, size), Undetermined);
    check_close_above(bound_at(4092, size), 2 * size * std::exp(-1.0 / 3), 1.003);
  }
}

TEST_CASE("a top eigenvalue is enclosed however near the next one is") {
  const ContextScope scope(300);
  const Matrix v = Matrix::column({1, 2, 3, 4});
  const Matrix reflection = Matrix::identity(4) - (Real(1) / 15) * v * v.transposed();
  for (const long gap : {-1, -20, -34, -36, -38, -60, -400}) {
    Matrix diagonal = Real(-5) * Matrix::identity(4);
    diagonal(1, 1) = 1;
    diagonal(2, 2) = 1 - ldexp(Real(1), gap);
    const Real value = largest_eigenpair(reflection * diagonal * reflection).value;
    CHECK(value.contains(1));
    CHECK(value.radius().to_double() < 1e-80);
  }
}

TEST_CASE("the quick norms lie just above the true ones, at any scale") {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the test must repeat
  for (int turn = 0; turn < repetitions(40); ++turn) {
    const Matrix a = ldexp(Real(1) / 3, 2000L * (turn % 3 - 1)) * random_matrix(random, 2 + turn % 6);
    const Real norm = enclosed_norm(a);
    const Real rate = largest_eigenpair(a + a.transposed()).value / 2;
    for (const Real& excess :
         {(spectral_norm_bound(a) - norm) / norm, (logarithmic_norm_bound(a) - rate) / norm}) {
      CHECK(excess.is_positive());
      CHECK(excess.to_double() < 1e-9);
    }
  }
}

TEST_CASE("the bounds of stiff, defective, growing and random generators lie just above their samples") {
  std::vector<Matrix> generators{two_by_two(-1, 50, 0, -1),     two_by_two(-1e6, 3e7, 0, -1e6),
                                 two_by_two(-1e6, 1e7, 0, -2),  two_by_two(0, 1, 0, 0),
                                 two_by_two(40, 0, 1, -1e5),    two_by_two(-1e4, 1e4, 1e4, -1e4),
                                 two_by_two(-0.25, 0, 0, -0.5), two_by_two(-3, 10, -40, -3)};
  std::mt19937 random(2);  // NOLINT(cert-msc51-cpp): the test must repeat
  for (int turn = 0; turn < repetitions(4); ++turn)
    generators.push_back(random_matrix(random, 4) - Real(9) * Matrix::identity(4));
  for (const Matrix& a : generators) {
    CAPTURE(a(0, 0).to_double());
    const auto [growth, smoothing] = sampled_suprema(a);
    check_close_above(semigroup_bound(a, 1), growth, 1.006);
    check_close_above(smoothing_bound(a, 1), smoothing, 1.006);
  }
}

TEST_CASE("peaks between any samples are found") {
  // e^(tA) = [[cos 2ωt, sin 2ωt / 2], [−2 sin 2ωt, cos 2ωt]], whose largest norm is 2.
  check_close_above(semigroup_bound(two_by_two(0, 300, -1200, 0), 1), 2, 1.003);
  check_close_above(semigroup_bound(two_by_two(0, 1e6, -4e6, 0), 1), 2, 2.1);
  check_close_above(smoothing_bound(two_by_two(-1, 1e9, -1e9, -1), 3), 1e9 / std::exp(1), 1.003);
}

TEST_CASE("exponentials that are composed from binary digits equal the direct ones") {
  const Matrix a = two_by_two(-300, 1000, 2, -7);
  const Exponentials exponentials(a);
  for (const Real& t : {Real(0.8125), ldexp(Real(12345), -20), ldexp(Real(1), -40), Real(6), Real(1) / 3}) {
    const Matrix direct = exp(t * a);
    for (std::size_t i = 0; i < 4; ++i)
      CHECK(agreeing_digits(exponentials.at(t)->entries()[i], direct.entries()[i]) > 28);
  }
}
