#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace windermere {

using Point = std::array<double, 2>;
using Triangle = std::array<std::size_t, 3>;
using Quadrangle = std::array<std::size_t, 4>;
using BoundarySide = std::array<std::size_t, 2>;

/// Elements as a file gives them, with its own numbers for messages.
struct RawMesh {
  std::vector<std::array<double, 3>> points;
  std::vector<std::size_t> point_tags;
  std::vector<Triangle> triangles;  ///< indices into `points`
  std::vector<std::size_t> triangle_tags;
  std::vector<Quadrangle> quadrangles;
  std::vector<std::size_t> quadrangle_tags;
  /// Of x and y. A mesh far from zero is given from a point of its own, so that it keeps the file's digits.
  Point origin{};
  std::vector<std::string> warnings;  ///< of what the file holds and the mesh does not
};

/// A checked mesh in the plane, with no unused node.
struct Triangulation {
  std::vector<Point> points;  ///< the interior nodes, then those on the boundary; from `origin`
  std::size_t interior = 0;
  std::vector<Triangle> triangles;  ///< counter-clockwise
  std::vector<BoundarySide> sides;  ///< the edges of just one triangle, with the domain on their left
  Point origin{};
  std::vector<std::string> warnings;  ///< each starts with the name of the mesh

  [[nodiscard]] Point position(std::size_t node) const {
    return {origin[0] + points[node][0], origin[1] + points[node][1]};
  }
};

/// Cuts quadrangles in two, drops repeated triangles, and finds the boundary and the defects. Throws
/// `InputError` for a mesh that is not flat, has a degenerate element, is folded along an edge or has no
/// interior node.
Triangulation triangulate(const RawMesh& raw, const std::string& name);

/// Gmsh's formats 2.2 and 4.1, as text or binary.
RawMesh parse_gmsh(std::string_view bytes, const std::string& name);

/// The Delaunay mesh of the centre and of 6 i equally spaced nodes on the circle i, for i = 1, …, `rings`.
RawMesh ring_mesh(long rings, double radius);

inline double distance_between(const Point& a, const Point& b) {
  return std::hypot(b[0] - a[0], b[1] - a[1]);
}

/// (b − a) · (c − a).
inline double dot_at(const Point& a, const Point& b, const Point& c) {
  return (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
}

/// Twice the signed area.
inline double cross(const Point& a, const Point& b, const Point& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/// A sentence for each way in which a mesh is probably not the domain that was meant: nodes that coincide or
/// hang on the side of another triangle, which leave a seam, and parts that overlap. `tags` name the nodes.
std::vector<std::string> find_defects(const Triangulation& mesh, const std::vector<std::size_t>& tags);

}  // namespace windermere
