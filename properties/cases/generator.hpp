#pragma once

#include <cstdint>
#include <functional>

#include "properties/cases/case.hpp"

namespace windermere {

/// Where a case comes from. Equal keys give equal cases, on any thread or rank.
struct DrawKey {
  std::uint64_t seed = 0;
  std::string statement;
  std::uint64_t index = 0;
  std::uint64_t attempt = 0;
};

/// Times are dyadic on a logarithmic scale down to 2^-20, and modes go up to 256. Zero, equal times, the ends
/// of each range, and modes that are in step with a time all come often.
Case draw_case(const CaseSpace& space, const DrawKey& key);

/// A case that still fails, and none of whose simpler cases does.
Case shrink_case(const CaseSpace& space, const Case& failing, const std::function<bool(const Case&)>& fails);

/// The ranges that are drawn: times down to 2^−finest_step, and modes up to highest_mode.
inline constexpr long finest_step = 20;
inline constexpr long highest_mode = 256;

/// Cases that are simpler in one respect, boldest first. Every chain of them ends.
std::vector<Case> simpler_cases(const CaseSpace& space, const Case& given);

/// Those in which a matrix or vector of H is.
std::vector<Case> cases_with_simpler_tables(const CaseSpace& space, const Case& given);

/// Cases one bold step away in any direction, within the ranges that are drawn.
std::vector<Case> neighbouring_cases(const CaseSpace& space, const Case& given);

/// Cases with one more term, a few octaves from the first or the last of a mixture.
std::vector<Case> richer_cases(const CaseSpace& space, const Case& given);

/// Whether its times, counts and modes lie in the ranges that are drawn.
bool is_in_drawn_range(const CaseSpace& space, const Case& given);

/// The case with a time or a fraction moved by a relative `step`; nothing if that leaves its range.
std::optional<Case> nudged(const CaseSpace& space, const Case& given, std::size_t variable,
                           const Rational& step);

}  // namespace windermere
