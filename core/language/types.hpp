#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

inline Type vector_type(Side side) { return {Type::vector, side}; }
inline Type operator_type(Side from, Side to) { return {Type::linear_map, to, from}; }

/// The type of a built-in name that takes no arguments.
std::optional<Type> builtin_name_type(const std::string& name);
/// Whether a user's variable or abbreviation may take this built-in name.
inline bool may_be_hidden(const std::string& name) { return name == "i" || name == "dim"; }
/// Whether a call of this name is a function of numbers that also takes complex numbers and operators.
bool is_operator_function(const std::string& name);
/// Every built-in name, and every built-in function.
std::vector<std::string> builtin_names();
const std::vector<std::string>& builtin_functions();

/// What T0, S, Q0, Q, flow or split stands for, as an expression in t.
const Expr& definition_of(const std::string& name);

/// The type of an operation or a call, from the types of its arguments. Throws if they do not fit.
Type result_type(const Node& node);
/// An operation or a call on typed arguments, with its own type.
Expr make_typed(Op op, const std::string& name, std::vector<Expr> args, const Place& place = {});
/// That of the operator in a product which a literal 0 has made zero, as in t*A0 with t = 0.
Type type_before_zero(const Node& node);
/// Throws unless the node has this type, or is a zero that fits it.
void require_type(const Node& node, const Type& type, const std::string& what);

}  // namespace windermere
