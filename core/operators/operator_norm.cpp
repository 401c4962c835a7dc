#include <algorithm>

#include "core/numbers/eigenvalues.hpp"
#include "core/operators/multiplier.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_stored_numbers = 60'000'000;  // half a gigabyte of doubles
// The accuracy of a sum of norms: in double, and below the working precision otherwise.
constexpr double sum_bits_in_double = 40;
constexpr double sum_guard_bits = 16;

Real quadratic_form(const Matrix& form, const Reals& x) { return dot(x, form * x); }

/// sup √(xᵀ a x) + √(xᵀ b x) over unit x. As (p + q)² = min p²/θ + q²/(1 − θ), and the joint range of two
/// forms is convex, its square is the least over θ of the top eigenvalue of a/θ + b/(1 − θ).
Real largest_sum_of_norms(const Matrix& a, const Matrix& b) {
  if (a.rows() == 1) return sqrt_nonnegative(a(0, 0)) + sqrt_nonnegative(b(0, 0));
  const Real first = sqrt_nonnegative(largest_eigenpair(a).value);
  const Real second = sqrt_nonnegative(largest_eigenpair(b).value);
  Real lower = max(first, second).lower();
  Real upper = (first + second).upper();
  const double bits = context().trust == Trust::double_only
                          ? sum_bits_in_double
                          : static_cast<double>(working_bits()) - sum_guard_bits;
  // Bisection in w = log2(θ/(1 − θ)). The eigenvectors at the two ends span the best x where there is a kink.
  std::array<Real, 2> ends{Real(-bits), Real(bits)};
  std::array<Reals, 2> vectors;
  const auto try_vector = [&](const Reals& x) {
    const Real value =
        (sqrt_nonnegative(quadratic_form(a, x)) + sqrt_nonnegative(quadratic_form(b, x))) / sqrt(dot(x, x));
    if (value.is_finite()) lower = max(lower, value.lower());
  };
  for (int turn = 0; turn < bits + 20 && (upper - lower).log2_magnitude() > upper.log2_magnitude() - bits;
       ++turn) {
    const Real middle = ldexp(ends[0] + ends[1], -1).midpoint();
    const Real odds = exp(middle * log(Real(2))).midpoint();
    const Eigenpair top = largest_eigenpair((1 + 1 / odds) * a + (1 + odds) * b);
    upper = min(upper, sqrt_nonnegative(top.value).upper());
    const Matrix slope = (odds * odds) * b - a;
    const std::size_t side = quadratic_form(slope, top.vector).midpoint().is_positive() ? 1 : 0;
    ends.at(side) = middle;
    vectors.at(side) = top.vector;
    try_vector(top.vector);
    if (vectors[0].empty() || vectors[1].empty()) continue;
    // The mixture x₀ + s x₁ on which the slope in θ vanishes.
    const Real p = quadratic_form(slope, vectors[1]);
    const Real q = dot(vectors[0], slope * vectors[1]);
    const Real root = sqrt_nonnegative(q * q - p * quadratic_form(slope, vectors[0]));
    const Real s = ((dot(vectors[0], vectors[1]).is_negative() ? -root : root) - q) / p;
    if (s.is_finite()) try_vector(added(vectors[0], scaled(s.midpoint(), vectors[1])));
  }
  return spanning(lower, upper);
}

Real norm_by_columns(const Model& model, const Operator& op, Space space) {
  const std::size_t size = model.dimension(space);
  if (size * (model.dimension(Space::bulk) + size) > most_stored_numbers)
    throw TooLarge("the norm of this operator needs a dense matrix that is too large for this model");
  std::vector<State> images;
  for (const Vector& unit : orthonormal_basis(model, space))
    images.push_back(apply(model, op, State::in(space, unit)));
  const Matrix bulk = gram_matrix(model, Space::bulk, images);
  const Matrix surface = gram_matrix(model, Space::surface, images);
  if (bulk.infinity_norm().is_zero()) return sqrt_nonnegative(largest_eigenpair(surface).value);
  if (surface.infinity_norm().is_zero()) return sqrt_nonnegative(largest_eigenpair(bulk).value);
  return largest_sum_of_norms(bulk, surface);
}

bool takes_trace(const Operator& op) {
  if (op.kind() == Operator::single) return op.leaf().kind == Leaf::L || op.leaf().kind == Leaf::Am;
  return std::ranges::any_of(op.parts(), takes_trace);
}

Real norm_on_bulk(const Model& model, const Operator& op, const NormShortcuts& shortcuts) {
  const auto* spectrum = capability<SelfAdjointBulk>(model);
  if (spectrum == nullptr) return norm_by_columns(model, op, Space::bulk);
  const std::optional<Multiplier> multiplier = bulk_multiplier(op);
  if (!multiplier && takes_trace(op))
    throw InputError(
        "this norm is out of reach: the operator takes the trace of arbitrary bulk data, which is unbounded, "
        "or has too many terms");
  if (!multiplier) throw TooLarge("this norm is out of reach: the operator has too many terms");
  return multiplier_norm(*multiplier, *spectrum, model.dimension(Space::bulk) == 0, shortcuts);
}

Real norm_on_surface(const Model& model, const Operator& op) {
  if (op.kind() == Operator::scaled) return abs(op.number().ball()) * norm_on_surface(model, op.parts()[0]);
  const bool single = op.kind() == Operator::single && op.leaf().from == Space::surface;
  if (op.kind() == Operator::identity || (single && op.leaf().is("z^0"))) return 1;
  const auto* facts = capability<KnownFacts>(model);
  if (single && op.leaf().kind == Leaf::D0 && facts != nullptr) return facts->norm_of_D0();
  const auto* modes = capability<SurfaceModes>(model);
  return modes != nullptr ? modes->norm_on_surface(op) : norm_by_columns(model, op, Space::surface);
}

}  // namespace

Real operator_norm(const Model& model, const Operator& op, Side domain, const NormShortcuts& shortcuts) {
  if (op.is_zero()) return 0;
  if (domain == Side::bulk) return norm_on_bulk(model, op, shortcuts);
  if (domain != Side::pair) return norm_on_surface(model, op);
  // The unit ball of the sum norm is the hull of those of E and F.
  const Real bulk = norm_on_bulk(model, op, shortcuts);
  if (!bulk.is_finite()) return Real::unknown();
  const Real surface = norm_on_surface(model, op);
  return surface.is_finite() ? max(bulk, surface) : Real::unknown();
}

}  // namespace windermere
