#pragma once

#include <memory>

#include "properties/search/profile.hpp"

namespace windermere {

/// How much work the search for one claim may take.
struct Budget {
  double climb = 0;
  double counts = 0;
  double screening = 0;  ///< for the first look in all directions
  double pursuit = 0;    ///< for those that this leaves open
  /// If not, fewer kinds of data are tried, and a direction that is too dear casts no doubt.
  bool thorough = true;

  [[nodiscard]] Budget share(double factor) const {
    return {factor * climb, factor * counts, factor * screening, factor * pursuit, thorough};
  }
};

struct Search {
  Findings findings;
  /// Along which the ratio grows without bound, or else one that is behind the doubt.
  std::optional<EscapeFamily> family;
  std::shared_ptr<const std::vector<Branch>> branches;  ///< to which the family points
  double unsettled = 0;       ///< about the relative gain that the worst case may still bring
  bool rises = false;         ///< whether a family near the worst case still does
  std::optional<Real> limit;  ///< of the family that rises highest, if that is above the worst case

  [[nodiscard]] bool is_unbounded() const { return family && family->growth.is_unbounded(); }
};

/// For a judge of one bound: climbs from these cases, scans the small counts, and follows the profile in
/// every direction. It ends at the first violation.
Search search_bound(const Judge& judge, const std::vector<Case>& starts, const Budget& budget);

/// Gives an unbounded family of drawn matrices fewer dimensions and shorter entries, if it can.
void simplify_family(const Judge& judge, const Budget& budget, Search& search);

/// "tau ~ h, k ~ 1/h, as h → 0".
std::string describe(const CaseSpace& space, const EscapeFamily& family);
/// Of a fraction or a point of an interval, such as "1 - s".
std::string distance_from_end(const Variable& fraction, bool upper);
/// A power such as "tau^(-1/2)", or "1".
std::string power_text(const std::string& base, const Real& power);

}  // namespace windermere
