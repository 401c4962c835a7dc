#pragma once

// The ladder of one scheme on one problem, which `rate` and `compare` share.

#include "studies/studies.hpp"

namespace windermere::studies {

/// A rung of the exact flow costs τ^(−1/2), and one of the time stepper 1/τ and more.
Ladder usual_ladder(const Input& input, bool stepped);
/// The step of the last of the values that start at this rung.
Real finest_of(const Ladder& ladder, std::size_t first, const Reals& values);

/// Whether the errors of the input's problem come from the time stepper, and not from powers of operators.
bool is_stepped(const Input& input);
/// Checks the record's whole ladder without running it, and fills in its reference and notes. The record must
/// stay where it is for as long as the result is used.
Measure prepare_errors(Rates& record, const Request& request);
/// Adds the laws, and what they say about Theorem 2, unless the call is interrupted.
void fit_errors(Rates& record, const Request& request);

/// Beyond those of the digits.
constexpr long fit_guard_bits = 64;

}  // namespace windermere::studies
