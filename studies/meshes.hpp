#pragma once

#include "studies/input/input.hpp"
#include "studies/ladder.hpp"

namespace windermere::studies {

struct Curve {
  Ladder ladder;
  long rings = 0;  ///< 0 for the curve that is exact in space
  std::size_t nodes = 0;
  double h = 0;  ///< the distance between the rings
  /// By the norms in which a mesh can be compared with the exact curve: its `departure`.
  std::map<std::string, std::optional<std::size_t>> leaves_at;

  [[nodiscard]] std::string label() const;
  /// In one norm; NaN where an error is missing or has no correct digit.
  [[nodiscard]] std::vector<double> errors(const std::string& norm) const;
};

struct Rise {
  std::size_t rung = 0;
  double factor = 1;
};

/// One problem's ladder on a sequence of meshes, and exact in space.
struct MeshStudy {
  Input input;
  std::string reference;
  std::vector<std::string> notes;
  std::vector<Curve> curves;  ///< the meshes from coarse to fine, and last the exact one
  /// By the norms that two meshes have: their `largest_rise`.
  std::map<std::string, std::optional<Rise>> rises;
};

constexpr int mesh_digits = 5;  // unless others are asked for
std::vector<MeshStudy> meshes(const Request& request);

/// Two errors differ if their ratio is beyond this.
constexpr double visible_ratio = 1.1;
/// The first rung from which on a mesh's errors all differ from the exact ones; nothing if the last agrees.
std::optional<std::size_t> departure(const std::vector<double>& mesh, const std::vector<double>& exact);
/// The largest factor by which a finer mesh has a larger error than a coarser one, if it is visible.
std::optional<Rise> largest_rise(const std::vector<std::vector<double>>& meshes);

}  // namespace windermere::studies
