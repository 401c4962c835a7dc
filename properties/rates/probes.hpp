#pragma once

#include <functional>

#include "core/numbers/scalar.hpp"
#include "properties/rates/fit.hpp"

namespace windermere {

/// An error as a function of the step, at the working precision. It charges its work to the context.
using ErrorFunction = std::function<Real(const Scalar& tau)>;

/// A step at the working precision.
using StepFunction = std::function<Scalar()>;

/// The work that probes may take by default, in multiplications: about a second.
constexpr double probe_budget = 5e6;

/// The law of a ladder of halvings whose function can be evaluated at further steps.
///
/// It is probed at steps whose logarithm grows by √2 each, down to 2^−1000000 or as far as `budget` and a
/// bounded precision reach. If those are too few for a fit of their own, the ladder is continued by halvings
/// instead, with the same budget, and its law must predict them. With that budget once more, it must hold
/// between the rungs.
Fit fit_with_probes(const StepFunction& first_step, Reals values, const ErrorFunction& error,
                    double budget = probe_budget);

}  // namespace windermere
