#include "spectral/formulas/region.hpp"

#include <algorithm>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "spectral/formulas/trigonometric.hpp"

namespace windermere {
namespace {

constexpr long largest_radial_sum = 200;  // nodes of a sum that is multiplied out to see whether θ cancels

Expr power_of_r(const Expr& exponent, const Place& place) {
  const Expr r = make_coordinate("r");
  return is_literal(exponent, 1) ? r : make_node({.op = Op::power, .args = {r, exponent}, .place = place});
}

/// With r² for x² + y² and the like, so that a circle around the centre is seen to lie at a fixed r.
Expr with_radii(const Expr& given) {
  Expr formula = map_args(given, with_radii);
  if (formula->is_call("sqrt") && formula->args[0]->op == Op::power) {
    const std::vector<Expr>& power = formula->args[0]->args;
    if (is_coordinate(*power[0], "r") && is_literal(power[1], 2)) return power[0];
  }
  const bool sum = formula->op == Op::add || formula->op == Op::subtract;
  if (!sum || formula->size > largest_radial_sum || !uses_coordinate(formula, "x") ||
      !uses_coordinate(formula, "y"))
    return formula;
  const std::optional<SortedTerms> terms = plane_terms(formula);
  const auto turns = [](const auto& entry) { return entry.first.mode != 0; };
  if (!terms || std::ranges::any_of(terms->waves, turns)) return formula;
  Expr result = make_number(0);
  for (const auto& [wave, coefficient] : terms->waves) {
    const Expr factor = with_exact_constants(make_constant(coefficient));
    result =
        result + (wave.power == 0 ? factor : factor * power_of_r(make_number(wave.power), formula->place));
  }
  for (const Expr& other : terms->others) result = result + other;
  return result;
}

}  // namespace

Expr Region::local_form(const Expr& formula) const {
  const Expr exact = with_exact_constants(formula);
  if (shape == edge) return along_piece(exact, index, size);
  const Expr polar = in_polar_coordinates(with_radii(exact));
  return shape == disk ? polar : substituted(polar, "r", size);
}

Box Region::box(const Real& t_max) const {
  return {Span{shape == circle ? size : 0, size}, shape == edge ? Span() : Span::circle(),
          Span{0, t_max.midpoint()}};
}

}  // namespace windermere
