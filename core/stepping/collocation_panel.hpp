#pragma once

#include <deque>

#include "core/kernels/table.hpp"
#include "core/schemes/fixed_point.hpp"
#include "core/stepping/dynamics.hpp"
#include "core/stepping/radau.hpp"

namespace windermere {

/// The solution over one stretch of time, as a polynomial.
struct Panel {
  std::vector<Fields> values;  ///< at the points of the rule
  bool converged = false;
  double log2_error = INFINITY;  ///< its last coefficients, and what the iteration left
  double log2_noise = INFINITY;  ///< the latter alone
  double log2_size = -INFINITY;
  int iterations = 0;
};

struct PanelGoal {
  double bits = 0;  ///< below the scale
  double log2_scale = 0;
  int least_turns = 0;  ///< for parts of the solution that the residual does not show
};

/// Solves the equations Z = z + H M (G Z + F(Z)) of one Radau step, where G generates the flow.
///
/// Each turn corrects Z by (I − H M G)⁻¹ times the residual. In the eigenvectors of M that takes s/2 complex
/// resolvents. They are ill-conditioned, which slows the iteration a little, and leaves its limit alone.
class PanelSolver {
 public:
  PanelSolver(const Dynamics& dynamics, std::size_t stages);

  [[nodiscard]] const RadauRule& rule() const { return *rule_; }
  /// From z at `begin`. It gives up as soon as the polynomial shows that it will not have the bits. F at the
  /// end is taken `early` by that much, so before a jump there.
  Panel solve(const Scalar& begin, const Scalar& length, const Real& early, const Fields& z,
              const PanelGoal& goal);

 private:
  /// Stages are stored as [entry][stage], for products with the rule's tables.
  struct Layout {
    std::size_t size = 0;
    Indices by_entries;
    Indices by_stages;
  };
  using Resolvents = std::vector<std::array<ComplexMap, 2>>;

  [[nodiscard]] Blocks stacked(const std::vector<Fields>& stages) const;
  [[nodiscard]] std::vector<Fields> unstacked(const Blocks& stack) const;
  const Resolvents& resolvents_for(const Scalar& length);
  [[nodiscard]] Blocks correction(const Resolvents& resolvents, const Blocks& residual) const;
  [[nodiscard]] double log2_tail(const Blocks& stages, const Blocks& start) const;

  const Dynamics& dynamics_;
  std::size_t stages_;
  std::shared_ptr<const RadauRule> rule_;
  std::array<Layout, 2> layouts_;
  PackedTable integrals_;
  PackedTable to_modes_;
  PackedTable from_modes_;
  PackedTable last_coefficients_;
  BlockMap A0_;
  BlockMap B_;
  BlockMap D0_;
  std::deque<std::pair<Real, Resolvents>> prepared_;  ///< for the last lengths
};

}  // namespace windermere
