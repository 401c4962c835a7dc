#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/stepping/run.hpp"

namespace windermere {

/// A problem, checked, on all its grids. Small ones are kept for the next run.
class Discretisation {
 public:
  Discretisation(Setting setting, Problem problem);

  [[nodiscard]] const Setting& setting() const { return setting_; }
  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Grids& grids() const { return grids_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Whether a formula has a kink or jump in space, so that grids converge slowly and irregularly.
  [[nodiscard]] bool has_kink() const { return has_kink_; }

  /// To be called at the precision of the resolution's arithmetic.
  [[nodiscard]] std::shared_ptr<const Dynamics> at(const Resolution& resolution) const;
  /// A rough estimate for one core. It comes from counts, so that results do not depend on the machine.
  [[nodiscard]] double seconds(const Resolution& resolution, double steps) const;
  [[nodiscard]] double bytes(const Resolution& resolution) const;

 private:
  [[nodiscard]] Problem folded() const;
  /// Throws, or leaves a note and returns false, if the data are not continuous up to the surface.
  bool check_traces(const Problem& problem);

  Setting setting_;
  Problem problem_;
  Grids grids_;
  std::vector<std::string> notes_;
  bool has_kink_ = false;
  mutable Cache<Resolution, Dynamics> kept_{24};
};

}  // namespace windermere
