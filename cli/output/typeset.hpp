#pragma once

#include <string>

#include "core/language/expression.hpp"

namespace windermere {

/// The formula for LaTeX's math mode. It needs no package.
std::string to_latex(const Expr& formula);
/// The content of a <math> element.
std::string to_mathml(const Expr& formula);

struct Formula;
/// The tree of a formula block, with its name; null if its text is not in the language.
Expr tree_of(const Formula& formula);

}  // namespace windermere
