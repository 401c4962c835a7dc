#pragma once

#include <functional>
#include <map>
#include <optional>

#include "core/language/expression.hpp"

namespace windermere {

/// r^power cos(mode θ), or the same with the sine.
struct Wave {
  long power = 0;
  long mode = 0;
  bool sine = false;

  auto operator<=>(const Wave& other) const = default;
};

/// A finite sum of waves. Coefficients that are fractions stay exact.
using Waves = std::map<Wave, Scalar>;

/// The waves of a coordinate; nothing if it has none, as θ itself.
using CoordinateWaves = std::function<std::optional<Waves>(const std::string& name)>;

/// A formula split into its terms that are finite sums of waves, and the others with their signs.
struct SortedTerms {
  Waves waves;
  std::vector<Expr> others;
};

/// `accept` may turn down the waves of a term. Lists are read at `piece`.
SortedTerms sort_terms(const Expr& formula, const CoordinateWaves& coordinates, std::size_t piece,
                       const std::function<bool(const Wave&)>& accept);

/// The waves of x, y and r on the disk of this radius, where r counts with this power of the relative radius.
CoordinateWaves plane_waves(const Scalar& radius, long power);
/// The terms of any formula in the plane; nothing if multiplying them out is past a limit.
std::optional<SortedTerms> plane_terms(const Expr& formula);
/// m, if this is the cosine or sine of mθ plus a function of t, for a whole m.
std::optional<long> mode_of_wave(const Expr& call);

}  // namespace windermere
