#pragma once

#include <string>

#include "core/language/expression.hpp"

namespace windermere {

/// The syntax tree of an expression or a comparison. Throws `InputError` with a caret under the fault.
Expr parse(const std::string& text, const std::string& origin);

/// The plain spelling of a name: "tau" for "τ", "T0" for "T₀". Throws if the text is not a name.
std::string parse_name(const std::string& text, const std::string& origin);

}  // namespace windermere
