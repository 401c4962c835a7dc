#pragma once

#include "properties/semilinear/fan.hpp"
#include "properties/semilinear/trend.hpp"
#include "studies/input/input.hpp"
#include "studies/ladder.hpp"

namespace windermere::studies {

struct FanRow {
  Scalar tau;
  FanRung rung;
  std::array<bool, fan_terms.size()> exceeds_bound{};
};

/// The error at t_max, split as in the proof of Theorem 2, over a ladder of steps.
struct FanStudy {
  Input input;
  Ladder ladder;  ///< of "error" and the terms
  int digits = 0;
  Fan::Truth truth = Fan::Truth::formula;
  ProofConstants constants;
  std::vector<std::string> notes;
  std::vector<FanRow> rows;  ///< of the rungs that were finished

  /// To which the terms add up to the error in every row; nothing if a row was not checked.
  std::optional<int> sum_digits;
  bool sum_is_confirmed = false;
  std::map<std::string, Trend> trends;  ///< of the last rungs, by the ladder's names
  bool logarithm_excluded = false;      ///< from every term, by its law
  std::vector<std::string> broken_assumptions;
};

FanStudy fan(const Request& request);

bool vanishes(const Real& size);
/// A bound that two grids do not share to two digits may well be infinite.
bool is_settled(const Real& bound);

}  // namespace windermere::studies
