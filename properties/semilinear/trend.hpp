#pragma once

#include <vector>

#include "core/numbers/matrix.hpp"

namespace windermere {

/// What size/τ does as τ is halved. A logarithm adds the same amount at each halving.
enum class Trend { zero, falls, levels_off, logarithm, faster, unclear };

/// From the sizes at the last four steps of a ladder of halvings. It describes those steps, and is no limit.
Trend trend_of(const Reals& sizes);
const char* describe(Trend trend);

}  // namespace windermere
