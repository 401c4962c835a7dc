#include "core/language/types.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/language/functions.hpp"
#include "core/language/generator_functions.hpp"
#include "core/language/resolve.hpp"
#include "core/support/limits.hpp"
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
                                                 {"i", {.complex = true}},
                                                 {"dim", number},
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
  };
  return table;
}

/// The type that both fit, if there is one.
std::optional<Type> common_type(const Type& a, const Type& b) {
  if (a.complex || b.complex) return common_type(a.real(), b.real());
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

/// Real or complex.
void require_shape(const Node& node, const Type& type, const std::string& what) {
  if (common_type(node.type, type) != type)
    node.place.fail(what + " must be " + type.describe() + ", not " + node.type.describe());
}

Type power_type(const Node& node) {
  const Type base = type_before_zero(*node.args[0]);
  require_shape(*node.args[1], number, "an exponent");
  if (base.sort == Type::linear_map && base.side == base.domain) return base;
  if (!node.args[0]->type.is_number()) node.args[0]->place.fail(base.describe() + " has no powers");
  return number;
}

void require_count(const Node& node, std::size_t least, std::size_t most) {
  if (node.args.size() >= least && node.args.size() <= most) return;
  const bool comma = node.args.size() > most && node.args[most]->op == Op::number && node.place.source &&
                     node.place.source->text[node.args[most]->place.offset - 1] == ',';
  node.place.fail(node.name + " takes " + (most > least ? "at least " : "") + std::to_string(least) +
                  (least == 1 ? " argument" : " arguments") + ", not " + std::to_string(node.args.size()) +
                  (comma ? "; for a decimal comma write a point, as in 0.5" : ""));
}

/// The functions whose types follow from those of their arguments, with the number of these.
const std::map<std::string, std::size_t>& generic_functions() {
  static const std::map<std::string, std::size_t> table{
      {"norm", 1}, {"max_norm", 1}, {"inner", 2}, {"adjoint", 1}, {"dn", 1},        {"re", 1}, {"im", 1},
      {"conj", 1}, {"phi", 2},      {"sum", 4},   {"product", 4}, {"integrate", 4}, {"sup", 4}};
  return table;
}

Type function_type(const Node& node) {
  if (node.name == "phi") require_type(*node.args[0], number, "the index of phi");
  const Type z = type_before_zero(*node.args.back());
  if (z.is_number()) return number;
  if (z.sort != Type::linear_map || z.side != z.domain) {
    node.args.back()->place.fail(node.name + " takes a number, or an operator from a space to itself, not " +
                                 z.describe());
  }
  return z;
}

Type range_type(const Node& node) {
  require_type(*node.args[1], number,
               "the start of " + std::string(node.name == "sum" ? "a sum" : "this range"));
  require_type(*node.args[2], number,
               "the end of " + std::string(node.name == "sum" ? "a sum" : "this range"));
  const Node& term = *node.args[3];
  if (node.name == "sup") require_type(term, number, "the term of sup");
  if (node.name != "product") return term.type;
  if (term.type.sort == Type::vector || term.type.side != term.type.domain)
    term.place.fail("a product takes numbers, or operators from a space to itself, not " +
                    term.type.describe());
  return term.type.is_number() ? number : term.type;
}

Type generic_type(const Node& node) {
  const std::size_t count = generic_functions().at(node.name);
  require_count(node, count, count);
  if (node.binds_index()) return range_type(node);
  if (node.name == "phi") return function_type(node);
  const Node& first = *node.args[0];
  const Type& x = first.type;
  if (node.name == "adjoint" && x.sort == Type::vector)
    first.place.fail("adjoint takes an operator, not " + x.describe() +
                     "; for a product of vectors write inner(x, y)");
  if (node.name == "adjoint") return {x.sort, x.domain, x.side};
  if (node.name == "re" || node.name == "im" || node.name == "conj") return x;
  if (node.name == "dn") {
    if (x.sort == Type::zero || first.depends != 0) return x;
    if ((x.side != Side::bulk && x.side != Side::any) || x.is_number())
      first.place.fail("dn takes a bulk vector, or an operator into the bulk, not " + x.describe());
    return {x.sort, Side::surface, x.side == Side::any ? Side::bulk : x.domain};
  }
  for (const Expr& arg : node.args) {
    if (node.name != "norm" && arg->type.sort != Type::vector && arg->type.sort != Type::zero)
      arg->place.fail(node.name + " takes a vector, not " + arg->type.describe());
  }
  if (node.name == "inner") sum_type(node, "take the inner product of");
  return number;
}

Type call_type(const Node& node) {
  if (generic_functions().contains(node.name)) return generic_type(node);
  if (is_operator_function(node.name)) {
    require_count(node, 1, 1);
    return function_type(node);
  }
  const Function* function = find_function(node.name);
  const Signature signature = function == nullptr ? signatures().at(node.name)
                                                  : Signature{std::vector<Type>(node.args.size()), number};
  require_count(node, function == nullptr ? signature.args.size() : function->least_args,
                function == nullptr ? signature.args.size() : function->most_args);
  static const std::set<std::string> take_complex{"abs", "pair", "first", "second", "block", "gradient_norm"};
  for (std::size_t i = 0; i < node.args.size(); ++i) {
    (take_complex.contains(node.name) ? require_shape : require_type)(*node.args[i], signature.args[i],
                                                                      "this argument of " + node.name);
  }
  return signature.result;
}

/// In a formula a list is a number. Outside, it is a vector of H, and a list of those is a matrix by its
/// rows.
Type list_type(const Node& node) {
  const bool literal = node.type.side == Side::drawn;
  const bool rows = literal && node.args[0]->op == Op::list;
  for (const Expr& entry : node.args) {
    if (!rows) (literal ? require_shape : require_type)(*entry, number, "an entry of a list");
    if (rows &&
        (entry->op != Op::list || entry->type.sort != Type::vector || entry->args.size() != node.args.size()))
      entry->place.fail("a matrix is square: each row must be a list of " + std::to_string(node.args.size()) +
                        " numbers");
  }
  if (literal && node.args.size() > limits::matrix_size)
    node.place.fail("the list is longer than the limit of " + std::to_string(limits::matrix_size));
  return rows ? operator_type(Side::drawn, Side::drawn) : literal ? vector_type(Side::drawn) : number;
}

/// Whether it is real or complex is left open.
Type shape_of(const Node& node) {
  switch (node.op) {
    case Op::number: return node.value.is_zero() ? zero : number;
    case Op::negate: return node.args[0]->type;
    case Op::add: return sum_type(node, "add");
    case Op::subtract: return sum_type(node, "subtract");
    case Op::multiply: return product_type(node);
    case Op::divide: require_shape(*node.args[1], number, "a divisor"); return node.args[0]->type;
    case Op::power: return power_type(node);
    case Op::call: return call_type(node);
    case Op::list: return list_type(node);
    case Op::compare:
      if (!sum_type(node, "compare").is_number() && node.name != "==")
        node.place.fail("only numbers have an order; compare norms, or use ==");
      if ((node.args[0]->type.complex || node.args[1]->type.complex) && node.name != "==")
        node.place.fail("complex numbers have no order; compare re() or abs(), or use ==");
      return {Type::condition};
    case Op::constant:
    case Op::name:
    case Op::variable:
    case Op::index:
    case Op::coordinate: break;
  }
  return node.type;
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
    std::vector<std::string> all =
        transformed(generic_functions(), [](const auto& entry) { return entry.first; });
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

bool is_operator_function(const std::string& name) {
  static const std::set<std::string> elementary{"log", "ln", "sqrt", "sin", "cos", "sinh", "cosh", "phi"};
  return elementary.contains(name) || find_generator_function(name) != nullptr;
}

Type type_before_zero(const Node& node) {
  if (node.type.sort != Type::zero || node.args.empty()) return node.type;
  const Type last = type_before_zero(*node.args.back());
  return last.is_number() ? type_before_zero(*node.args.front()) : last;
}

void require_type(const Node& node, const Type& type, const std::string& what) {
  require_shape(node, type, what);
  if (node.type.complex) node.place.fail(what + " must be real, and is " + node.type.describe());
}

Type result_type(const Node& node) {
  static const std::set<std::string> real_valued{"abs", "re", "im", "norm", "gradient_norm", "max_norm"};
  if (node.args.empty()) return shape_of(node);
  Type type = shape_of(node).real();
  type.complex = type.sort != Type::zero && type.sort != Type::condition &&
                 !(node.op == Op::call && real_valued.contains(node.name)) &&
                 std::ranges::any_of(node.args, [](const Expr& arg) { return arg->type.complex; });
  return type;
}

Expr make_typed(Op op, const std::string& name, std::vector<Expr> args, const Place& place) {
  Node node{.op = op, .name = name, .args = std::move(args), .place = place};
  node.type = result_type(node);
  return make_node(std::move(node));
}

}  // namespace windermere
