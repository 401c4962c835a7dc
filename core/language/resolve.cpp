#include "core/language/resolve.hpp"

#include <algorithm>

#include "core/language/functions.hpp"
#include "core/language/types.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

/// Inside a formula these hide variables of the same name.
const std::vector<std::string>& plane_coordinates() {
  static const std::vector<std::string> names{"x", "y", "r", "theta", "x1", "x2"};
  return names;
}

const std::vector<std::string>& piece_coordinates() {
  static const std::vector<std::string> names{"edge", "vertex", "index", "length"};
  return names;
}

bool among(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

bool is_of_the_model(const Node& node) {
  static const std::vector<std::string> constants{"M_T", "M_S", "N_T", "N_S", "t_max", "dim"};
  static const std::vector<std::string> functions{"norm", "max_norm", "gradient_norm", "inner",     "adjoint",
                                                  "bulk", "surface",  "eigenfunction", "integrate", "sup"};
  return (node.op == Op::name && among(constants, node.name)) ||
         (node.op == Op::call && among(functions, node.name));
}

Expr typed(Node node, const Type& type) {
  node.type = type;
  return make_node(std::move(node));
}

class Resolver {
 public:
  explicit Resolver(const Scope& scope) : scope_(scope), in_formula_(scope.kind == Scope::formula) {}

  Expr visit(const Expr& parsed) {
    if (++depth_ > limits::formula_depth)
      parsed->place.fail("the abbreviations nest past the limit of " + std::to_string(limits::formula_depth));
    // An abbreviation may be a constant that is already resolved, and so hold the index of a sum.
    const bool named = parsed->op == Op::name || parsed->op == Op::index;
    Expr result = named ? name(*parsed) : parsed->op == Op::call ? call(*parsed) : operation(*parsed);
    --depth_;
    return result;
  }

 private:
  Expr operation(Node node) {
    if (node.op == Op::list && !in_formula_) {
      if (scope_.kind != Scope::general) node.place.fail("a list stands only inside bulk() or surface()");
      node.type.side = Side::drawn;
    }
    if (node.op == Op::compare && depth_ > 1) node.place.fail("a comparison cannot stand here");
    for (Expr& arg : node.args) arg = visit(arg);
    const Type type = result_type(node);
    Expr result = typed(std::move(node), type);
    if (result->depends != 0 &&
        std::ranges::any_of(result->args, [](const Expr& arg) { return arg->type.complex; }))
      result->place.fail("a formula is real; write a complex vector as in bulk(f) + i*bulk(g)");
    return result;
  }

  [[nodiscard]] bool has_operators() const {
    return scope_.kind == Scope::general || scope_.kind == Scope::coupling || scope_.kind == Scope::step;
  }

  static Expr coordinate(Node node) {
    node.op = Op::coordinate;
    if (node.name == "x1") node.name = "x";
    if (node.name == "x2") node.name = "y";
    return typed(std::move(node), {});
  }

  Expr name(Node node) {
    const std::string word = node.name;
    if (among(indices_, word)) {
      node.op = Op::index;
      return typed(std::move(node), {});
    }
    if ((in_formula_ && among(plane_coordinates(), word)) || scope_.unknowns.contains(word))
      return coordinate(node);
    if (const auto found = scope_.variables.find(word); found != scope_.variables.end()) {
      node.op = Op::variable;
      return typed(std::move(node), found->second);
    }
    if (scope_.lets.contains(word)) return abbreviation(node);
    if (in_formula_ && among(piece_coordinates(), word)) return coordinate(node);
    const std::optional<Type> type = builtin_name_type(word);
    if (word == "dim" && scope_.kind != Scope::general) unknown_name(node);
    if (scope_.kind == Scope::step && is_of_the_model(node))
      node.place.fail(word + " cannot stand in a step, which is the same for every model and problem");
    if (type && (has_operators() || word == "pi" || word == "e")) return typed(std::move(node), *type);
    unknown_name(node);
  }

  [[noreturn]] void unknown_name(const Node& node) const {
    const std::string& word = node.name;
    if (among(builtin_functions(), word))
      node.place.fail(word + " needs its arguments, as in " + word + "(...)");
    if (scope_.kind == Scope::step && (word == "F1" || word == "F2"))
      node.place.fail(word + " needs its arguments, as in " + word + "(t, u, v)");
    if (scope_.kind == Scope::step && word.ends_with(']')) {
      node.place.fail("the earlier states are u[-1] and v[-1], and so on up to the limit of u[-" +
                      std::to_string(limits::earlier_states) + "]");
    }
    if (scope_.kind == Scope::formula && (word == "u" || word == "v" || word == "t"))
      node.place.fail(word + " cannot stand in this formula");
    std::vector<std::string> choices = indices_;
    for (const auto& entry : scope_.variables) choices.push_back(entry.first);
    for (const auto& entry : scope_.lets) choices.push_back(entry.first);
    choices.insert(choices.end(), scope_.unknowns.begin(), scope_.unknowns.end());
    if (in_formula_) choices.insert(choices.end(), plane_coordinates().begin(), plane_coordinates().end());
    const std::vector<std::string> builtin =
        has_operators() ? builtin_names() : std::vector<std::string>{"pi", "e"};
    choices.insert(choices.end(), builtin.begin(), builtin.end());
    node.place.fail("unknown name " + excerpt(word) + did_you_mean(word, choices));
  }

  /// An abbreviation is resolved outside every sum. It may use coordinates where it stands in a formula.
  Expr abbreviation(const Node& use) {
    const auto key = std::pair(use.name, in_formula_);
    if (!expanded_.contains(key)) {
      if (!expanding_.insert(use.name).second) use.place.fail(use.name + " is defined by itself");
      const std::vector<std::string> indices = std::exchange(indices_, {});
      expanded_[key] = expand(scope_.lets.at(use.name));
      indices_ = indices;
      expanding_.erase(use.name);
    }
    Node copy = *expanded_[key];
    if (copy.args.empty() || copy.type.sort == Type::vector) copy.place = use.place;
    return make_node(std::move(copy));
  }

  /// In an abbreviation, x is the variable if there is one, wherever the abbreviation is used.
  Expr expand(const Expr& body) {
    const bool names_variable =
        find_node(body, [this](const Node& node) {
          return node.op == Op::name && among(plane_coordinates(), node.name) &&
                 (scope_.variables.contains(node.name) || scope_.lets.contains(node.name));
        }) != nullptr;
    const bool in_formula = std::exchange(in_formula_, in_formula_ && !names_variable);
    Expr result = visit(body);
    in_formula_ = in_formula;
    return result;
  }

  /// F1(t, a, b) or F2(t, a, b).
  Expr forcing(Node node) {
    if (node.args.size() != 3)
      node.place.fail(node.name + " takes a time, a bulk vector and a surface vector, as in " + node.name +
                      "(t, u, v)");
    for (Expr& arg : node.args) arg = visit(arg);
    require_type(*node.args[0], {}, "the first argument of " + node.name);
    require_type(*node.args[1], vector_type(Side::bulk), "the second argument of " + node.name);
    require_type(*node.args[2], vector_type(Side::surface), "the third argument of " + node.name);
    const Type type = vector_type(node.name == "F1" ? Side::bulk : Side::surface);
    return typed(std::move(node), type);
  }

  Expr call(const Node& node) {
    if (scope_.kind == Scope::step && (node.name == "F1" || node.name == "F2")) return forcing(node);
    require_known_function(node);
    if (node.binds_index()) return over_range(node);
    const bool in_formula =
        std::exchange(in_formula_, in_formula_ || node.name == "bulk" || node.name == "surface");
    Expr result = operation(node);
    in_formula_ = in_formula;
    const Function* function = find_function(node.name);
    const bool of_unknown = scope_.kind == Scope::formula && (node.name == "integral" || node.name == "dn");
    if (!of_unknown && (function == nullptr || !function->pointwise || !result->type.is_number()) &&
        result->depends != 0)
      node.place.fail("a coordinate cannot stand inside " + node.name + "()");
    if (of_unknown && node.name == "dn" &&
        (result->args[0]->op != Op::coordinate || result->args[0]->name != "u"))
      node.place.fail("only dn(u) is defined");
    return result;
  }

  void require_known_function(const Node& node) const {
    const std::string& word = node.name;
    const Place at{node.place.source, node.place.offset, 1};
    if (!among(builtin_functions(), word)) {
      const bool is_value = builtin_name_type(word) || scope_.variables.contains(word) ||
                            scope_.lets.contains(word) || scope_.unknowns.contains(word) ||
                            (in_formula_ && among(plane_coordinates(), word));
      if (is_value) at.fail(word + " is not a function; write a product with *, as in " + word + "*(...)");
      if (scope_.kind == Scope::step && (word == "F" || word == "f1" || word == "f2"))
        at.fail("the problem's terms are F1(t, u, v) and F2(t, u, v)");
      at.fail("unknown function " + excerpt(word) + did_you_mean(word, builtin_functions()));
    }
    if (find_function(word) != nullptr || word == "sum") return;
    if (word == "integral" || (word == "dn" && !has_operators())) {
      if (!scope_.unknowns.contains("u")) at.fail(word + "() stands only in f1 and f2 of a problem");
    } else if (!has_operators()) {
      at.fail(word + "() cannot stand here, where only numbers can");
    } else if (scope_.kind == Scope::coupling && (word == "dn" || word == "adjoint")) {
      at.fail(word + "() cannot stand in a coupling");
    } else if (scope_.kind == Scope::coupling && (word == "V" || word == "split")) {
      at.fail("a coupling defines V and split, and cannot use them");
    } else if (scope_.kind == Scope::step && (word == "V" || word == "split")) {
      at.fail("a step defines V and split, and cannot use them");
    } else if (scope_.kind == Scope::step && is_of_the_model(node)) {
      at.fail(word + "() cannot stand in a step, which is made of operators, states, F1 and F2");
    }
  }

  Expr over_range(Node node) {
    if (node.args.size() != 4 || (node.args[0]->op != Op::name && node.args[0]->op != Op::index))
      node.place.fail(node.name == "sum" || node.name == "product"
                          ? "write a " + node.name + " as " + node.name + "(j, first, last, term)"
                          : "write it as " + node.name + "(s, from, to, term)");
    node.args[1] = visit(node.args[1]);
    node.args[2] = visit(node.args[2]);
    if ((node.args[1]->depends | node.args[2]->depends) != 0)
      node.place.fail("the ends of a sum cannot depend on a coordinate");
    indices_.push_back(node.args[0]->name);
    node.args[0] = visit(node.args[0]);
    node.args[3] = visit(node.args[3]);
    indices_.pop_back();
    if (node.name != "sum" && node.args[3]->depends != 0)
      node.place.fail("a coordinate cannot stand inside " + node.name + "()");
    const Type type = result_type(node);
    return typed(std::move(node), type);
  }

  const Scope& scope_;
  bool in_formula_;
  int depth_ = 0;
  std::vector<std::string> indices_;
  std::set<std::string> expanding_;
  std::map<std::pair<std::string, bool>, Expr> expanded_;
};

}  // namespace

Expr resolve(const Expr& parsed, const Scope& scope) { return Resolver(scope).visit(parsed); }

Expr resolve_as(const Expr& parsed, const Scope& scope, const Type& type) {
  Expr result = resolve(parsed, scope);
  if (type.sort == Type::condition && result->type != type)
    result->place.fail("expected a comparison, such as a <= b");
  require_type(*result, type, "this");
  return result;
}

bool uses_the_model(const Expr& resolved) { return find_node(resolved, is_of_the_model) != nullptr; }

Expr parse_constant(const std::string& text, const std::string& origin) {
  return resolve_as(parse(text, origin), {.kind = Scope::constant}, {});
}

void require_free_name(const std::string& name, const std::string& origin) {
  if (builtin_name_type(name) && !may_be_hidden(name))
    throw InputError(origin + ": " + name + " is built in; choose another name");
}

}  // namespace windermere
