#pragma once

#include "core/language/resolve.hpp"
#include "core/stepping/simulation.hpp"
#include "core/support/context.hpp"

namespace windermere::testing {

inline Expr formula(const std::string& text) {
  return resolve_as(parse(text, "test"), {.unknowns = {"t", "u", "v"}, .kind = Scope::formula}, {});
}

inline Problem with_exact(const std::string& f1, const std::string& f2, const std::string& exact) {
  return {.f1 = formula(f1), .f2 = formula(f2), .exact = formula(exact)};
}

inline Problem with_start(const std::string& f1, const std::string& f2, const std::string& u0,
                          const std::string& v0 = "") {
  return {.f1 = formula(f1), .f2 = formula(f2), .u0 = formula(u0), .v0 = v0.empty() ? nullptr : formula(v0)};
}

inline Scalar one_over(long steps) { return Scalar(Rational(1, steps)); }

inline Rung rung_of(const Setting& setting, const Problem& problem, long steps, int digits,
                    ErrorAt at = ErrorAt::max) {
  return Simulation(setting, problem).rung(setting.t_max() * one_over(steps), at, digits);
}

/// Whether two finite balls can hold the same number.
inline bool overlap(const Real& a, const Real& b) {
  const PrecisionScope precision(1024);
  return a.is_finite() && b.is_finite() && (a - b).contains_zero();
}

}  // namespace windermere::testing
