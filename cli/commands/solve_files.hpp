#pragma once

// The pictures of a solution, as files and as figures. Every snapshot must have its picture.

#include <string>
#include <vector>

#include "cli/output/document.hpp"
#include "core/stepping/simulation.hpp"
#include "studies/input/model_table.hpp"

namespace windermere {

/// One row for each time and point. A value has at most `digits` digits, and none that is in doubt.
std::string solution_csv(const std::vector<Snapshot>& snapshots, Domain domain, int digits);
/// An unstructured grid with one array for each time, in VTK's XML format or else its legacy one.
std::string solution_vtk(const std::vector<Snapshot>& snapshots, bool xml, int digits);
/// The solution and, if there is an exact one, its error.
std::vector<Passage> solution_figures(const Snapshot& snapshot, Domain domain);

}  // namespace windermere
