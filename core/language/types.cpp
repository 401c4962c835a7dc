#include "core/language/types.hpp"

#include <map>

#include "core/language/functions.hpp"
#include "core/language/generator_functions.hpp"
#include "core/language/resolve.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr Type number{};
constexpr Type zero{Type::zero};

struct Signature {
  std::vector<Type> args;
  Type result;
  const char* definition = nullptr;  ///< in the language, with the argument t
};

const std::map<std::string, Type>& names() {
  using enum Side;
  static const std::map<std::string, Type> table{{"A0", operator_type(bulk, bulk)},
                                                 {"Am", operator_type(bulk, bulk)},
                                                 {"B", operator_type(surface, surface)},
                                                 {"D0", operator_type(surface, bulk)},
                                                 {"L", operator_type(bulk, surface)},
                                                 {"I", operator_type(any, any)},
                                                 {"pi", number},
                                                 {"e", number},
                                                 {"M_T", number},
                                                 {"M_S", number},
                                                 {"N_T", number},
                                                 {"N_S", number},
                                                 {"t_max", number}};
  return table;
}

const std::map<std::string, Signature>& signatures() {
  using enum Side;
  const Type coupling = operator_type(surface, bulk);
  static const std::map<std::string, Signature> table{
      {"T0", {{number}, operator_type(bulk, bulk), "exp(t*A0)"}},
      {"S", {{number}, operator_type(surface, surface), "exp(t*B)"}},
      {"W", {{number}, coupling}},
      {"Q0", {{number}, coupling, "-W(t)*B"}},
      {"Q", {{number}, coupling, "-A0*W(t)"}},
      {"V", {{number}, coupling}},
      {"flow", {{number}, operator_type(pair, pair), "block(T0(t), Q(t), 0, S(t))"}},
      // [[T0, V + D0 S − T0 D0], [0, S]], in a form that applies each semigroup once.
      {"split",
       {{number},
        operator_type(pair, pair),
        "block(T0(t), 0, 0, 0)*block(I, -D0, 0, 0) + block(0, V(t), 0, 0) + block(0, D0, 0, I)*block(0, 0, "
        "0, S(t))"}},
      {"block",
       {{operator_type(bulk, bulk), coupling, operator_type(bulk, surface), operator_type(surface, surface)},
        operator_type(pair, pair)}},
      {"bulk", {{number}, vector_type(bulk)}},
      {"surface", {{number}, vector_type(surface)}},
      {"eigenfunction", {{number, number}, vector_type(bulk)}},
      {"pair", {{vector_type(bulk), vector_type(surface)}, vector_type(pair)}},
      {"first", {{vector_type(pair)}, vector_type(bulk)}},
      {"second", {{vector_type(pair)}, vector_type(surface)}},
      {"gradient_norm", {{vector_type(bulk)}, number}},
      {"integral", {{number}, number}},
      {"dn", {{number}, number}},
  };
  return table;
}

/// The type that both fit, if there is one.
std::optional<Type> common_type(const Type& a, const Type& b) {
  if (a.sort == Type::zero || a == b) return b;
  if (b.sort == Type::zero) return a;
  if (a.sort != Type::linear_map || b.sort != Type::linear_map) return std::nullopt;
  if (a.side == Side::any && b.side == b.domain) return b;
  if (b.side == Side::any && a.side == a.domain) return a;
  return std::nullopt;
}

Type sum_type(const Node& node, const std::string& verb) {
  const Type& a = node.args[0]->type;
  const Type& b = node.args[1]->type;
  if (const std::optional<Type> common = common_type(a, b)) return *common;
  const bool forgot_identity =
      (a.is_number() && b.sort == Type::linear_map) || (b.is_number() && a.sort == Type::linear_map);
  node.args[1]->place.fail("cannot " + verb + " " + a.describe() + " and " + b.describe() +
                           (forgot_identity ? "; write I for the identity" : ""));
}

Type product_type(const Node& node) {
  const Type& a = node.args[0]->type;
  const Type& b = node.args[1]->type;
  if (a.sort == Type::zero || b.sort == Type::zero) return zero;
  if (a.is_number()) return b;
  if (b.is_number()) return a;
  if (a.sort == Type::vector)
    node.args[1]->place.fail("cannot multiply " + a.describe() + " by " + b.describe() +
                             "; an operator stands left of its vector");
  if (a.side == Side::any) return b;
  if (b.side == Side::any) return a;
  if (a.domain != b.side) {
    node.args[1]->place.fail(a.describe() + " cannot " + (b.sort == Type::vector ? "act on " : "follow ") +
                             b.describe());
  }
  return {b.sort, a.side, b.domain};
}

Type power_type(const Node& node) {
  const Type& base = node.args[0]->type;
  require_type(*node.args[1], number, "an exponent");
  if (base.is_number()) return number;
  if (base.sort == Type::vector || base.side != base.domain)
    node.args[0]->place.fail(base.describe() + " has no powers");
  return base;
}

void require_count(const Node& node, std::size_t least, std::size_t most) {
  if (node.args.size() >= least && node.args.size() <= most) return;
  const bool comma = node.args.size() > most && node.args[most]->op == Op::number && node.place.source &&
                     node.place.source->text[node.args[most]->place.offset - 1] == ',';
  node.place.fail(node.name + " takes " + (most > least ? "at least " : "") + std::to_string(least) +
                  (least == 1 ? " argument" : " arguments") + ", not " + std::to_string(node.args.size()) +
                  (comma ? "; for a decimal comma write a point, as in 0.5" : ""));
}

/// That of the operator in a product which a literal 0 has made zero, as in t*A0 with t = 0.
Type type_before_zero(const Node& node) {
  if (node.type.sort != Type::zero || node.args.empty()) return node.type;
  const Type last = type_before_zero(*node.args.back());
  return last.is_number() ? type_before_zero(*node.args.front()) : last;
}

Type call_type(const Node& node) {
  if (node.name == "norm") {
    require_count(node, 1, 1);
    return number;
  }
  if (node.name == "sum") {
    require_type(*node.args[1], number, "the start of a sum");
    require_type(*node.args[2], number, "the end of a sum");
    return node.args[3]->type;
  }
  const Function* function = find_function(node.name);
  if (find_generator_function(node.name) != nullptr) {
    require_count(node, 1, 1);
    const Type z = type_before_zero(*node.args[0]);
    if (z == names().at("A0") || z == names().at("B")) return z;
    if (!z.is_number())
      node.args[0]->place.fail(node.name + " takes a number, t*A0 or t*B, not " + z.describe());
    return number;
  }
  const Signature signature = function == nullptr ? signatures().at(node.name)
                                                  : Signature{std::vector<Type>(node.args.size()), number};
  require_count(node, function == nullptr ? signature.args.size() : function->least_args,
                function == nullptr ? signature.args.size() : function->most_args);
  for (std::size_t i = 0; i < node.args.size(); ++i)
    require_type(*node.args[i], signature.args[i], "this argument of " + node.name);
  return signature.result;
}

}  // namespace

std::optional<Type> builtin_name_type(const std::string& name) {
  const auto found = names().find(name);
  return found == names().end() ? std::nullopt : std::optional<Type>(found->second);
}

std::vector<std::string> builtin_names() {
  return transformed(names(), [](const auto& entry) { return entry.first; });
}

const std::vector<std::string>& builtin_functions() {
  static const std::vector<std::string> functions = [] {
    std::vector<std::string> all{"norm", "sum"};
    for (const Function& function : scalar_functions()) all.push_back(function.name);
    for (const auto& entry : signatures()) all.push_back(entry.first);
    for (const GeneratorFunction& function : generator_functions()) {
      if (function.by_model == nullptr) all.push_back(function.name);
    }
    return all;
  }();
  return functions;
}

const Expr& definition_of(const std::string& name) {
  static const std::map<std::string, Expr> resolved = [] {
    std::map<std::string, Expr> all;
    for (const auto& [key, signature] : signatures()) {
      if (signature.definition == nullptr) continue;
      all[key] = resolve_as(parse(signature.definition, "the definition of " + key),
                            {.variables = {{"t", number}}}, signature.result);
    }
    return all;
  }();
  return resolved.at(name);
}

void require_type(const Node& node, const Type& type, const std::string& what) {
  if (common_type(node.type, type) != type)
    node.place.fail(what + " must be " + type.describe() + ", not " + node.type.describe());
}

Type result_type(const Node& node) {
  switch (node.op) {
    case Op::number: return node.value.is_zero() ? zero : number;
    case Op::negate: return node.args[0]->type;
    case Op::add: return sum_type(node, "add");
    case Op::subtract: return sum_type(node, "subtract");
    case Op::multiply: return product_type(node);
    case Op::divide: require_type(*node.args[1], number, "a divisor"); return node.args[0]->type;
    case Op::power: return power_type(node);
    case Op::call: return call_type(node);
    case Op::list:
      for (const Expr& entry : node.args) require_type(*entry, number, "an entry of a list");
      return number;
    case Op::compare:
      if (!sum_type(node, "compare").is_number() && node.name != "==")
        node.place.fail("only numbers have an order; compare norms, or use ==");
      return {Type::condition};
    case Op::constant:
    case Op::name:
    case Op::variable:
    case Op::index:
    case Op::coordinate: break;
  }
  return node.type;
}

}  // namespace windermere
