#include "discrete/mesh/gmsh_elements.hpp"

#include <array>
#include <map>

namespace windermere {

std::optional<ElementShape> gmsh_shape(long type) {
  // The types of the orders 1 to 10. An incomplete element has nodes on its sides alone.
  using Types = std::array<long, 10>;
  constexpr Types lines{1, 8, 26, 27, 28, 62, 63, 64, 65, 66};
  constexpr Types triangles{2, 9, 21, 23, 25, 42, 43, 44, 45, 46};
  constexpr Types incomplete_triangles{2, 9, 20, 22, 24, 52, 53, 54, 55, 56};
  constexpr Types quadrangles{3, 10, 36, 37, 38, 47, 48, 49, 50, 51};
  constexpr Types incomplete_quadrangles{3, 16, 39, 40, 41, 57, 58, 59, 60, 61};
  constexpr long point = 15;
  if (type == point) return ElementShape{1, 1};
  for (int order = 1; order <= static_cast<int>(lines.size()); ++order) {
    if (type == lines[order - 1]) return ElementShape{2, order + 1};
    if (type == triangles[order - 1]) return ElementShape{3, (order + 1) * (order + 2) / 2};
    if (type == incomplete_triangles[order - 1]) return ElementShape{3, 3 * order};
    if (type == quadrangles[order - 1]) return ElementShape{4, (order + 1) * (order + 1)};
    if (type == incomplete_quadrangles[order - 1]) return ElementShape{4, 4 * order};
  }
  return std::nullopt;
}

std::string gmsh_type_name(long type) {
  static const std::map<long, const char*> solids{
      {4, "a tetrahedron"}, {11, "a tetrahedron"}, {5, "a hexahedron"}, {12, "a hexahedron"},
      {17, "a hexahedron"}, {6, "a prism"},        {13, "a prism"},     {18, "a prism"},
      {7, "a pyramid"},     {14, "a pyramid"},     {19, "a pyramid"}};
  return solids.contains(type) ? solids.at(type) : "of type " + std::to_string(type);
}

}  // namespace windermere
