#pragma once

#include "properties/search/search.hpp"

namespace windermere {

/// The family, and its law if it has one.
GrowthReport describe_growth(const CaseSpace& space, const EscapeFamily& family);

/// Adds an exponent, or else a further factor, with which the judge's one bound holds. Each is suggested by
/// the family and then searched like any claim, so there is no advice that was not tested.
void advise(GrowthReport& report, const Judge& judge, const EscapeFamily& family,
            const std::vector<Case>& starts, const Budget& budget);

/// Of one search for each open bound of the judge. With several constants, each is then tightened in turn,
/// while the others keep values that work.
std::vector<ConstantReport> best_constants(const Judge& judge, const std::vector<Search>& searches,
                                           const std::vector<Case>& starts, const Budget& budget);

}  // namespace windermere
