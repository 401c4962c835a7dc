#pragma once

// One problem's ladder on a sequence of meshes and exact in space, and what the curves show.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/input/input.hpp"
#include "core/stepping/simulation.hpp"

namespace windermere {

struct Curve {
  long rings = 0;  ///< 0 for the curve that is exact in space
  std::size_t nodes = 0;
  double h = 0;  ///< the distance between the rings
  std::shared_ptr<const Simulation> simulation;
  std::vector<std::optional<Rung>> rungs;  ///< one for each step; nothing if it failed or was interrupted

  [[nodiscard]] std::string label() const;
  /// Null if the rung or the norm is missing.
  [[nodiscard]] const Real* error(std::size_t rung, const std::string& norm) const;
  /// The errors in one norm; NaN where one is missing or has no correct digit.
  [[nodiscard]] std::vector<double> errors(const std::string& norm) const;
};

struct MeshStudy {
  Input input;
  std::vector<Scalar> steps;
  std::vector<Curve> curves;  ///< the meshes from coarse to fine, and last the exact one
};

/// Builds the meshes and checks the whole ladder, without running it.
MeshStudy plan_mesh_study(const std::string& file, const Options& options);
/// Runs all rungs in parallel. Returns a sentence for each kind of failure; the other rungs are kept.
std::vector<std::string> run_mesh_studies(std::vector<MeshStudy>& studies, int digits);

/// Two errors differ if their ratio is beyond this.
constexpr double visible_ratio = 1.1;

/// The first rung from which on a mesh's errors all differ from the exact ones; nothing if the last agrees.
std::optional<std::size_t> departure(const std::vector<double>& mesh, const std::vector<double>& exact);

struct Rise {
  std::size_t rung = 0;
  double factor = 1;
};

/// The largest factor by which a finer mesh has a larger error than a coarser one, if it is visible.
std::optional<Rise> largest_rise(const std::vector<std::vector<double>>& meshes);

}  // namespace windermere
