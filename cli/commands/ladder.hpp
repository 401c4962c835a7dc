#pragma once

#include <functional>
#include <optional>

#include "core/stepping/simulation.hpp"

namespace windermere {

/// The rungs at tau, tau/2, …. A rung that failed or was interrupted is missing, and the others are kept.
struct Ladder {
  std::vector<Expr> steps;
  std::vector<std::optional<Rung>> rungs;
  std::string failure;  ///< of the first rung that failed
  bool bad_input = false;

  Ladder(const Expr& tau, int halvings);
  /// Begins the finest rung, and refuses the ladder at once if that is past a limit.
  void require_within_limits(const std::function<Rung(const Expr& tau)>& measure) const;
  /// On all threads and ranks. Throws if no rung succeeds.
  void run(const std::function<Rung(const Expr& tau)>& measure);

  [[nodiscard]] std::string step_text(std::size_t n) const;
  /// Null if the rung or this error is missing.
  [[nodiscard]] const Real* error(std::size_t n, const std::string& name) const;
  /// The names of the errors that any rung has.
  [[nodiscard]] std::vector<std::string> names() const;
};

}  // namespace windermere
