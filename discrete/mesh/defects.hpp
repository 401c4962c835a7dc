#pragma once

#include <string>
#include <vector>

#include "discrete/mesh/triangulation.hpp"

namespace windermere {

/// A sentence for each way in which a mesh is probably not the domain that was meant: nodes that coincide or
/// hang on the side of another triangle, which leave a seam, and parts that overlap. `tags` name the nodes.
std::vector<std::string> find_defects(const Triangulation& mesh, const std::vector<std::size_t>& tags);

}  // namespace windermere
