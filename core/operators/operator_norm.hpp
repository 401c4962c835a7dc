#pragma once

#include "core/operators/operator.hpp"

namespace windermere {

/// The norm of an operator on the bulk, the surface or pairs; `Real::unknown()` if it is unbounded.
Real operator_norm(const Model& model, const Operator& op, Side domain);

}  // namespace windermere
