#pragma once

#include "core/stepping/grid.hpp"
#include "spectral/models.hpp"

namespace windermere {

Grids disk_grids(const Coefficients& coefficients, const Expr& radius, const GridRequest& request);
Grids network_grids(const std::vector<Edge>& edges, const ConstantMatrix& surface_operator,
                    const GridRequest& request);

}  // namespace windermere
