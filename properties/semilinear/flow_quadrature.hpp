#pragma once

#include <functional>
#include <vector>

#include "core/stepping/grid.hpp"
#include "core/support/cache.hpp"

namespace windermere {

/// flow(t), in the form T0 (x − D0 y) + Q0 y + D0 S y, which does not multiply rounding errors by A0.
FieldsMap prepare_flow(const Grid& grid, const Scalar& t);

/// About the largest factor by which A0 or B stretches a vector of the grid, from a few of its powers.
double fastest_rate(const Grid& grid, Space space);

/// Gauss rules for ∫₀^τ flow(τ − s) h(s) ds, where the result is next multiplied by split(τ).
///
/// The integrand has a layer at s = τ. The factor T0(τ) of split(τ) moves the part that A0 causes to s = 2τ,
/// so that each node gains 2 log10(3 + √8) = 1.53 digits. Level 0 is one such rule. Level 1 halves its panels
/// towards s = τ until they resolve the layer of B, and further levels cut them up, for what oscillates.
class FlowQuadrature {
 public:
  static constexpr int levels = 4;

  FlowQuadrature(const Grid& grid, Scalar tau, int digits);

  /// Of one panel.
  static std::size_t nodes_for(int digits);
  /// Whether the rule's operators fit in memory.
  [[nodiscard]] bool has(int level) const;
  [[nodiscard]] Fields integral(int level, const std::function<Fields(const Scalar& s)>& h) const;

 private:
  struct Point {
    Scalar s;
    Real weight;
    FieldsMap flow;
  };

  /// Their ends in τ − s, as rising fractions of τ.
  [[nodiscard]] std::vector<double> panels(int level) const;
  [[nodiscard]] std::vector<Point> rule(int level) const;

  const Grid& grid_;
  Scalar tau_;
  std::size_t nodes_;
  int halvings_;  ///< down to the layer of B
  using Rules = Cache<int, std::vector<Point>>;
  std::unique_ptr<Rules> rules_ = std::make_unique<Rules>(levels);
};

}  // namespace windermere
