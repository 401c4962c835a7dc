#pragma once

#include <array>
#include <vector>

#include "cli/output/document.hpp"
#include "properties/semilinear/fan.hpp"

namespace windermere {

struct FanRow {
  Scalar tau;
  long halvings = 0;
  FanRung rung;
};

/// The rungs that could be finished. The document gets a warning and a status for the others; if none could,
/// the first failure is thrown.
std::vector<FanRow> climb_fan(const Fan& fan, const Scalar& first, int halvings, int digits,
                              Document& document);

/// The terms against τ, the terms and their bounds over τ, and the single δ_j of the last rung.
std::vector<Plot> fan_plots(const std::vector<FanRow>& rows);

}  // namespace windermere
