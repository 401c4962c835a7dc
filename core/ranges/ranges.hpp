#pragma once

// `integrate` and `sup`. Each takes the node of the call, whose arguments are (s, from, to, term).

#include "core/formulas/bounds.hpp"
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

/// Whether the index passes only through arithmetic and functions of real numbers.
bool is_formula_in(const Expr& node, const std::string& index);
/// Such a formula in r, and the range of r. As formulas take r as not negative, the index is r + min(from,
/// 0).
Expr formula_along(Evaluator& evaluator, const Expr& formula, const std::string& index, const Real& from);
Box box_along(const Real& from, const Real& to);

/// Points that close in on where an inverse is nearly singular, and on where a time vanishes or turns.
Reals hidden_scales(Evaluator& evaluator, const Node& node, const Real& from, const Real& to);

/// Rising points from `from` to `to`. Between them, bounds in the complex plane show that the formulas of
/// numbers in the term have no kink and no narrow feature. They include the `hidden_scales`.
Reals breakpoints(Evaluator& evaluator, const Node& node, const Real& from, const Real& to);

}  // namespace windermere
