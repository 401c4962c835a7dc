#pragma once

// Analytic formulas are sampled, and expanded in orthogonal polynomials up to a degree that bounds give.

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
  /// The largest miss at a few points off the grid, which exposes aliasing.
  Real miss;
};

/// Up to a total degree, on each shape of region.
Expansion expand_in_disk(const Expr& formula, const Region& disk, long degree);
Expansion expand_on_circle(const Expr& formula, const Region& circle, long degree);
Expansion expand_on_edge(const Expr& formula, const Region& region, long degree);

/// A series of high degree is made only for an operator that needs one.
enum class Patience { little, full };

/// Without what is negligible. Nothing if the formula is not analytic, or needs too high a degree.
std::optional<Expansion> converged_expansion(const Expr& formula, const Region& region, Patience patience);

/// Its series, with the formula's own boundary values.
ChannelModel::Bulk bulk_of(const Expansion& expansion);
/// The series of a formula if it comes cheap, and otherwise the formula itself.
ChannelModel::Bulk bulk_of(const Expr& formula, const Region& region);

/// Fixed points in (0, 1) that lie on no grid.
const std::vector<double>& probe_fractions();

}  // namespace windermere
