#include "core/support/text.hpp"

#include <utf8.h>

#include <algorithm>
#include <cctype>
#include <iterator>
#include <numeric>

#include "windermere/model.hpp"

namespace windermere {
namespace {

/// Edits, with a swap of neighbours counted as one.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min(
          {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

std::string normal_spelling(std::string_view word) {
  return with_replaced(lower_case(trimmed(word)), "-", "_");
}

std::string with_replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  result += text;
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) result += separator;
    result += parts[i];
  }
  return result;
}

std::size_t display_width(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (static_cast<unsigned char>(c) & 0xC0) != 0x80; });
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  const std::string_view head = text.substr(0, longest);
  std::string result;
  utf8::replace_invalid(head.begin(), head.end(), std::back_inserter(result), '?');
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return "'" + result + (text.size() > longest ? "...'" : "'");
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& choices) {
  constexpr std::size_t compared = 64;        // bytes, since the distance costs their square
  constexpr std::size_t shortest_prefix = 4;  // that counts as an abbreviation
  const std::string typed = normal_spelling(word.substr(0, compared));
  std::size_t best = (typed.size() + 4) / 3;  // up to about one edit in three letters
  std::string nearest;
  for (const std::string& choice : choices) {
    const std::string known = normal_spelling(choice.substr(0, compared));
    const bool shortened = typed.size() >= shortest_prefix && known.starts_with(typed);
    const std::size_t distance = std::min(edit_distance(typed, known), shortened ? 1 : best);
    if (distance < best) {
      best = distance;
      nearest = choice;
    }
  }
  return nearest.empty() ? "" : "; did you mean '" + nearest + "'?";
}

std::size_t choose(std::string_view word, const std::vector<std::string>& choices, const std::string& what) {
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (normal_spelling(word) == normal_spelling(choices[i])) return i;
  }
  const std::string hint = did_you_mean(word, choices);
  throw InputError(what + " " + excerpt(word) +
                   (hint.empty() ? "; the choices are " + join(choices, ", ") : hint));
}

}  // namespace windermere
