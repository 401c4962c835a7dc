#pragma once

#include <string>
#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

/// A splitting, fixed by its coupling V(τ) ≈ Q0(τ).
struct Scheme {
  enum Kind { lie, strang, weighted, corrected, custom };
  Kind kind = lie;
  std::string name;
  Expr coupling;  ///< in the variable tau
};

/// In the order of `Scheme::Kind`.
const std::vector<std::string>& scheme_names();
/// `weight` is the constant Θ of `weighted`; null for 1/2.
Scheme builtin_scheme(Scheme::Kind kind, const Expr& weight = nullptr);
Scheme custom_scheme(const std::string& name, const Expr& parsed_coupling);

}  // namespace windermere
