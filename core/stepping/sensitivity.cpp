#include "core/stepping/sensitivity.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/stepping/disturbance.hpp"

namespace windermere {
namespace {

/// The semigroups act for t_max over this, so that dn of the direction is moderate.
constexpr long smoothing_parts = 8;
constexpr long difference_bits = 20;  // below the solution; double leaves the quotient 30 bits
constexpr double least_bits = -900;   // a block that has decayed further is left out, lest double overflow

Block of_size_one(const Block& x) {
  const double size = x.log2_magnitude();
  return size > least_bits && std::isfinite(size) ? ldexp(Real(1), -std::lround(size)) * x : Block();
}

}  // namespace

Sensitivity::Sensitivity(const Dynamics& dynamics, const Scalar& t_max) : dynamics_(dynamics) {
  const Grid& grid = dynamics.grid();
  const Scalar time = t_max / smoothing_parts;
  const Fields rough = rough_state(grid);
  const auto smoothed = [&](Space space) {
    const Block x = grid.leaf(Leaf::semigroup(space, time))(rough.part(space));
    const double gain = x.log2_magnitude() - rough.part(space).log2_magnitude();
    linear_rate_ = std::max(linear_rate_, gain * std::numbers::ln2 / time.ball().to_double());
    return of_size_one(x);
  };
  of_bulk_.bulk = smoothed(Space::bulk);
  of_surface_.surface = smoothed(Space::surface);
  if (!of_surface_.surface.is_zero()) of_surface_.bulk = grid.leaf(Leaf::extension())(of_surface_.surface);
}

double Sensitivity::rate(const Scalar& t, const Scalar& length, const Fields& z, double log2_scale) const {
  const auto of_F = [&] {
    const Fields here = dynamics_.F(t, z);
    const auto slopes = [&](const Fields& direction, Space space) {
      // The bulk and the surface may have very different sizes, and one may be at rest.
      const double own = std::max(z.part(space).log2_magnitude(),
                                  here.part(space).log2_magnitude() + length.ball().log2_magnitude());
      const double size = std::isfinite(own) ? own : std::isfinite(log2_scale) ? log2_scale : 0;
      const long step = std::lround(std::max(size, least_bits)) - difference_bits;
      const Fields change = dynamics_.F(t, z + ldexp(Real(1), step) * direction) - here;
      return std::pair(std::exp2(change.bulk.log2_magnitude() - static_cast<double>(step)),
                       std::exp2(change.surface.log2_magnitude() - static_cast<double>(step)));
    };
    const auto [a, c] = slopes(of_bulk_, Space::bulk);
    const auto [b, d] = slopes(of_surface_, Space::surface);
    return std::max(a, d) + std::sqrt(b * c);  // bounds the eigenvalues of [[a, b], [c, d]], in any units
  };
  return linear_rate_ + computed_or(of_F, 0.0);
}

}  // namespace windermere
