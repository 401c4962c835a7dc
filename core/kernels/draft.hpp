#pragma once

#include <memory>

#include "core/kernels/block.hpp"

namespace windermere {

/// A block in the making. Its levels start as zeros and take whole numbers below 2^53, or plain doubles.
class Draft {
 public:
  /// Level s has the weight 2^(exponent − 23 s). Plain double has one level and no exponent.
  Draft(std::size_t size, Arithmetic arithmetic, std::size_t levels, long exponent);

  [[nodiscard]] double* level(std::size_t s) { return data_.get() + (headroom_ + s) * stride_; }
  /// Adds ±x, which has the draft's size and no larger exponent.
  void add(const Block& x, double sign);

  /// Carries, and shifts the largest entry to the top.
  Block finish() &&;
  /// For levels that are balanced limbs already.
  Block finish_as_is() &&;

 private:
  [[nodiscard]] Block block_at(std::shared_ptr<const double> data, long exponent) const;

  std::size_t size_;
  std::size_t stride_;
  Arithmetic arithmetic_;
  std::size_t headroom_;
  std::size_t levels_;
  long exponent_;
  std::shared_ptr<double> data_;
};

}  // namespace windermere
