#pragma once

// The slips in a scheme that would make a run worthless. Each throws `FaultyScheme`.

#include "core/schemes/diagnosis.hpp"
#include "core/stepping/grid.hpp"
#include "core/stepping/problem.hpp"

namespace windermere {

class Stepper;

/// Which of A0 and B have modes beyond every grid.
HighModes unbounded_parts(const Grids& grids);

/// A short form is the user's to refute, so it need not be.
void require_consistent(const Scheme& scheme, const Problem& problem);
/// Before any run: the step is consistent, and stable where the model is unbounded.
void require_sound_scheme(const Setting& setting, const Problem& problem, const Grids& grids);

/// With F = 0 on this grid, the steps do not magnify a rough state far more than the flow does.
void require_stable_step(const Grid& grid, const Scheme& scheme, const Stepper& stepper, const Scalar& tau,
                         long steps);

}  // namespace windermere
