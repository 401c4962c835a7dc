#pragma once

#include <optional>

#include "core/stepping/nodal_formula.hpp"

namespace windermere {

Block spread(const NodalValue& value, std::size_t size, Arithmetic arithmetic);
Scalar value_at_node(const NodalValue& value, std::size_t node);

/// One operation of a formula at all nodes. Nothing where it fails, or where a shared exponent would cost
/// many digits.
std::optional<NodalValue> nodal_operation(const Node& node, const std::vector<NodalValue>& args);

}  // namespace windermere
