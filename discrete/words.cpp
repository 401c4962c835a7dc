#include "discrete/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/numbers/scalar.hpp"
#include "core/support/files.hpp"
#include "core/support/text.hpp"
#include "windermere/model.hpp"

namespace windermere {
namespace {

constexpr std::size_t longest_count = 64;  // characters; far more than any program writes

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

}  // namespace

std::string data_text(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("\x1F\x8B") || bytes.starts_with("PK\x03\x04"))
    throw InputError(name + ": the file is compressed; unpack it first");
  std::string text = with_replaced(decode_text(bytes, name), "\u00A0", " ");
  text = with_replaced(text, "\u2212", "-");
  if (trimmed(text).empty()) throw InputError(name + ": the file is empty");
  return text;
}

bool Words::more() {
  while (position_ < content_.size() && is_space(content_[position_])) ++position_;
  return position_ < content_.size();
}

std::string_view Words::word(const char* what) {
  if (!more()) fail_at_end(what);
  last_ = position_;
  while (position_ < content_.size() && !is_space(content_[position_])) ++position_;
  return content_.substr(last_, position_ - last_);
}

std::size_t Words::count(const char* what) {
  const std::string_view text = word(what);
  const char* end = text.data() + text.size();
  std::size_t value = 0;
  const auto [stop, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  if (error == std::errc() && stop == end) return value;
  // Matlab and NumPy write every column of a table as 1.0e+00.
  const std::optional<Rational> decimal = text.size() <= longest_count ? parse_decimal(text) : std::nullopt;
  if (!decimal || decimal->get_den() != 1 || !decimal->get_num().fits_ulong_p())
    fail(fmt::format("expected {}, a whole number from 0, and found {}", what, excerpt(text)));
  return decimal->get_num().get_ui();
}

std::string_view Words::bytes(std::size_t size, const char* what) {
  last_ = position_;
  if (size > rest().size()) fail_at_end(what);
  position_ += size;
  return content_.substr(last_, size);
}

std::string_view Words::rest_of_line() {
  last_ = position_;
  if (!skip_past("\n")) position_ = content_.size();
  return trimmed(content_.substr(last_, position_ - last_));
}

bool Words::skip_past(std::string_view text) {
  const std::size_t found = content_.find(text, position_);
  if (found != std::string_view::npos) position_ = found + text.size();
  return found != std::string_view::npos;
}

void Words::fail(const std::string& cause) const {
  if (binary_) throw InputError(fmt::format("{}: byte {}: {}", name_, last_, cause));
  const std::string_view before = content_.substr(0, last_);
  throw InputError(fmt::format("{}:{}: {}", name_, 1 + std::ranges::count(before, '\n'), cause));
}

void Words::fail_as_number(std::string_view word, const char* what) const {
  const bool comma = word.find(',') != std::string_view::npos;
  fail(fmt::format("expected {}, a finite number such as -1.5e-3, and found {}{}", what, excerpt(word),
                   comma ? "; write a decimal point, and spaces between numbers" : ""));
}

void Words::fail_at_end(const char* what) const {
  fail(fmt::format("the file is truncated: it ends where {} should follow", what));
}

}  // namespace windermere
