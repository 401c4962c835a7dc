#pragma once

// `integrate` and `sup`. Each takes the node of the call, whose arguments are (s, from, to, term).

#include "core/operators/evaluator.hpp"

namespace windermere {

Parts integral(Evaluator& evaluator, const Node& node);
/// It rests on samples, and lowers the trust.
Real supremum_over(Evaluator& evaluator, const Node& node);

/// Enclosed, for sums of products of polynomials, exponentials and flows, and for their inner products.
/// Nothing for any other term.
std::optional<Parts> closed_integral(Evaluator& evaluator, const Node& node, const Scalar& from,
                                     const Scalar& to);
/// By interpolation on panels, for from < to. It lowers the trust.
Parts sampled_integral(Evaluator& evaluator, const Node& node, const Real& from, const Real& to);

/// By its form.
bool is_affine_in(const Expr& node, const std::string& index);

/// Rising points from `from` to `to`. Between them, bounds in the complex plane show that the formulas of
/// numbers in the term have no kink and no narrow feature.
Reals breakpoints(Evaluator& evaluator, const Node& node, const Real& from, const Real& to);

}  // namespace windermere
