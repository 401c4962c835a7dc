#include <doctest/doctest.h>

#include <cmath>

#include "core/support/text.hpp"
#include "tests/discrete/fixtures.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

/// The kinds of defect that are reported, which must be the same however the mesh is turned and scaled.
std::string defects_of(const RawMesh& given) {
  std::vector<std::string> found;
  for (const auto& [scale, angle] : {std::pair{1.0, 0.0}, {1e-9, 0.7}, {1e9, 2.0}}) {
    RawMesh mesh = given;
    for (auto& [x, y, z] : mesh.points) {
      std::tie(x, y) = std::pair(scale * (x * std::cos(angle) - y * std::sin(angle)),
                                 scale * (x * std::sin(angle) + y * std::cos(angle)));
    }
    const std::string text = join(triangulate(mesh, "a.msh").warnings, "\n");
    std::vector<std::string> kinds;
    for (const char* kind : {"coincides", "hanging", "overlap"}) {
      if (has(text, kind)) kinds.emplace_back(kind);
    }
    found.push_back(join(kinds, " "));
    CHECK(found.back() == found.front());
  }
  return found.front();
}

std::string beside_square(const RawMesh& other) { return defects_of(side_by_side(rectangle(4, 4), other)); }

}  // namespace

TEST_CASE("sound meshes get no warning") {
  CHECK(defects_of(plate_with_hole(7)).empty());
  CHECK(defects_of(ring_mesh(5, 1)).empty());
  CHECK(defects_of(rectangle(3, 2, 1, 1e-7)).empty());
  CHECK(beside_square(rectangle(4, 4, 1, 1, 1.01, 0)).empty());
  RawMesh with_island = side_by_side(plate_with_hole(5), rectangle(2, 2, 0.1, 0.1, 2.95, -0.05));
  for (auto& point : with_island.points) point[2] = 0;
  CHECK(defects_of(with_island).empty());
}

TEST_CASE("seams are found") {
  CHECK(beside_square(rectangle(4, 4, 1, 1, 1, 0)) == "coincides");
  CHECK(beside_square(rectangle(4, 4, 1, 1, 1 - 1e-7, 1e-7)) == "coincides");
  CHECK(beside_square(rectangle(3, 3, 1, 1, 1, 0)) == "coincides hanging");
  CHECK(beside_square(rectangle(2, 2, 1, 0.3, 1, 0.13)) == "hanging");
  const RawMesh unglued = side_by_side(rectangle(4, 4), rectangle(4, 4, 1, 1, 1, 0));
  CHECK(has(triangulate(unglued, "a.msh").warnings.at(0),
            "a.msh: the mesh is not glued: node 26 at (1, 0) coincides with node 5 (and 4 more"));
  CHECK(
      has(error_of([] { triangulate(side_by_side(rectangle(1, 2), rectangle(1, 2, 1, 1, 1, 0)), "a.msh"); }),
          "no interior node; the mesh is not glued"));
}

TEST_CASE("overlaps are found") {
  CHECK(beside_square(rectangle(2, 2, 0.1, 0.1, 0.3, 0.4)) == "overlap");  // wholly inside
  CHECK(beside_square(rectangle(2, 2, 1, 1, 0.99, 0.99)) == "overlap");    // by a corner
  CHECK(has(beside_square(rectangle(4, 4, 1, 1, 0.99, 0)), "overlap"));    // with no sides that cross
  CHECK(beside_square(rectangle(4, 4)) == "coincides overlap");
}
