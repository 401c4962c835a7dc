#pragma once

#include "properties/checking/climb.hpp"
#include "properties/checking/outcome.hpp"
#include "properties/open/rays.hpp"

namespace windermere {

/// How a sequence of ratios behaves, where entry n belongs to a scale 4^n.
struct Growth {
  enum Kind {
    bounded,
    unclear,
    logarithmic,  ///< like log(scale)^exponent
    power,        ///< like scale^exponent
    explosive,    ///< faster than any power
  };
  Kind kind = unclear;
  Real exponent;           ///< with its estimated uncertainty
  bool times_log = false;  ///< a power, with a factor that varies like a power of the logarithm

  [[nodiscard]] bool is_unbounded() const { return kind >= logarithmic; }
};

/// A rising sequence is judged by its increments: they shrink geometrically below a finite limit, stay level
/// under a logarithm, and grow under a power.
Growth growth_of(const Reals& ratios);

/// log4 of the last ratio over the one before; 0 if either is not positive.
double last_slope(const Reals& ratios);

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
