#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace windermere {

using Point = std::array<double, 2>;
using Triangle = std::array<std::size_t, 3>;
using BoundarySide = std::array<std::size_t, 2>;

/// Triangles as a file gives them, with its own numbers for messages.
struct RawMesh {
  std::vector<std::array<double, 3>> points;
  std::vector<std::size_t> point_tags;
  std::vector<Triangle> triangles;  ///< indices into `points`
  std::vector<std::size_t> triangle_tags;
};

/// A checked mesh in the plane, with no unused node.
struct Triangulation {
  std::vector<Point> points;  ///< the interior nodes, then those on the boundary
  std::size_t interior = 0;
  std::vector<Triangle> triangles;  ///< counter-clockwise
  std::vector<BoundarySide> sides;  ///< the edges of just one triangle, with the domain on their left
};

/// Drops repeated triangles and finds the boundary. Throws `InputError` for a mesh that is not flat, has a
/// degenerate triangle, overlaps itself along an edge or has no interior node.
Triangulation triangulate(const RawMesh& raw, const std::string& name);

/// Gmsh's formats 2.2 and 4.1, as text or binary.
RawMesh parse_gmsh(std::string_view bytes, const std::string& name);

/// The Delaunay mesh of the centre and of 6 i equally spaced nodes on the circle i, for i = 1, …, `rings`.
RawMesh ring_mesh(long rings, double radius);

/// Twice the signed area.
inline double cross(const Point& a, const Point& b, const Point& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

}  // namespace windermere
