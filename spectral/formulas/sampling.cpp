#include "spectral/formulas/sampling.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/rewriting.hpp"
#include "core/support/context.hpp"
#include "spectral/formulas/integrals.hpp"
#include "spectral/series/polynomials.hpp"

namespace windermere {
namespace {

constexpr long sampling_guard_bits = 64;
constexpr long constant_noise_bits = 10;  // what the rounding of a formula's constants may cost
constexpr long converged_bits = 32;       // past the working precision
// Cheap degrees, unless the precision has more bits. Past them a formula is integrated instead.
constexpr long modest_in_disk = 128;
constexpr long modest_on_edge = 256;
constexpr long modest_on_circle = 1024;
constexpr long high_over_modest = 3;

long degree_of(const SampledChannel& channel, std::size_t n) {
  return channel.order.harmonic_power() + 2 * static_cast<long>(n);
}

/// The bits by which the top eighth of the degrees, and the residual, lie below the largest value.
double gained_bits(const Expansion& expansion, long degree) {
  double top = expansion.residual.log2_magnitude() - std::log2(static_cast<double>(degree)) * 2;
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

RadialSeries sampled_series(SampledChannel channel, const Expansion& expansion) {
  Real sum;
  {
    const PrecisionScope precision(working_bits() + sampling_guard_bits);
    for (const Real& coefficient : channel.coefficients) sum += coefficient.midpoint();
    channel.coefficients.back() += channel.trace.midpoint() - sum;
  }
  // On the boundary, the Laplacian of a polynomial of degree n is about n⁴ times its value.
  const Real growth = pow(Real(degree_of(channel, channel.coefficients.size())), 4);
  const Real noise = ldexp(expansion.largest_value, constant_noise_bits - working_bits());
  RadialSeries series = orthogonal_series(channel.order, channel.coefficients,
                                          {noise, noise * growth, expansion.residual * growth * growth});
  // What was cut off comes back under many derivatives, so only half of the polynomial's are allowed.
  long degree = 0;
  for (const auto& [id, other] : expansion.channels)
    degree = std::max(degree, degree_of(other, other.coefficients.size()));
  series.add_remainder(ldexp(expansion.largest_value, -working_bits() - converged_bits), 2 + degree / 4);
  return series;
}

}  // namespace

std::optional<Expansion> converged_expansion(const Expr& formula, const Region& region, DegreeLimit limit) {
  const long bits = working_bits();
  lower_trust(Trust::approximated, excerpt_of(formula) + " is not a polynomial, so it is sampled");
  const Survey survey = survey_of(formula, region);
  if (survey.broken) return std::nullopt;
  const auto target = static_cast<double>(bits + converged_bits);
  const long modest = region.shape == Region::disk   ? modest_in_disk
                      : region.shape == Region::edge ? modest_on_edge
                                                     : modest_on_circle;
  const auto highest =
      static_cast<double>(std::max(modest, bits) * (limit == DegreeLimit::high ? high_over_modest : 1));
  const auto expand = region.shape == Region::disk   ? expand_in_disk
                      : region.shape == Region::edge ? expand_on_edge
                                                     : expand_on_circle;
  const PrecisionScope precision(bits + sampling_guard_bits);
  // The bound lets nothing lie between the nodes. The top eighth of the degrees confirms it, and shows a tip.
  const double least = std::max({survey.degree(radial, target), survey.degree(angular, target), 8.0}) * 8 / 7;
  constexpr double retry_growth = 1.5;  // once, if the coefficients do not confirm the bound
  for (const double wanted : {least, retry_growth * least}) {
    if (wanted > highest) break;
    const long degree = std::lround(wanted / 8) * 8 + 8;
    Expansion expansion = expand(with_exact_constants(formula), region, degree);
    if (!(gained_bits(expansion, degree) > target)) continue;
    drop_negligible(expansion, bits);
    expansion.residual = ldexp(expansion.largest_value, -bits - converged_bits);
    return expansion;
  }
  return std::nullopt;
}

ChannelModel::Bulk bulk_of(const Expansion& expansion) {
  ChannelModel::Bulk result;
  for (const auto& [id, channel] : expansion.channels) result.emplace(id, sampled_series(channel, expansion));
  return result;
}

std::vector<ChannelModel::Bulk> bulk_terms(const std::map<long, std::vector<Scalar>>& polynomials,
                                           const std::vector<Expr>& others, const Region& region) {
  std::vector<ChannelModel::Bulk> parts(1);
  for (const auto& [id, polynomial] : polynomials)
    parts[0].emplace(id, power_series(region.order(id), polynomial));
  for (const Expr& term : others) {
    const std::optional<Expansion> expansion = converged_expansion(term, region, DegreeLimit::modest);
    parts.push_back(expansion ? bulk_of(*expansion) : ChannelModel::Bulk());
    if (!expansion) parts.back().formulas[region.index] = term;
  }
  return parts;
}

}  // namespace windermere
