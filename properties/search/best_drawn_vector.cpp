// The worst vector of H often lies beside a kernel, on a ridge that narrows as the matrices escape. Each norm
// and inner product is a quadratic form in it, so inverse iteration finds it, at any precision.

#include <algorithm>

#include "core/support/transformed.hpp"
#include "properties/search/climb.hpp"

namespace windermere {
namespace {

constexpr std::size_t largest_tuned_dimension = 4;  // a form takes n(n + 1)/2 evaluations
constexpr int inverse_iterations = 6;
constexpr long slope_bits = 20;  // of the step with which a side is differentiated
constexpr double work_of_tuning = 2e6;

class VectorTuner {
 public:
  VectorTuner(const Judge& judge, const Case& given, std::size_t variable)
      : setting_(judge.setting_of(given)),
        evaluator_(setting_),
        judge_(judge),
        given_(given),
        variable_(variable),
        name_(judge.space().variables[variable].name),
        size_(given.data[variable].table.size) {
    judge.bind(evaluator_, setting_, given, Judge::search);
  }

  std::optional<Case> run(const Claim& claim) {
    const Expr small = abstracted(claim.small);
    const Expr large = abstracted(claim.large);
    if (!small || !large) return std::nullopt;
    polarise();
    Reals c;
    for (long i = 0; i < static_cast<long>(size_); ++i) c.push_back(Real(7) / (7 + 3 * i));
    for (int turn = 0; turn < inverse_iterations; ++turn) {
      Matrix right = linearised(large, c);
      const Real shift = ldexp(largest_magnitude(right.entries()), -working_bits() / 2);
      for (std::size_t i = 0; i < size_; ++i) right(i, i) += shift;
      const std::optional<Matrix> next = solve(right, Matrix::column(linearised(small, c) * c));
      if (!next) return std::nullopt;
      const Real top = std::ranges::max(next->entries(), is_below, [](const Real& x) { return abs(x); });
      if (top.contains_zero() || !top.is_finite()) return std::nullopt;
      c = transformed(next->entries(), [&top](const Real& x) { return (x / top).midpoint(); });
    }
    Case tuned = given_;
    const Rational length = given_.data[variable_].table.largest();
    tuned.data[variable_].table.entries = transformed(c, [&length](const Real& x) -> Rational {
      return length * simplest_fraction(to_rational(x), power_of_two(-working_bits() / 4));
    });
    return tuned;
  }

 private:
  /// With a variable for each form; null if the vector stands elsewhere too.
  Expr abstracted(const Expr& node) {
    if (!node->type.is_number() || node->type.complex || node->binds_index()) return nullptr;
    if (!uses_variable(node, name_)) return make_constant(evaluator_.scalar(node));
    if (node->is_call("norm") || node->is_call("inner")) {
      measures_.push_back(node);
      const Expr form = make_node({.op = Op::variable, .name = "#" + std::to_string(measures_.size() - 1)});
      return node->is_call("norm") ? make_call("sqrt", {make_call("abs", {form})}) : form;
    }
    const std::vector<Expr> args =
        transformed(node->args, [this](const Expr& arg) { return abstracted(arg); });
    return std::ranges::count(args, nullptr) > 0 ? nullptr : with_args(node, args);
  }

  void polarise() {
    forms_.assign(measures_.size(), Matrix(size_, size_));
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = i + 1; j-- > 0;) {
        Case unit = given_;
        std::vector<Rational>& entries = unit.data[variable_].table.entries;
        entries.assign(size_, 0);
        entries[i] = entries[j] = 1;
        evaluator_.set(name_, value_of(judge_.space(), unit, variable_, setting_, Route::direct));
        for (std::size_t k = 0; k < forms_.size(); ++k) {
          const Real value = evaluator_.scalar(measures_[k]).ball().midpoint();
          const Real square = measures_[k]->is_call("norm") ? value * value : value;
          Matrix& form = forms_[k];
          form(i, j) = form(j, i) = i == j ? square : ldexp(square - form(i, i) - form(j, j), -1);
        }
      }
    }
  }

  /// Σ (∂side/∂form) · form, at c.
  Matrix linearised(const Expr& side, const Reals& c) {
    const Reals values =
        transformed(forms_, [&c](const Matrix& form) { return dot(c, form * c).midpoint(); });
    const auto set = [this](std::size_t k, const Real& x) {
      evaluator_.set("#" + std::to_string(k), Scalar(x.midpoint()));
    };
    for (std::size_t k = 0; k < values.size(); ++k) set(k, values[k]);
    const Real level = evaluator_.scalar(side).ball();
    Matrix sum(size_, size_);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (values[k].is_zero()) continue;
      const Real step = ldexp(abs(values[k]), -slope_bits);
      set(k, values[k] + step);
      sum = sum + ((evaluator_.scalar(side).ball() - level) / step).midpoint() * forms_[k];
      set(k, values[k]);
    }
    return sum;
  }

  Setting setting_;
  Evaluator evaluator_;
  const Judge& judge_;
  const Case& given_;
  std::size_t variable_;
  std::string name_;
  std::size_t size_;
  std::vector<Expr> measures_;
  std::vector<Matrix> forms_;
};

}  // namespace

std::optional<Case> with_best_drawn_vector(const Judge& judge, const Case& given, long bits, double& work) {
  const CaseSpace& space = judge.space();
  std::vector<std::size_t> vectors = space.drawn();
  std::erase_if(vectors, [&space](std::size_t i) { return space.variables[i].kind != Variable::element; });
  if (vectors.size() != 1) return std::nullopt;
  const ExactTable& own = given.data[vectors[0]].table;
  if (own.size < 2 || own.size > largest_tuned_dimension || own.largest() == 0) return std::nullopt;
  const ContextScope scope(Context{.bits = 4 * bits, .work_limit = work_of_tuning});
  const Claim& claim = judge.statement().claims[judge.claims().front()];
  // This only proposes a case, so it may fail.
  std::optional<Case> tuned =
      computed_or([&] { return VectorTuner(judge, given, vectors[0]).run(claim); }, {});
  work += context().work;
  return tuned && judge.admits(*tuned) ? tuned : std::nullopt;
}

}  // namespace windermere
