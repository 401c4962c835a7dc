#pragma once

#include <cstdint>
#include <functional>

#include "core/support/parallel.hpp"
#include "properties/checking/climb.hpp"
#include "properties/checking/outcome.hpp"

namespace windermere {

/// What a run of drawn cases showed. Cases are kept as tokens, so that a sweep can pass between ranks.
struct Sweep {
  long evaluated = 0;
  long skipped = 0;
  std::string skip_reason;
  std::string doubt;  ///< of the first skipped case that may be a counterexample
  double residual = 0;
  std::string violation;                              ///< the first
  std::vector<std::pair<double, std::string>> worst;  ///< log2 of the ratio, falling

  /// Adds a later run of cases.
  void append(const Sweep& later);
  [[nodiscard]] std::string serialised() const;
  static Sweep from(const std::string& text);
};

/// Judges the cases first, …, last − 1, and stops at a violation that is confirmed.
Sweep sweep(const Judge& judge, std::uint64_t seed, long first, long last);

struct SearchOptions {
  long cases = 200;
  std::uint64_t seed = 1;
  bool sharp = false;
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

/// The verdict after the sweep of `wanted` cases: by climbing, and by following open constants to infinity.
Outcome conclude(const Judge& judge, const Sweep& swept, long wanted);

/// The verdict on one given case, which is not shrunk.
Outcome conclude_case(const Judge& judge, const Case& given);

}  // namespace windermere
