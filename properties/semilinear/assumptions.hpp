#pragma once

#include <string>
#include <vector>

#include "core/stepping/problem.hpp"

namespace windermere {

/// One sentence for each way in which the formulas visibly break an assumption of Theorem 2. Each begins
/// with the assumption's name, such as "(A1)". An empty list does not prove that the assumptions hold.
std::vector<std::string> broken_assumptions(const Model& model, const Problem& problem);

}  // namespace windermere
