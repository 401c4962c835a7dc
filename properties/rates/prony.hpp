#pragma once

#include "properties/rates/expansion.hpp"

namespace windermere {

/// The form value^power = Σ_i τ^(p_i) P_i(L), with unknown complex p_i and polynomials P_i, by Prony's
/// method. The steps must have a constant ratio: each term is then a geometric sequence, the sum obeys a
/// linear recurrence, and a logarithm is a multiple root of that. The slowest term gives the law, however
/// small it is.
///
/// One candidate for each number of roots, until the samples are predicted to within their noise.
std::vector<Candidate> prony_fits(const Samples& samples, long power);

}  // namespace windermere
