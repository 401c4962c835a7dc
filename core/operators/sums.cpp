// The evaluator's sums and products: term by term, continued from an earlier one, or by a rule.

#include "core/language/calculus.hpp"
#include "core/operators/evaluator.hpp"
#include "core/operators/sum_rule.hpp"

namespace windermere {
namespace {

constexpr long longest_operator_sum = 200'000;      // its tree is kept in memory
constexpr long least_rule_bits = 10;                // terms that a rule sums no better are not smooth
constexpr std::size_t longest_kept_fraction = 256;  // bits; adding to a longer one costs more than a term

Value empty_product(const Node& node) {
  return node.type.is_number() ? Value(Scalar(1)) : Value(Operator(Operator::identity));
}

}  // namespace

std::pair<long, long> Evaluator::sum_range(const Node& node) {
  return {whole_number(node.args[1], "the start of a " + node.name),
          whole_number(node.args[2], "the end of a " + node.name)};
}

void Evaluator::require_within_limit(const Node& node, long first, long last) {
  const long most = node.type.sort == Type::linear_map ? longest_operator_sum : limits::sum_terms;
  if (last - first >= most)
    throw PastLimit(node.place.describe("the " + node.name + " has " + std::to_string(last - first + 1) +
                                        " terms, past the limit of " + std::to_string(most)));
}

Parts Evaluator::term_at(const Node& node, const Scalar& index) {
  indices_.emplace_back(node.args[0]->name, index);
  try {
    Parts term = parts(node.args[3]);
    indices_.pop_back();
    return term;
  } catch (...) {
    indices_.pop_back();
    throw;
  }
}

Parts Evaluator::sum(const Node& node) {
  const auto [first, last] = sum_range(node);
  if (first > last) return {node.name == "sum" ? Value() : empty_product(node), {}};
  if (node.name == "sum" && node.type.sort != Type::linear_map && !node.type.complex) {
    const PartialSums* kept = shortcuts_.partial_sums;
    if (kept != nullptr && indices_.empty() && !uses_variable(node.args[1], kept->count) &&
        !uses_variable(node.args[3], kept->count))
      return {continued_sum(node, first, last), {}};
    if (last - first >= shortcuts_.longest_exact_sum && node.type.side != Side::drawn &&
        has_smooth_terms(node)) {
      if (std::optional<Value> estimate = sum_by_rule(node, first, last)) return {*estimate, {}};
    }
  }
  require_within_limit(node, first, last);
  return combine_by_halves(node, first, last, {first, last}, context().work);
}

/// Halving keeps a tree of operators shallow. Later factors stand to the left.
Parts Evaluator::combine_by_halves(const Node& node, long first, long last, std::pair<long, long> whole,
                                   double work_before) {
  if (first == last) return term_at(node, first);
  const long middle = first + (last - first) / 2;
  const Parts earlier = combine_by_halves(node, first, middle, whole, work_before);
  if (first == whole.first)
    check_pace(work_before, static_cast<double>(middle - first + 1),
               static_cast<double>(whole.second - first + 1),
               node.name == "sum" ? "this sum" : "this product");
  const Parts later = combine_by_halves(node, middle + 1, last, whole, work_before);
  const Algebra here = algebra(node);
  return here.fused(node.name == "sum" ? here.add(earlier, later) : here.multiply(later, earlier), node.type);
}

Value Evaluator::continued_sum(const Node& node, long first, long last) {
  require_within_limit(node, first, last);
  const std::pair<long, Value> none{first - 1, Value()};
  auto& kept = shortcuts_.partial_sums->sums.try_emplace({&node, working_bits()}, none).first->second;
  if (kept.first > last) kept = none;
  for (auto& [reached, total] = kept; reached < last; ++reached) {
    total = algebra(node).add(total, term_at(node, reached + 1).re);
    auto* number = std::get_if<Scalar>(&total);
    if (number != nullptr &&
        mpz_sizeinbase(number->exact().value_or(0).get_den_mpz_t(), 2) > longest_kept_fraction)
      *number = Scalar(number->ball());
  }
  return kept.second;
}

std::optional<Value> Evaluator::sum_by_rule(const Node& node, long first, long last) {
  Real number;
  Real error;
  Real size;
  State vector;
  State vector_error;
  const std::vector<SumNode> rule = sum_rule(node, first, last);
  const double work_before = context().work;
  double done = 0;
  for (const auto& [index, weight, excess] : rule) {
    check_pace(work_before, done++, static_cast<double>(rule.size()), "this sum");
    const Value term = term_at(node, index).re;
    if (const auto* scalar = std::get_if<Scalar>(&term)) {
      number.add_product(weight, scalar->ball());
      error.add_product(excess, scalar->ball());
      size += abs(weight * scalar->ball());
    } else {
      vector = add(model(), vector, scale(model(), weight, std::get<State>(term)));
      if (!excess.is_zero())
        vector_error = add(model(), vector_error, scale(model(), excess, std::get<State>(term)));
    }
  }
  if (!vector.is_zero()) {
    size = windermere::norm(model(), vector);
    error = windermere::norm(model(), vector_error);
  }
  if (size.is_zero()) return Value();
  if (!(ldexp(size, -least_rule_bits) - abs(error)).is_positive()) return std::nullopt;
  lower_trust(Trust::approximated, "a long sum is taken from some of its terms");
  if (vector.is_zero()) return Scalar(widened(number, error));
  return scale(model(), widened(1, error / size), vector);
}

Expr Evaluator::freeze_sum(const Node& node, long first, long last) {
  if (first > last) return make_constant(0);
  if (first < last) {
    const long middle = first + (last - first) / 2;
    const Expr left = freeze_sum(node, first, middle);
    return left + freeze_sum(node, middle + 1, last);
  }
  indices_.emplace_back(node.args[0]->name, first);
  Expr term = freeze(node.args[3]);
  indices_.pop_back();
  return term;
}

}  // namespace windermere
