#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/language/expression.hpp"

namespace windermere {

class Entry;

/// The lines of a step, resolved.
struct StepLines {
  /// Those that are vectors, with u_new and v_new. A line that is a number or an operator is written out in
  /// them. Their variables are each other, t, tau and the states.
  std::map<std::string, Expr> vectors;
  std::size_t depth = 0;  ///< k of the earliest state u[-k] or v[-k]
  std::string origin;     ///< of the list, for messages

  /// Whether a line uses this built-in name or function.
  [[nodiscard]] bool mention(std::string_view name) const;
};

/// A state that a step may read.
struct StateName {
  Space space = Space::bulk;
  std::size_t lag = 0;
};

/// Of "u", "v[-2]" and so on.
std::optional<StateName> state_named(const std::string& name);

/// From the list of a scheme file. Throws `InputError` with a caret.
StepLines read_step(const Entry& list);
/// split(τ) (z + τ F) by components, with the variable V for the coupling.
std::shared_ptr<const StepLines> short_form_lines();

}  // namespace windermere
