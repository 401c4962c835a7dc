#pragma once

#include "core/stepping/grid.hpp"
#include "core/stepping/nodal_model.hpp"

namespace windermere {

/// The nodes of a mesh, in double.
Grids mesh_grids(const Model& model, const NodalModel& mesh);
/// The coordinates of any finite-dimensional model, with each operator as a dense table.
Grids coordinate_grids(const Model& model);

}  // namespace windermere
