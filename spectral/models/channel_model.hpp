#pragma once

#include <map>
#include <memory>

#include "core/operators/capabilities.hpp"
#include "spectral/series/series.hpp"

namespace windermere {

/// A model whose bulk is an orthogonal sum of channels, each a radial Laplacian with one boundary value.
/// The disk has a channel for each cos mθ and sin mθ, and a network two for each edge.
class ChannelModel : public Model,
                     public Geometry,
                     public Continuum,
                     public SelfAdjointBulk,
                     public KnownFacts {
 public:
  /// By channel.
  struct Bulk : std::map<long, RadialSeries> {
    using map::map;
    /// The way in which x was made proves that the channels of Am^k x agree where they meet, for all k below
    /// this. Balls could not show that.
    double continuity = 0;
  };
  using Surface = std::map<long, Real>;  ///< by orthogonal coordinate

  struct Channel {
    Order order;
    Real rate;             ///< the eigenvalues of −A0 are rate · z_k
    Real weight;           ///< of the squared norm on the unit radius
    Real gradient_weight;  ///< of the squared gradient
  };

  /// Surface coordinates that B keeps among themselves, with the channels that they lift to.
  struct Sector {
    std::vector<long> coordinates;
    Matrix generator;
    std::vector<std::pair<long, Reals>> lifts;  ///< a channel, and the row that gives its boundary value
  };

  /// A `head_share` below 1 shortens every head. Results stay enclosed, in wider balls.
  explicit ChannelModel(double head_share) : head_share_(head_share) {}

  [[nodiscard]] virtual Channel channel(long id) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const Sector> sector_of(long coordinate) const = 0;
  /// e^(tB) on a sector.
  [[nodiscard]] virtual Matrix surface_flow(const Sector& sector, const Real& t) const = 0;
  /// The squared norm of a surface coordinate's basis vector.
  [[nodiscard]] virtual Real surface_weight(long coordinate) const = 0;

  [[nodiscard]] Vector scale(Space space, const Real& factor, const Vector& x) const override;
  [[nodiscard]] Vector add(Space space, const Vector& x, const Vector& y) const override;
  [[nodiscard]] Real inner(Space space, const Vector& x, const Vector& y) const override;
  [[nodiscard]] Vector A0(const Vector& x) const override;
  [[nodiscard]] Vector A0_inverse(const Vector& x) const override;
  [[nodiscard]] Vector B(const Vector& y) const override;
  [[nodiscard]] Vector D0(const Vector& y) const override;
  [[nodiscard]] Vector T0(const Real& t, const Vector& x) const override;
  [[nodiscard]] Vector S(const Real& t, const Vector& y) const override;
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override;
  [[nodiscard]] bool has_trace() const override { return true; }
  [[nodiscard]] Vector Am(const Vector& x) const override;
  [[nodiscard]] Real gradient_norm(const Vector& x) const override;

 protected:
  /// Without its zero entries.
  static Vector vector_of(Bulk x);
  static Vector vector_of(Surface y);
  static Vector sum_of(const std::vector<Bulk>& parts, double continuity = 0);
  /// The eigenfunction of norm 1, from index 0, times `sign`.
  [[nodiscard]] Vector channel_eigenfunction(long id, long index, int sign) const;

 private:
  [[nodiscard]] double kept_bits() const;
  [[nodiscard]] std::vector<std::pair<std::shared_ptr<const Sector>, Reals>> by_sector(const Vector& y) const;
  /// The map adds `smoothing` to the continuity.
  [[nodiscard]] Vector map_channels(
      const Vector& x, double smoothing,
      const std::function<RadialSeries(const RadialSeries&, const Real& rate)>& map) const;
  [[nodiscard]] Vector map_sectors(const Vector& y,
                                   const std::function<Reals(const Sector&, const Reals&)>& map) const;

  double head_share_;
};

}  // namespace windermere
