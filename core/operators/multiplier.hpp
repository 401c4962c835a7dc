#pragma once

#include <optional>
#include <vector>

#include "core/operators/capabilities.hpp"

namespace windermere {

/// coefficient · (−A0)^degree · T0(time); on an eigenfunction, coefficient · λ^degree · e^(−λ time).
struct Monomial {
  Scalar coefficient = 1;
  Scalar time = 0;
  long degree = 0;
};

/// A function of A0, as a sum of unlike monomials.
using Multiplier = std::vector<Monomial>;

Multiplier operator+(Multiplier a, const Multiplier& b);
Multiplier operator*(const Multiplier& a, const Multiplier& b);
/// Of a function of a generator. It is empty if the function has no terms.
Multiplier multiplier_of(const Leaf& leaf);
/// With B in place of A0 if the space is the surface.
Operator to_operator(const Multiplier& multiplier, Space space);
Real multiplier_value(const Multiplier& multiplier, const Real& lambda);

/// The f with op (x, 0) = (f(A0) x, 0). Nothing if op takes the trace of x itself, or f has very many terms.
std::optional<Multiplier> bulk_multiplier(const Operator& op);

/// ‖f(A0)‖, enclosed unless a shortcut is taken; `Real::unknown()` if it is infinite.
Real multiplier_norm(const Multiplier& multiplier, const SelfAdjointBulk& spectrum, bool infinite_spectrum,
                     const NormShortcuts& shortcuts);

}  // namespace windermere
