#pragma once

#include <map>
#include <set>
#include <string>

#include "core/language/expression.hpp"

namespace windermere {

/// The syntax tree of an expression or a comparison. Throws `InputError` with a caret under the fault.
Expr parse(const std::string& text, const std::string& origin);

/// A line "name = value".
struct Assignment {
  std::string name;
  Place place;  ///< of the name
  Expr value;
};

Assignment parse_assignment(const std::string& text, const std::string& origin);

/// The plain spelling of a name: "tau" for "τ", "T0" for "T₀". Throws if the text is not a name.
std::string parse_name(const std::string& text, const std::string& origin);

/// The names that an expression may use.
struct Scope {
  std::map<std::string, Type> variables;
  /// Abbreviations, as parsed. They may use each other in any order.
  std::map<std::string, Expr> lets;
  /// For the formulas of a problem, which have no operators: the allowed ones of t, u and v.
  std::set<std::string> unknowns;
  /// A step has F1 and F2, and nothing for which `uses_the_model` holds.
  enum Kind { general, coupling, step, formula, constant } kind = general;
};

/// Resolves names, expands abbreviations and gives each node its type. Throws `InputError` with a caret.
Expr resolve(const Expr& parsed, const Scope& scope);
/// The same, for an expression that must have this type.
Expr resolve_as(const Expr& parsed, const Scope& scope, const Type& type);

/// Whether it holds a constant, norm or vector of a model, and not only its operators.
bool uses_the_model(const Expr& resolved);

/// A number such as "1/16" or "pi/4".
Expr parse_constant(const std::string& text, const std::string& origin);

/// Throws if a variable or abbreviation of this name would hide an operator or a model's constant.
void require_free_name(const std::string& name, const std::string& origin);

}  // namespace windermere
