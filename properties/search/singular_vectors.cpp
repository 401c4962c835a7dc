// On a basis of samples each norm of a linear expression is √(cᵀ G c). Near given coefficients c, a side of
// the claim is a weighted sum of these, so the ratio's maximum is a fixed point of generalised eigenproblems.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/transformed.hpp"
#include "properties/search/climb.hpp"

namespace windermere {
namespace {

// A space of so few dimensions gets its whole basis: in every step of a climb, and once.
constexpr long largest_quick_basis = 12;
constexpr long largest_whole_basis = 64;
constexpr long highest_octave = 6;  // of a layer or a surface mode in a basis
constexpr int iterations = 30;
constexpr double flops_per_multiplication = 16;  // of balls, in an eigenproblem in double
constexpr long difference_bits = 40;             // of the step with which a side is differentiated
constexpr long coefficient_bits = 22;            // a smooth maximum is then met to 13 digits
constexpr double regularisation = 1e-13;         // keeps the right form positive definite in double

using Basis = std::vector<std::pair<Slot, Sample>>;

std::vector<Sample> samples_near(const std::vector<Term>& terms, Space space, long family, long size,
                                 const Model& model) {
  std::vector<Sample> samples;
  const auto dimension = static_cast<long>(model.dimension(space));
  for (long i = 0;
       i < dimension && dimension <= (size > BasisRequest().size ? largest_whole_basis : largest_quick_basis);
       ++i)
    samples.push_back({Sample::harmonic, i});
  if (!samples.empty()) return samples;
  samples = transformed(terms, &Term::sample);
  samples.push_back({Sample::harmonic, family});
  const long octaves = size > BasisRequest().size ? std::min(size / 2, highest_octave) : 0;
  // The samples of a large space are smooth, and would miss both ends of its spectrum.
  for (long n = 1; n <= octaves && dimension > 0; ++n) {
    samples.push_back({Sample::extreme, family, 1L << 2 * n});
    if (space == Space::bulk && n <= 3) samples.push_back({Sample::extreme, family, 2L << n, true});
  }
  if (space == Space::bulk) {
    for (long k = 1; k <= size; ++k) samples.push_back({Sample::eigenfunction, family, k});
    for (long n = 2; n <= octaves && dimension == 0; ++n) samples.push_back({Sample::layer, family, 1L << n});
  }
  // On the disk, a bulk of one angular mode is enough for a quotient of quadratic forms.
  if (space == Space::surface || capability<SurfaceModes>(model) == nullptr) {
    for (long n = 0; n < octaves; ++n)
      samples.insert(samples.end(), {{Sample::harmonic, n}, {Sample::harmonic, 2L << n}});
  }
  std::ranges::sort(samples);
  samples.erase(std::unique(samples.begin(), samples.end()), samples.end());
  return samples;
}

Basis basis_near(const CaseSpace& space, const Case& given, const Model& model, const BasisRequest& request) {
  long family = 0;
  for (const Slot& slot : space.slots()) {
    if (!slot.in(given).empty()) family = slot.in(given).front().sample.family;
  }
  Basis basis;
  for (const Slot& slot : space.slots()) {
    if (request.keep_empty && slot.in(given).empty()) continue;
    for (const Sample& sample :
         samples_near(request.family ? std::vector<Term>() : slot.in(given), slot.space,
                      request.family.value_or(family), request.size, model))
      basis.emplace_back(slot, sample);
  }
  return basis;
}

class LinearForms {
 public:
  explicit LinearForms(const CaseSpace& space) : space_(space) {}

  /// The side with each norm that depends on a vector replaced by a variable; null if one is not linear.
  Expr abstracted(const Expr& node, Evaluator& evaluator) {
    if (!has_vector(space_, node)) return make_constant(evaluator.scalar(node));
    const bool is_norm = node->is_call("norm") || node->is_call("gradient_norm");
    if (is_norm && node->args[0]->type.sort == Type::vector && is_linear(node->args[0])) {
      norms_.push_back(node);
      return make_node({.op = Op::variable, .name = "#" + std::to_string(norms_.size() - 1)});
    }
    std::vector<Expr> args;
    for (const Expr& arg : node->args) {
      args.push_back(arg->type.is_number() && !arg->type.complex && !node->binds_index()
                         ? abstracted(arg, evaluator)
                         : nullptr);
      if (!args.back()) return nullptr;
    }
    return with_args(node, std::move(args));
  }

  [[nodiscard]] const std::vector<Expr>& norms() const { return norms_; }

 private:
  /// In the vectors, and real.
  [[nodiscard]] bool is_linear(const Expr& node) const {
    if (!has_vector(space_, node) || node->type.complex) return false;
    const auto& x = node->args;
    const auto is_fixed = [this](const Expr& arg) { return !has_vector(space_, arg); };
    if (node->op == Op::multiply || node->is_call("inner"))
      return (is_fixed(x[0]) && is_linear(x[1])) || (is_fixed(x[1]) && is_linear(x[0]));
    if (node->op == Op::divide) return is_fixed(x[1]) && is_linear(x[0]);
    if (node->is_call("sum") || node->is_call("integrate"))
      return is_fixed(x[1]) && is_fixed(x[2]) && is_linear(x[3]);
    if (node->op == Op::power || (node->op == Op::call && node->type.sort != Type::vector)) return false;
    return std::ranges::all_of(x, [this](const Expr& arg) { return is_linear(arg); });
  }

  const CaseSpace& space_;
  std::vector<Expr> norms_;
};

/// The Gram matrices of one norm in the bulk and on the surface, divided by its size.
struct Form {
  std::array<Eigen::MatrixXd, 2> grams;
  Real size;
};

/// By polarisation.
Matrix gradient_gram_matrix(const Model& model, const std::vector<State>& images) {
  const auto square = [continuum = capability<Continuum>(model)](const State& z) {
    return z.bulk.is_zero() || continuum == nullptr ? Real(0) : pow(continuum->gradient_norm(z.bulk), 2);
  };
  const Reals squares = transformed(images, square);
  Matrix gram(images.size(), images.size());
  for (std::size_t i = 0; i < images.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      gram(i, j) = gram(j, i) = ldexp(square(add(model, images[i], images[j])) - squares[i] - squares[j], -1);
  }
  return gram;
}

Form form_of(const Model& model, const Node& norm, const std::vector<State>& images) {
  const std::array<Matrix, 2> grams{
      norm.is_call("norm") ? gram_matrix(model, Space::bulk, images) : gradient_gram_matrix(model, images),
      gram_matrix(model, Space::surface, images)};
  const Real square = max(largest_magnitude(grams[0].entries()), largest_magnitude(grams[1].entries()));
  const auto size = static_cast<Eigen::Index>(images.size());
  Form form{{}, sqrt(square).midpoint()};
  for (std::size_t part = 0; part < 2; ++part) {
    form.grams.at(part) = Eigen::MatrixXd::NullaryExpr(size, size, [&](Eigen::Index i, Eigen::Index j) {
      return square.is_zero() ? 0.0 : (grams.at(part)(i, j).midpoint() / square).to_double();
    });
  }
  return form;
}

double root_of(const Eigen::MatrixXd& gram, const Eigen::VectorXd& c) {
  return std::sqrt(std::max(c.dot(gram * c), 1e-24));
}

/// Σ (∂side/∂norm) G/‖c‖_G, relative to the side's value.
Eigen::MatrixXd linearised(const Expr& side, Evaluator& evaluator, const std::vector<Form>& forms,
                           const Eigen::VectorXd& c) {
  Reals norms;
  const auto set = [&evaluator](std::size_t i, const Real& value) {
    evaluator.set("#" + std::to_string(i), Scalar(value.midpoint()));
  };
  for (const Form& form : forms) {
    norms.push_back(form.size * Real(root_of(form.grams[0], c) + root_of(form.grams[1], c)));
    set(norms.size() - 1, norms.back());
  }
  const Real value = evaluator.scalar(side).ball().midpoint();
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(c.size(), c.size());
  for (std::size_t i = 0; i < forms.size() && value.is_positive(); ++i) {
    set(i, norms[i] + ldexp(forms[i].size, -difference_bits));
    const double weight =
        std::max(0.0, ldexp((evaluator.scalar(side).ball() - value) / value, difference_bits).to_double());
    set(i, norms[i]);
    for (const Eigen::MatrixXd& gram : forms[i].grams) sum += weight / root_of(gram, c) * gram;
  }
  return sum;
}

Case with_coefficients(Case given, const CaseSpace& space, const Basis& basis, const Eigen::VectorXd& c) {
  for (const Slot& slot : space.slots()) slot.in(given).clear();
  for (std::size_t i = 0; i < basis.size(); ++i) {
    const Rational coefficient =
        simplest_fraction(c[static_cast<Eigen::Index>(i)], power_of_two(-coefficient_bits));
    if (coefficient != 0) basis[i].first.in(given).push_back({coefficient, basis[i].second});
  }
  return given;
}

std::optional<Case> search(const Judge& judge, const Case& given, const Claim& claim,
                           const BasisRequest& request) {
  const Setting setting = judge.setting_of(given);
  const CaseSpace& space = judge.space();
  Evaluator evaluator(setting);
  judge.bind(evaluator, setting, given, Judge::search);
  // Near the maximum the claim is tight, at the strength that this case needs.
  if (judge.is_open()) {
    const Real strength = needed_constant(evaluator, claim, judge.constants(), true).value.midpoint();
    for (const OpenConstant& constant : judge.constants())
      evaluator.set(constant.name, Scalar(constant.at(strength.is_positive() ? strength : 1)));
  }
  LinearForms linear(space);
  const Expr small = linear.abstracted(claim.small, evaluator);
  const Expr large = linear.abstracted(claim.large, evaluator);
  const Basis basis = basis_near(space, given, setting.model(), request);
  const auto size = static_cast<Eigen::Index>(basis.size());
  if (!small || !large || size < 2) return std::nullopt;

  std::vector<std::vector<State>> images(linear.norms().size());
  for (Eigen::Index i = 0; i < size; ++i) {
    const Case unit = with_coefficients(given, space, basis, Eigen::VectorXd::Unit(size, i));
    for (std::size_t j = 0; j < unit.data.size(); ++j)
      evaluator.set(space.variables[j].name, value_of(space, unit, j, setting, Route::direct));
    for (std::size_t j = 0; j < images.size(); ++j)
      images[j].push_back(evaluator.state(linear.norms()[j]->args[0]));
  }
  std::vector<Form> forms;
  for (std::size_t j = 0; j < images.size(); ++j)
    forms.push_back(form_of(setting.model(), *linear.norms()[j], images[j]));
  charge(static_cast<double>(iterations * size * size * size) / flops_per_multiplication,
         "this eigenproblem");

  Eigen::VectorXd c = Eigen::VectorXd::LinSpaced(size, 1, 0.37);
  for (int turn = 0; turn < iterations; ++turn) {
    const Eigen::MatrixXd left = linearised(small, evaluator, forms, c);
    Eigen::MatrixXd right = linearised(large, evaluator, forms, c);
    right.diagonal() +=
        regularisation * right.diagonal() + Eigen::VectorXd::Constant(size, 1e-20 * right.trace() + 1e-200);
    const std::vector<double> top = top_generalised_vector(left.data(), right.data(), size);
    const auto x = Eigen::VectorXd::Map(top.data(), std::ssize(top));
    Eigen::Index largest = 0;
    if (top.empty() || !x.allFinite() || x.cwiseAbs().maxCoeff(&largest) == 0) break;
    c = x / x[largest];
  }
  return with_coefficients(given, space, basis, c);
}

}  // namespace

std::optional<Case> with_singular_vectors(const Judge& judge, const Case& given, std::size_t claim,
                                          const BasisRequest& request, double& work) {
  const ContextScope scope(Context{.bits = 124, .work_limit = work});
  // This only proposes a case, so it may fail.
  std::optional<Case> best =
      computed_or([&] { return search(judge, given, judge.statement().claims[claim], request); }, {});
  work = context().work;
  return best;
}

}  // namespace windermere
