#pragma once

#include <vector>

#include "core/kernels/block.hpp"

namespace windermere {

/// The values p_n(x_i) of a recurrence: entry [i][n] of `values`, times 2^exponents[i].
struct RecurrenceValues {
  Block values;  ///< with four limbs more than were asked for, of which three may be lost
  std::vector<long> exponents;
};

/// p_0 = 1 and p_(n+1) = (slope_n x + offset_n) p_n + lag_n p_(n−1), for many x in [−1, 1] at once.
///
/// Each x has its own exponent, so p may grow without bound. It should not fall by more than a few digits,
/// and the coefficients must stay below 2^26.
class Recurrence {
 public:
  /// The working precision at which to compute the coefficients and x.
  static long ball_bits(Arithmetic arithmetic);

  Recurrence() = default;
  Recurrence(const Reals& slopes, const Reals& offsets, const Reals& lags, Arithmetic arithmetic);

  /// `count` is at most one more than the number of coefficients.
  [[nodiscard]] RecurrenceValues run(const Reals& x, std::size_t count) const;

 private:
  std::size_t planes_ = 0;
  std::vector<double> slopes_;  ///< [n][limb], and limb 0 is the whole part
  std::vector<double> offsets_;
  std::vector<double> lags_;
};

}  // namespace windermere
