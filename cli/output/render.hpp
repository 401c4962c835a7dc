#pragma once

#include <string>

#include "cli/output/document.hpp"

namespace windermere {

/// At most 100 columns wide, but for verbatim blocks and `bare_text`.
std::string render_text(const Document& document, bool colour);
std::string render_json(const Document& document, const std::string& command);
std::string render_csv(const Document& document);
/// A whole file for pdflatex.
std::string render_latex(const Document& document);
/// A page that needs no other file.
std::string render_html(const Document& document);
/// The figures, one above the other. Throws `InputError` if there are none.
std::string render_svg(const Document& document);

/// With quotes where they are needed, and a ' before text that a spreadsheet would run as a formula.
std::string csv_of(const Table& table);

}  // namespace windermere
