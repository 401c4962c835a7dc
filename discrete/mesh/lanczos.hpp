#pragma once

#include <functional>

#include "discrete/mesh/stencils.hpp"

namespace windermere {

using ColumnMap = std::function<Column(const Column&)>;

/// A unit vector x with its Rayleigh quotient. Some eigenvalue lies within the residual ‖A x − value x‖ of
/// it.
struct RitzPair {
  double value = 0;
  double residual = 0;
  Column vector;
};

/// The top of the spectrum of a symmetric map, by at most `steps` of Lanczos' method with full
/// orthogonalisation. The residual comes from applying the map once more, and not from the recurrence.
///
/// A map of low rank ends the recurrence early, with an exact answer: to go on from rounding noise
/// there would give a wrong pair.
RitzPair top_ritz_pair(Eigen::Index size, const ColumnMap& map, Eigen::Index steps);

}  // namespace windermere
