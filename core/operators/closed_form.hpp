#pragma once

// No precision shows that a ball is exactly a whole number, so floor(log(8)/log(2)) needs algebra.

#include <functional>
#include <optional>

#include "core/language/expression.hpp"

namespace windermere {

/// The exact value of a variable, an index or t_max; nothing if it has none.
using ExactLeaves = std::function<std::optional<Rational>(const Node&)>;

/// `value`, which is that of the expression, made exact if it is whole by the rules of powers and logarithms,
/// or by the sines of the multiples of π/6 and π/4. An exact result is a proof; any other says nothing.
///
///     whole_if_proven(*parse_constant("sqrt(2)^2 + sin(pi)", "example"), ball).integer();  // 2
Scalar whole_if_proven(const Node& expression, Scalar value, const ExactLeaves& leaves = nullptr);

}  // namespace windermere
