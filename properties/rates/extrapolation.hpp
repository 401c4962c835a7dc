#pragma once

#include "core/numbers/matrix.hpp"

namespace windermere {

/// The limit of a sequence whose entry n belongs to τ = 2^-n, as a ball whose radius is an estimate of its
/// error.
///
/// It tries Richardson's method for corrections in powers of τ^(1/4), √τ and τ, each also with factors of up
/// to log^`logs` τ, and Wynn's ε for unknown powers. The estimate that agrees best with its two predecessors
/// and with the level below wins. Fewer than three entries give `Real::unknown()`.
Real extrapolate(const Reals& sequence, int logs = 0);

/// x_(n+1) − x_n.
Reals differences(const Reals& sequence);

}  // namespace windermere
