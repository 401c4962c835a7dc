#pragma once

#include "cli/output/document.hpp"
#include "studies/fan.hpp"

namespace windermere {

/// The terms against τ, the terms and their bounds over τ, and the single δ_j of the last rung.
std::vector<Plot> fan_plots(const std::vector<studies::FanRow>& rows);

}  // namespace windermere
