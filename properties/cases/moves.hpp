#pragma once

#include "properties/cases/case.hpp"

namespace windermere {

/// The ranges that are drawn: times down to 2^−finest_step, and modes up to highest_mode.
inline constexpr long finest_step = 20;
inline constexpr long highest_mode = 256;

/// Cases that are simpler in one respect, boldest first. Every chain of them ends.
std::vector<Case> simpler_cases(const CaseSpace& space, const Case& given);

/// Cases one bold step away in any direction, within the ranges that are drawn.
std::vector<Case> neighbouring_cases(const CaseSpace& space, const Case& given);

/// The case with a time or a fraction moved by a relative `step`; nothing if that leaves its range.
std::optional<Case> nudged(const CaseSpace& space, const Case& given, std::size_t variable,
                           const Rational& step);

}  // namespace windermere
