#pragma once

#include <cstdint>

#include "properties/checking/climb.hpp"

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

}  // namespace windermere
