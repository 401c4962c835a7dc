#include <doctest/doctest.h>

#include <cmath>

#include "tests/discrete/fixtures.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

const std::vector<GmshStyle>& styles() {
  static const std::vector<GmshStyle> all{{false, false}, {true, false},       {false, true},
                                          {true, true},   {false, true, true}, {true, true, true}};
  return all;
}

std::string mesh_fault(const std::string& file) {
  return error_of([&] { triangulate(parse_gmsh(file, "a.msh"), "a.msh"); });
}

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  return text.replace(text.find(old), old.size(), fresh);
}

const char* const fan =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 3 0 0\n3 0 3 0\n9 1 1 0\n$EndNodes\n"
    "$Elements\n3\n1 2 0 1 2 9\n2 2 0 2 3 9\n3 2 0 3 1 9\n$EndElements\n";

}  // namespace

TEST_CASE("every format gives back the mesh that was written") {
  const RawMesh mesh = plate_with_hole(5);
  for (const GmshStyle& style : styles()) {
    const RawMesh read = parse_gmsh(gmsh_file(mesh, style), "a.msh");
    CHECK(read.points == mesh.points);
    CHECK(read.point_tags == mesh.point_tags);
    CHECK(read.triangles == mesh.triangles);
  }
}

TEST_CASE("a file that is cut anywhere is refused") {
  for (const GmshStyle& style : styles()) {
    const std::string file = gmsh_file(ring_mesh(1, 1), style);
    REQUIRE(mesh_fault(file) == "no error");
    for (std::size_t length = 0; length + 1 < file.size(); ++length)
      CHECK(mesh_fault(file.substr(0, length)).starts_with("a.msh:"));
    CHECK(has(mesh_fault(file.substr(0, file.size() - 20)), "truncated"));
  }
}

TEST_CASE("the boundary comes from the triangles, holes included") {
  RawMesh raw = plate_with_hole(5);
  raw.points.push_back({9, 9, 9});  // unused
  raw.point_tags.push_back(1);
  raw.triangles.push_back(raw.triangles[3]);  // in a second physical group
  raw.triangle_tags.push_back(999);
  const Triangulation mesh = triangulate(raw, "plate");
  CHECK(mesh.points.size() == 36);
  CHECK(mesh.interior == 12);
  CHECK(mesh.sides.size() == 24);
  CHECK(mesh.triangles.size() == 48);
  // Green's formula holds only if all triangles and sides have the right direction.
  double inside = 0;
  double around = 0;
  for (const auto& [a, b, c] : mesh.triangles)
    inside += cross(mesh.points[a], mesh.points[b], mesh.points[c]);
  for (const auto& [a, b] : mesh.sides) around += cross({0, 0}, mesh.points[a], mesh.points[b]);
  CHECK(inside > 7);
  CHECK(inside == doctest::Approx(around));
}

TEST_CASE("text files may be saved in any way") {
  const RawMesh plain = parse_gmsh(fan, "a.msh");
  std::string wide = "\xFF\xFE";
  std::string windows = "\xEF\xBB\xBF";
  for (const char c : std::string(fan)) {
    wide += {c, '\0'};
    windows += c == '\n' ? " \r\n" : std::string(1, c);
  }
  for (const std::string& file : {wide, windows, replaced(fan, "2 3 0 0", "2\t+.3D1 0. -0")})
    CHECK(parse_gmsh(file, "a.msh").points == plain.points);
}

TEST_CASE("each fault of a mesh is named") {
  CHECK(mesh_fault(fan) == "no error");
  CHECK(has(mesh_fault("solid cube"), "not a Gmsh mesh"));
  CHECK(has(mesh_fault(replaced(fan, "2.2", "4.0")), "a.msh:2: Gmsh format '4.0'"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "9 1 0 0")), "triangle 1 is degenerate"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "9 1 1 0.1")), "not flat"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "9 1 -1 0")), "overlap"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "9 1,5 1 0")), "a.msh:9: expected a coordinate"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "9 nan 1 0")), "finite"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "8 1 1 0")), "node 9, which is not defined"));
  CHECK(has(mesh_fault(replaced(fan, "9 1 1 0", "3 1 1 0")), "node 3 is defined twice"));
  CHECK(has(mesh_fault(replaced(fan, "3 2 0 3 1 9", "3 1 0 3 1")), "no interior node"));
  CHECK(has(mesh_fault(replaced(fan, "3 2 0 3 1 9", "3 4 0 3 1 9 2")), "element 3 is a tetrahedron"));
  CHECK(has(mesh_fault(replaced(fan, "3 2 0 3 1 9", "3 3 0 3 1 9 8")), "quadrangle 3 uses node 8"));
  CHECK(has(mesh_fault("\x1F\x8B\x08"), "compressed"));
  CHECK(has(mesh_fault(replaced(fan, "$Nodes\n4", "$Nodes\n5")), "promises more nodes"));
  CHECK(has(mesh_fault(replaced(fan, "$Nodes\n4", "$Nodes\n99999999999")), "more than the file holds"));
  CHECK(has(mesh_fault(replaced(fan, "$Elements\n3", "$Elements\n2")), "expected $EndElements"));
  CHECK(has(mesh_fault(replaced(gmsh_file(ring_mesh(1, 1), {}), "1 7 1 7", "1 8 1 7")), "promises 8 nodes"));
}

TEST_CASE("of elements of a higher order the corners are kept, with a note") {
  const RawMesh mesh = plate_with_hole(5);
  for (GmshStyle style : styles()) {
    // From Gmsh's manual.
    for (const auto& [type, nodes] :
         {std::pair{9, 6}, {20, 9}, {21, 10}, {23, 15}, {24, 15}, {25, 21}, {46, 66}}) {
      style.triangle_type = type;
      style.triangle_nodes = nodes;
      const RawMesh read = parse_gmsh(gmsh_file(mesh, style), "a.msh");
      CHECK(read.triangles == mesh.triangles);
      CHECK(has(read.warnings.at(0), "only the corner nodes"));
    }
  }
}

TEST_CASE("parametric nodes and periodic links are noted in every format") {
  const RawMesh mesh = plate_with_hole(5);
  for (GmshStyle style : styles()) {
    CHECK(parse_gmsh(gmsh_file(mesh, style), "a.msh").warnings.empty());
    style.parametric = true;
    style.periodic_links = 1;
    const RawMesh read = parse_gmsh(gmsh_file(mesh, style), "a.msh");
    CHECK(read.points == mesh.points);
    REQUIRE(read.warnings.size() == 2);
    CHECK(has(read.warnings[0], "parametric"));
    CHECK(has(read.warnings[1], "periodic"));
  }
}

TEST_CASE("a quadrangle is cut along a diagonal inside it") {
  // The triangles 1 2 9 and 3 1 9 of the fan make a dart, whose one inner diagonal joins 1 and 9.
  const std::string elements = "3\n1 2 0 1 2 9\n2 2 0 2 3 9\n3 2 0 3 1 9";
  const Triangulation expected = triangulate(parse_gmsh(fan, "a.msh"), "a.msh");
  for (const std::string dart :
       {"3 0 1 2 9 3", "3 0 2 9 3 1", "3 0 3 9 2 1", "16 0 9 2 1 3 1 1 1 1", "10 0 1 2 9 3 1 1 1 1 1"}) {
    const std::string file = replaced(fan, elements, "2\n1 " + dart + "\n2 3 0 2 3 9 9");
    const Triangulation mesh = triangulate(parse_gmsh(file, "a.msh"), "a.msh");
    CHECK(mesh.triangles == expected.triangles);
    CHECK(mesh.warnings.back() == "a.msh: each quadrangle is cut into two linear triangles");
  }
  const std::string crossed = replaced(replaced(fan, "9 1 1 0", "9 4 5 0"), elements, "1\n7 3 0 1 2 3 9");
  CHECK(has(mesh_fault(crossed), "the sides of quadrangle 7 cross"));
}

TEST_CASE("a mesh far from zero keeps the digits of its file") {
  const std::string far = replaced(fan, "1 0 0 0\n2 3 0 0\n3 0 3 0\n9 1 1 0",
                                   "1 1e12 0 0\n2 1000000000000.3 0 0\n3 1e12 3 0\n9 1000000000000.1 1 0");
  const RawMesh mesh = parse_gmsh(far, "a.msh");
  CHECK(mesh.origin == Point{1e12, 0});
  CHECK(std::abs(mesh.points[3][0] - 0.1) < 1e-16);
}

TEST_CASE("the built-in mesh is Delaunay's") {
  const Triangulation mesh = triangulate(ring_mesh(7, 2), "rings");
  CHECK(mesh.points.size() == 1 + 3 * 7 * 8);
  CHECK(mesh.sides.size() == 42);
  for (const Triangle& t : mesh.triangles) {
    const auto& [a, b, c] = std::tie(mesh.points[t[0]], mesh.points[t[1]], mesh.points[t[2]]);
    int touching = 0;
    for (const Point& p : mesh.points) {
      const auto lift = [&p](const Point& q) { return std::pow(std::hypot(q[0] - p[0], q[1] - p[1]), 2); };
      touching +=
          lift(a) * cross(p, b, c) + lift(b) * cross(p, c, a) + lift(c) * cross(p, a, b) > -1e-9 ? 1 : 0;
    }
    CHECK(touching == 3);
  }
  CHECK(has(error_of([] { ring_mesh(0, 1); }), "rings must be from 1"));
  CHECK(has(error_of([] { ring_mesh(100'000, 1); }), "rings must be from 1"));
}
