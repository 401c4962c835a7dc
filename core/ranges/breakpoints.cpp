#include <algorithm>

#include "core/formulas/line_rule.hpp"
#include "core/formulas/pieces.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/ranges/ranges.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_breakpoints = 20'000;
constexpr double work_of_a_breakpoint = 3000;

/// The largest formulas, but for polynomials and those under an inner index.
void collect_formulas(const Expr& node, const std::string& index, std::vector<Expr>& formulas) {
  if (!uses_index(node, index)) return;
  if (!is_formula_in(node, index)) {
    for (const Expr& arg : node->args) {
      if (!node->binds_index()) collect_formulas(arg, index, formulas);
    }
    return;
  }
  const auto bends = [&index](const Node& part) {
    const auto varies = [&index](const Expr& arg) { return uses_index(arg, index); };
    return part.op == Op::divide
               ? varies(part.args[1])
               : (part.op == Op::call || part.op == Op::power) && std::ranges::any_of(part.args, varies);
  };
  if (find_node(node, bends)) formulas.push_back(node);
}

}  // namespace

bool is_formula_in(const Expr& node, const std::string& index) {
  if (!node->type.is_number() || node->type.complex) return false;
  if (node->op == Op::index || !uses_index(node, index)) return true;
  const Function* function = node->op == Op::call ? find_function(node->name) : nullptr;
  if (node->op == Op::call && (function == nullptr || !function->pointwise || node->name == "besselj_zero"))
    return false;
  return std::ranges::all_of(node->args, [&index](const Expr& arg) { return is_formula_in(arg, index); });
}

Expr formula_along(Evaluator& evaluator, const Expr& formula, const std::string& index, const Real& from) {
  const Expr place = make_coordinate("r") + make_number(to_rational(min(from, 0)));
  return with_exact_constants(evaluator.freeze(with_index(formula, index, place)));
}

Box box_along(const Real& from, const Real& to) {
  const Real shift = min(from, 0);
  return {Span{(from - shift).midpoint(), (to - shift).midpoint()}, Span::circle(), Span{0, 0}};
}

Reals breakpoints(Evaluator& evaluator, const Node& node, const Real& from, const Real& to) {
  const std::string& index = node.args[0]->name;
  std::vector<Expr> formulas;
  collect_formulas(node.args[3], index, formulas);
  Reals points = hidden_scales(evaluator, node, from, to);
  points.insert(points.end(), {from, to});
  const auto bits = static_cast<double>(evaluator.sampled_bits());
  const Real shift = min(from, 0);
  for (const Expr& formula : formulas) {
    const Expr local = formula_along(evaluator, formula, index, from);
    const PrecisionScope precision(locating_bits(evaluator.sampled_bits()));
    for (const Piece& piece : pieces_of(local, box_along(from, to))) {
      points.push_back((piece.box[radial].upper + shift).midpoint());
      if (piece.formula->depends == 0) continue;
      Enclosure f(piece.formula);
      const LineRule rule({.span = piece.box[radial],
                           .bound = bounds_along(f, radial, {}),
                           .bits = bits,
                           .most_panels = most_breakpoints});
      if (!rule.is_complete()) throw TooLarge(formula->place.describe("this varies too fast over the range"));
      for (const Real& end : rule.panel_ends()) points.push_back((end + shift).midpoint());
    }
  }
  charge(work_of_a_breakpoint * static_cast<double>(points.size() - 2), "this range");
  std::ranges::sort(points, is_below);
  const Real least = ldexp(to - from, -evaluator.sampled_bits());
  points.erase(std::unique(points.begin(), points.end(),
                           [&least](const Real& a, const Real& b) { return is_below(b - a, least); }),
               points.end());
  points.front() = from;
  points.back() = to;
  return points;
}

}  // namespace windermere
