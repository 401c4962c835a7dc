#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace windermere {

/// TOML in which each number is replaced by its index in `numbers`, on the same lines as before.
struct LiftedText {
  std::string toml;
  std::vector<std::string> numbers;
};

/// A TOML library rounds numbers to double and refuses `.5`, so they are taken out before it reads the text.
/// Typographic quotes, no-break spaces and Greek keys become plain TOML on the way, and LaTeX's \nu or
/// \theta stays as it was typed.
LiftedText lift_numbers(std::string_view text, const std::string& name);

}  // namespace windermere
