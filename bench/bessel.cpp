// Tables and zeros of Bessel functions.

#include "core/numbers/bessel.hpp"

#include <benchmark/benchmark.h>

#include <boost/math/special_functions/bessel.hpp>
#include <boost/multiprecision/mpfr.hpp>
#include <cmath>

#include "bench/contest.hpp"
#include "core/numbers/arb.hpp"
#include "core/numbers/decimal.hpp"
#include "core/numbers/quadrature.hpp"
#include "core/support/context.hpp"
#include "spectral/grids/radial_basis.hpp"

namespace windermere::bench {
namespace {

constexpr long table_zeros = 150;
constexpr std::size_t table_radii = 200;
constexpr std::array table_orders{0L, 32L, 64L, 96L, 128L};

/// J_m(j_k r_i) as [i][k], from nothing: the zeros too.
Block bessel_table(long m, const Reals& radii) {
  // The Zernike coefficient n is J_(m+2n+1)(j), which is below 10^-33 from the order j + 20 j^(1/3) on.
  const double j = bessel_zeros(m, table_zeros, 1)[0].to_double();
  const auto size = static_cast<std::size_t>((j + 20 * std::cbrt(j) - static_cast<double>(m)) / 2);
  const RadialBasis basis(2 * m, size, Arithmetic::with_bits(static_cast<double>(bits_for_digits(32) + 12)),
                          table_zeros);
  return basis.functions_at(radii);
}

/// The table is normalised by J_(m+1)(j_k)/√2; its last column must agree with Arb.
void require_accurate(long m, const Reals& radii) {
  const Block table = bessel_table(m, radii);
  const Real zero = bessel_zeros(m, table_zeros, 1)[0];
  const std::size_t i = 2 * radii.size() / 3;
  const Real value =
      table[i * (table.size() / radii.size()) + table_zeros - 1] * bessel_j(m + 1, zero) / sqrt(Real(2));
  if ((value - bessel_j(m, zero * radii[i])).log2_magnitude() > static_cast<double>(-bits_for_digits(32)))
    throw std::runtime_error("the table does not have 32 digits");
}

std::function<void()> our_table() {
  const PrecisionScope precision(200);
  const Reals radii = gauss_legendre(table_radii).nodes;
  for (const long m : table_orders) require_accurate(m, radii);
  return [radii] {
    for (const long m : table_orders) benchmark::DoNotOptimize(bessel_table(m, radii).top());
  };
}

std::function<void()> mpfr_table() {
  using Number = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<32>>;
  const Reals radii = gauss_legendre(table_radii).nodes;
  std::vector<std::pair<long, Number>> arguments;
  for (const long m : table_orders) {
    for (const Real& zero : bessel_zeros(m, 1, table_zeros)) {
      for (const Real& r : radii) {
        arguments.emplace_back(m, 0);
        arf_get_mpfr(arguments.back().second.backend().data(), arb_midref(raw(zero * r)), MPFR_RNDN);
      }
    }
  }
  return [arguments] {
    Number value;
    for (const auto& [m, x] : arguments) mpfr_jn(value.backend().data(), m, x.backend().data(), MPFR_RNDN);
  };
}

constexpr std::array zero_orders{0, 4, 32, 128};
constexpr int zero_count = 400;

template <int digits>
Contest zeros_contest() {
  const auto ours = [] {
    const PrecisionScope precision(bits_for_digits(digits));
    for (const int m : zero_orders) benchmark::DoNotOptimize(bessel_zeros(m, 1, zero_count).data());
  };
  const auto peer = [] {
    using Number = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<digits>,
                                                 boost::multiprecision::et_off>;
    std::vector<Number> zeros;
    for (const int m : zero_orders)
      boost::math::cyl_bessel_j_zero(Number(m), 1, zero_count, std::back_inserter(zeros));
  };
  return {"bessel_zeros_" + std::to_string(digits) + "_digits", "cyl_bessel_j_zero", 20,
          [ours] { return ours; }, [peer] { return peer; }};
}

}  // namespace

std::vector<Contest> bessel_contests() {
  return {{"bessel_table_32_digits", "mpfr_jn", 50, our_table, mpfr_table},
          zeros_contest<32>(),
          zeros_contest<100>()};
}

}  // namespace windermere::bench
