#pragma once

#include "core/stepping/grid.hpp"
#include "core/stepping/problem.hpp"

namespace windermere {

/// The state at t = 0 as formulas. A grid that projects it holds only what the first step leaves of it.
class Start {
 public:
  /// The grid has `integrals()`, and the problem has `u0`.
  Start(const Grid& grid, const Problem& problem);

  [[nodiscard]] const Fields& projected() const { return projected_; }
  /// The projection of F(0, start).
  [[nodiscard]] Fields forcing(const Problem& problem) const;

  [[nodiscard]] Real norm(Space space) const;
  [[nodiscard]] Real value_at(Space space, const Site& site) const;
  [[nodiscard]] Drawing picture() const;

 private:
  [[nodiscard]] const Expr& formula(Space space) const { return space == Space::bulk ? u_ : v_; }
  [[nodiscard]] Expr inserted(const Expr& f, Space space) const;

  const Grid& grid_;
  const FormulaIntegrals& integrals_;
  Expr u_;
  Expr v_;
  Fields projected_;
};

}  // namespace windermere
