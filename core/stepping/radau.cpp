#include "core/stepping/radau.hpp"

#include <algorithm>

#include "core/numbers/matrix_functions.hpp"
#include "core/support/cache.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long lost_bits_per_stage = 12;  // in monomials, and in the eigenvectors

/// The coefficients of P_s(2t − 1) − P_(s−1)(2t − 1), whose zeros are the nodes.
Reals node_polynomial(long s) {
  const auto legendre = [](long n, long k) {
    return k > n ? Real()
                 : ((n + k) % 2 == 0 ? 1 : -1) * factorial(n + k) / (pow(factorial(k), 2) * factorial(n - k));
  };
  Reals coefficients;
  for (long k = 0; k <= s; ++k) coefficients.push_back(legendre(s, k) - legendre(s - 1, k));
  return coefficients;
}

/// 1/Π (x_i − x_j): the weights of the divided difference over these points.
Reals difference_weights(const Reals& points) {
  Reals weights(points.size(), 1);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j) weights[i] /= i == j ? Real(1) : points[i] - points[j];
  }
  return weights;
}

/// With π the node polynomial, P = Σ d^k π^(k) solves P − d P' = π. So if P(0) = 0, the values of P at the
/// nodes are d times those of P', and an eigenvector of M for d.
void diagonalise(const Reals& polynomial, const Matrix& powers, RadauRule& rule) {
  const std::size_t s = powers.rows();
  Reals characteristic;
  for (std::size_t k = 0; k <= s; ++k)
    characteristic.push_back(factorial(static_cast<long>(k)) * polynomial[k]);
  Matrix coefficients(s, s);  // of P' = Σ (k + 1) P_(k+1) t^k, as columns
  for (const Complex& d : roots_of(characteristic)) {
    if (!d.im.is_positive()) continue;
    const std::size_t column = 2 * rule.eigenvalues.size();
    rule.eigenvalues.push_back(d);
    Complex slope;
    for (std::size_t k = s; k > 0; --k) {
      slope = Real(static_cast<long>(k)) * (Complex{polynomial[k]} + d * slope);
      coefficients(k - 1, column) = slope.re;
      coefficients(k - 1, column + 1) = -slope.im;
    }
  }
  rule.from_modes = (powers * coefficients).midpoints();
  for (std::size_t column = 0; column < s; column += 2) {
    const Matrix pair = rule.from_modes.block(0, column, s, 2);
    rule.from_modes.set_block(0, column, (1 / largest_magnitude(pair.entries()) * pair).midpoints());
  }
  rule.to_modes = inverse(rule.from_modes);
}

RadauRule computed_rule(std::size_t s) {
  const auto stages = static_cast<long>(s);
  const PrecisionScope precision(working_bits() + lost_bits_per_stage * stages);
  const Reals polynomial = node_polynomial(stages);
  Reals nodes;
  for (const Complex& root : roots_of(polynomial)) nodes.push_back(root.re);
  std::ranges::sort(nodes, is_below);
  nodes.back() = 1;

  RadauRule rule{.points = {0}, .last_coefficients = Matrix(2, s)};
  rule.points.insert(rule.points.end(), nodes.begin(), nodes.end());
  rule.barycentric_weights = difference_weights(rule.points);
  const Reals weights = difference_weights(nodes);
  Matrix powers(s, s);
  Matrix integrated(s, s);
  for (std::size_t i = 0; i < s; ++i) {
    for (long k = 0; k < stages; ++k) {
      powers(i, k) = pow(nodes[i], k);
      integrated(i, k) = pow(nodes[i], k + 1) / (k + 1);
    }
    // On [0, 1], T_n has the leading coefficient 2^(2n − 1).
    rule.last_coefficients(0, i) = ldexp(rule.barycentric_weights[i + 1], 1 - 2 * stages);
    rule.last_coefficients(1, i) = ldexp(weights[i], 3 - 2 * stages);
  }
  rule.integrals = integrated * inverse(powers);
  diagonalise(polynomial, powers, rule);
  return rule;
}

}  // namespace

std::shared_ptr<const RadauRule> RadauRule::of(std::size_t stages) {
  static Cache<std::pair<std::size_t, long>, RadauRule> kept(32);
  return kept.get({stages, working_bits()}, [stages] { return computed_rule(stages); });
}

}  // namespace windermere
