#include "properties/semilinear/fan_bounds.hpp"

#include "core/operators/operator.hpp"

namespace windermere {
namespace {

Real if_affordable(const std::function<Real()>& compute) {
  const ContextScope scope(128);
  try {
    return compute();
  } catch (const TooLarge&) {
    return Real::unknown();
  }
}

}  // namespace

ProofConstants::ProofConstants(const Setting& setting)
    : M_T(if_affordable([&] { return setting.constant(Constant::M_T); })),
      M_S(if_affordable([&] { return setting.constant(Constant::M_S); })),
      N_T(if_affordable([&] { return setting.constant(Constant::N_T); })),
      N_S(setting.scheme().kind != Scheme::lie ? Real::unknown() : if_affordable([&] {
        return setting.constant(Constant::N_S);
      })),
      d(if_affordable([&] { return operator_norm(setting.model(), Leaf::extension(), Side::surface); })),
      a(if_affordable([&] { return operator_norm(setting.model(), Leaf::A0_inverse(), Side::bulk); })) {}

FanBounds::FanBounds(const Grid& grid, const ProofConstants& constants, Real tau)
    : grid_(grid),
      c_(constants),
      tau_(std::move(tau)),
      coupling_(c_.M_T * c_.M_S * c_.d),
      B_(grid.leaf(Leaf::generator(Space::surface))) {}

FanBounds::Sizes FanBounds::sizes(const Fields& z) const {
  const Block By = B_(z.surface);
  return {grid_.norm(Space::bulk, z.bulk), grid_.norm(Space::surface, z.surface),
          grid_.norm(Space::surface, By), grid_.norm(Space::surface, B_(By))};
}

Real FanBounds::base(const Sizes& z) const {
  return c_.M_T * z.x + (c_.M_S + c_.d * (c_.M_T + c_.M_S)) * z.y;
}

Real FanBounds::stability(const Sizes& z, long j) const { return base(z) + j * tau_ * coupling_ * z.By; }

Real FanBounds::local(const FanStep& step) const {
  const Sizes G = sizes(step.forcing);
  // Lemma 6 at the times τ − s and τ, integrated over s.
  const Real bulk = 2 * c_.M_T * G.x + 2 * c_.d * (c_.M_T + c_.M_S) * G.y + 3 * tau_ * coupling_ * G.By / 2;
  const Real surface = c_.M_S * tau_ * G.By / 2;
  return tau_ * (2 * coupling_ * sizes(step.kicked).By + bulk + surface) + norm(grid_, step.defects[2]);
}

std::array<Real, 3> FanBounds::logarithmic(const FanStep& step, long j) const {
  const Real smoothed = tau_ * c_.N_T / j;  // τ² ‖A0 T0(jτ)‖
  const Sizes U = sizes(step.kicked);
  const Sizes G = sizes(step.forcing);
  const Real rest = grid_.norm(Space::surface, step.defects[2].surface);
  return {smoothed * coupling_ * (U.By + c_.a * U.BBy) / 2,
          smoothed * c_.M_T * (G.x + c_.d * c_.M_S * (G.y + tau_ * G.By)) / 2,
          c_.N_S.is_finite() ? c_.M_T * c_.N_S * c_.d * (1 + log(Real(j))) * rest : Real()};
}

std::array<Real, 3> FanBounds::deltas(const FanStep& step, long j) const {
  std::array<Real, 3> bounds = logarithmic(step, j);
  const Sizes G = sizes(step.forcing);
  const Real rest_of_H =
      (c_.M_S * c_.M_S * (1 + c_.d) + coupling_) * G.By + j * tau_ * coupling_ * c_.M_S * G.BBy;
  bounds[1] += tau_ * tau_ * rest_of_H / 2;
  bounds[2] += c_.N_S.is_finite() ? base(sizes(step.defects[2])) : stability(sizes(step.defects[2]), j);
  return bounds;
}

Real FanBounds::feedback(const FanStep& step, long j) const {
  return tau_ * stability(sizes(step.mismatch), j);
}

Real FanBounds::mismatch(const FanStep& step) const {
  return norm(grid_, step.mismatch) + grid_.norm(Space::surface, B_(step.mismatch.surface));
}

}  // namespace windermere
