#include "core/formulas/pieces.hpp"

#include <algorithm>
#include <optional>

#include "core/formulas/enclosure.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_pieces = 20'000;  // each gets its own bounds and rule, so this limits the time

bool is_one_of(const Node& node, std::initializer_list<std::string_view> names) {
  return node.op == Op::call && std::ranges::find(names, node.name) != names.end();
}

bool is_kink(const Node& node) { return is_one_of(node, {"abs", "sign", "min", "max", "floor", "ceil"}); }

/// The operation is analytic in its arguments wherever none of these vanishes.
std::vector<Expr> switches(const Node& node) {
  const std::vector<Expr>& args = node.args;
  if (node.op == Op::divide) return {args[1]};
  if (node.op == Op::power) {
    const bool natural = args[1]->depends == 0 && args[1]->value.integer().value_or(-1) >= 0;
    return natural ? std::vector<Expr>() : std::vector{args[0]};
  }
  if (is_one_of(node, {"abs", "sign", "sqrt", "log", "ln", "log2", "log10", "coth", "csch", "atan2"}))
    return {args[0]};
  if (is_one_of(node, {"min", "max"})) return {args[0] - args[1]};
  if (is_one_of(node, {"floor", "ceil"}))
    return {make_call("sin", {make_constant(Scalar(Real::pi())) * args[0]})};
  if (is_one_of(node, {"tan", "sec"})) return {make_call("cos", args)};
  if (is_one_of(node, {"cot", "csc"})) return {make_call("sin", args)};
  if (is_one_of(node, {"asin", "acos", "atanh", "acosh"}))
    return {make_number(1) - args[0], make_number(1) + args[0]};
  return node.is_call("besselj") && !args[0]->value.integer() ? std::vector{args[1]} : std::vector<Expr>();
}

/// d, if the formula is r^d times a function of θ and t.
std::optional<long> degree_in_r(const Expr& formula) {
  if (!uses_coordinate(formula, "r")) return 0;
  if (formula->op == Op::coordinate) return 1;
  const std::optional<long> first = degree_in_r(formula->args[0]);
  if (!first || formula->op == Op::negate) return first;
  if (formula->args.size() != 2 || formula->op == Op::call) return std::nullopt;
  if (formula->op == Op::power) {
    const std::optional<long> exponent =
        formula->args[1]->depends == 0 ? formula->args[1]->value.integer() : std::nullopt;
    const bool modest = exponent && std::labs(*exponent) <= limits::polynomial_degree &&
                        std::labs(*first) <= limits::polynomial_degree;
    return modest ? std::optional(*first * *exponent) : std::nullopt;
  }
  const std::optional<long> second = degree_in_r(formula->args[1]);
  if (!second) return std::nullopt;
  if (formula->op == Op::multiply) return *first + *second;
  if (formula->op == Op::divide) return *first - *second;
  return *first == *second ? first : std::nullopt;
}

/// Formulas, on as few axes as can be seen, whose zeros together are those of this one for r > 0.
void collect_factors(const Expr& formula, std::vector<Expr>& factors) {
  if (formula->depends == 0) return;
  const bool by_first = formula->op == Op::negate || formula->op == Op::divide ||
                        is_one_of(*formula, {"sqrt", "abs"}) ||
                        (formula->op == Op::power && formula->args[1]->depends == 0);
  if (by_first || formula->op == Op::multiply) {
    collect_factors(formula->args[0], factors);
    if (!by_first) collect_factors(formula->args[1], factors);
  } else if (!formula->is_call("exp")) {
    const Expr factor = degree_in_r(formula) ? substituted(formula, "r", Real(1)) : formula;
    if (factor->depends != 0) factors.push_back(factor);
  }
}

/// What a kink comes to on a box that it does not cross.
Expr branch(const Expr& kink, const Box& box) {
  const std::vector<Expr>& args = kink->args;
  const Balls inside = generic_point(box);
  if (is_one_of(*kink, {"sign", "floor", "ceil"})) {
    const Real value = Enclosure(kink).value(inside);
    if (!value.is_exact())
      throw Undetermined(kink->place.describe("cannot tell on which side of its jump this lies"));
    return make_number(to_rational(value));
  }
  const bool negative = Enclosure(switches(*kink)[0]).value(inside).midpoint().is_negative();
  if (kink->is_call("abs")) return negative ? -args[0] : args[0];
  return negative == kink->is_call("max") ? args[1] : args[0];
}

std::vector<Box> cut(const std::vector<Box>& boxes, const Expr& factor, Axis axis) {
  std::vector<Box> result;
  for (Box box : boxes) {
    const Span whole = box.at(axis);
    for (const Real& root : roots(factor, axis, whole)) {
      box.at(axis).upper = root;
      result.push_back(box);
      box.at(axis) = {root, whole.upper};
    }
    result.push_back(std::move(box));
  }
  return result;
}

/// Cuts a piece at the switches of its outermost operation.
void cut_at_top(const Piece& piece, std::vector<Piece>& result) {
  std::vector<Expr> factors;
  for (const Expr& each : switches(*piece.formula)) collect_factors(each, factors);
  std::vector<Box> boxes{piece.box};
  std::vector<Expr> curves;
  for (const Expr& factor : factors) {
    std::vector<Axis> used;
    std::ranges::copy_if(all_axes, std::back_inserter(used),
                         [&factor](Axis axis) { return uses_coordinate(factor, axis_names.at(axis)); });
    if (used.size() == 1) {
      boxes = cut(boxes, factor, used[0]);
    } else {
      curves.push_back(factor);
    }
  }
  for (const Box& box : boxes) {
    Piece part{box, piece.formula, piece.curves};
    std::ranges::copy_if(curves, std::back_inserter(part.curves),
                         [&box](const Expr& curve) { return !keeps_sign(curve, box); });
    if (is_kink(*part.formula) && part.formula->depends != 0 && part.curves.empty())
      part.formula = branch(part.formula, box);
    if (part.formula->depends == 0) part.curves.clear();
    result.push_back(std::move(part));
  }
}

/// Goes through the arguments after those in `done`, each on the pieces of those before.
void cut_arguments(const Expr& node, std::vector<Expr> done, const Piece& so_far,
                   std::vector<Piece>& result) {
  if (result.size() > most_pieces)
    throw TooLarge(
        node->place.describe("this formula has more than " + std::to_string(most_pieces) + " pieces"));
  if (done.size() == node->args.size())
    return cut_at_top({so_far.box, folded_with(node, std::move(done)), so_far.curves}, result);
  for (Piece& part : pieces_of(node->args[done.size()], so_far.box)) {
    part.curves.insert(part.curves.end(), so_far.curves.begin(), so_far.curves.end());
    done.push_back(part.formula);
    cut_arguments(node, done, part, result);
    done.pop_back();
  }
}

}  // namespace

std::vector<Piece> pieces_of(const Expr& formula, const Box& box) {
  if (formula->args.empty()) return {{box, formula}};
  if (formula->args.size() > 2) {
    const auto middle = formula->args.begin() + static_cast<long>(formula->args.size() / 2);
    const auto part = [&formula](std::vector<Expr> args) {
      return args.size() == 1 ? args[0] : with_args(formula, std::move(args));
    };
    return pieces_of(part({part({formula->args.begin(), middle}), part({middle, formula->args.end()})}), box);
  }
  std::vector<Piece> result;
  cut_arguments(formula, {}, {box}, result);
  return result;
}

}  // namespace windermere
