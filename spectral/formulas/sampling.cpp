#include "spectral/formulas/sampling.hpp"

#include <algorithm>
#include <cmath>

#include "core/language/formula.hpp"
#include "core/support/context.hpp"
#include "core/support/text.hpp"
#include "spectral/series/polynomials.hpp"

namespace windermere {
namespace {

constexpr long guard_bits = 64;
constexpr long constant_noise_bits = 10;  // what the rounding of a formula's constants may cost
constexpr long converged_bits = 32;       // past the working precision

long degree_of(const SampledChannel& channel, std::size_t n) {
  return channel.order.harmonic_power() + 2 * static_cast<long>(n);
}

/// The bits by which the top eighth of the degrees, and the miss, lie below the largest value.
double gained_bits(const Expansion& expansion, long degree) {
  double top = expansion.miss.log2_magnitude() - std::log2(static_cast<double>(degree)) * 2;
  for (const auto& [id, channel] : expansion.channels) {
    for (std::size_t n = 0; n < channel.coefficients.size(); ++n) {
      if (8 * degree_of(channel, n) >= 7 * degree)
        top = std::max(top, channel.coefficients[n].midpoint().log2_magnitude());
    }
  }
  return expansion.largest_value.is_zero() ? INFINITY : expansion.largest_value.log2_magnitude() - top;
}

void drop_negligible(Expansion& expansion, long bits) {
  const double negligible =
      expansion.largest_value.log2_magnitude() - static_cast<double>(bits + converged_bits);
  for (auto& [id, channel] : expansion.channels) {
    Reals& coefficients = channel.coefficients;
    while (!coefficients.empty() && coefficients.back().midpoint().log2_magnitude() <= negligible)
      coefficients.pop_back();
  }
  std::erase_if(expansion.channels, [](const auto& entry) { return entry.second.coefficients.empty(); });
}

/// Arb's functions stop at the accuracy of their arguments, so a constant's radius would be noise in the
/// samples.
Expr with_exact_constants(const Expr& formula) {
  if (formula->op != Op::constant) return map_args(formula, with_exact_constants);
  return make_number(formula->value.exact().value_or(to_rational(formula->value.ball())));
}

}  // namespace

const std::vector<double>& probe_fractions() {
  static const std::vector<double> fractions{0.1372549, 0.4142136, 0.6180340,
                                             0.7853982, 0.9319218, 0.9993171};
  return fractions;
}

Expansion converged_expansion(const Expr& formula, const Degrees& degrees, const Expander& expand_formula) {
  const long bits = working_bits();
  const std::string text = formula->place.source ? excerpt(formula->place.text()) : "a formula";
  lower_trust(Trust::approximated, text + " is not a polynomial, so it is sampled");
  const PrecisionScope precision(bits + guard_bits);
  // A kink may lie between the nodes of a coarse grid.
  const bool kinked = find_kink(formula, on_position) != nullptr;
  const long rough_degree = degrees.rough;
  const long highest = std::max(degrees.highest, 2 * bits);
  const auto expand = [&, exact = with_exact_constants(formula)](long degree) {
    return expand_formula(exact, degree);
  };
  double gained = 0;
  double progress = 0;
  long degree = kinked ? rough_degree : 16;
  Expansion expansion;
  for (;; degree *= 2) {
    expansion = expand(degree);
    const double now = gained_bits(expansion, degree);
    if (!kinked && now > static_cast<double>(bits + converged_bits)) {
      drop_negligible(expansion, bits);
      expansion.miss = ldexp(expansion.largest_value, -bits - converged_bits);
      return expansion;
    }
    // Doubling the degree doubles the bits of analytic data, and adds a fixed number to those of rough data.
    const bool algebraic =
        now - gained < 1.5 * progress && now - gained < 24 && 4 * degree >= degrees.highest;
    const bool unresolved_oscillation = now < 6;
    if (kinked || degree >= highest || (algebraic && !unresolved_oscillation)) break;
    progress = now - gained;
    gained = now;
  }
  lower_trust(Trust::unresolved, text + " is too rough or too steep for its series to converge");
  const long chosen = std::max(rough_degree, degree / 4) << context().resolution;
  if (chosen != degree) expansion = expand(chosen);
  drop_negligible(expansion, bits);
  expansion.miss = 0;
  return expansion;
}

RadialSeries sampled_series(SampledChannel channel, const Expansion& expansion) {
  Real sum;
  {
    const PrecisionScope precision(working_bits() + guard_bits);
    for (const Real& coefficient : channel.coefficients) sum += coefficient.midpoint();
    channel.coefficients.back() += channel.trace.midpoint() - sum;
  }
  // On the boundary, the Laplacian of a polynomial of degree n is about n⁴ times its value.
  const Real growth = pow(Real(degree_of(channel, channel.coefficients.size())), 4);
  const Real noise = ldexp(expansion.largest_value, constant_noise_bits - working_bits());
  RadialSeries series = orthogonal_series(channel.order, channel.coefficients,
                                          {noise, noise * growth, expansion.miss * growth * growth});
  // What was cut off comes back under many derivatives, so only half of those that the polynomial has are
  // allowed.
  long degree = 0;
  for (const auto& [id, other] : expansion.channels)
    degree = std::max(degree, degree_of(other, other.coefficients.size()));
  series.add_remainder(ldexp(expansion.largest_value, -working_bits() - converged_bits), 2 + degree / 4);
  return series;
}

}  // namespace windermere
