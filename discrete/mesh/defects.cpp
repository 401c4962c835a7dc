// All defects show on the boundary. A seam is made of sides of it, and the number of triangles that cover a
// point is the boundary's winding number there.

#include "discrete/mesh/triangulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <cmath>
#include <map>

#include "core/support/context.hpp"

namespace windermere {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Box = geometry::model::box<Corner>;
using BoxedIndex = std::pair<Box, std::size_t>;

/// A node touches a side within this part of the side's length, or of its triangle's height if that is less.
/// That is above the rounding of a file in single precision, and far below any gap that the mesh resolves.
constexpr double touching = 1e-3;

struct PlacedSide {
  BoundarySide nodes;
  Point from;
  Point to;
  double length;
  double tolerance;

  /// Positive on the side of the domain.
  [[nodiscard]] double height_of(const Point& p) const { return cross(from, to, p) / length; }
  [[nodiscard]] double along(const Point& p) const { return dot_at(from, p, to) / length; }
  [[nodiscard]] bool separates(const PlacedSide& other) const {
    const double first = height_of(other.from);
    const double second = height_of(other.to);
    return std::min(first, second) < -tolerance && std::max(first, second) > tolerance;
  }
  [[nodiscard]] Point just_inside() const {
    const double depth = 2 * tolerance / length;
    return {(from[0] + to[0]) / 2 - depth * (to[1] - from[1]),
            (from[1] + to[1]) / 2 + depth * (to[0] - from[0])};
  }
  [[nodiscard]] Box box() const {
    return {{std::min(from[0], to[0]) - tolerance, std::min(from[1], to[1]) - tolerance},
            {std::max(from[0], to[0]) + tolerance, std::max(from[1], to[1]) + tolerance}};
  }
};

std::vector<PlacedSide> sides_of(const Triangulation& mesh) {
  std::vector<BoundarySide> sorted = mesh.sides;
  std::ranges::sort(sorted);
  std::vector<PlacedSide> sides;
  for (const Triangle& t : mesh.triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      const BoundarySide nodes{t[k], t[(k + 1) % 3]};
      if (nodes[0] < mesh.interior || !std::binary_search(sorted.begin(), sorted.end(), nodes)) continue;
      PlacedSide side{nodes, mesh.points[nodes[0]], mesh.points[nodes[1]]};
      side.length = distance_between(side.from, side.to);
      side.tolerance = touching * std::min(side.length, side.height_of(mesh.points[t[(k + 2) % 3]]));
      sides.push_back(side);
    }
  }
  return sides;
}

std::vector<BoxedIndex> boxes_of(const std::vector<PlacedSide>& sides) {
  std::vector<BoxedIndex> boxes;
  boxes.reserve(sides.size());
  for (const PlacedSide& side : sides) boxes.emplace_back(side.box(), boxes.size());
  return boxes;
}

class DefectFinder {
 public:
  DefectFinder(const Triangulation& mesh, const std::vector<std::size_t>& tags)
      : mesh_(mesh), tags_(tags), sides_(sides_of(mesh)), tree_(boxes_of(sides_)) {}

  std::vector<std::string> run() {
    for (const PlacedSide& side : sides_) {
      check_interrupt();
      for (const BoxedIndex& near : meeting(side.box())) compare(side, sides_[near.second]);
      if (overlap_ == nullptr && winding_number(side.just_inside()) > 1) overlap_ = &side;
    }
    return sentences();
  }

 private:
  [[nodiscard]] std::vector<BoxedIndex> meeting(const Box& box) const {
    std::vector<BoxedIndex> found;
    tree_.query(geometry::index::intersects(box), std::back_inserter(found));
    return found;
  }

  /// Each node of the boundary is the start of a side.
  void compare(const PlacedSide& side, const PlacedSide& other) {
    if (overlap_ == nullptr && side.separates(other) && other.separates(side)) overlap_ = &side;
    const std::size_t node = other.nodes[0];
    if (node == side.nodes[0] || node == side.nodes[1]) return;
    const double tolerance = std::min(side.tolerance, other.tolerance);
    const double along = side.along(other.from);
    if (distance_between(side.from, other.from) <= tolerance) {
      coincident_.emplace(std::max(node, side.nodes[0]), std::min(node, side.nodes[0]));
    } else if (std::abs(side.height_of(other.from)) <= tolerance && along > tolerance &&
               along < side.length - tolerance) {
      hanging_.emplace(node, side.nodes);
    }
  }

  /// By the sides that cross the ray to the right.
  [[nodiscard]] int winding_number(const Point& p) const {
    int winding = 0;
    for (const BoxedIndex& near : meeting({{p[0], p[1]}, {INFINITY, p[1]}})) {
      const PlacedSide& side = sides_[near.second];
      if (side.from[1] <= p[1] && p[1] < side.to[1] && side.height_of(p) > 0) ++winding;
      if (side.to[1] <= p[1] && p[1] < side.from[1] && side.height_of(p) < 0) --winding;
    }
    return winding;
  }

  [[nodiscard]] std::string named(std::size_t node) const {
    return fmt::format("node {} at ({:.10g}, {:.10g})", tags_[node], mesh_.position(node)[0],
                       mesh_.position(node)[1]);
  }

  [[nodiscard]] std::vector<std::string> sentences() const {
    const auto more = [](std::size_t count) {
      return count == 1 ? std::string() : fmt::format(" (and {} more like it)", count - 1);
    };
    const char* seam = "The seam counts as boundary; unless it is a slit, join the parts before meshing";
    std::vector<std::string> result;
    if (!coincident_.empty()) {
      const auto [node, twin] = *coincident_.begin();
      result.push_back(fmt::format("the mesh is not glued: {} coincides with node {}{}. {}", named(node),
                                   tags_[twin], more(coincident_.size()), seam));
    }
    if (!hanging_.empty()) {
      const auto [node, side] = *hanging_.begin();
      result.push_back(
          fmt::format("the mesh is not glued: {} is a hanging node on the side from node {} to node {}{}. {}",
                      named(node), tags_[side[0]], tags_[side[1]], more(hanging_.size()), seam));
    }
    if (overlap_ != nullptr) {
      result.push_back(fmt::format(
          "parts of the mesh overlap beside {}. They count as separate sheets, each with its own boundary",
          named(overlap_->nodes[0])));
    }
    return result;
  }

  const Triangulation& mesh_;
  const std::vector<std::size_t>& tags_;
  std::vector<PlacedSide> sides_;
  geometry::index::rtree<BoxedIndex, geometry::index::linear<16>> tree_;
  std::map<std::size_t, std::size_t> coincident_;
  std::map<std::size_t, BoundarySide> hanging_;
  const PlacedSide* overlap_ = nullptr;
};

}  // namespace

std::vector<std::string> find_defects(const Triangulation& mesh, const std::vector<std::size_t>& tags) {
  return DefectFinder(mesh, tags).run();
}

}  // namespace windermere
