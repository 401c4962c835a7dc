#pragma once

// Fits in words and in JSON, and what they say about Theorem 2.

#include <map>

#include "cli/output/document.hpp"
#include "core/operators/scheme.hpp"
#include "studies/theorem.hpp"

namespace windermere {

/// The rows of a fit. No number has more than `digits` digits.
Facts fit_facts(const Fit& fit, int digits);
Json fit_json(const Fit& fit, int digits);
/// "1/2" if the fit names a fraction, and else the estimate.
std::string order_text(const Fit& fit);

/// Adds whether the L² orders agree with Theorem 2, and which of its assumptions the problem breaks.
void present_theorem(const studies::TheoremCheck& check, const studies::Fits& fits, const Scheme& scheme,
                     Document& document);

}  // namespace windermere
