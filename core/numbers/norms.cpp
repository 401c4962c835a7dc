#include "core/numbers/norms.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

// The accuracy of a sum of norms: in double, and below the working precision otherwise.
constexpr double sum_bits_in_double = 40;
constexpr double sum_guard_bits = 16;
constexpr std::size_t most_signs = 20;  // each doubles the corners of a cube

Real quadratic_form(const Matrix& form, const Reals& x) { return dot(x, form * x); }

NormKind dual_of(NormKind norm) {
  return norm == NormKind::l1 ? NormKind::linf : norm == NormKind::linf ? NormKind::l1 : norm;
}

/// log2 of the number of corners of a unit ball, up to their sign.
double octaves_of_corners(std::size_t size, NormKind norm) {
  const auto n = static_cast<double>(size);
  return norm == NormKind::l1 ? std::log2(n) : norm == NormKind::linf ? n - 1 : HUGE_VAL;
}

/// The largest value on the corners of a unit ball, for a function that is even.
Real largest_on_corners(std::size_t size, NormKind norm, const std::function<Real(const Reals&)>& value) {
  if (norm == NormKind::linf && size > most_signs) {
    throw PastLimit("a norm between these two kinds of space needs all signs of " + std::to_string(size) +
                    " coordinates, past the limit of " + std::to_string(most_signs));
  }
  Real largest;
  const std::size_t corners = norm == NormKind::l1 ? size : (std::size_t{1} << size) / 2;
  for (std::size_t corner = 0; corner < corners; ++corner) {
    Reals x(size);
    for (std::size_t i = 0; i < size; ++i)
      x[i] = norm == NormKind::l1 ? (i == corner ? 1 : 0) : (corner >> i & 1U) == 0 ? 1 : -1;
    largest = max(largest, value(x));
  }
  return largest;
}

Real spectral_norm(const Matrix& a) {
  const Matrix gram = a.rows() < a.columns() ? a * a.transposed() : a.transposed() * a;
  if (gram.rows() != 2) return sqrt_nonnegative(largest_eigenpair(gram).value);
  const Real spread = abs(Complex{ldexp(gram(0, 0) - gram(1, 1), -1), gram(0, 1)});
  return sqrt_nonnegative(ldexp(gram(0, 0) + gram(1, 1), -1) + spread);
}

/// ‖a x‖ is the largest ⟨u, a x⟩ over the corners u of the dual ball, so that part becomes one row.
Real by_dual_corners(const MatrixPart& part, const std::optional<MatrixPart>& other, NormKind domain) {
  const Matrix back = part.matrix.transposed();
  return largest_on_corners(part.matrix.rows(), dual_of(part.norm), [&](const Reals& u) {
    const Reals row = back * u;
    if (!other) return vector_norm(row, dual_of(domain));
    if (other->norm == NormKind::l2)
      return induced_norm({{Matrix::column(row).transposed()}, *other}, domain);
    return largest_on_corners(other->matrix.rows(), dual_of(other->norm), [&](const Reals& v) {
      const Reals second = other->matrix.transposed() * v;
      return max(vector_norm(added(row, second), dual_of(domain)),
                 vector_norm(added(row, scaled(-1, second)), dual_of(domain)));
    });
  });
}

/// Each diagonal entry with the sizes of the others in its row, or for l1 in its column.
Real largest_disc(const Matrix& given, NormKind norm) {
  const Matrix a = norm == NormKind::l1 ? given.transposed() : given;
  std::optional<Real> largest;
  for (std::size_t i = 0; i < a.rows(); ++i) {
    Real sum;
    for (std::size_t j = 0; j < a.rows(); ++j) sum += i == j ? a(i, j) : abs(a(i, j));
    largest = max(largest.value_or(sum), sum);
  }
  return largest.value_or(0).upper();
}

}  // namespace

const std::vector<std::string>& norm_names() {
  static const std::vector<std::string> names{"l2", "l1", "linf"};
  return names;
}

Real vector_norm(const Reals& x, NormKind norm) {
  if (norm == NormKind::l2) return sqrt_nonnegative(dot(x, x));
  Real result;
  for (const Real& entry : x) result = norm == NormKind::l1 ? result + abs(entry) : max(result, abs(entry));
  return result;
}

/// As (p + q)² = min p²/θ + q²/(1 − θ), and the joint range of two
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

Real induced_norm(const std::vector<MatrixPart>& parts, NormKind domain) {
  const auto is_round = [](const MatrixPart& part) { return part.norm == NormKind::l2; };
  if (domain == NormKind::l2 && std::ranges::all_of(parts, is_round)) {
    const auto gram = [&parts](std::size_t i) { return parts[i].matrix.transposed() * parts[i].matrix; };
    return parts.size() == 1 ? spectral_norm(parts[0].matrix) : largest_sum_of_norms(gram(0), gram(1));
  }
  const std::size_t size = parts[0].matrix.columns();
  double dual_octaves = 0;
  for (const MatrixPart& part : parts)
    dual_octaves += octaves_of_corners(part.matrix.rows(), dual_of(part.norm));
  if (domain == NormKind::l2 || dual_octaves < octaves_of_corners(size, domain)) {
    const std::size_t first = is_round(parts[0]) ? 1 : 0;
    return by_dual_corners(parts[first], parts.size() == 1 ? std::nullopt : std::optional(parts[1 - first]),
                           domain);
  }
  return largest_on_corners(size, domain, [&parts](const Reals& x) {
    Real sum;
    for (const MatrixPart& part : parts) sum += vector_norm(part.matrix * x, part.norm);
    return sum;
  });
}

Real induced_norm(const ComplexMatrix& a, NormKind domain, NormKind target) {
  if (a.is_real() && (domain == target || domain == NormKind::l1 || target == NormKind::linf))
    return induced_norm({{a.re, target}}, domain);
  if (domain == NormKind::l2 && target == NormKind::l2) return spectral_norm(a.embedded());
  if (domain != NormKind::l1 && target != NormKind::linf)
    throw InputError("the norm of a complex operator between these two kinds of space is out of reach");
  // Single columns or rows decide, and in them only the moduli count.
  Matrix moduli = a.re;
  for (std::size_t i = 0; i < moduli.entries().size(); ++i)
    moduli.entries()[i] = abs(Complex{a.re.entries()[i], a.im.entries()[i]});
  return induced_norm({{moduli, target}}, domain);
}

Real norm_bound(const Matrix& a, NormKind norm) {
  return norm == NormKind::l2 ? spectral_norm_bound(a)
                              : (norm == NormKind::l1 ? a.transposed() : a).infinity_norm();
}

Real logarithmic_norm_bound(const Matrix& a, NormKind norm) {
  return norm == NormKind::l2 ? logarithmic_norm_bound(a) : largest_disc(a, norm);
}

}  // namespace windermere
