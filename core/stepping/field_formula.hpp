#pragma once

#include <optional>
#include <vector>

#include "core/stepping/nodal_formula.hpp"

namespace windermere {

/// A formula as a field on one space of a grid. Terms a(t) · g(position) are projected once.
class FieldFormula {
 public:
  struct Parts {
    Block total;
    /// What went through the nodes. Its tails show whether there were enough.
    Block sampled;
  };

  /// With `as_trace`, the formula is one of the bulk, and the field is its trace on the surface.
  FieldFormula(const Grid& grid, Space space, const Expr& formula, bool as_trace = false,
               Projection projection = Projection::none);

  [[nodiscard]] Parts parts(const Scalar& t, const Unknowns& unknowns = {}) const;
  [[nodiscard]] Block field(const Scalar& t) const { return parts(t).total; }
  /// From one state to another. Every term without an unknown cancels.
  [[nodiscard]] Parts change(const Scalar& t, const Unknowns& from, const Unknowns& to) const;
  /// At the nodes; of a projected term, those of its projection.
  [[nodiscard]] Block values(const Scalar& t, const Unknowns& unknowns = {}) const;

 private:
  struct Term {
    Expr factor;
    Block values;
    Block field;
  };
  struct Weighted {
    NodalFormula factor;
    Block weights;
  };

  [[nodiscard]] Block at_nodes(const Block& evaluated) const;
  [[nodiscard]] Block separated(const Scalar& t, Block Term::*part) const;
  [[nodiscard]] Block moving_field(const Scalar& t) const;
  [[nodiscard]] Parts coupled_values(const Scalar& t, const Unknowns& unknowns) const;
  [[nodiscard]] Parts from_nodes(const Parts& values) const;

  const Grid& grid_;
  Space space_;
  const FormulaIntegrals* integrals_ = nullptr;  ///< null if all is sampled
  Indices picks_;                                ///< for a trace: one contact for each node of the surface
  std::vector<Term> terms_;
  std::vector<Weighted> weighted_;
  Expr moving_;
  std::optional<NodalFormula> others_;
};

}  // namespace windermere
