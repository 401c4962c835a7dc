#pragma once

#include <memory>

#include "core/operators/evaluator.hpp"
#include "properties/semilinear/flow_quadrature.hpp"

namespace windermere {

/// One small grid of a model, and the scales to which drawn problems are fitted.
class Testbed {
 public:
  enum Layout { plane, network, components };

  /// A `fine` one has more modes and, where the model allows, more bits. Throws `InputError` for a model
  /// that cannot be stepped in time.
  Testbed(std::shared_ptr<const Model> model, bool fine);
  /// Kept for the last few models.
  static std::shared_ptr<const Testbed> of(const Setting& setting, bool fine);

  [[nodiscard]] const std::shared_ptr<const Grid>& grid() const { return grid_; }
  /// The precision at which to use the grid.
  [[nodiscard]] Context context() const {
    return {.bits = grid_->arithmetic().ball_bits(), .work_limit = INFINITY};
  }
  /// The digits to which an identity is tested.
  [[nodiscard]] int digits() const { return grid_->arithmetic().is_double() ? 9 : 20; }
  /// For the step 2^exponent.
  [[nodiscard]] std::shared_ptr<const FlowQuadrature> quadrature(long exponent) const;

  Layout layout = components;
  Indices edge_ends;  ///< on a network, the two vertices of each edge
  // Each scale is the exponent of a power of two.
  long time = 0;             ///< in which the fastest part that matters changes by a factor of about e
  long length = 0;           ///< the largest coordinate in the plane
  long bulk_measure = 0;     ///< integral(1)
  long surface_measure = 0;  ///< the same on the surface
  long gain = 0;             ///< by which D0 magnifies values, if it does

 private:
  void find_layout();
  /// Returns log2 of the factor by which A0 is faster than B.
  double find_scales();

  std::shared_ptr<const Model> model_;
  std::shared_ptr<const Grid> grid_;
  using Rules = Cache<long, FlowQuadrature>;
  std::unique_ptr<Rules> rules_ = std::make_unique<Rules>(16);
};

}  // namespace windermere
