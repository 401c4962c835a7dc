#pragma once

#include "cli/output/document.hpp"
#include "properties/claims/statement.hpp"

namespace windermere {

/// A built-in statement by its name, or the statement of a file, whose text goes into the document's record.
Statement load_statement(const std::string& name_or_file, Document& document);

/// The variables, claims, conditions and abbreviations, as formulas.
void present_statement(const Statement& statement, Document& document);

}  // namespace windermere
