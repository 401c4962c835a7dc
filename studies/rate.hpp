#pragma once

#include "studies/input/input.hpp"
#include "studies/ladder.hpp"
#include "studies/theorem.hpp"

namespace windermere::studies {

/// The errors of a problem, or the values of an expression, over a ladder of steps.
struct Rates {
  Input input;
  Ladder ladder;
  std::string reference;  ///< what a problem's errors are measured against, as a phrase
  std::vector<std::string> notes;
  Fits fits;  ///< empty for a single rung, and after an interrupt
  std::optional<TheoremCheck> theorem;
};

Rates rate(const Request& request);

}  // namespace windermere::studies
