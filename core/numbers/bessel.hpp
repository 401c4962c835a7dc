#pragma once

#include "core/numbers/matrix.hpp"

namespace windermere {

/// J_order(x), to the working precision where x is exact.
Real bessel_j(const Real& order, const Real& x);

/// The zeros j_{m,first}, …, j_{m,first+count−1} of J_m, counted from 1.
///
/// They come from Newton's method with guard bits, and the radius is one last unit. Under --certify each is
/// proven, with its index; see `prove_bessel_zeros`.
Reals bessel_zeros(long m, long first, long count);

/// Whether ball i certainly contains j_{m,i+1}, for every i.
bool prove_bessel_zeros(long m, const Reals& zeros);

/// About how many zeros of J_order lie below x; off by less than one.
double bessel_zero_count(double order, double x);

}  // namespace windermere
