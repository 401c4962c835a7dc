#pragma once

#include "properties/rates/expansion.hpp"

namespace windermere {

/// The form log value = log c − p L + q log L + Σ_j a_j g^j, where g is a given power of τ or of 1/L. It is
/// linear in all its unknowns, and the steps may be any.
struct SeriesForm {
  enum Variable { step, inverse_depth };
  Variable variable = step;
  Rational power;  ///< g is the variable to this power
  /// p and q, where they are given and not fitted.
  std::optional<Real> order;
  std::optional<Real> log_power;
};

/// One candidate for each number of corrections that the samples allow, from none on.
std::vector<Candidate> series_fits(const Samples& samples, const SeriesForm& form);

}  // namespace windermere
