#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/operators/evaluator.hpp"

namespace windermere {

/// A hypothesis on the model or the scheme. The first four are in the order of `Scheme::Kind`. The last two
/// are only implied, by a use of split or V.
enum class Need {
  lie,
  strang,
  weighted,
  corrected,
  trace,
  finite_N_S,
  invertible_B,
  bounded_analytic,
  split,
  V
};

/// Of those that a file can state, in the order of `Need`.
const std::vector<std::string>& need_names();
/// "the scheme is lie".
std::string describe(Need need);

/// An expression with L or Am needs a trace, and one with N_S needs it to be finite.
std::vector<Need> with_implied_needs(std::vector<Need> needs, const Expr& expression);

/// Why one of the needs is not met; empty if all are.
std::string unmet_need(const std::vector<Need>& needs, const Setting& setting);

/// One of the paper's conditions (i)–(vii) on the model.
struct ModelCondition {
  std::string number;
  std::string text;
  std::optional<bool> met;  ///< nothing if the model cannot tell
  std::string remark;
};

std::vector<ModelCondition> model_conditions(const Model& model);

}  // namespace windermere
