#pragma once

#include <optional>
#include <vector>

#include "core/stepping/nodal_formula.hpp"

namespace windermere {

/// A formula as a field on one space of a grid. Terms a(t) · g(position) are projected once.
class FieldFormula {
 public:
  /// With `as_trace`, the formula is one of the bulk, and the field is its trace on the surface.
  FieldFormula(const Grid& grid, Space space, const Expr& formula, bool as_trace = false);

  [[nodiscard]] Block field(const Scalar& t, const Unknowns& unknowns = {}) const;
  /// At the nodes.
  [[nodiscard]] Block values(const Scalar& t, const Unknowns& unknowns = {}) const;
  /// The values of the terms that are not of the form a(t) · g(position).
  [[nodiscard]] Block other_values(const Scalar& t, const Unknowns& unknowns) const;

 private:
  struct Term {
    Expr factor;
    Block values;
    Block field;
  };

  [[nodiscard]] Block at_nodes(const Block& evaluated) const;
  [[nodiscard]] Block separated(const Scalar& t, Block Term::*part) const;

  const Grid& grid_;
  Space space_;
  Indices picks_;  ///< for a trace: one contact for each node of the surface
  std::vector<Term> terms_;
  std::optional<NodalFormula> others_;
};

}  // namespace windermere
