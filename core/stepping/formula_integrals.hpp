#pragma once

#include "core/kernels/block.hpp"
#include "core/language/formula.hpp"

namespace windermere {

/// Which terms of the data reach a grid by their integrals, and not by their values at its nodes.
enum class Projection {
  none,
  fixed,  ///< those of the form a(t) · g(position), and such factors of a function of the unknowns
  all,    ///< also those that move, anew in each step
};

/// The capability of a grid to integrate formulas without t or unknowns, across their kinks and jumps.
class FormulaIntegrals {
 public:
  virtual ~FormulaIntegrals() = default;

  /// False of a space that consists of its nodes.
  [[nodiscard]] virtual bool covers(Space space) const = 0;
  /// The orthogonal projection, as a field.
  [[nodiscard]] virtual Block projection(Space space, const Expr& formula) const = 0;
  [[nodiscard]] virtual Real formula_norm(Space space, const Expr& formula) const = 0;
  /// The trace and dn(u) of a formula of the bulk, as formulas on the surface.
  [[nodiscard]] virtual Expr trace_formula(const Expr& u) const = 0;
  [[nodiscard]] virtual Expr flux_formula(const Expr& u) const = 0;
  /// With all coordinates, from those that a probe gives.
  [[nodiscard]] virtual Site completed(Space space, const Site& site) const = 0;
};

}  // namespace windermere
