#pragma once

#include "properties/checking/outcome.hpp"
#include "properties/checking/sweep.hpp"

namespace windermere {

/// The verdict after the sweep of `wanted` cases: by climbing, and by following open constants to infinity.
Outcome conclude(const Judge& judge, const Sweep& swept, long wanted);

/// The verdict on one given case, which is not shrunk.
Outcome conclude_case(const Judge& judge, const Case& given);

}  // namespace windermere
