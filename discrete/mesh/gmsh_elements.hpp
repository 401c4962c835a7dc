#pragma once

#include <optional>
#include <string>

namespace windermere {

/// An element of at most two dimensions. Its corners are the first of its nodes, in order around it.
struct ElementShape {
  int corners = 0;  ///< 1 for a point, 2 for a line, 3 for a triangle and 4 for a quadrangle
  int nodes = 0;
};

/// Of Gmsh's element type, up to order 10; nothing for a solid or any other.
std::optional<ElementShape> gmsh_shape(long type);
/// For a type that has no such shape: "a tetrahedron", or "of type 34".
std::string gmsh_type_name(long type);

}  // namespace windermere
