#pragma once

#include "properties/cases/case.hpp"

namespace windermere {

/// Whether all that the statement does to its vectors is to apply functions of A0 or of B, and to take norms.
bool is_diagonal(const Statement& statement, const CaseSpace& space);

/// Whether `eval` takes its counts and modes at once.
bool is_plain(const CaseSpace& space, const Case& given);

enum class Route {
  text,      ///< as `eval` would
  direct,    ///< without parsing the modes of the surface
  isolated,  ///< for a diagonal statement: any mode, and isolated eigenfunctions if the bulk has no others
};

/// The highest power of A0 that the statement applies to a `domain` vector in this case, and at least 1.
/// The vector is smoothed by that power; a spike by none, since it is smooth and would lose its shape.
long domain_power(const CaseSpace& space, const Case& given, std::size_t variable, const Setting& setting);

Value value_of(const CaseSpace& space, const Case& given, std::size_t variable, const Setting& setting,
               Route route);

}  // namespace windermere
