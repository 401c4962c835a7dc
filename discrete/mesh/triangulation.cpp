#include "discrete/mesh/triangulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numbers>

#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "discrete/models.hpp"
#include "windermere/model.hpp"

namespace windermere {
namespace {

constexpr double flatness = 1e-10;       // of the mesh's width
constexpr double thinnest = 1e-12;       // a triangle's height over its longest side
constexpr double largest_length = 1e30;  // and 1/this the least, so that products stay within double
/// In radians. The diagonals of a rectangle tie, and the rounding of its corners must not break the tie.
constexpr double tie_of_diagonals = 1e-3;

class Checker {
 public:
  Checker(const RawMesh& raw, const std::string& name) : raw_(raw), name_(name) {}

  Triangulation run() {
    if (raw_.triangles.empty() && raw_.quadrangles.empty())
      fail("the mesh has no triangles; mesh in 2D, and if there are physical groups, give the surface one");
    require_flat();
    for (std::size_t i = 0; i < raw_.triangles.size(); ++i)
      add(raw_.triangles[i], "triangle", raw_.triangle_tags[i]);
    for (std::size_t i = 0; i < raw_.quadrangles.size(); ++i)
      cut(raw_.quadrangles[i], raw_.quadrangle_tags[i]);
    // Format 2.2 lists a triangle once for each of its physical groups.
    std::ranges::sort(mesh_.triangles);
    mesh_.triangles.erase(std::unique(mesh_.triangles.begin(), mesh_.triangles.end()), mesh_.triangles.end());
    find_boundary();
    mesh_.origin = raw_.origin;
    const std::vector<std::size_t> tags = renumber();
    const std::vector<std::string> defects = find_defects(mesh_, tags);
    if (mesh_.interior == 0)
      fail("the mesh has no interior node; " + (defects.empty() ? "refine it" : join(defects, "; ")));
    for (const auto* sentences : {&raw_.warnings, &defects}) {
      for (const std::string& sentence : *sentences) mesh_.warnings.push_back(name_ + ": " + sentence);
    }
    return std::move(mesh_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(name_ + ": " + cause); }
  [[nodiscard]] Point point(std::size_t node) const { return {raw_.points[node][0], raw_.points[node][1]}; }
  [[nodiscard]] std::size_t tag(std::size_t node) const { return raw_.point_tags[node]; }

  void require_flat() const {
    std::vector<std::size_t> corners;
    for (const Triangle& t : raw_.triangles) corners.insert(corners.end(), t.begin(), t.end());
    for (const Quadrangle& q : raw_.quadrangles) corners.insert(corners.end(), q.begin(), q.end());
    const std::size_t first = corners.front();
    const auto& origin = raw_.points[first];
    std::size_t highest = first;
    double width = 0;
    const auto height = [&](std::size_t node) { return std::abs(raw_.points[node][2] - origin[2]); };
    for (const std::size_t node : corners) {
      const auto& [x, y, z] = raw_.points[node];
      if (std::max({std::abs(x), std::abs(y), std::abs(z)}) > largest_length)
        fail(fmt::format("node {} has a coordinate beyond {}", tag(node), largest_length));
      width = std::max({width, std::abs(x - origin[0]), std::abs(y - origin[1])});
      if (height(node) > height(highest)) highest = node;
    }
    if (height(highest) > flatness * width + 4 * DBL_EPSILON * std::abs(origin[2])) {
      fail(
          fmt::format("the mesh is not flat: node {} has z = {}, and node {} has z = {}; it must lie in a "
                      "plane of constant z",
                      tag(first), origin[2], tag(highest), raw_.points[highest][2]));
    }
  }

  /// Along the diagonal between the two corners whose angles have the larger sum. That is Delaunay's choice,
  /// and the only diagonal inside a quadrangle that is not convex.
  void cut(const Quadrangle& q, std::size_t element) {
    const auto at = [&](std::size_t k) { return point(q[k % 4]); };
    for (std::size_t k = 0; k < 4; ++k) {
      if (q[k] == q[(k + 1) % 4]) return add({q[k], q[(k + 2) % 4], q[(k + 3) % 4]}, "quadrangle", element);
    }
    const double turn = cross(at(0), at(1), at(2)) + cross(at(0), at(2), at(3)) < 0 ? -1 : 1;
    const auto angle = [&](std::size_t k) {
      const Point corner = at(k);
      return std::numbers::pi -
             std::atan2(turn * cross(corner, at(k + 1), at(k + 3)), -dot_at(corner, at(k + 1), at(k + 3)));
    };
    const std::size_t first = angle(1) + angle(3) > angle(0) + angle(2) + tie_of_diagonals ? 1 : 0;
    for (const std::size_t k : {first, first + 2}) {
      if (turn * cross(at(k), at(k + 1), at(k + 2)) < 0)
        fail(fmt::format("the sides of quadrangle {} cross; list its nodes in order around it", element));
      add({q[k], q[(k + 1) % 4], q[(k + 2) % 4]}, "quadrangle", element);
    }
  }

  /// Counter-clockwise, from its least node.
  void add(Triangle nodes, const char* kind, std::size_t element) {
    double longest = 0;
    for (std::size_t k = 0; k < 3; ++k)
      longest = std::max(longest, distance_between(point(nodes[k]), point(nodes[(k + 1) % 3])));
    const double area = cross(point(nodes[0]), point(nodes[1]), point(nodes[2]));
    if (longest > 0 && longest < 1 / largest_length)
      fail(fmt::format("{} {} is smaller than the limit of {}", kind, element, 1 / largest_length));
    if (std::abs(area) <= thinnest * longest * longest) {
      fail(fmt::format("{} {} is degenerate: its nodes {}, {} and {} enclose no area", kind, element,
                       tag(nodes[0]), tag(nodes[1]), tag(nodes[2])));
    }
    if (area < 0) std::swap(nodes[1], nodes[2]);
    std::rotate(nodes.begin(), std::ranges::min_element(nodes), nodes.end());
    mesh_.triangles.push_back(nodes);
  }

  /// An inner edge is passed once in each direction, and a side of the boundary in just one.
  void find_boundary() {
    std::vector<BoundarySide> edges;
    edges.reserve(3 * mesh_.triangles.size());
    for (const auto& [a, b, c] : mesh_.triangles) edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
    std::ranges::sort(edges);
    if (const auto twice = std::adjacent_find(edges.begin(), edges.end()); twice != edges.end()) {
      fail(fmt::format("two triangles overlap along the edge from node {} to node {}", tag((*twice)[0]),
                       tag((*twice)[1])));
    }
    for (const auto& [from, to] : edges) {
      if (!std::binary_search(edges.begin(), edges.end(), BoundarySide{to, from}))
        mesh_.sides.push_back({from, to});
    }
  }

  /// Gives the tags in the new order.
  std::vector<std::size_t> renumber() {
    enum Role : char { unused, interior, boundary };
    std::vector<Role> roles(raw_.points.size(), unused);
    for (const Triangle& triangle : mesh_.triangles) {
      for (const std::size_t node : triangle) roles[node] = interior;
    }
    for (const BoundarySide& side : mesh_.sides) roles[side[0]] = boundary;
    std::vector<std::size_t> numbers(roles.size());
    std::vector<std::size_t> tags;
    for (const Role role : {interior, boundary}) {
      mesh_.interior = mesh_.points.size();
      for (std::size_t node = 0; node < roles.size(); ++node) {
        if (roles[node] != role) continue;
        numbers[node] = mesh_.points.size();
        mesh_.points.push_back(point(node));
        tags.push_back(tag(node));
      }
    }
    for (Triangle& t : mesh_.triangles) t = {numbers[t[0]], numbers[t[1]], numbers[t[2]]};
    for (BoundarySide& side : mesh_.sides) side = {numbers[side[0]], numbers[side[1]]};
    return tags;
  }

  const RawMesh& raw_;
  const std::string& name_;
  Triangulation mesh_;
};

std::size_t ring_node(std::size_t ring, std::size_t k) {
  return ring == 0 ? 0 : 1 + 3 * ring * (ring - 1) + k % (6 * ring);
}

}  // namespace

Triangulation triangulate(const RawMesh& raw, const std::string& name) { return Checker(raw, name).run(); }

RawMesh ring_mesh(long rings, double radius) {
  const auto most = static_cast<long>(std::sqrt(static_cast<double>(limits::mesh_nodes) / 3) - 0.5);
  if (rings < 1 || rings > most)
    throw InputError(fmt::format("rings must be from 1 to {}, and is {}", most, rings));
  RawMesh mesh{.points = {{0, 0, 0}}};
  for (std::size_t ring = 1; ring <= static_cast<std::size_t>(rings); ++ring) {
    const double r = radius * (static_cast<double>(ring) / static_cast<double>(rings));
    for (std::size_t k = 0; k < 6 * ring; ++k) {
      const long double angle = std::numbers::pi_v<long double> * k / (3 * ring);
      mesh.points.push_back(
          {static_cast<double>(r * std::cos(angle)), static_cast<double>(r * std::sin(angle)), 0});
    }
    // Between two circles, Delaunay's triangles follow the chords in the order of their midpoints' angles.
    for (std::size_t k = 0; k < 6 * ring; ++k) {
      const std::size_t inner = k - k / ring;
      mesh.triangles.push_back({ring_node(ring, k), ring_node(ring, k + 1), ring_node(ring - 1, inner)});
      if ((k + 1) % ring != 0)
        mesh.triangles.push_back(
            {ring_node(ring, k + 1), ring_node(ring - 1, inner + 1), ring_node(ring - 1, inner)});
    }
  }
  for (std::size_t i = 1; i <= mesh.points.size(); ++i) mesh.point_tags.push_back(i);
  for (std::size_t i = 1; i <= mesh.triangles.size(); ++i) mesh.triangle_tags.push_back(i);
  return mesh;
}

}  // namespace windermere
