#pragma once

// Rounding errors are relative to the size of the solution, and a norm of them carries the size of the
// domain too. So values are converged in units in which the domain has the size of the unit disk.

#include <string>

#include "core/stepping/convergence.hpp"

namespace windermere {

/// What value i of a measurement is: a norm by its name in `Rung`, "point" for the value at a point, or
/// anything else for a mixture of norms.
using Quantities = std::function<std::string(std::size_t i)>;

/// `converge`, whatever the units. A value that is only rounding beside the solution comes back `negligible`.
Refined converge_in_units(const Discretisation& problem, Measurement measurement,
                          const Quantities& quantities);

}  // namespace windermere
