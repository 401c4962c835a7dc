#pragma once

#include "cli/output/document.hpp"
#include "studies/statements.hpp"

namespace windermere {

/// The variables, claims, conditions and abbreviations, as formulas.
void present_statement(const Statement& statement, Document& document);

}  // namespace windermere
