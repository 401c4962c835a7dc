#include "core/files/toml.hpp"

#include <toml++/toml.h>

#include <algorithm>

#include "core/files/literals.hpp"
#include "core/support/files.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

struct Converter {
  const std::string& name;
  const std::vector<std::string>& numbers;

  [[nodiscard]] std::vector<Entry> members(const toml::table& table) const {
    std::vector<std::pair<const toml::key*, const toml::node*>> sorted;
    for (const auto& [key, value] : table) sorted.emplace_back(&key, &value);
    std::ranges::sort(sorted, [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    return transformed(sorted, [this](const auto& member) {
      return convert(*member.second, std::string(member.first->str()));
    });
  }

  [[nodiscard]] Entry convert(const toml::node& node, const std::string& key) const {
    const std::string shown = excerpt(key);
    const std::string origin =
        name + ":" + std::to_string(node.source().begin.line) + ": " + shown.substr(1, shown.size() - 2);
    if (const auto* table = node.as_table()) return {Entry::table, key, origin, "", members(*table)};
    if (const auto* text = node.as_string()) return {Entry::string, key, origin, text->get()};
    if (const auto* truth = node.as_boolean())
      return {Entry::boolean, key, origin, truth->get() ? "true" : "false"};
    if (const auto* list = node.as_array()) {
      return {Entry::list, key, origin, "",
              transformed(*list, [&](const toml::node& item) { return convert(item, key); })};
    }
    const auto index = node.value_or(numbers.size());
    if (index >= numbers.size()) throw InputError(origin + ": cannot read this value");
    return {Entry::number, key, origin, numbers[index]};
  }
};

}  // namespace

std::string read_text(const std::filesystem::path& path) {
  return decode_text(read_bytes(path, limits::text_file_bytes), path.string());
}

Entry parse_toml(std::string_view text, const std::string& name) {
  const LiftedText lifted = lift_numbers(text, name);
  try {
    return {Entry::table, "", name, "", Converter{name, lifted.numbers}.members(toml::parse(lifted.toml))};
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    const std::vector<std::string> lines = split(text, '\n');
    std::string cause(error.description());
    if (const std::size_t colon = cause.find(": ");
        cause.starts_with("Error while") && colon != std::string::npos)
      cause.erase(0, colon + 2);
    if (cause.find("escape sequence") != std::string::npos)
      cause += "; put text with a backslash in single quotes";
    throw InputError(
        name + ":" + std::to_string(line) + ": " + cause +
        (line >= 1 && line <= lines.size() ? "\n    in " + excerpt(trimmed(lines[line - 1])) : ""));
  }
}

}  // namespace windermere
