#include "core/files/literals.hpp"

#include <algorithm>
#include <array>

#include "core/numbers/scalar.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "windermere/model.hpp"

namespace windermere {
namespace {

constexpr std::array<std::string_view, 6> blanks{" ", "\t", "\u00A0", "\u202F", "\u2009", "\u200B"};
constexpr std::array<std::string_view, 5> curly_quotes{"“", "”", "„", "‘", "’"};

/// LaTeX's commands that start like an escape of TOML for white space.
constexpr std::array<std::string_view, 30> latex_commands{
    "nabla", "ne",   "neg",    "neq",   "newline", "ni",    "nolimits", "nonumber",   "norm", "not",
    "notin", "nu",   "rangle", "rceil", "rfloor",  "rho",   "right",    "rightarrow", "rm",   "rvert",
    "tan",   "tanh", "tau",    "text",  "tfrac",   "theta", "tilde",    "times",      "to",   "top"};

/// In double quotes, with the backslash doubled where TOML would make a typed \nu a line break and u.
std::string with_latex_kept(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    result += text[i];
    if (text[i] != '\\' || ++i == text.size()) continue;
    const std::string_view word = text.substr(i, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", i) - i);
    const bool never_white_space = word.size() > 1 && (word[0] == 'b' || word[0] == 'f');  // \beta, \frac
    if (never_white_space || std::ranges::find(latex_commands, word) != latex_commands.end()) result += '\\';
    result += text[i];
  }
  return result;
}

/// The length of the choice that the text starts with, or 0.
template <std::size_t count>
std::size_t leading(std::string_view text, const std::array<std::string_view, count>& choices) {
  for (const std::string_view choice : choices) {
    if (text.starts_with(choice)) return choice.size();
  }
  return 0;
}

std::string_view without_final_blanks(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

/// With "-" for "−", "e" for Fortran's "D", and without the "_" that TOML allows between digits.
std::string plain_number(std::string_view word) {
  std::string result;
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (word.substr(i).starts_with("−") || word.substr(i).starts_with("–")) {
      result += '-';
      i += 2;
    } else if (word[i] != '_' || i == 0 || !is_digit(word[i - 1])) {
      result += word[i] == 'd' || word[i] == 'D' ? 'e' : word[i];
    }
  }
  return result;
}

class NumberExtractor {
 public:
  NumberExtractor(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  LiftedText run() {
    while (at_ < text_.size()) step();
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  [[nodiscard]] bool in_list() const { return !open_.empty() && open_.back() == '['; }
  [[nodiscard]] std::string_view until(std::string_view stops) const {
    return rest().substr(0, rest().find_first_of(stops));
  }

  [[noreturn]] void fail(const std::string& message) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + at_, '\n');
    throw InputError(name_ + ":" + std::to_string(line) + ": " + message);
  }

  void copy(std::size_t length) { replace(length, rest().substr(0, length)); }
  void replace(std::size_t length, std::string_view by) {
    result_.toml += by;
    at_ = std::min(at_ + length, text_.size());
  }

  void step() {
    const char next = text_[at_];
    if (next == '#') {
      replace(until("\n").size(), "");
    } else if (next == '"') {
      const std::size_t length = string_length();
      replace(length, with_latex_kept(rest().substr(0, length)));
    } else if (next == '\'') {
      copy(string_length());
    } else if (const std::size_t blank = leading(rest(), blanks)) {
      replace(blank, " ");
    } else if (leading(rest(), curly_quotes) > 0) {
      curly_string();
    } else if (std::string_view("\n=,[]{}").find(next) != std::string_view::npos) {
      punctuation(next);
    } else if (in_value_) {
      bare_value();
    } else {
      bare_key();
    }
  }

  void punctuation(char mark) {
    if (mark == '=') in_value_ = true;
    if (mark == '\n' && open_.empty()) in_value_ = false;
    if (in_value_ && (mark == '[' || mark == '{')) open_ += mark;
    if (mark == ',' || mark == '{') in_value_ = in_list();
    if ((mark == ']' || mark == '}') && !open_.empty()) {
      open_.pop_back();
      in_value_ = true;
    }
    if (open_.empty() ? mark == '\n' : mark == ',' && open_.size() == 1) dots_ = 0;
    check_nesting();
    copy(1);
  }

  void check_nesting() const {
    if (open_.size() + dots_ > limits::nesting)
      fail("the nesting is past the limit of " + std::to_string(limits::nesting));
  }

  [[nodiscard]] std::size_t string_length() const {
    const std::string_view all = rest();
    const char quote = all[0];
    const std::string fence(all.starts_with(std::string(3, quote)) ? 3 : 1, quote);
    for (std::size_t i = fence.size(); i < all.size() && (fence.size() == 3 || all[i] != '\n'); ++i) {
      if (all.substr(i).starts_with(fence))
        return fence.size() == 1 ? i + 1 : std::min(all.find_first_not_of(quote, i), all.size());
      if (quote == '"' && all[i] == '\\') ++i;
    }
    fail("the closing quote " + fence + " is missing");
  }

  void curly_string() {
    const std::string_view line = until("\n");
    const std::size_t start = leading(line, curly_quotes);
    const bool single = line.starts_with("‘") || line.starts_with("’");
    const std::size_t end =
        single ? line.find("’", start) : std::min(line.find("”", start), line.find("“", start));
    if (end == std::string_view::npos)
      fail("the closing quote is missing; write text in straight quotes, \"...\"");
    replace(end + start, "\"" + with_latex_kept(line.substr(start, end - start)) + "\"");
  }

  void bare_key() {
    if (text_[at_] == '.') {
      ++dots_;
      check_nesting();
      return copy(1);
    }
    const std::string_view word = without_final_blanks(until("\n=,[]{}#.\"' \t"));
    const bool ascii = std::ranges::all_of(word, [](unsigned char c) { return c < 0x80; });
    replace(word.size(), ascii ? std::string(word) : "\"" + std::string(word) + "\"");
  }

  void bare_value() {
    const std::string_view word = without_final_blanks(until("\n,]}#"));
    const std::string lower = lower_case(word);
    if (lower == "true" || lower == "false") return replace(word.size(), lower);
    std::string number = plain_number(word);
    if (!parse_decimal(number)) refuse(word, number);
    const std::string_view after = rest().substr(word.size());
    if (!in_list() && after.size() > 1 && after[0] == ',' && is_digit(after[1])) {
      const std::string_view decimals = after.substr(1, after.find_first_of("\n,]}# ", 1) - 1);
      fail("a decimal comma is ambiguous; write a decimal point, as in " +
           excerpt(std::string(word) + "." + std::string(decimals)));
    }
    replace(word.size(), std::to_string(result_.numbers.size()));
    result_.numbers.push_back(std::move(number));
  }

  [[noreturn]] void refuse(std::string_view word, const std::string& number) const {
    const std::size_t exponent = number.find_first_of("eE");
    if (exponent != std::string::npos && parse_decimal(number.substr(0, exponent)) &&
        parse_decimal(number.substr(exponent + 1))) {
      fail("the exponent of " + excerpt(word) + " must be a whole number of at most " +
           std::to_string(limits::decimal_exponent));
    }
    if (word.ends_with(';')) fail("a value ends without a semicolon");
    if (in_list() && number.find_first_not_of("0123456789+-.eE; \t\n") == std::string::npos)
      fail("write commas between entries, and each row in brackets, as in [[1, 2], [3, 4]]");
    const std::string shown = excerpt(open_.empty() ? without_final_blanks(until("\n#")) : word);
    fail(shown + " is not a plain number; write it in quotes, as in \"" + shown.substr(1, shown.size() - 2) +
         "\"");
  }

  std::string_view text_;
  const std::string& name_;
  LiftedText result_;
  std::size_t at_ = 0;
  std::string open_;  ///< the brackets of the lists and inline tables around this place
  std::size_t dots_ = 0;
  bool in_value_ = false;
};

}  // namespace

LiftedText lift_numbers(std::string_view text, const std::string& name) {
  return NumberExtractor(text, name).run();
}

}  // namespace windermere
