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

using Expander = std::function<Expansion(const Expr& formula, long degree)>;

struct Degrees {
  long rough = 0;    ///< of rough data, at the first resolution
  long highest = 0;  ///< that is tried at low precision
};

/// Raises the degree until the expansion is converged, and cuts off what is negligible. If it converges only
/// like a power of the degree, the degree follows the context's resolution and the trust is `unresolved`.
Expansion converged_expansion(const Expr& formula, const Degrees& degrees, const Expander& expand_formula);

/// The series of one channel, with the formula's boundary value.
RadialSeries sampled_series(SampledChannel channel, const Expansion& expansion);

/// Fixed points in (0, 1) that lie on no grid.
const std::vector<double>& probe_fractions();

}  // namespace windermere
