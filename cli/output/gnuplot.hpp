#pragma once

#include <string>

#include "cli/output/document.hpp"

namespace windermere {

constexpr int figure_width = 760;
constexpr int figure_height = 520;

/// Throws `InputError` unless gnuplot can be run.
void require_gnuplot();

/// An <svg> element, whose ids all start with `prefix`; empty if the block is no figure or has nothing to
/// draw.
std::string figure_svg(const Passage& block, const std::string& prefix);

}  // namespace windermere
