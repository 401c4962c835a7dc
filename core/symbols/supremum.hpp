#pragma once

// sup |f(−λ)| over the positive eigenvalues λ of a self-adjoint operator.

#include <cmath>
#include <functional>

#include "core/symbols/symbol.hpp"

namespace windermere {

struct PositiveSpectrum {
  /// Rising: those in the ball, and the nearest below and above it, where there are such.
  std::function<Reals(const Real& lambda)> around;
  bool infinite = true;
  /// So far above the first eigenvalue, they count as dense. If that is finite, no proof is tried.
  double sparse_octaves = HUGE_VAL;
};

/// `Real::unknown()` if it is infinite. It lowers the trust unless it is proven. Throws `std::domain_error`
/// if f has no value at an eigenvalue that is met.
Real supremum_on(const PositiveSpectrum& spectrum, const Symbol& f);

/// A local maximum of |f(−λ)|, as far as samples show.
struct SampledPeak {
  Real lambda;
  Real height;  ///< with what may lie between the last samples
};

/// Those in [from, to] that may exceed `least`, the highest first. Samples are taken where a part of f is no
/// power of λ, and more closely where it bends. Nothing if that needs more than `most_samples`.
std::optional<std::vector<SampledPeak>> sampled_peaks(const Symbol& f, const Real& from, const Real& to,
                                                      const Real& least, std::size_t most_samples);

/// Whether a part of f may have a pole or a branch point within the radius of z, or turn by a radian there.
bool is_sharp_near(const Symbol& f, const Complex& z, const Real& radius);

/// Of |f(−λ)| on an interval, by Taylor's formula.
struct CellBound {
  Real upper;     ///< not finite if there is none
  int slope = 0;  ///< ±1 if it is proven to rise or to fall
};
CellBound bound_on_cell(const Symbol& f, const Real& from, const Real& to);

}  // namespace windermere
