#pragma once

#include "discrete/mesh/generator.hpp"
#include "discrete/mesh/triangulation.hpp"

namespace windermere {

/// Linear elements with lumped masses, on a mesh and on its boundary polygon.
struct Elements {
  explicit Elements(const Triangulation& mesh);

  Sparse stiffness;  ///< ∫ ∇φ_i·∇φ_j, over all nodes
  Column mass;       ///< ∫ φ_i, at the interior nodes
  Sparse surface_stiffness;
  Sparse surface_transport;  ///< ∫ φ_i ∂φ_j/∂s, which is skew-symmetric
  Column surface_mass;
};

/// Gershgorin's bound of the spectral radius of M⁻¹ A, where A is symmetric or skew-symmetric.
double spectral_radius_bound(const Sparse& a, const Column& mass);

}  // namespace windermere
