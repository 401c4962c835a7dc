#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/schemes/step_lines.hpp"

namespace windermere {

class Entry;

/// A method in time, as a scheme file gives it.
struct Scheme {
  /// The four that a statement can name as a hypothesis, and all others.
  enum Kind { lie, strang, weighted, corrected, custom };
  Kind kind = custom;
  std::string name;
  bool built_in = false;

  std::shared_ptr<const StepLines> step;
  /// V(τ) ≈ Q0(τ) in the variable tau, if the file gives it.
  Expr coupling;
  /// Whether the file gives the coupling alone, so that the step is split(τ) (z + τ F).
  bool short_form = false;
  /// What makes the first steps of a multistep scheme; null for the exact solution.
  std::shared_ptr<const Scheme> start;

  /// Why the step with F = 0 is no operator split(τ); empty if it is one.
  std::string without_split;
  /// Whether split(τ) is [[T0(τ), ·], [0, S(τ)]], and so defines V(τ).
  bool has_V = true;
};

/// Those of `Scheme::Kind` come first, in its order.
const std::vector<std::string>& scheme_names();
/// `name` is one of these. `weight` is the constant Θ of `weighted`; null for 1/2.
Scheme builtin_scheme(const std::string& name, const Expr& weight = nullptr);
Scheme builtin_scheme(Scheme::Kind kind, const Expr& weight = nullptr);
Scheme custom_scheme(const std::string& name, const Expr& parsed_coupling);

/// The scheme of a parsed file, named by its title if it has one. `find_start` is given the key `start`,
/// unless that is "exact".
Scheme read_scheme(const Entry& file, const std::string& name,
                   const std::function<Scheme(const Entry&)>& find_start);

}  // namespace windermere
