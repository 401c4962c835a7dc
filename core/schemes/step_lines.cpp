#include "core/schemes/step_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/files/toml.hpp"
#include "core/language/resolve.hpp"
#include "core/language/types.hpp"
#include "core/support/limits.hpp"

namespace windermere {
namespace {

const std::map<std::string, StateName>& state_names() {
  static const std::map<std::string, StateName> names = [] {
    std::map<std::string, StateName> all{{"u", {Space::bulk}}, {"v", {Space::surface}}};
    for (std::size_t lag = 1; lag <= limits::earlier_states; ++lag) {
      all[fmt::format("u[-{}]", lag)] = {Space::bulk, lag};
      all[fmt::format("v[-{}]", lag)] = {Space::surface, lag};
    }
    return all;
  }();
  return names;
}

Scope scope_of_step() {
  Scope scope{.variables = {{"t", {}}, {"tau", {}}}, .kind = Scope::step};
  for (const auto& [name, state] : state_names()) scope.variables[name] = vector_type(side_of(state.space));
  return scope;
}

/// Gives each line its type, in whatever order they stand and however they depend on each other.
class LineTypes {
 public:
  LineTypes(const std::vector<Assignment>& lines, Scope scope) : scope_(std::move(scope)) {
    for (const Assignment& line : lines) define(line);
    for (const Assignment& line : lines) place_after_its_parts(line.name);
  }

  StepLines resolved() {
    // A line starts as the 0 that fits any type. A pass takes each type at least one line further.
    for (std::size_t pass = 0; pass <= order_.size() && learn_types();) ++pass;
    for (const std::string& name : order_) {
      if (scope_.variables.at(name).sort == Type::vector) continue;
      scope_.variables.erase(name);
      scope_.lets[name] = parsed_.at(name);
    }
    StepLines result;
    for (const std::string& name : order_) {
      const Expr line = resolve(parsed_.at(name), scope_);
      if (scope_.lets.contains(name)) continue;
      require_type(*line, scope_.variables.at(name).real(), name);
      result.vectors[name] = line;
    }
    return result;
  }

 private:
  void define(const Assignment& line) {
    if (parsed_.contains(line.name)) line.place.fail(line.name + " is defined twice; choose another name");
    if (state_named(line.name))
      line.place.fail(line.name + " is given; the result of the step is u_new and v_new");
    if (scope_.variables.contains(line.name) || (builtin_name_type(line.name) && !may_be_hidden(line.name)))
      line.place.fail(line.name + " is built in; choose another name");
    parsed_[line.name] = line.value;
    scope_.variables[line.name] = line.name == "u_new"   ? vector_type(Side::bulk)
                                  : line.name == "v_new" ? vector_type(Side::surface)
                                                         : Type{Type::zero};
  }

  void place_after_its_parts(const std::string& name) {
    if (!met_.insert(name).second) return;
    find_node(parsed_.at(name), [this](const Node& node) {
      if (node.op == Op::name && parsed_.contains(node.name)) place_after_its_parts(node.name);
      return false;
    });
    order_.push_back(name);
  }

  /// Returns whether a type has changed.
  bool learn_types() {
    bool changed = false;
    for (const std::string& name : order_) {
      Type& known = scope_.variables.at(name);
      if (known.sort == Type::vector) continue;
      try {
        const Type type = resolve(parsed_.at(name), scope_)->type;
        changed = std::exchange(known, type) != type || changed;
      } catch (const InputError&) {
        continue;  // a later pass may mend it, and else `resolved` reports it
      }
    }
    return changed;
  }

  Scope scope_;
  std::map<std::string, Expr> parsed_;
  std::set<std::string> met_;
  std::vector<std::string> order_;
};

}  // namespace

bool StepLines::mention(std::string_view name) const {
  return std::ranges::any_of(vectors, [name](const auto& line) { return mentions(line.second, name); });
}

std::optional<StateName> state_named(const std::string& name) {
  const auto found = state_names().find(name);
  return found == state_names().end() ? std::nullopt : std::optional(found->second);
}

StepLines read_step(const Entry& list) {
  if (list.kind() != Entry::list)
    list.fail("expected a list of lines, such as [\"v_new = S(tau)*v\", \"u_new = ...\"]");
  if (list.items().size() > limits::step_lines)
    list.fail(fmt::format("the step has more than {} lines, the limit", limits::step_lines));
  std::vector<Assignment> lines;
  std::size_t bytes = 0;
  for (const Entry& item : list.items()) {
    bytes += item.text().size();
    if (bytes > limits::step_bytes)
      item.fail(fmt::format("the step is longer than the limit of {} bytes", limits::step_bytes));
    lines.push_back(parse_assignment(item.formula_text(), item.origin()));
  }
  LineTypes types(lines, scope_of_step());
  for (const std::string name : {"u_new", "v_new"}) {
    if (std::ranges::find(lines, name, &Assignment::name) == lines.end())
      list.fail("no line defines " + name + "; a step needs u_new and v_new");
  }
  StepLines step = types.resolved();
  step.origin = list.origin();
  for (const auto& [name, state] : state_names()) {
    const auto reads = [&word = name](const auto& line) { return uses_variable(line.second, word); };
    if (std::ranges::any_of(step.vectors, reads)) step.depth = std::max(step.depth, state.lag);
  }
  return step;
}

std::shared_ptr<const StepLines> short_form_lines() {
  static const auto step = [] {
    std::vector<Assignment> lines;
    for (const char* text : {"a = u + tau*F1(t, u, v)", "b = v + tau*F2(t, u, v)", "v_new = S(tau)*b",
                             "u_new = T0(tau)*(a - D0*b) + V*b + D0*v_new"})
      lines.push_back(parse_assignment(text, "the step of a coupling"));
    Scope scope = scope_of_step();
    scope.variables["V"] = operator_type(Side::surface, Side::bulk);
    return std::make_shared<const StepLines>(LineTypes(lines, std::move(scope)).resolved());
  }();
  return step;
}

}  // namespace windermere
