#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace windermere {

/// The decoded text of a data file, with plain spaces and minus signs. Throws if it is empty.
std::string data_text(std::string_view bytes, const std::string& name);

/// Reads a data file word by word, or byte by byte, and names the place of a fault.
class Words {
 public:
  Words(std::string_view content, std::string name) : content_(content), name_(std::move(name)) {}

  /// Skips white space, and tells whether anything is left.
  bool more();
  /// Each of these throws at the end of the file. `what` says what should have come.
  std::string_view word(const char* what);
  std::size_t count(const char* what);
  std::string_view bytes(std::size_t size, const char* what);
  /// Up to the end of the line, which is passed too.
  std::string_view rest_of_line();
  /// Moves past the next occurrence; false if there is none.
  bool skip_past(std::string_view text);

  [[nodiscard]] std::string_view rest() const { return content_.substr(position_); }
  /// The word or the bytes just read.
  [[nodiscard]] std::string_view latest() const { return content_.substr(last_, position_ - last_); }
  /// From now on a place is a byte offset, not a line.
  void count_bytes() { binary_ = true; }
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_as_number(std::string_view word, const char* what) const;

 private:
  [[noreturn]] void fail_at_end(const char* what) const;

  std::string_view content_;
  std::string name_;
  std::size_t position_ = 0;
  std::size_t last_ = 0;  ///< where the latest item began
  bool binary_ = false;
};

}  // namespace windermere
