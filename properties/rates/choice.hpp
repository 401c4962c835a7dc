#pragma once

#include "properties/rates/expansion.hpp"
#include "properties/rates/fit.hpp"

namespace windermere {

/// Fits every form of the expansion to the samples, and chooses the narrowest law that no fit which predicts
/// as well contradicts. Its uncertainty reaches every fit that predicts better.
Fit choose_law(const Samples& samples);

}  // namespace windermere
