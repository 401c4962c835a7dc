#pragma once

#include <climits>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/operators/values.hpp"
#include "core/schemes/scheme.hpp"
#include "core/support/cache.hpp"
#include "core/support/context.hpp"

namespace windermere {

/// What gives the names of the language their meaning.
class Setting {
 public:
  /// `t_max` is a constant expression; null for 1. Operators can be built without a model.
  Setting(std::shared_ptr<const Model> model, Scheme scheme, Expr t_max = nullptr);

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const std::shared_ptr<const Model>& shared_model() const { return model_; }
  [[nodiscard]] const Scheme& scheme() const { return scheme_; }
  [[nodiscard]] const Expr& t_max_expression() const { return t_max_; }
  [[nodiscard]] Scalar t_max() const;
  /// `Real::unknown()` if it is infinite.
  [[nodiscard]] Real constant(Constant which) const;
  /// An operator of the language that takes a time, such as "flow", "split" or "V".
  [[nodiscard]] Operator at_time(const std::string& name, const Scalar& t) const;
  /// Why the scheme or the model leaves such an operator without a meaning; empty if it has one.
  [[nodiscard]] std::string why_undefined(const std::string& name) const;

  /// A number of the model's, computed once for each precision.
  Real remembered(const std::string& name, const std::function<Real()>& compute) const;

 private:
  struct Fact {
    Real value;
    Context report;
  };
  std::shared_ptr<const Model> model_;
  Scheme scheme_;
  Expr t_max_;
  std::shared_ptr<Cache<std::string, Fact>> facts_;
};

/// Sums that have been added up, for an evaluation that differs from the last only in one count.
struct PartialSums {
  std::string count;
  /// By the sum and the precision: its last index, and its value.
  std::map<std::pair<const Node*, long>, std::pair<long, Value>> sums;
};

/// Cheaper routes for a search. One that is taken past its threshold lowers the trust.
struct Shortcuts {
  long longest_exact_sum = LONG_MAX;
  NormShortcuts norms;
  bool long_powers = false;  ///< of operators, with exponents up to 2^120
  PartialSums* partial_sums = nullptr;
  /// Counted for each node besides: exact fractions cost more than the balls by which work is measured.
  double work_of_a_node = 0;
  /// To which integrals, suprema and maxima are taken where they rest on samples.
  long most_sampled_bits = LONG_MAX;
};

/// Evaluates resolved expressions at the working precision.
class Evaluator {
 public:
  /// The work on a built-in definition is not `counted`: it is that of the one call that names it.
  explicit Evaluator(const Setting& setting, bool counted = true) : setting_(setting), counted_(counted) {}

  void allow(const Shortcuts& shortcuts) { shortcuts_ = shortcuts; }
  void set(const std::string& variable, Value value) { variables_[variable] = std::move(value); }
  void set(const DrawnSpace& space) { drawn_ = space; }

  /// These four give the real part.
  Value value(const Expr& expression) { return value(*expression); }
  Scalar scalar(const Expr& expression) { return std::get<Scalar>(value(expression)); }
  State state(const Expr& expression) { return state_of(value(expression)); }
  Operator linear_map(const Expr& expression) { return operator_of(value(expression)); }
  Parts parts(const Expr& expression) { return parts(*expression); }
  /// The term of a sum, product, integral or supremum.
  Parts term_at(const Node& node, const Scalar& index);

  /// Of a value of this type; `Real::unknown()` for an unbounded operator.
  Real norm(const Parts& x, const Type& type);
  [[nodiscard]] Algebra algebra(const Node& node) const {
    return {setting_.shared_model().get(), node.place};
  }
  [[nodiscard]] const Setting& setting() const { return setting_; }
  [[nodiscard]] const Model& model() const { return setting_.model(); }
  [[nodiscard]] long sampled_bits() const;

  /// A formula with its sums written out and every part without a coordinate replaced by its value.
  Expr freeze(const Expr& formula);

 private:
  Value value(const Node& node);
  void count(const Node& node) const;
  Parts parts(const Node& node);
  Parts builtin_name(const Node& node);
  Scalar real_arithmetic(const Node& node);
  Parts arithmetic(const Node& node);
  Parts list(const Node& node);
  Parts raised(const Node& node);
  std::optional<Operator> plain_power(const Node& node, const Operator& base, const Scalar& exponent) const;
  Parts function_of(const Node& node);
  Parts call(const Node& node);
  Scalar measure(const Node& node);
  Value rearranged(const Node& node, const std::vector<Value>& args);
  long whole_number(const Expr& expression, const std::string& what);
  std::pair<long, long> sum_range(const Node& node);
  static void require_within_limit(const Node& node, long first, long last);
  Parts sum(const Node& node);
  Parts combine_by_halves(const Node& node, long first, long last, std::pair<long, long> whole,
                          double work_before);
  Value continued_sum(const Node& node, long first, long last);
  std::optional<Value> sum_by_rule(const Node& node, long first, long last);
  Expr freeze_sum(const Node& node, long first, long last);

  const Setting& setting_;
  bool counted_;
  Shortcuts shortcuts_;
  DrawnSpace drawn_;
  std::map<std::string, Value> variables_;
  std::vector<std::pair<std::string, Scalar>> indices_;
};

/// The value of an expression from `parse_constant`.
Scalar constant_value(const Expr& constant);

// No precision shows that a ball is exactly a whole number, so floor(log(8)/log(2)) needs algebra.

/// The exact value of a variable, an index or t_max; nothing if it has none.
using ExactLeaves = std::function<std::optional<Rational>(const Node&)>;

/// `value`, which is that of the expression, made exact if it is whole by the rules of powers and logarithms,
/// or by the sines of the multiples of π/6 and π/4. An exact result is a proof; any other says nothing.
///
///     whole_if_proven(*parse_constant("sqrt(2)^2 + sin(pi)", "example"), ball).integer();  // 2
Scalar whole_if_proven(const Node& expression, Scalar value, const ExactLeaves& leaves = nullptr);

}  // namespace windermere
