#pragma once

// What a formula asks of a grid, from bounds that cover its region and all times.

#include "core/formulas/bounds.hpp"
#include "spectral/formulas/region.hpp"

namespace windermere {

struct Survey {
  /// It has a kink, a jump or a singularity in space, so that no samples stand for it.
  bool broken = false;
  bool curved = false;  ///< and not only at a fixed r or θ
  /// Of each analytic part, along r and θ.
  std::array<std::vector<Growth>, 2> parts;
  /// The shortest piece along r and θ, as a share of the whole.
  std::array<double, 2> narrowest{1, 1};

  /// The degree in r, or the angular mode, past which no analytic part has more than 2^-bits of its size.
  [[nodiscard]] double degree(Axis axis, double bits) const;
  /// The same, and enough to tell the ends of each piece apart.
  [[nodiscard]] double degree_with_pieces(Axis axis, double bits) const;
  void merge(const Survey& other);
};

/// Of a formula without unknowns, on [0, t_max].
Survey survey_of(const Expr& formula, const Region& region, const Real& t_max = 0);

}  // namespace windermere
