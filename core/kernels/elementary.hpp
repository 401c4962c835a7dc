#pragma once

#include <optional>
#include <string_view>

#include "core/kernels/block.hpp"

namespace windermere {

// Functions of a block that is not `Block()`, entry by entry. Each gives nothing where it would lose more
// than about 16 bits or leave its domain; the caller then turns to Arb.

/// A built-in function of one argument; nothing if it has no kernel.
std::optional<Block> elementary(std::string_view name, const Block& x);
std::optional<Block> reciprocal(const Block& x);
/// For an exponent of at least 1.
Block whole_power(const Block& x, long exponent);
/// x + c.
Block shifted(const Block& x, const Real& c);

}  // namespace windermere
