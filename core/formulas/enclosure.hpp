#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/formulas/cells.hpp"
#include "core/language/formula.hpp"
#include "core/language/functions.hpp"

namespace windermere {

/// A formula has no value at this site.
class OutsideAt : public OutsideDomain {
 public:
  OutsideAt(const OutsideDomain& error, const Site& where)
      : OutsideDomain(error.place, error.cause + ", at " + Chart::plane().describe(where)),
        bare_cause(error.cause),
        site(where) {}
  std::string bare_cause;
  Site site;
};

/// How one operation acts on balls; defined with the table of them.
struct BallRule;

/// A formula in r, θ and t, prepared for many evaluations on balls. For one thread.
class Enclosure {
 public:
  explicit Enclosure(Expr formula);

  [[nodiscard]] const Expr& formula() const { return formula_; }
  [[nodiscard]] bool uses(Axis axis) const { return uses_.at(axis); }

  /// Holds every value on the cell; not finite if that cannot be bounded.
  Real range(const Balls& cell);
  /// At a point. Throws `OutsideAt` where there certainly is no value.
  Real value(const Balls& point);
  /// The same with a complex rectangle on one axis. It is finite only if the formula is analytic there.
  Rectangle continued(const Balls& cell, Axis axis, const Rectangle& z);

 private:
  struct Instruction {
    const BallRule* rule = nullptr;  ///< null for a coordinate or a constant
    std::size_t first = 0;
    std::size_t second = 0;
  };

  std::size_t compile(const Expr& node, std::map<std::string, std::size_t>& known);
  std::size_t emit(const std::string& name, std::size_t first, std::size_t second,
                   std::map<std::string, std::size_t>& known);
  const Rectangle& run();

  Expr formula_;
  std::array<bool, 3> uses_{};
  std::vector<Instruction> program_;
  std::vector<Rectangle> values_;  ///< of each instruction; the coordinates come first
  std::size_t result_ = 0;
};

/// log2 of an upper and of a lower bound of |z|.
double log2_upper(const Rectangle& z);
double log2_lower(const Rectangle& z);

}  // namespace windermere
