#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/language/formula.hpp"
#include "core/operators/model_data.hpp"

namespace windermere {

/// The capability that lets a mesh in the plane be stepped in time, in double.
///
/// E holds the values at the interior nodes and F those at the boundary nodes. The operators come from the
/// Model interface, so a model should keep what it has prepared for the last few times t.
class NodalModel {
 public:
  using Values = std::vector<double>;

  virtual ~NodalModel() = default;
  [[nodiscard]] virtual Values values_of(Space space, const Vector& x) const = 0;
  [[nodiscard]] virtual Vector from_values(Space space, Values values) const = 0;
  /// The lumped masses, which weight the norms.
  [[nodiscard]] virtual Values masses(Space space) const = 0;
  /// φ1(tB) y.
  [[nodiscard]] virtual Vector surface_phi1(const Real& t, const Vector& y) const = 0;

  /// dn(u) of the function with these interior and boundary values.
  [[nodiscard]] virtual Values normal_derivative(const Values& u, const Values& v) const = 0;
  /// The L² norm of its gradient in the bulk, or of its tangential derivative on the surface.
  [[nodiscard]] virtual double gradient_norm(Space space, const Values& u, const Values& v) const = 0;
  /// The L² norm of its linear interpolant over all triangles.
  [[nodiscard]] virtual double full_norm(const Values& u, const Values& v) const = 0;

  /// The interior nodes, then the boundary nodes.
  [[nodiscard]] virtual std::vector<std::array<double, 2>> node_positions() const = 0;
  [[nodiscard]] virtual std::vector<std::array<std::size_t, 3>> node_triangles() const = 0;
  /// The sides of the boundary polygon, with the nodes numbered as above.
  [[nodiscard]] virtual std::vector<std::array<std::size_t, 2>> boundary_sides() const = 0;
  /// For the sources of an exact solution. The radius is not used.
  [[nodiscard]] virtual const Coefficients& coefficients() const = 0;
};

}  // namespace windermere
