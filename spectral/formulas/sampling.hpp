#pragma once

// Analytic formulas are sampled, and expanded in orthogonal polynomials up to a degree that bounds give.

#include <array>
#include <map>
#include <optional>

#include "spectral/formulas/region.hpp"
#include "spectral/models/channel_model.hpp"

namespace windermere {

/// The coefficients of one channel in its orthogonal polynomials, and the formula's own boundary value there.
struct SampledChannel {
  Order order;
  Reals coefficients;
  Real trace;
};

/// A formula expanded up to some total degree.
struct Expansion {
  std::map<long, SampledChannel> channels;
  Real largest_value;
  /// The largest residual at a few points off the grid, which exposes aliasing.
  Real residual;
};

/// Up to a total degree, on each shape of region.
Expansion expand_in_disk(const Expr& formula, const Region& disk, long degree);
Expansion expand_on_circle(const Expr& formula, const Region& circle, long degree);
Expansion expand_on_edge(const Expr& formula, const Region& region, long degree);

/// A series of high degree is made only for an operator that needs one.
enum class DegreeLimit { modest, high };

/// Without what is negligible. Nothing if the formula is not analytic, or needs too high a degree.
std::optional<Expansion> converged_expansion(const Expr& formula, const Region& region, DegreeLimit limit);

/// Its series, with the formula's own boundary values.
ChannelModel::Bulk bulk_of(const Expansion& expansion);
/// The terms to be added: the polynomials q(r²) of the channels, and then for each other term its series if
/// that comes cheap, and otherwise the formula itself.
std::vector<ChannelModel::Bulk> bulk_terms(const std::map<long, std::vector<Scalar>>& polynomials,
                                           const std::vector<Expr>& others, const Region& region);

/// Fixed points in (0, 1) that lie on no grid.
inline constexpr std::array probe_fractions{0.1372549, 0.4142136, 0.6180340, 0.7853982, 0.9319218, 0.9993171};

/// The terms of a formula on the disk of this radius, to be added.
std::vector<ChannelModel::Bulk> disk_bulk(const Expr& formula, const Scalar& radius);
ChannelModel::Surface disk_surface(const Expr& formula, const Scalar& radius);

/// The terms of a formula on one edge, to be added.
std::vector<ChannelModel::Bulk> edge_bulk(const Expr& formula, std::size_t edge, const Scalar& length);

}  // namespace windermere
