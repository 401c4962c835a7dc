#pragma once

#include "core/formulas/bounds.hpp"

namespace windermere {

/// What a formula asks of a grid, from bounds that cover its region and all times.
struct Survey {
  /// It has a kink, a jump or a singularity in space, so that no samples stand for it.
  bool broken = false;
  bool broken_around = false;  ///< and on a way around the centre too
  bool curved = false;         ///< and at some time not only at a fixed r or θ
  /// Of each analytic part, along r and θ.
  std::array<std::vector<Bandwidth>, 2> parts;
  /// The degree and the highest mode of the parts that are polynomials.
  std::array<double, 2> polynomial{};
  /// The shortest piece along r and θ, as a share of the whole.
  std::array<double, 2> narrowest{1, 1};

  [[nodiscard]] bool is_broken(Axis axis) const { return axis == radial ? broken : broken_around; }
  /// The degree in r, or the angular mode, past which no analytic part has more than 2^-bits of its size.
  [[nodiscard]] double degree(Axis axis, double bits) const;
  /// The degree that tells the ends of each piece apart.
  [[nodiscard]] double degree_of_pieces(Axis axis) const;
  void merge(const Survey& other);
};

}  // namespace windermere
