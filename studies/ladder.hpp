#pragma once

#include "core/stepping/simulation.hpp"
#include "studies/request.hpp"

namespace windermere {

/// The rungs at τ, τ/2, …. A rung that failed or was interrupted is missing, and the others are kept.
struct Ladder {
  struct Failure {
    std::size_t rung = 0;
    std::string cause;
    bool bad_input = false;  ///< if not, the rung is undecided or was interrupted
  };

  Ladder(const Expr& tau, int halvings);

  std::vector<Expr> steps;
  std::vector<std::optional<Rung>> rungs;
  std::optional<Failure> failure;  ///< of the coarsest rung that failed
  std::string subject;             ///< which ladder of several this is

  [[nodiscard]] Scalar step(std::size_t n) const { return constant_value(steps[n]); }
  /// "tau = 1/16", after the subject.
  [[nodiscard]] std::string place(std::size_t n) const;
  /// Null if the rung or this error is missing.
  [[nodiscard]] const Real* error(std::size_t n, const std::string& name) const;
  /// The names of the errors that any rung has.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Of the last rungs that have this error and follow each other without a gap: the first, and the errors.
  [[nodiscard]] std::pair<std::size_t, Reals> last_errors(const std::string& name) const;
};

using Measure = std::function<Rung(std::size_t rung)>;

/// Measures every rung of these ladders, which may share threads and ranks. Throws only if none succeeds.
void run_ladders(const std::vector<std::pair<Ladder*, Measure>>& ladders, const Request& request);
/// The same for one, which is refused at once if the beginning of its finest rung is past a limit.
void run_within_limits(Ladder& ladder, const Measure& measure, const Request& request);
/// For the conclusions from a ladder: an interrupt leaves them out, and keeps the rungs.
void unless_interrupted(const std::function<void()>& conclude);

}  // namespace windermere
