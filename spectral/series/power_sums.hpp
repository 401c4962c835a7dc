#pragma once

// Sums of real powers of the eigenvalues past a head. docs/calculus.md derives their bounds.

#include "core/symbols/asymptotic.hpp"
#include "spectral/series/spectrum.hpp"

namespace windermere {

/// Σ a(Z/z_k) over k > head, where Z is the next eigenvalue of such a series. The powers must exceed 1/2.
Real sum_past_head(Order order, std::size_t head, const Asymptotic& a);

/// An upper bound of Σ (Z/z_k)^power over z_k ≥ Z, as the Bessel zeros lie at least 3 apart.
Real bound_past_head(const Real& next_eigenvalue, double power);

/// Whether, for tails of so many terms, `sum_past_head` is quicker than Rayleigh's sums less the head.
bool has_quick_power_sums(Order order, std::size_t head, std::size_t terms);

}  // namespace windermere
