#pragma once

#include <doctest/doctest.h>

#include "tests/properties/claims.hpp"

namespace windermere::testing {

inline TestSetup disk_with_drift() {
  return {lie_on(make_disk({.surface_diffusion = typed("0"), .surface_drift = typed("1")}))};
}

/// With C open if it stands in the claim, and with k τ ≤ t_max if both do.
inline Statement usual_claim(const std::string& claim, const std::string& variables, std::string rest = "") {
  if (claim.find('C') != std::string::npos && rest.find("exists") == std::string::npos)
    rest += "\nexists = ['C']";
  if (variables.find("Tk") != std::string::npos) rest += "\nwhere = ['k*tau <= t_max']";
  return claim_of(claim, variables, rest);
}

inline Outcome expect(Verdict verdict, const std::string& claim, const std::string& variables,
                      const std::string& rest = "", const TestSetup& setup = unit_disk()) {
  Outcome outcome = tested(usual_claim(claim, variables, rest), setup, 30);
  CAPTURE(claim);
  CAPTURE(outcome.growth.family);
  CHECK(to_string(outcome.verdict) == to_string(verdict));
  return outcome;
}

inline double best_of(const std::string& claim, const std::string& variables) {
  return expect(Verdict::holds, claim, variables).best_constant.value.to_double();
}

inline std::string advised(const std::string& claim, const std::string& variables,
                           const TestSetup& setup = unit_disk()) {
  return exponent_text(expect(Verdict::refuted, claim, variables, "", setup).growth.exponent);
}

}  // namespace windermere::testing
