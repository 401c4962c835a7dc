#include "properties/claims/statement.hpp"

#include <algorithm>

#include "core/files/toml.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/resolve.hpp"
#include "core/language/types.hpp"
#include "core/operators/evaluator.hpp"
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
  if (kind >= Variable::element)
    return kind == Variable::element ? vector_type(Side::drawn) : operator_type(Side::drawn, Side::drawn);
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

void note_use(Statement& statement, const Expr& comparison) {
  const Expr dimension =
      find_node(comparison, [](const Node& node) { return node.op == Op::name && node.name == "dim"; });
  if (dimension && std::ranges::none_of(statement.variables, &Variable::is_drawn))
    dimension->place.fail(
        "dim is the dimension of H, and needs a variable of a kind such as matrix or vector");
  for (Variable& variable : statement.variables) {
    if (variable.kind == Variable::domain && uses_variable(comparison, variable.name))
      variable.uses.push_back(comparison);
  }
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
  if (operators && domain != Side::drawn)
    return add_claim(statement, parse(applied_to_new_variable(statement, text, domain), origin),
                     std::move(needs), origin);
  const bool flipped = whole->name[0] == '>';
  Claim claim{text, whole->args[flipped ? 1 : 0], whole->args[flipped ? 0 : 1],
              whole->name == "==", whole->name.size() == 1};
  claim.open = std::ranges::any_of(statement.open_constants,
                                   [&whole](const std::string& name) { return uses_variable(whole, name); });
  claim.needs = with_implied_needs(std::move(needs), whole);
  statement.claims.push_back(std::move(claim));
  note_use(statement, whole);
  const bool has_domain =
      std::ranges::any_of(statement.variables, [](const Variable& x) { return x.kind == Variable::domain; });
  for (Variable& variable : statement.variables) {
    const auto bounded_by_it = [&](const Node& node) {
      const bool raises_A0 =
          node.op == Op::power && node.args[0]->name == "A0" && uses_variable(node.args[1], variable.name);
      const bool counts_terms =
          (node.is_call("sum") || node.is_call("product")) &&
          (uses_variable(node.args[1], variable.name) || uses_variable(node.args[2], variable.name));
      return counts_terms || (raises_A0 && has_domain);
    };
    variable.bounds_a_sum = variable.bounds_a_sum || find_node(whole, bounded_by_it) != nullptr;
  }
}

Variable read_variable(const Entry& entry) {
  Variable variable{parse_name(entry.key(), entry.origin()), Variable::fraction};
  if (entry.kind() == Entry::list) entry.fail("write an interval as { from = 0, to = \"pi/2\" }");
  if (entry.kind() != Entry::table) {
    variable.kind = static_cast<Variable::Kind>(entry.choice(variable_kinds()));
    return variable;
  }
  entry.allow_only({"from", "to"});
  for (const char* key : {"from", "to"}) {
    variable.ends.push_back(entry.at(key).constant());
    variable.end_texts.push_back(typed_text(entry.at(key).expression()));
  }
  if (!(constant_value(variable.ends[1]) - constant_value(variable.ends[0])).ball().is_positive())
    entry.fail("the interval must end above its start");
  return variable;
}

void read_names(Statement& statement, const Entry& file) {
  if (const Entry* table = file.find("for_all")) {
    if (table->members().size() > most_variables)
      table->fail("there are more variables than the limit of " + std::to_string(most_variables));
    for (const Entry& entry : table->members()) {
      const Variable variable = read_variable(entry);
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
      if (side->type.sort == Type::linear_map && side->type.side < Side::drawn)
        side->place.fail("a condition compares numbers, vectors or matrices, not operators of the model");
    }
    for (const std::string& name : statement.open_constants) {
      if (uses_variable(condition, name))
        entry.fail("the open constant " + name + " cannot stand in a condition");
    }
    note_use(statement, condition);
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

Statement statement_of(const Entry& top, const std::string& name);

/// The statement with the keys of its [neighbour] in place of its own.
Statement read_neighbour(const Entry& top, const std::string& name) {
  const Entry& changes = top.at("neighbour");
  changes.allow_only({"claim", "for_all", "where", "let", "exists", "space", "derivation"});
  std::vector<Entry> members = changes.members();
  for (const char* key : {"claim", "for_all", "where", "let", "exists", "space", "needs"}) {
    if (changes.find(key) == nullptr && top.find(key) != nullptr) members.push_back(top.at(key));
  }
  Statement neighbour = statement_of({Entry::table, "", changes.origin(), "", members}, name + "-neighbour");
  neighbour.title = "A false neighbour of " + name;
  return neighbour;
}

Statement statement_of(const Entry& top, const std::string& name) {
  top.allow_only({"title", "claim", "for_all", "where", "let", "needs", "exists", "space", "paper",
                  "derivation", "sharp", "best", "neighbour"});
  const auto optional_text = [&top](const char* key) {
    return top.find(key) == nullptr ? std::string() : top.at(key).text();
  };
  Statement statement{name, optional_text("title"), optional_text("paper"), optional_text("derivation")};
  statement.needs = read_needs(top.find("needs"));
  if (const Entry* space = top.find("space"))
    statement.space = static_cast<NormKind>(space->choice(norm_names()));
  read_names(statement, top);
  if (const Entry* lets = top.find("let")) read_lets(statement, *lets);
  if (const Entry* where = top.find("where")) read_conditions(statement, *where);
  read_claims(statement, top.at("claim"));
  if (const Entry* sharp = top.find("sharp")) statement.sharp = read_sharp_form(statement, *sharp);
  const bool has_open_claim =
      std::ranges::any_of(statement.claims, [](const Claim& claim) { return claim.open; });
  if (!statement.open_constants.empty() && !has_open_claim)
    top.at("exists").fail("no claim uses the constant " + statement.open_constants.front());
  const auto is_on_H = [](const Claim& claim) {
    return find_node(make_call("max", {claim.small, claim.large}),
                     [](const Node& node) { return node.type.side == Side::drawn; }) != nullptr;
  };
  if (statement.space != NormKind::l2 && std::ranges::none_of(statement.claims, is_on_H))
    top.at("space").fail(
        "this is the norm of drawn matrices and vectors, and the claim has none; a model has bulk_norm and "
        "surface_norm");
  if (const Entry* best = top.find("best")) {
    static_cast<void>(best->constant());
    statement.best = typed_text(best->expression());
  }
  if (top.find("neighbour") != nullptr)
    statement.neighbour = std::make_shared<const Statement>(read_neighbour(top, name));
  return statement;
}

}  // namespace

const std::vector<std::string>& variable_kinds() {
  static const std::vector<std::string> names{
      "time",   "instant", "count",  "fraction",  "positive", "real",     "bulk",        "surface",    "pair",
      "domain", "vector",  "matrix", "symmetric", "skew",     "negative", "dissipative", "contraction"};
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
  return statement_of(top, std::filesystem::path(file).stem().string());
}

}  // namespace windermere
