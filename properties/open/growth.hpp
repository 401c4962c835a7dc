#pragma once

#include "core/numbers/matrix.hpp"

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

}  // namespace windermere
