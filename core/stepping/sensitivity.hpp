#pragma once

#include "core/stepping/dynamics.hpp"

namespace windermere {

/// Estimates the rate at which a small part of the solution can grow or decay against the whole, beyond the
/// decay by A0 and B. Such a part lies below any tolerance, and may still become the whole.
class Sensitivity {
 public:
  Sensitivity(const Dynamics& dynamics, const Scalar& t_max);

  /// The growth by A0 and B, and difference quotients of F at z, for a step of this length. The scale serves
  /// for a part of z that is zero and at rest.
  [[nodiscard]] double rate(const Scalar& t, const Scalar& length, const Fields& z, double log2_scale) const;

 private:
  const Dynamics& dynamics_;
  /// Smooth directions of size 1: (x, 0) and (D0 y, y).
  Fields of_bulk_;
  Fields of_surface_;
  double linear_rate_ = 0;
};

}  // namespace windermere
