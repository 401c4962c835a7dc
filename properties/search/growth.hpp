#pragma once

#include "core/numbers/matrix.hpp"

namespace windermere {

/// How a ratio behaves along a family, as h → 0.
struct Growth {
  enum Kind {
    bounded,
    unclear,
    slow,         ///< without bound, more slowly than any power of log(1/h)
    logarithmic,  ///< like log(1/h)^exponent
    power,        ///< like h^−exponent
    explosive,    ///< faster than any power
  };
  Kind kind = unclear;
  Real exponent;           ///< with its estimated uncertainty
  bool times_log = false;  ///< a power, with a factor that varies more slowly

  [[nodiscard]] bool is_unbounded() const { return kind >= slow; }
};

/// Entry n belongs to h = 4^−n. A rising sequence is judged by its increments: they shrink geometrically
/// below a finite limit, stay level under a logarithm, and grow under a power.
Growth growth_of(const Reals& ratios);

/// The same where each h is the square of the one before, and the last is 2^−depth.
Growth far_growth_of(const Reals& ratios, double depth);

/// log4 of the last ratio over the one before; 0 if either is not positive.
double last_slope(const Reals& ratios);

}  // namespace windermere
