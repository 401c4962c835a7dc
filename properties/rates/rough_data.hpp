#pragma once

#include <map>
#include <string>

#include "core/operators/evaluator.hpp"
#include "core/stepping/problem.hpp"
#include "properties/rates/fit.hpp"

namespace windermere {

/// A jump in v0, or in its slope, adds a slower term to the first steps' errors, however faint it is. Takes
/// the law from each norm of the largest errors whose order shows that the ladder has not reached that term.
void withhold_above_rough_terms(std::map<std::string, Fit>& fits, const Setting& setting,
                                const Problem& problem);

}  // namespace windermere
