#pragma once

// Formulas that are not polynomials are sampled, and expanded in orthogonal polynomials of rising degree.

#include <functional>
#include <map>

#include "core/language/expression.hpp"
#include "spectral/series/series.hpp"

namespace windermere {

/// The coefficients of one channel in its orthogonal polynomials, and the formula's own boundary value there.
struct SampledChannel {
  Order order;
  Reals coefficients;
  Real trace;
};

/// A formula expanded up to some total degree.
struct Expansion {
  std::map<long, SampledChannel> channels;
  Real largest_value;
  /// The largest miss at a few points off the grid, which exposes aliasing.
  Real miss;
};

/// Raises the degree until the expansion is converged, and cuts off what is negligible. If it converges only
/// like a power of the degree, the degree follows the context's resolution and the trust is `unresolved`.
/// `rough_degree` is the degree of rough data at the first resolution.
Expansion converged_expansion(const Expr& formula, long rough_degree,
                              const std::function<Expansion(long degree)>& expand);

/// The series of one channel, with the formula's boundary value.
Series sampled_series(SampledChannel channel, const Expansion& expansion);

/// Fixed points in (0, 1) that lie on no grid.
const std::vector<double>& probe_fractions();

}  // namespace windermere
