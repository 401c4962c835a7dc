#include "core/language/formula.hpp"

#include <algorithm>

#include "core/language/functions.hpp"
#include "core/numbers/arb.hpp"
#include "core/support/text.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

Scalar coordinate_value(const std::string& name, const Site& site, const Scalar& t) {
  if (name == "t") return t;
  if (name == "x") return Scalar(site.x);
  if (name == "y") return Scalar(site.y);
  if (name == "r") return Scalar(site.r);
  if (name == "theta") return Scalar(site.theta);
  if (name == "length") return Scalar(site.length);
  return site.piece + 1;
}

std::string short_number(const Real& x) {
  constexpr double rounding = 1e-14;  // so that cos(π/2) shows as 0
  return std::abs(x.to_double()) < rounding ? "0" : x.to_string(4);
}

}  // namespace

Site Site::polar(const Real& r, const Real& theta) {
  return {.x = r * cos(theta), .y = r * sin(theta), .r = r, .theta = theta};
}

Site Site::cartesian(const Real& x, const Real& y) {
  return {.x = x, .y = y, .r = sqrt_nonnegative(x * x + y * y), .theta = call_arb(arb_atan2, y, x)};
}

void Chart::check(const Expr& formula) const {
  if (formula->op == Op::list && formula->args.size() != pieces) {
    formula->place.fail(pieces == 0 ? "this model takes a formula here, not a list"
                                    : "the list needs " + std::to_string(pieces) + " entries, one for each " +
                                          piece_name + ", and has " + std::to_string(formula->args.size()));
  }
  const bool position = formula->op == Op::coordinate && formula->depends == on_position;
  if (position && std::ranges::find(coordinates, formula->name) == coordinates.end()) {
    formula->place.fail("this model has no coordinate " + formula->name + " here; it has " +
                        join(coordinates, ", "));
  }
  if (formula->is_call("integral")) return;  // its argument is checked on the space that it integrates over
  for (const Expr& arg : formula->args) check(arg);
}

std::string Chart::describe(const Site& site) const {
  if (pieces == 0 || coordinates.front() == "x") {
    const std::string x = "x = " + short_number(site.x);
    return piece_name == "edge" ? "edge " + std::to_string(site.piece + 1) + ", " + x
                                : x + ", y = " + short_number(site.y);
  }
  return piece_name + " " + std::to_string(site.piece + 1);
}

Scalar formula_value(const Expr& formula, const Site& site, const Scalar& t) {
  if (formula->op == Op::coordinate) return coordinate_value(formula->name, site, t);
  if (formula->op == Op::list) return formula_value(formula->args.at(site.piece), site, t);
  const auto value = [&](const Expr& arg) { return formula_value(arg, site, t); };
  return scalar_operation(*formula, transformed(formula->args, value));
}

Real formula_value_in(const Chart& chart, const Expr& formula, const Site& site) {
  try {
    return formula_value(formula, site).ball();
  } catch (const OutsideDomain& error) {
    throw OutsideDomain(error.place, error.cause + ", at " + chart.describe(site));
  }
}

Expr find_kink(const Expr& formula, unsigned what) {
  return find_node(formula, [what](const Node& node) {
    const Function* function = node.op == Op::call ? find_function(node.name) : nullptr;
    return function != nullptr && !function->analytic && (node.depends & what) != 0;
  });
}

}  // namespace windermere
