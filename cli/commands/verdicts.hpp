#pragma once

#include "cli/commands.hpp"
#include "studies/statements.hpp"

namespace windermere {

Json text_or_null(const std::string& text);

/// Adds what one outcome has to say beyond its row, and returns its JSON. A drawn model that refutes the
/// statement is written to a new file in the current folder. `argument` names the statement on a command
/// line.
Json present_outcome(const Statement& statement, const std::string& argument, const Outcome& outcome,
                     const Input& input, const Options& options, Document& document);

}  // namespace windermere
