#pragma once

#include <cstdint>
#include <functional>

#include "core/support/parallel.hpp"
#include "properties/checking/judge.hpp"
#include "properties/checking/outcome.hpp"

namespace windermere {

/// Judges the cases first, …, last − 1, and stops at a violation that is confirmed.
Sweep sweep(const Judge& judge, std::uint64_t seed, long first, long last);

struct SearchOptions {
  long cases = 200;
  std::uint64_t seed = 1;
  bool sharp = false;
  double effort = 1;  ///< a factor of the work that a search may take
  TaskRunner run_tasks = run_on_threads;
  /// Told the share of the work that is done, and what is being tested. Called from any thread.
  std::function<void(double share, const std::string& statement)> progress;
};

/// Draws cases, climbs from the worst, and confirms and shrinks what fails. The outcomes depend on the seed,
/// and not on the threads or ranks.
std::vector<Outcome> verify(const std::vector<Statement>& statements, const TestSetup& setup,
                            const SearchOptions& options);

/// Judges the one case of a token.
Outcome replay(const Statement& statement, const TestSetup& setup, const std::string& token);

/// Compares a bound's constant, power and logarithm with what the model attains.
Sharpness sharpness_of(const Statement& statement, const TestSetup& setup, const SearchOptions& options);

/// The verdict after the sweep of `wanted` cases, from the search for each bound.
Outcome conclude(const Judge& judge, const Sweep& swept, long wanted, double effort);

/// The verdict on one given case, which is not shrunk.
Outcome conclude_case(const Judge& judge, const Case& given);

}  // namespace windermere
