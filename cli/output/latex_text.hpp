#pragma once

// Any text as ASCII that pdflatex prints and does not obey. A character without a glyph prints as [U+1F600].

#include <string>
#include <string_view>

namespace windermere {

/// Long words, such as numbers, may break between lines.
std::string latex_text(std::string_view text);
std::string latex_math(std::string_view text);

}  // namespace windermere
