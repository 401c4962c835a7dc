#pragma once

#include "cli/input/input.hpp"
#include "cli/output/document.hpp"
#include "properties/checking/outcome.hpp"
#include "properties/claims/statement.hpp"

namespace windermere {

/// A decimal cut to at most this many significant digits, for a table. Other text is kept.
std::string shortened(const std::string& decimal, int digits);

/// Adds what one outcome has to say beyond its row, and returns its JSON. A drawn model that refutes the
/// statement is written to a new file in the current folder. `argument` names the statement on a command
/// line.
Json present_outcome(const Statement& statement, const std::string& argument, const Outcome& outcome,
                     const Input& input, const Options& options, Document& document);

}  // namespace windermere
