#pragma once

#include "properties/checking/judge.hpp"

namespace windermere {

/// A family of cases that escapes as h = 4^-level falls.
struct Ray {
  struct Course {
    enum Kind {
      fixed,
      zero,
      shrinks,       ///< like h
      nears_other,   ///< another time, at a relative distance h
      nears_one,     ///< at a distance h
      grows,         ///< like 1/h
      grows_slowly,  ///< like 1/√h
    };
    Kind kind = fixed;
    std::size_t other = 0;
  };
  /// Modes grow like 1/√h, and the size of the vectors like 1/h or h.
  enum Vectors { fixed, angular, radial, larger, smaller };

  Case base;
  std::vector<Course> courses;  ///< one for each variable
  Vectors vectors = fixed;
  int first_level = 0;
  bool from_above = false;  ///< how a time nears another
  /// If positive, the ray passes through `base` at this level, with every time, count and mode a power of h.
  double own_level = 0;

  [[nodiscard]] Case at(const CaseSpace& space, int level) const;
  [[nodiscard]] int moving() const;
  /// "tau → 0, with k ~ 1/h, …".
  [[nodiscard]] std::string describe(const CaseSpace& space) const;
  /// What grows like 4^level, as an expression and its power: {"tau", -1}, {"k", 2} or {"m", 2}.
  [[nodiscard]] std::pair<std::string, double> scale(const CaseSpace& space) const;
};

/// The ways to escape that `where` allows, with plain vectors and with those of the worst case so far.
std::vector<Ray> rays_of(const Judge& judge, const Case& worst);

}  // namespace windermere
