#include "core/formulas/rewriting.hpp"

#include <algorithm>

#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/support/context.hpp"
#include "core/support/text.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

bool is_number(const Expr& node) { return node->op == Op::number || node->op == Op::constant; }

void collect_terms(const Expr& formula, bool negated, std::vector<Expr>& terms) {
  if (formula->op == Op::negate) return collect_terms(formula->args[0], !negated, terms);
  if (formula->op != Op::add && formula->op != Op::subtract) {
    terms.push_back(negated ? -formula : formula);
    return;
  }
  collect_terms(formula->args[0], negated, terms);
  collect_terms(formula->args[1], negated != (formula->op == Op::subtract), terms);
}

}  // namespace

bool is_coordinate(const Node& node, std::string_view name) {
  return node.op == Op::coordinate && node.name == name;
}

bool uses_coordinate(const Expr& formula, std::string_view name) {
  return find_node(formula, [name](const Node& node) { return is_coordinate(node, name); }) != nullptr;
}

Place place_of(const Expr& formula) {
  const Expr placed = find_node(formula, [](const Node& node) { return node.place.source != nullptr; });
  return placed ? placed->place : Place();
}

std::string excerpt_of(const Expr& formula) {
  const Place place = place_of(formula);
  return place.source ? excerpt(place.text()) : "a formula";
}

Expr folded_with(const Expr& node, std::vector<Expr> args) {
  if (args == node->args) return node;
  if (node->op == Op::multiply && (is_literal(args[0], 0) || is_literal(args[1], 0))) return make_number(0);
  const bool operation =
      node->op != Op::list && (node->op != Op::call || find_function(node->name) != nullptr);
  if (!operation || !std::ranges::all_of(args, is_number)) return with_args(node, std::move(args));
  // A fraction is rounded afresh, at the working precision.
  const auto value = [](const Expr& arg) {
    return arg->value.exact() ? Scalar(arg->value.exact().value_or(0)) : arg->value;
  };
  try {
    return make_constant(scalar_operation(*node, transformed(args, value)));
  } catch (const OutsideDomain&) {
    return with_args(node, std::move(args));  // whoever evaluates it knows the place to report
  } catch (const Undetermined&) {
    return with_args(node, std::move(args));
  }
}

Expr replaced(const Expr& formula, const std::function<Expr(const Node&)>& replacement) {
  if (Expr other = replacement(*formula)) return other;
  return folded_with(formula,
                     transformed(formula->args, [&](const Expr& arg) { return replaced(arg, replacement); }));
}

Expr substituted(const Expr& formula, const std::string& coordinate, const Expr& value) {
  return replaced(formula,
                  [&](const Node& node) { return is_coordinate(node, coordinate) ? value : nullptr; });
}

Expr substituted(const Expr& formula, const std::string& coordinate, const Real& value) {
  return substituted(formula, coordinate, make_constant(Scalar(value)));
}

Expr along_piece(const Expr& formula, std::size_t piece, const Real& length) {
  return replaced(formula, [&](const Node& node) -> Expr {
    if (node.op == Op::list) return along_piece(node.args.at(piece), piece, length);
    if (node.op != Op::coordinate || node.depends != on_position) return nullptr;
    if (node.name == "x") return make_coordinate("r");
    return node.name == "length" ? make_constant(Scalar(length)) : make_number(piece + 1);
  });
}

Expr in_polar_coordinates(const Expr& formula) {
  const Expr r = make_coordinate("r");
  Expr theta = make_coordinate("theta");
  return replaced(formula, [&](const Node& node) -> Expr {
    if (node.is_call("atan2") && is_coordinate(*node.args[0], "y") && is_coordinate(*node.args[1], "x"))
      return theta;
    if (is_coordinate(node, "x")) return r * make_call("cos", {theta});
    return is_coordinate(node, "y") ? r * make_call("sin", {theta}) : nullptr;
  });
}

Expr with_exact_constants(const Expr& formula) {
  if (formula->op != Op::constant) return map_args(formula, with_exact_constants);
  return make_number(formula->value.exact().value_or(to_rational(formula->value.ball())));
}

std::vector<Expr> terms_of(const Expr& formula) {
  std::vector<Expr> terms;
  collect_terms(formula, false, terms);
  return terms;
}

}  // namespace windermere
