#pragma once

#include <cstdint>
#include <functional>

#include "core/support/tasks.hpp"
#include "properties/checking/judge.hpp"
#include "properties/checking/outcome.hpp"

namespace windermere {

struct Campaign {
  long cases = 200;
  std::uint64_t seed = 1;
  bool sharp = false;
  TaskRunner run_tasks = run_on_threads;
  /// Told the share of the work that is done, and what is being tested. Called from any thread.
  std::function<void(double share, const std::string& statement)> progress;
};

/// Draws cases, climbs from the worst, and confirms and shrinks what fails. The outcomes depend on the seed,
/// and not on the threads or ranks.
std::vector<Outcome> verify(const std::vector<Statement>& statements, const Arena& arena,
                            const Campaign& campaign);

/// Judges the one case of a token.
Outcome replay(const Statement& statement, const Arena& arena, const std::string& token);

/// Compares a bound's constant, power and logarithm with what the model attains.
Sharpness sharpness_of(const Statement& statement, const Arena& arena, const Campaign& campaign);

}  // namespace windermere
