#include "discrete/mesh/mesh_operators.hpp"

namespace windermere {
namespace {

using Entries = std::vector<Eigen::Triplet<double>>;

/// The form weight (u_i − u_j)².
void add_edge(Entries& entries, int i, int j, double weight) {
  entries.insert(entries.end(), {{i, i, weight}, {j, j, weight}, {i, j, -weight}, {j, i, -weight}});
}

Sparse assembled(const Entries& entries, Eigen::Index size) {
  Sparse matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

Elements::Elements(const Triangulation& mesh)
    : mass(Column::Zero(static_cast<Eigen::Index>(mesh.interior))),
      surface_mass(Column::Zero(static_cast<Eigen::Index>(mesh.points.size() - mesh.interior))) {
  Entries entries;
  entries.reserve(12 * mesh.triangles.size());
  for (const Triangle& nodes : mesh.triangles) {
    const double twice_area = cross(mesh.points[nodes[0]], mesh.points[nodes[1]], mesh.points[nodes[2]]);
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t i = nodes[(k + 1) % 3];
      const std::size_t j = nodes[(k + 2) % 3];
      const double dot = dot_at(mesh.points[nodes[k]], mesh.points[i], mesh.points[j]);
      // Half the cotangent of the opposite angle.
      add_edge(entries, static_cast<int>(i), static_cast<int>(j), dot / (2 * twice_area));
      if (nodes[k] < mesh.interior) mass(static_cast<Eigen::Index>(nodes[k])) += twice_area / 6;
    }
  }
  stiffness = assembled(entries, mass.size() + surface_mass.size());

  entries.clear();
  Entries transport;
  for (const auto& [from, to] : mesh.sides) {
    const double length = distance_between(mesh.points[from], mesh.points[to]);
    const auto i = static_cast<int>(from - mesh.interior);
    const auto j = static_cast<int>(to - mesh.interior);
    add_edge(entries, i, j, 1 / length);
    transport.insert(transport.end(), {{i, j, 0.5}, {j, i, -0.5}});
    surface_mass(i) += length / 2;
    surface_mass(j) += length / 2;
  }
  surface_stiffness = assembled(entries, surface_mass.size());
  surface_transport = assembled(transport, surface_mass.size());
}

double spectral_radius_bound(const Sparse& a, const Column& mass) {
  const auto weighted = [&](const Column& weights) {
    return (a.cwiseAbs() * weights).cwiseQuotient(mass.cwiseProduct(weights)).maxCoeff();
  };
  constexpr double rounding = 1e-14;  // of the row sums, so that the result stays a bound
  return (1 + rounding) *
         std::min(weighted(Column::Ones(mass.size())), weighted(mass.cwiseSqrt().cwiseInverse()));
}

}  // namespace windermere
