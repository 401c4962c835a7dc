#pragma once

// A long sum of smooth terms, from a few of them. Each block is summed as the polynomial that interpolates
// it at whole numbers near Chebyshev's points. The blocks double in length away from the ends, where the
// terms may be singular, so k terms cost about log k.

#include <memory>
#include <vector>

#include "core/language/expression.hpp"
#include "core/numbers/matrix.hpp"

namespace windermere {

struct SumNode {
  long index = 0;
  Real weight;
  /// Less that of a rule with two nodes fewer in each block. Summed with the terms, it estimates the error.
  Real excess;
};

/// Whether the form of a `sum` allows it: the index passes through no kink, jump, wave or sign.
bool has_smooth_terms(const Node& sum);

/// For first ≤ last. The number of nodes in a block grows with the working precision.
std::vector<SumNode> sum_rule(const Node& sum, long first, long last);

}  // namespace windermere
