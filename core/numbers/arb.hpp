#pragma once

// The door between Real and Arb's C interface.

#include <gmp.h>
#include <mpfr.h>

#if __has_include(<flint/arb.h>)
#include <flint/acb_mat.h>
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#include <flint/arb_poly.h>
#include <flint/fmpq.h>
#else
#include <acb_mat.h>
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#include <arb_poly.h>
#endif

#include "windermere/real.hpp"

namespace windermere {

static_assert(sizeof(Real) == sizeof(arb_struct) && alignof(Real) == alignof(arb_struct));

inline arb_ptr raw(Real& x) { return reinterpret_cast<arb_ptr>(&x); }
inline arb_srcptr raw(const Real& x) { return reinterpret_cast<arb_srcptr>(&x); }

/// Calls an Arb function of the form f(result, x, bits).
inline Real call_arb(void (*function)(arb_ptr, arb_srcptr, slong), const Real& x) {
  Real result;
  function(raw(result), raw(x), working_bits());
  return result;
}

/// Calls an Arb function of the form f(result, a, b, bits).
inline Real call_arb(void (*function)(arb_ptr, arb_srcptr, arb_srcptr, slong), const Real& a, const Real& b) {
  Real result;
  function(raw(result), raw(a), raw(b), working_bits());
  return result;
}

}  // namespace windermere
