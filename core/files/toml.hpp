#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

/// A value of a TOML file, with its place. Each accessor throws `InputError` if the value is not of its kind.
///
///     const Entry file = parse_toml(read_text("problem.toml"), "problem.toml");
///     const Entry& study = file.at("study");
///     study.allow_only({"tau", "halvings"});
///     const Expr tau = study.at("tau").constant();
class Entry {
 public:
  enum Kind { table, list, string, number, boolean };

  Entry(Kind kind, std::string key, std::string origin, std::string text, std::vector<Entry> children = {});

  [[nodiscard]] Kind kind() const { return kind_; }
  /// As it was typed. The items of a list have the key of the list.
  [[nodiscard]] const std::string& key() const { return key_; }
  /// "star.toml:9: B".
  [[nodiscard]] const std::string& origin() const { return origin_; }
  [[noreturn]] void fail(const std::string& message) const;

  /// A table's value for a key in any letter case, with - for _; null if there is none.
  [[nodiscard]] const Entry* find(std::string_view key) const;
  [[nodiscard]] const Entry& at(std::string_view key) const;
  /// Refuses other keys, and two spellings of one key.
  void allow_only(const std::vector<std::string>& keys) const;
  /// A table's values in the order of the file. Here `x` and `X` are different keys.
  [[nodiscard]] const std::vector<Entry>& members() const;

  [[nodiscard]] const std::vector<Entry>& items() const;
  /// The items of a list, or else this value alone.
  [[nodiscard]] std::vector<Entry> one_or_many() const;

  [[nodiscard]] const std::string& text() const;
  /// The index of the string among the choices, in any letter case.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  [[nodiscard]] bool truth() const;
  /// A number, or a quoted constant, that is whole and lies in [least, most].
  [[nodiscard]] long whole_number(long least, long most) const;
  /// A number exactly as it was typed, or a quoted constant such as "pi/4"; resolved.
  [[nodiscard]] Expr constant() const;
  /// The text of a quoted expression or a number.
  [[nodiscard]] const std::string& formula_text() const;
  /// A quoted expression or a number; parsed, and not yet resolved.
  [[nodiscard]] Expr expression() const;

 private:
  void require(bool fits, const std::string& expected) const;
  void refuse_latex() const;

  Kind kind_;
  std::string key_;
  std::string origin_;
  std::string text_;
  std::vector<Entry> children_;
};

/// The decoded text of a file of at most `limits::text_file_bytes`.
std::string read_text(const std::filesystem::path& path);

/// The top table of decoded text. `name` stands for the file in messages.
Entry parse_toml(std::string_view text, const std::string& name);

/// The value of a constant expression that must be whole and lie in [least, most].
long whole_number(const std::string& text, const std::string& origin, long least, long most);

}  // namespace windermere
