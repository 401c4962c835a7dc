#pragma once

// The step with F = 0, as the operator split(τ) of the language.

#include "core/operators/evaluator.hpp"

namespace windermere {

/// Why a scheme's step gives no such operator, as a clause; empty if it does.
std::string why_without_split(const Scheme& scheme);

/// For a scheme that has one.
Operator split_of_step(const Setting& setting, const Scalar& tau);

}  // namespace windermere
