#pragma once

#include "properties/checking/climb.hpp"
#include "properties/checking/outcome.hpp"
#include "properties/open/growth.hpp"
#include "properties/open/rays.hpp"

namespace windermere {

/// The constant that a claim needs, along one ray.
struct RaySamples {
  Ray ray;
  Reals ratios;  ///< from the ray's first level on
  Judged last;
  Judged worst;
  Growth growth;
  double work = 0;
  bool ended = false;  ///< no further level can be had
};

struct Escape {
  std::optional<Judged> violation;      ///< a single case for which no constant works
  std::optional<RaySamples> unbounded;  ///< the steepest
  std::optional<RaySamples> unclear;
  Judged worst;
  long cases = 0;
  std::size_t rays = 0;
};

/// Follows the constant that a statement needs along every way to escape.
Escape search_escapes(const Judge& judge, const Judged& worst);

/// The family, its law, and the exponent that would mend the claim.
GrowthReport describe_growth(const Judge& judge, const RaySamples& samples);

}  // namespace windermere
