#pragma once

// Tries the classical matrices in dimensions that are too large to climb in.

#include "properties/search/findings.hpp"

namespace windermere {

struct PatternChoice {
  /// The first variable has the pattern of the last digit to the base `pattern_count`, and the later ones
  /// count on from that of the first digit.
  std::size_t patterns = 0;
  /// Counts and unbounded numbers are dim^tie, if that is not 0: the times in which transport (1) and
  /// diffusion (2) cross the matrix.
  std::size_t tie = 0;
};

inline bool is_tied(const Variable& variable) {
  return variable.kind == Variable::count || variable.is_magnitude();
}

void set_patterns(Case& given, const CaseSpace& space, std::size_t dimension, const PatternChoice& choice);

struct PatternSurvey {
  /// The patterns with the largest ratio, and those whose ratio gains the most with the dimension.
  std::vector<std::size_t> highest;
  /// One with a tie, whose ratio does not rise more slowly as the dimension doubles again and again.
  std::optional<PatternChoice> rising;
};

/// `base` gives the numbers. `findings` gets every case.
PatternSurvey survey_patterns(const Judge& judge, const Case& base, Findings& findings);

}  // namespace windermere
