#pragma once

#include <string>
#include <vector>

#include "core/stepping/simulation.hpp"
#include "studies/input/input.hpp"

namespace windermere {

struct NamedProbe {
  std::string name;  ///< such as "u(x=0.5, y=0)"
  Probe probe;
};

/// The point of one --at. Throws `InputError`, with the spellings that this model takes.
NamedProbe read_point(const std::string& text, const Input& input);
/// A few points that every model of the kind has; none on a mesh.
std::vector<std::string> default_points(const Input& input);

}  // namespace windermere
