#pragma once

#include "properties/checking/judge.hpp"
#include "properties/checking/outcome.hpp"

namespace windermere {

/// A case as it is reported, with its sides to the digits of the goal.
Witness witness_of(const Judge& judge, const Judged& judged, bool certify = false);

/// The failing case, shrunk if that is wanted, as it is judged at a higher precision.
Judged confirmed(const Judge& judge, const Case& failing, bool shrink);

}  // namespace windermere
