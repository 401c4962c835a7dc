#include "core/language/expression.hpp"

#include <algorithm>

#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

std::string side_name(Side side) {
  return side == Side::bulk ? "bulk" : side == Side::surface ? "surface" : "pair";
}

unsigned dependence_of(const Node& node) {
  if (node.op == Op::coordinate)
    return node.name == "t" ? on_time : node.name == "u" || node.name == "v" ? on_unknown : on_position;
  if (node.is_call("bulk") || node.is_call("surface")) return 0;
  unsigned depends = node.op == Op::list && node.type.is_number() ? on_position : 0U;
  for (const Expr& arg : node.args) depends |= arg->depends;
  // A shift is no part of the language: the stepper adds one to each kink that it watches.
  const bool of_unknown = node.is_call("integral") || node.is_call("shift") ||
                          (node.is_call("dn") && node.type.is_number() && depends != 0);
  return of_unknown ? depends | on_unknown : depends;
}

bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

}  // namespace

std::string Place::describe(const std::string& message) const {
  if (!source) return message;
  constexpr std::size_t margin = 45;
  const std::string& all = source->text;
  const std::size_t at = std::min(offset, all.size());
  std::size_t first = at;
  while (first > 0 && all[first - 1] != '\n' && (at - first < margin || continues_character(all[first])))
    --first;
  std::size_t last = at;
  while (last < all.size() && all[last] != '\n' && (last - at < margin || continues_character(all[last])))
    ++last;
  std::string line = all.substr(first, last - first);
  std::ranges::replace_if(
      line, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  const std::size_t indent = display_width(all.substr(first, at - first));
  const std::size_t width = display_width(all.substr(at, std::min(length, last - at)));
  return source->origin + ": " + message + "\n    " + line + "\n    " + std::string(indent, ' ') + "^" +
         std::string(width > 1 ? width - 1 : 0, '~');
}

void Place::fail(const std::string& message) const { throw InputError(describe(message)); }

std::string Place::text() const { return source ? source->text.substr(offset, length) : ""; }

std::string Type::describe() const {
  if (complex) return "a complex " + real().describe().substr(real().describe().find(' ') + 1);
  if (is_number()) return "a number";
  if (side == Side::drawn) return sort == vector ? "a vector of H" : "a matrix";
  if (sort == condition) return "a comparison";
  if (sort == vector) return side == Side::pair ? "a pair" : "a " + side_name(side) + " vector";
  if (side == Side::any) return "a multiple of I";
  return "an operator from " + side_name(domain) + " to " + side_name(side);
}

Expr make_node(Node node) {
  node.depends = dependence_of(node);
  node.depth = 1;
  node.size = 1;
  for (const Expr& arg : node.args) {
    node.depth = std::max(node.depth, arg->depth + 1);
    node.size += arg->size;
  }
  if (node.depth > limits::formula_depth) {
    node.place.fail("the expression chains more than " + std::to_string(limits::formula_depth) +
                    " operations, the limit");
  }
  if (node.size > limits::formula_nodes) {
    node.place.fail("the expression grows past the limit of " + std::to_string(limits::formula_nodes) +
                    " parts");
  }
  return std::make_shared<const Node>(std::move(node));
}

Expr make_number(const Rational& value) { return make_node({.op = Op::number, .value = Scalar(value)}); }
Expr make_constant(Scalar value) { return make_node({.op = Op::constant, .value = std::move(value)}); }
Expr make_coordinate(const std::string& name) { return make_node({.op = Op::coordinate, .name = name}); }

Expr make_call(const std::string& name, std::vector<Expr> args) {
  const Place place = args.empty() ? Place() : args.front()->place;
  return make_node({.op = Op::call, .name = name, .args = std::move(args), .place = place});
}

Expr with_args(const Expr& node, std::vector<Expr> args) {
  if (args == node->args) return node;
  Node copy = *node;
  copy.args = std::move(args);
  return make_node(std::move(copy));
}

Expr map_args(const Expr& node, const std::function<Expr(const Expr&)>& map) {
  return with_args(node, transformed(node->args, map));
}

Expr find_node(const Expr& tree, const std::function<bool(const Node&)>& test) {
  if (test(*tree)) return tree;
  for (const Expr& arg : tree->args) {
    if (Expr found = find_node(arg, test)) return found;
  }
  return nullptr;
}

bool mentions(const Expr& tree, std::string_view name) {
  return find_node(tree, [name](const Node& node) {
           return node.name == name &&
                  (node.op == Op::name || node.op == Op::call || node.op == Op::coordinate);
         }) != nullptr;
}

bool uses_variable(const Expr& tree, std::string_view name) {
  return find_node(tree, [name](const Node& node) { return node.op == Op::variable && node.name == name; }) !=
         nullptr;
}

bool uses_index(const Expr& tree, std::string_view name) {
  if (tree->op == Op::index) return tree->name == name;
  if (tree->binds_index() && tree->args[0]->name == name)
    return uses_index(tree->args[1], name) || uses_index(tree->args[2], name);
  return std::ranges::any_of(tree->args, [name](const Expr& arg) { return uses_index(arg, name); });
}

Expr with_index(const Expr& tree, std::string_view name, const Expr& value) {
  if (tree->op == Op::index && tree->name == name) return value;
  const auto replace = [&](const Expr& arg) { return with_index(arg, name, value); };
  if (tree->binds_index() && tree->args[0]->name == name)
    return with_args(tree, {tree->args[0], replace(tree->args[1]), replace(tree->args[2]), tree->args[3]});
  return map_args(tree, replace);
}

}  // namespace windermere
