#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace windermere {

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
/// The number of code points in UTF-8 text.
std::size_t display_width(std::string_view text);
/// Text from a file, made safe and short enough to quote in a message.
std::string excerpt(std::string_view text);

/// "; did you mean 'x'?" for the nearest choice, or nothing if none is near.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& choices);

/// The index of `word` among the choices, in any letter case and with - for _. Throws `InputError`.
std::size_t choose(std::string_view word, const std::vector<std::string>& choices, const std::string& what);

}  // namespace windermere
