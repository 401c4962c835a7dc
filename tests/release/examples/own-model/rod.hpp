#pragma once

#include <windermere/model.hpp>

/// Heat in a rod of length π, in its first sine modes. One end is held at zero. The other has the temperature
/// y of a reservoir that cools by y' = −y/2.
class Rod : public windermere::CoordinateModel {
 public:
  using Real = windermere::Real;
  using Space = windermere::Space;
  using Vector = windermere::Vector;

  explicit Rod(long modes) : modes_(modes) {}

  [[nodiscard]] std::string description() const override { return "a rod with a reservoir"; }
  [[nodiscard]] std::size_t dimension(Space space) const override {
    return space == Space::bulk ? modes_ : 1;
  }

  [[nodiscard]] Vector A0(const Vector& x) const override {
    return by_mode([&](long k) { return -k * k * mode(x, k); });
  }
  [[nodiscard]] Vector A0_inverse(const Vector& x) const override {
    return by_mode([&](long k) { return -mode(x, k) / (k * k); });
  }
  [[nodiscard]] Vector T0(const Real& t, const Vector& x) const override {
    return by_mode([&](long k) { return exp(-k * k * t) * mode(x, k); });
  }

  [[nodiscard]] Vector B(const Vector& y) const override { return scale(Space::surface, -cooling(), y); }
  [[nodiscard]] Vector S(const Real& t, const Vector& y) const override {
    return scale(Space::surface, exp(-cooling() * t), y);
  }

  [[nodiscard]] Vector D0(const Vector& y) const override {
    return by_mode([&](long k) { return lifted(y, k); });
  }
  /// With c for the cooling, ∫₀ᵗ exp(−k² (t − s)) exp(−c s) ds = t exp(−c t) φ1((c − k²) t).
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override {
    return by_mode(
        [&](long k) { return t * exp(-cooling() * t) * phi1((cooling() - k * k) * t) * lifted(y, k); });
  }

  /// Both semigroups are self-adjoint contractions, and s exp(−s) ≤ 1/e.
  [[nodiscard]] Real constant(windermere::Constant which, const Real& /*t_max*/) const override {
    using enum windermere::Constant;
    return which == M_T || which == M_S ? Real(1) : exp(Real(-1));
  }

 private:
  static Real cooling() { return Real(1) / 2; }
  static const Real& mode(const Vector& x, long k) { return x.as<Coordinates>()[k - 1]; }
  /// The sine coefficient of the straight line from y down to zero.
  static Real lifted(const Vector& y, long k) { return sqrt(2 / Real::pi()) * mode(y, 1) / k; }

  template <class Coefficient>
  [[nodiscard]] Vector by_mode(const Coefficient& coefficient) const {
    Coordinates result;
    for (long k = 1; k <= modes_; ++k) result.push_back(coefficient(k));
    return from_coordinates(Space::bulk, result);
  }

  long modes_;
};
