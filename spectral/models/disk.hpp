#pragma once

#include "core/operators/model_data.hpp"
#include "core/support/cache.hpp"
#include "spectral/grids/grids.hpp"
#include "spectral/models/channel_model.hpp"

namespace windermere {

/// The disk, exact in space: Fourier series on the circle and Fourier–Bessel series in the bulk.
/// Channel and surface coordinate 2m belong to cos mθ, and 2m + 1 to sin mθ.
class Disk : public ChannelModel, public SurfaceModes, public OwnGrids {
 public:
  Disk(Coefficients coefficients, Expr radius, double head_share = 1);

  [[nodiscard]] std::string description() const override;
  [[nodiscard]] std::size_t dimension(Space /*space*/) const override { return 0; }
  [[nodiscard]] Vector from_coordinates(Space space, const Reals& coordinates) const override;
  [[nodiscard]] Vector B(const Vector& y) const override;
  [[nodiscard]] Vector S(const Real& t, const Vector& y) const override;
  [[nodiscard]] Vector L(const Vector& x) const override;
  [[nodiscard]] Real constant(Constant which, const Real& t_max) const override;

  [[nodiscard]] Channel channel(long id) const override;
  [[nodiscard]] std::shared_ptr<const Sector> sector_of(long coordinate) const override;
  [[nodiscard]] Region region(Space space, std::size_t index) const override;
  [[nodiscard]] Matrix surface_flow(const Sector& sector, const Real& t) const override;
  [[nodiscard]] Matrix surface_function(const Sector& sector, const GeneratorFunction& f) const override;
  [[nodiscard]] Real surface_weight(long coordinate) const override;

  [[nodiscard]] Chart chart(Space /*space*/) const override { return Chart::plane(); }
  [[nodiscard]] Vector from_formula(Space space, const Expr& formula) const override;
  [[nodiscard]] std::string sample_text(Space space, const Sample& sample) const override;
  /// A negative family stands for the sine.
  [[nodiscard]] Vector eigenfunction(long family, long k) const override;
  [[nodiscard]] Vector spike(const Sample& sample) const override;
  [[nodiscard]] Reals eigenvalues_around(const Real& lambda) const override;

  [[nodiscard]] Real norm_of_D0() const override;
  [[nodiscard]] bool surface_invertible() const override;
  [[nodiscard]] bool bounded_analytic() const override;
  [[nodiscard]] bool surface_unbounded() const override { return surface_is_smoothing() || drift() != 0; }

  [[nodiscard]] std::vector<std::vector<Vector>> invariant_bases(const Vector& y) const override;
  [[nodiscard]] Vector wave(const Sample& sample) const override;
  [[nodiscard]] Real norm_on_surface(const ComplexOperator& op,
                                     const NormShortcuts& shortcuts) const override;
  [[nodiscard]] Vector modes_under(const Vector& x) const override;
  [[nodiscard]] Vector with_formulas_up_to(long last_mode, const Vector& y) const override;
  [[nodiscard]] Vector surviving(const Real& t, const Vector& y) const override;
  [[nodiscard]] std::optional<long> derivatives_before_jump(const Vector& y) const override;

  void require_harmless_past(const Vector& y, const Symbol& f) const override;

  /// The last angular mode in which f(A0) or f(B) may resonate or swing, or 0.
  [[nodiscard]] long last_sharp_mode(const Symbol& f, Space space) const;
  /// The basis vector of a surface coordinate, of norm 1.
  [[nodiscard]] Vector unit_wave(long coordinate) const;
  /// A mode from which on T0(t), and S(t) if it is smoothing, are negligible.
  [[nodiscard]] long settled_mode(double t) const;
  [[nodiscard]] bool surface_is_smoothing() const { return !numbers()->spread.is_zero(); }
  /// The angle by which S(1) turns the surface.
  [[nodiscard]] double drift() const { return numbers()->drift.ball().to_double(); }

  [[nodiscard]] Grids grids(const GridRequest& request) const override {
    return disk_grids(coefficients_, radius_, request);
  }

 private:
  /// Of B on e^(imθ).
  [[nodiscard]] Complex surface_eigenvalue(long m) const;
  [[nodiscard]] Real eigenvalue_ratio(long k) const override;
  /// B acts on mode m as −(spread m² + decay) + i drift m, and A0 as −rate j².
  struct Numbers {
    Scalar radius;
    Scalar rate;
    Scalar spread;
    Scalar decay;
    Scalar drift;
    Real half_circle;
    Real half_disk;
  };
  [[nodiscard]] std::shared_ptr<const Numbers> numbers() const;
  /// ‖f(B)‖ without drift.
  [[nodiscard]] Real norm_of_function(const Symbol& f, const NormShortcuts& shortcuts) const;
  [[nodiscard]] Real surface_smoothing(const Real& t_max) const;

  Coefficients coefficients_;
  Expr radius_;
  mutable Cache<long, Numbers> numbers_{64};
};

/// Squared zeros of J_0, J_1, …, rising: all that lie in the ball, and the nearest below and above it.
Reals disk_eigenvalues_around(const Real& z);

}  // namespace windermere
