#pragma once

#include "core/formulas/survey.hpp"
#include "spectral/formulas/region.hpp"

namespace windermere {

/// Of a formula without unknowns, on [0, t_max].
Survey survey_of(const Expr& formula, const Region& region, const Real& t_max = 0);

}  // namespace windermere
