#include <algorithm>

#include "core/files/toml.hpp"
#include "core/language/resolve.hpp"
#include "core/operators/evaluator.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

std::string normal_key(std::string_view key) {
  std::string result = normal_spelling(key);
  return result == "τ" ? "tau" : result;
}

}  // namespace

Entry::Entry(Kind kind, std::string key, std::string origin, std::string text, std::vector<Entry> children)
    : kind_(kind),
      key_(std::move(key)),
      origin_(std::move(origin)),
      text_(std::move(text)),
      children_(std::move(children)) {}

void Entry::fail(const std::string& message) const { throw InputError(origin_ + ": " + message); }

void Entry::require(bool fits, const std::string& expected) const {
  if (fits) return;
  fail("expected " + expected + ", found " +
       (kind_ == table    ? "a table"
        : kind_ == list   ? "a list"
        : kind_ == string ? "the text " + excerpt(text_)
                          : excerpt(text_)));
}

const std::vector<Entry>& Entry::members() const {
  require(kind_ == table, "a table");
  return children_;
}

const Entry* Entry::find(std::string_view key) const {
  const std::string wanted = normal_key(key);
  const Entry* found = nullptr;
  for (const Entry& member : members()) {
    if (normal_key(member.key_) != wanted) continue;
    if (found != nullptr) member.fail("is given twice, first as " + excerpt(found->key_));
    found = &member;
  }
  return found;
}

const Entry& Entry::at(std::string_view key) const {
  const Entry* found = find(key);
  if (found == nullptr) fail("the key '" + std::string(key) + "' is missing");
  return *found;
}

void Entry::allow_only(const std::vector<std::string>& keys) const {
  for (const Entry& member : members()) {
    const std::string typed = normal_key(member.key_);
    if (std::ranges::none_of(keys, [&](const std::string& key) { return normal_key(key) == typed; })) {
      const std::string hint = did_you_mean(member.key_, keys);
      member.fail("unknown key" + (hint.empty() ? "; the keys here are " + join(keys, ", ") : hint));
    }
    static_cast<void>(find(member.key_));  // refuses a second spelling
  }
}

const std::vector<Entry>& Entry::items() const {
  require(kind_ == list, "a list in square brackets");
  return children_;
}

std::vector<Entry> Entry::one_or_many() const {
  return kind_ == list ? children_ : std::vector<Entry>{*this};
}

const std::string& Entry::text() const {
  require(kind_ == string, "text in quotes");
  return text_;
}

std::size_t Entry::choice(const std::vector<std::string>& choices) const {
  return choose(text(), choices, origin_ + ": unknown choice");
}

bool Entry::truth() const {
  require(kind_ == boolean, "true or false");
  return text_ == "true";
}

long Entry::whole_number(long least, long most) const {
  require(kind_ == number || kind_ == string, "a whole number");
  return windermere::whole_number(text_, origin_, least, most);
}

Expr Entry::constant() const {
  require(kind_ == number || kind_ == string, "a number");
  refuse_latex();
  return parse_constant(text_, origin_);
}

const std::string& Entry::formula_text() const {
  require(kind_ == number || kind_ == string, "an expression in quotes");
  refuse_latex();
  return text_;
}

Expr Entry::expression() const { return parse(formula_text(), origin_); }

void Entry::refuse_latex() const {
  const std::size_t start = text_.find('\\');
  if (start == std::string::npos) return;
  const std::size_t end = text_.find_first_not_of("abcdefghijklmnopqrstuvwxyz", start + 1);
  fail(excerpt(text_.substr(start, end - start)) +
       " is LaTeX; a formula is plain text without backslashes, as in \"0.1*sin(theta)\"");
}

long whole_number(const std::string& text, const std::string& origin, long least, long most) {
  const std::optional<long> value = constant_value(parse_constant(text, origin)).integer();
  if (!value || *value < least || *value > most) {
    throw InputError(origin + ": expected a whole number from " + std::to_string(least) + " to " +
                     std::to_string(most) + ", found " + excerpt(text));
  }
  return *value;
}

}  // namespace windermere
