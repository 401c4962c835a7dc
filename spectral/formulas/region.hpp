#pragma once

#include "core/formulas/cells.hpp"
#include "core/language/expression.hpp"
#include "spectral/series/spectrum.hpp"

namespace windermere {

/// The channel, and the surface coordinate, of cos mθ or sin mθ.
inline long disk_channel(long mode, bool sine) { return 2 * mode + (sine ? 1 : 0); }
/// The channel of the part that is even, or odd, about the middle of an edge.
inline long edge_channel(std::size_t edge, bool odd) { return 2 * static_cast<long>(edge) + (odd ? 1 : 0); }
inline Order edge_order(long channel) { return {channel % 2 == 0 ? -1 : 1}; }

/// Where a formula lives.
struct Region {
  enum Shape { disk, circle, edge };
  Shape shape = disk;
  Real size;              ///< the radius or the length, exact
  std::size_t index = 0;  ///< of an edge, from 0

  /// The formula in r, θ and t, with exact constants. The distance along an edge is r.
  [[nodiscard]] Expr local_form(const Expr& formula) const;
  [[nodiscard]] Box box(const Real& t_max = 0) const;
  [[nodiscard]] long first_channel() const { return shape == edge ? edge_channel(index, false) : 0; }
  [[nodiscard]] Order order(long channel) const {
    return shape == edge ? edge_order(channel) : Order{channel / 2 * 2};
  }
};

}  // namespace windermere
