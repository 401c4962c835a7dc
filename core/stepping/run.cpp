#include "core/stepping/run.hpp"

#include <algorithm>

namespace windermere {
namespace {

/// The maps that every step is made of.
struct Flows {
  Flows(const Grid& grid, const Scalar& step)
      : tau(step.ball()),
        T0(grid.leaf(Leaf::semigroup(Space::bulk, step))),
        S(grid.leaf(Leaf::semigroup(Space::surface, step))),
        B(grid.leaf(Leaf::generator(Space::surface))),
        D0(grid.leaf(Leaf::extension())) {}

  Real tau;
  BlockMap T0;
  BlockMap S;
  BlockMap B;
  BlockMap D0;
};

Step lie_step(Flows flows) {
  return [m = std::move(flows)](const Fields& z, const Fields& f) {
    const Fields kicked = z + m.tau * f;
    const Block v = m.S(kicked.surface);
    return Fields{m.T0(kicked.bulk - m.D0(kicked.surface + m.tau * m.B(v))) + m.D0(v), v};
  };
}

Step coupled_step(Flows flows, FieldsMap coupling) {
  return [m = std::move(flows), coupling = std::move(coupling)](const Fields& z, const Fields& f) {
    const Fields kicked = z + m.tau * f;
    const Block v = m.S(kicked.surface);
    return Fields{m.T0(kicked.bulk - m.D0(kicked.surface)) + coupling({{}, kicked.surface}).bulk + m.D0(v),
                  v};
  };
}

Step corrected_step(const Grid& grid, const Scalar& tau) {
  return [m = Flows(grid, tau), bulk_phi1 = grid.leaf(Leaf::of("phi1", Space::bulk, tau)),
          surface_phi1 = grid.leaf(Leaf::of("phi1", Space::surface, tau))](const Fields& z, const Fields& f) {
    const Block v = m.S(z.surface) + m.tau * surface_phi1(f.surface);
    const Block forced = bulk_phi1(m.tau * f.bulk - m.D0(v - z.surface));
    return Fields{m.T0(z.bulk - m.D0(z.surface)) + forced + m.D0(v), v};
  };
}

}  // namespace

Step scheme_step(const Grid& grid, const Setting& setting, const Scalar& tau) {
  switch (setting.scheme().kind) {
    case Scheme::lie: return lie_step({grid, tau});
    case Scheme::corrected: return corrected_step(grid, tau);
    case Scheme::strang:
    case Scheme::weighted:
    case Scheme::custom: return coupled_step({grid, tau}, prepare(grid, setting.at_time("V", tau)));
  }
  unreachable();
}

Step exponential_euler_step(const Grid& grid, const Scalar& tau) {
  // w = u − D0 v solves w' = A0 w + f1 − D0 v', and v'(s) = S(s)(B v + f2).
  return [m = Flows(grid, tau), bulk_phi1 = grid.leaf(Leaf::of("phi1", Space::bulk, tau)),
          surface_phi1 = grid.leaf(Leaf::of("phi1", Space::surface, tau)),
          W = grid.leaf(Leaf::convolution(tau))](const Fields& z, const Fields& f) {
    const Block v = m.S(z.surface) + m.tau * surface_phi1(f.surface);
    const Block forced = m.tau * bulk_phi1(f.bulk) - W(m.B(z.surface) + f.surface);
    return Fields{m.T0(z.bulk - m.D0(z.surface)) + forced + m.D0(v), v};
  };
}

Run::Run(const Setting& setting, const Dynamics& dynamics, Scalar tau, long steps)
    : setting_(setting), dynamics_(dynamics), tau_(std::move(tau)), steps_(steps) {}

void Run::note_size(const Fields& z, double log2_factor) {
  log2_scale_ =
      std::max(log2_scale_, std::max(z.bulk.log2_magnitude(), z.surface.log2_magnitude()) + log2_factor);
}

void Run::watch(const Fields& z, double log2_factor) {
  const Tails tails = grid().tails(z);
  tails_ = {std::max(tails_.radial, tails.radial + log2_factor),
            std::max(tails_.angular, tails.angular + log2_factor)};
  note_size(z, log2_factor);
}

void Run::note_unseen(const Step& step, const Scalar& t, const Fields& z) {
  constexpr double sum_bits = 2;  // a value is a sum over the coefficients, which the step has made fall
  const std::optional<std::vector<Fields>> forcings = dynamics_.unseen_forcing(t, z);
  if (!forcings) {
    unseen_ += norm(grid(), z) + 1;
    return;
  }
  for (const Fields& f : *forcings) {
    const Fields effect = step({}, f);
    const double size = std::max(effect.bulk.log2_magnitude(), effect.surface.log2_magnitude());
    if (std::isfinite(size)) unseen_ += ldexp(Real(1), std::lround(size + sum_bits));
  }
}

void Run::march(const std::function<void(long, const Fields&)>& visit) {
  constexpr long longest_history = 512;
  const Step step = scheme_step(grid(), setting_, tau_);
  const double log2_tau = tau_.ball().log2_magnitude();
  const bool projected = dynamics_.start() != nullptr;  // then only the size of the data is of interest
  history_.clear();
  unseen_ = 0;
  Fields z = dynamics_.initial();
  for (long n = 0;; ++n) {
    check_interrupt();
    const Scalar t = time(n);
    dynamics_.require_bounded(t, z);
    exact_ = dynamics_.exact(t);
    if (projected && n == 0) {
      note_size(z, 0);
    } else {
      watch(z);
    }
    note_size(exact_, 0);
    if (keeps_history_ && n > 0 && n % (1 + steps_ / longest_history) == 0)
      history_.push_back(norm(grid(), z));
    visit(n, z);
    if (n == steps_) return;
    const Forcing f = n == 0 ? dynamics_.first_forcing() : dynamics_.forcing(t, z, exact_);
    watch(f.sampled, log2_tau);
    if (projected) note_size(f.total, log2_tau);
    note_unseen(step, t, z);
    z = step(z, f.total);
  }
}

}  // namespace windermere
