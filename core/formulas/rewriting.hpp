#pragma once

// Changes of a formula that keep its values. Its constants are folded already.

#include <functional>
#include <string>
#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

bool is_coordinate(const Node& node, std::string_view name);
bool uses_coordinate(const Expr& formula, std::string_view name);
/// Of the outermost part that the user typed; without a source if there is none.
Place place_of(const Expr& formula);
/// That part in quotes, or "a formula".
std::string excerpt_of(const Expr& formula);

/// The node with these arguments; a constant if they all are, and the node has a value there.
Expr folded_with(const Expr& node, std::vector<Expr> args);
/// Each node for which `replacement` is not null is replaced, outermost first.
Expr replaced(const Expr& formula, const std::function<Expr(const Node&)>& replacement);
Expr substituted(const Expr& formula, const std::string& coordinate, const Expr& value);
Expr substituted(const Expr& formula, const std::string& coordinate, const Real& value);

/// The formula on one edge, vertex or component, from 0. The distance along an edge is then called r.
Expr along_piece(const Expr& formula, std::size_t piece, const Real& length);
/// With r cos θ and r sin θ for x and y.
Expr in_polar_coordinates(const Expr& formula);
/// Arb's functions stop at the accuracy of their arguments, so a constant's radius would be noise.
Expr with_exact_constants(const Expr& formula);

/// The terms of a sum, with their signs.
std::vector<Expr> terms_of(const Expr& formula);

}  // namespace windermere
