// Suprema of ‖e^(tA)‖ and ‖t A e^(tA)‖ by branch and bound. docs/error-control.md derives the bounds.

#include <algorithm>
#include <cmath>
#include <map>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double tolerance = 1e-3;
constexpr int deepest_level = 200;

bool exceeds(const Real& a, const Real& b) { return !(a.upper() - b.upper()).is_negative(); }

/// Rounds up to four significant decimal digits, so that the bound is one number at every precision.
Real rounded_up(const Real& bound) {
  if (bound.is_zero()) return bound;
  if (bound.log2_magnitude() > 1e6) throw InputError("the semigroup grows past 2^1000000 before t_max");
  const long exponent = static_cast<long>(std::floor(bound.log2_magnitude() * std::log10(2.0))) - 3;
  const Real unit = pow(Real(10), exponent);
  return Real(std::ceil((bound / unit).to_double() + 1e-9)) * unit;
}

/// Whether A + Aᵀ ≤ 0 is proven, by diagonal dominance or by Cholesky, so that ‖e^(tA)‖ ≤ 1.
bool is_dissipative(const Matrix& generator) {
  const Matrix negated = Real(-1) * (generator + generator.transposed());
  bool dominant = true;
  for (std::size_t i = 0; i < negated.rows(); ++i) {
    Real spare = negated(i, i);
    for (std::size_t j = 0; j < negated.rows(); ++j) spare -= i == j ? Real(0) : abs(negated(i, j));
    dominant = dominant && (spare.is_zero() || spare.is_positive());
  }
  return dominant || cholesky(negated).has_value();
}

/// Bounds ‖f(t)‖ for f = e^(tA), or for f = t A e^(tA) when the supremum of ‖e^(tA)‖ is given.
class SupremumSearch {
 public:
  SupremumSearch(const Matrix& generator, const Real& t_max, std::optional<Real> growth)
      : generator_(generator),
        square_(generator * generator),
        norm_(spectral_norm_bound(generator)),
        t_max_(t_max.upper()),
        known_growth_(std::move(growth)) {}

  Real run() {
    const Point start = point(0, Matrix::identity(generator_.rows()));
    const Point end = point(t_max_, step(0));
    best_ = max(start.value, end.value);
    // Samples at t_max 2^-level give a lower bound early, which spares most of the halving.
    const int levels =
        static_cast<int>(std::clamp((norm_ * t_max_).log2_magnitude() + 2, 0.0, 1.0 * deepest_level));
    for (int level = 1; level <= levels; ++level)
      best_ = max(best_, point(ldexp(t_max_, -level), step(level)).value);
    bound_ = start.value;
    cover(start, end, 0);
    return bound_;
  }

 private:
  struct Point {
    Real t;
    Matrix semigroup;
    Real value;
  };

  [[nodiscard]] Point point(const Real& t, Matrix semigroup) const {
    Real value = spectral_norm_bound(known_growth_ ? t * (generator_ * semigroup) : semigroup);
    return {t, std::move(semigroup), std::move(value)};
  }

  const Matrix& step(int level) {
    if (!steps_.contains(level)) steps_[level] = exp(ldexp(t_max_, -level) * generator_);
    return steps_[level];
  }

  /// An upper bound of ‖f''‖ on [t, t + h]. Everything to the left of t is already covered.
  [[nodiscard]] Real curvature(const Point& left, const Real& h) const {
    Real growth = exp(h * norm_);
    if (known_growth_) {
      growth = min(growth, *known_growth_);
    } else if (!(left.t - h).is_negative()) {
      growth = min(growth, bound_);
    }
    const Matrix second = square_ * left.semigroup;
    if (!known_growth_) return growth * spectral_norm_bound(second);
    return growth *
           (2 * spectral_norm_bound(second) + (left.t + h) * spectral_norm_bound(generator_ * second));
  }

  void cover(const Point& left, const Point& right, int level) {
    const Real h = ldexp(t_max_, -level);
    const Real ceiling = max(left.value, right.value) + h * h / 8 * curvature(left, h);
    if (level == deepest_level || !exceeds(ceiling, best_ * Real(1 + tolerance))) {
      bound_ = max(bound_, ceiling.upper());
      return;
    }
    charge(2000, "bounding the semigroup of this matrix");
    const Point middle = point(left.t + ldexp(h, -1), left.semigroup * step(level + 1));
    best_ = max(best_, middle.value);
    cover(left, middle, level + 1);
    cover(middle, right, level + 1);
  }

  Matrix generator_;
  Matrix square_;
  Real norm_;
  Real t_max_;
  std::optional<Real> known_growth_;
  std::map<int, Matrix> steps_;
  Real best_;
  Real bound_;
};

Real search(const Matrix& generator, const Real& t_max, const std::optional<Real>& growth) {
  return rounded_up(SupremumSearch(generator, t_max, growth).run());
}

}  // namespace

Real semigroup_bound(const Matrix& generator, const Real& t_max) {
  return is_dissipative(generator) ? Real(1) : search(generator, t_max, std::nullopt);
}

Real smoothing_bound(const Matrix& generator, const Real& t_max) {
  if (generator.infinity_norm().is_zero()) return 0;
  return search(generator, t_max, semigroup_bound(generator, t_max));
}

}  // namespace windermere
