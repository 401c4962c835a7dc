#pragma once

#include <string>
#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

/// A point at which a formula is evaluated.
struct Site {
  Real x;  ///< on a network, the distance from the start of the edge
  Real y;
  Real r;
  Real theta;
  Real length;     ///< of the edge
  long piece = 0;  ///< the edge, vertex or component, from 0

  static Site polar(const Real& r, const Real& theta);
  static Site cartesian(const Real& x, const Real& y);
};

/// The coordinates that formulas on one space of a model may use.
struct Chart {
  std::vector<std::string> coordinates;
  std::size_t pieces = 0;  ///< the length of a list; 0 if there are no lists
  std::string piece_name;  ///< "edge", "vertex" or "component"

  static Chart plane() { return {{"x", "y", "r", "theta"}, 0, ""}; }
  /// Throws if the formula uses another coordinate or a list of another length.
  void check(const Expr& formula) const;
  /// "x = 0.5, y = 0" or "edge 2, x = 0.1".
  [[nodiscard]] std::string describe(const Site& site) const;
};

/// The value of a formula without sums, u or v.
Scalar formula_value(const Expr& formula, const Site& site, const Scalar& t = 0);
/// The same, and an error names the site.
Real formula_value_in(const Chart& chart, const Expr& formula, const Site& site);

/// The first abs, min, max or the like whose argument depends on `what`; null if there is none.
Expr find_kink(const Expr& formula, unsigned what);

}  // namespace windermere
