#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/operators/evaluator.hpp"
#include "core/stepping/problem.hpp"
#include "properties/rates/fit.hpp"

namespace windermere {

/// About the shortest time in which the problem's data change by a factor of e: under the flow on the
/// surface, under that in the bulk, or by their own dependence on t. At larger steps the error can rest on a
/// plateau, or rise. Nothing if no rate could be measured within a fixed amount of work.
std::optional<Real> shortest_time_scale(const Setting& setting, const Problem& problem);

/// The same for the formulas of which an expression makes vectors.
std::optional<Real> shortest_time_scale(const Setting& setting, const Expr& expression);

/// About one over the larger norm of the generators that are matrices, unless they stand for a continuum.
std::optional<Real> time_scale_of_matrices(const Setting& setting);

/// The fit, if the ladder's last two steps lie below the time scale. Otherwise no order, and that scale.
Fit unless_stiff(Fit fit, const Real& finest_step, const std::optional<Real>& time_scale);

/// Above the time scale of matrices, a fast mode may hide in the data. The order 1 stands, since it is that
/// of small steps too, but its constant does not.
Fit unless_matrices_are_stiff(Fit fit, const Real& finest_step, const std::optional<Real>& time_scale);

/// A jump in v0, or in its slope, adds a slower term to the first steps' errors, however faint it is. Takes
/// the law from each norm of the largest errors whose order shows that the ladder has not reached that term.
void withhold_above_rough_terms(std::map<std::string, Fit>& fits, const Setting& setting,
                                const Problem& problem);

}  // namespace windermere
