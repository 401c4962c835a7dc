#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace windermere {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
/// Trimmed, in lower case and with _ for -: the form in which keys and choices are compared.
std::string normal_spelling(std::string_view word);
std::string with_replaced(std::string_view text, std::string_view from, std::string_view to);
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
