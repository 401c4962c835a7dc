#include "properties/claims/statement.hpp"

#include <algorithm>

#include "core/files/toml.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/resolve.hpp"
#include "core/language/types.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_variables = 24;

std::string typed_text(const Expr& parsed) { return std::string(trimmed(place_of(parsed).source->text)); }

void declare(Statement& statement, const std::string& name, const Type& type, const Entry& entry) {
  require_free_name(name, entry.origin());
  if (statement.scope.lets.contains(name) || !statement.scope.variables.emplace(name, type).second)
    entry.fail(name + " is declared twice");
}

Type type_of(Variable::Kind kind) {
  if (kind < Variable::bulk) return {};
  return vector_type(kind == Variable::surface ? Side::surface
                     : kind == Variable::pair  ? Side::pair
                                               : Side::bulk);
}

std::vector<Need> read_needs(const Entry* entry) {
  std::vector<Need> needs;
  if (entry == nullptr) return needs;
  for (const Entry& item : entry->one_or_many())
    needs.push_back(static_cast<Need>(item.choice(need_names())));
  return needs;
}

/// Two operators are equal if they agree on every vector, so their identity gets a variable of its own.
std::string applied_to_new_variable(Statement& statement, const std::string& text, Side domain) {
  std::string name = "probe";
  while (statement.scope.variables.contains(name) || statement.scope.lets.contains(name)) name += "_";
  const Variable::Kind kind = domain == Side::surface ? Variable::surface
                              : domain == Side::pair  ? Variable::pair
                                                      : Variable::bulk;
  statement.variables.push_back({name, kind});
  statement.scope.variables.emplace(name, type_of(kind));
  const std::size_t relation = text.find("==");
  const auto applied = [&name](std::string_view side) {
    return "(" + std::string(trimmed(side)) + ")*" + name;
  };
  return applied(text.substr(0, relation)) + " == " + applied(text.substr(relation + 2));
}

void add_claim(Statement& statement, const Expr& parsed, std::vector<Need> needs, const std::string& origin) {
  const Expr whole = resolve_as(parsed, statement.scope, {Type::condition});
  const std::string text = typed_text(parsed);
  if (whole->name == "!=" || whole->name == "~=")
    whole->place.fail("a claim is an inequality or an identity; != stands only in where");
  Side domain = Side::any;
  bool operators = false;
  for (const Expr& side : whole->args) {
    operators = operators || side->type.sort == Type::linear_map;
    domain = std::min(domain, side->type.domain);
  }
  if (operators)
    return add_claim(statement, parse(applied_to_new_variable(statement, text, domain), origin),
                     std::move(needs), origin);
  const bool flipped = whole->name[0] == '>';
  Claim claim{text, whole->args[flipped ? 1 : 0], whole->args[flipped ? 0 : 1],
              whole->name == "==", whole->name.size() == 1};
  claim.open = std::ranges::any_of(statement.open_constants,
                                   [&whole](const std::string& name) { return uses_variable(whole, name); });
  claim.needs = with_implied_needs(std::move(needs), whole);
  statement.claims.push_back(std::move(claim));
  for (Variable& variable : statement.variables) {
    const auto bounded_by_it = [&variable](const Node& node) {
      return node.is_call("sum") &&
             (uses_variable(node.args[1], variable.name) || uses_variable(node.args[2], variable.name));
    };
    variable.bounds_a_sum = variable.bounds_a_sum || find_node(whole, bounded_by_it) != nullptr;
  }
}

void read_names(Statement& statement, const Entry& file) {
  if (const Entry* table = file.find("for_all")) {
    if (table->members().size() > most_variables)
      table->fail("there are more variables than the limit of " + std::to_string(most_variables));
    for (const Entry& entry : table->members()) {
      const Variable variable{parse_name(entry.key(), entry.origin()),
                              static_cast<Variable::Kind>(entry.choice(variable_kinds()))};
      declare(statement, variable.name, type_of(variable.kind), entry);
      statement.variables.push_back(variable);
    }
  }
  if (const Entry* list = file.find("exists")) {
    for (const Entry& entry : list->one_or_many()) {
      statement.open_constants.push_back(parse_name(entry.text(), entry.origin()));
      declare(statement, statement.open_constants.back(), {}, entry);
    }
  }
}

void add_let(Statement& statement, const std::string& key, const Expr& value, const Entry& entry) {
  const std::string name = parse_name(key, entry.origin());
  require_free_name(name, entry.origin());
  if (statement.scope.variables.contains(name) || !statement.scope.lets.emplace(name, value).second)
    entry.fail(name + " is declared twice");
  statement.lets.emplace_back(name, typed_text(value));
}

/// A table, or a list of "name = expression".
void read_lets(Statement& statement, const Entry& lets) {
  for (const Entry& item : lets.one_or_many()) {
    if (item.kind() == Entry::table) {
      for (const Entry& entry : item.members()) add_let(statement, entry.key(), entry.expression(), entry);
      continue;
    }
    const std::size_t sign = item.text().find('=');
    if (sign == std::string::npos) item.fail("write an abbreviation as \"name = expression\"");
    add_let(statement, std::string(trimmed(item.text().substr(0, sign))),
            parse(item.text().substr(sign + 1), item.origin()), item);
  }
}

void read_conditions(Statement& statement, const Entry& where) {
  for (const Entry& entry : where.one_or_many()) {
    const Expr parsed = entry.expression();
    const Expr condition = resolve_as(parsed, statement.scope, {Type::condition});
    for (const Expr& side : condition->args) {
      if (side->type.sort == Type::linear_map)
        side->place.fail("a condition compares numbers or vectors, not operators");
    }
    for (const std::string& name : statement.open_constants) {
      if (uses_variable(condition, name))
        entry.fail("the open constant " + name + " cannot stand in a condition");
    }
    statement.conditions.push_back(condition);
    statement.condition_texts.push_back(typed_text(parsed));
    statement.needs = with_implied_needs(std::move(statement.needs), condition);
  }
}

void read_claims(Statement& statement, const Entry& claims) {
  for (const Entry& entry : claims.one_or_many()) {
    if (entry.kind() != Entry::table) {
      add_claim(statement, entry.expression(), {}, entry.origin());
      continue;
    }
    entry.allow_only({"claim", "needs"});
    add_claim(statement, entry.at("claim").expression(), read_needs(entry.find("needs")), entry.origin());
  }
  if (statement.claims.empty()) claims.fail("the list of claims is empty");
}

SharpForm read_sharp_form(const Statement& statement, const Entry& table) {
  table.allow_only({"left", "right", "constant", "small", "without_log"});
  const auto checked = [&statement](const Entry* entry) {
    if (entry == nullptr) return std::string();
    resolve_as(entry->expression(), statement.scope, {});
    return typed_text(entry->expression());
  };
  SharpForm form{checked(&table.at("left")), checked(&table.at("right")), checked(&table.at("constant")),
                 checked(table.find("small")), checked(table.find("without_log"))};
  resolve_as(table.at("constant").expression(), {.lets = statement.scope.lets}, {});  // it has no variables
  return form;
}

}  // namespace

const std::vector<std::string>& variable_kinds() {
  static const std::vector<std::string> names{"time", "instant", "count", "fraction",
                                              "bulk", "surface", "pair",  "domain"};
  return names;
}

Statement Statement::with_open_claim(const std::string& claim, const std::string& constant) const {
  Statement changed = *this;
  changed.claims.clear();
  changed.sharp.reset();
  changed.built_in = false;
  changed.open_constants = {constant};
  changed.scope.variables.emplace(constant, Type{});
  add_claim(changed, parse(claim, name), {}, name);
  return changed;
}

Statement read_statement(const std::string& text, const std::string& file) {
  const Entry top = parse_toml(text, file);
  if (top.find("claim") == nullptr && top.find("model") != nullptr)
    throw InputError(file + ": is a model file and holds no claim; pass it with --model");
  top.allow_only(
      {"title", "claim", "for_all", "where", "let", "needs", "exists", "paper", "derivation", "sharp"});
  const auto optional_text = [&top](const char* key) {
    return top.find(key) == nullptr ? std::string() : top.at(key).text();
  };
  Statement statement{std::filesystem::path(file).stem().string(), optional_text("title"),
                      optional_text("paper"), optional_text("derivation")};
  statement.needs = read_needs(top.find("needs"));
  read_names(statement, top);
  if (const Entry* lets = top.find("let")) read_lets(statement, *lets);
  if (const Entry* where = top.find("where")) read_conditions(statement, *where);
  read_claims(statement, top.at("claim"));
  if (const Entry* sharp = top.find("sharp")) statement.sharp = read_sharp_form(statement, *sharp);
  const bool has_open_claim =
      std::ranges::any_of(statement.claims, [](const Claim& claim) { return claim.open; });
  if (!statement.open_constants.empty() && !has_open_claim)
    top.at("exists").fail("no claim uses the constant " + statement.open_constants.front());
  return statement;
}

}  // namespace windermere
