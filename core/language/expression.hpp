#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/numbers/scalar.hpp"
#include "windermere/model.hpp"

namespace windermere {

/// Text that a user typed, and where it came from: "claim.toml:3" or "--let x".
struct Source {
  std::string text;
  std::string origin;
};

/// A stretch of a source, in bytes. Expressions that the program builds have none.
struct Place {
  std::shared_ptr<const Source> source;
  std::size_t offset = 0;
  std::size_t length = 0;

  /// The origin and the message, then the line with a caret under the place.
  [[nodiscard]] std::string describe(const std::string& message) const;
  [[noreturn]] void fail(const std::string& message) const;
  [[nodiscard]] std::string text() const;
};

/// Where a vector lives, or what an operator maps from or to. `drawn` is the space H of arbitrary
/// matrices, and `any` belongs to multiples of I.
enum class Side { bulk, surface, pair, drawn, any };
inline Side side_of(Space space) { return space == Space::bulk ? Side::bulk : Side::surface; }

struct Type {
  /// `zero` is the literal 0, which fits any type.
  enum Sort { scalar, zero, vector, linear_map, condition };
  Sort sort = scalar;
  Side side = Side::any;    ///< of a vector, or of an operator's values
  Side domain = Side::any;  ///< of an operator
  bool complex = false;     ///< whether i stands in it, outside every norm and real part

  bool operator==(const Type& other) const = default;
  [[nodiscard]] bool is_number() const { return sort == scalar || sort == zero; }
  [[nodiscard]] Type real() const { return {sort, side, domain}; }
  [[nodiscard]] std::string describe() const;
};

enum class Op {
  number,      ///< a literal
  constant,    ///< a value computed at the working precision
  name,        ///< built in, or not yet resolved
  variable,    ///< of a statement
  index,       ///< of a sum, product, integral or supremum
  coordinate,  ///< of a formula: a position, t, u or v
  call,
  list,  ///< one entry for each edge, vertex or component; outside a formula, a vector or matrix of H
  negate,
  add,
  subtract,
  multiply,
  divide,
  power,
  compare,  ///< `name` is the relation
};

/// What the value of a formula changes with.
enum Dependence : unsigned { on_position = 1U, on_time = 2U, on_unknown = 4U };

struct Node;
using Expr = std::shared_ptr<const Node>;

struct Node {
  Op op = Op::number;
  std::string name;
  std::vector<Expr> args;
  Place place;
  Scalar value;
  Type type;

  // Set by `make_node`.
  unsigned depends = 0;
  int depth = 1;
  long size = 1;

  [[nodiscard]] bool is_call(std::string_view function) const { return op == Op::call && name == function; }
  /// Whether it is a call with the arguments (index, first, last, term).
  [[nodiscard]] bool binds_index() const {
    return is_call("sum") || is_call("product") || is_call("integrate") || is_call("sup");
  }
};

/// Completes a node. Throws if the tree grows past the limits.
Expr make_node(Node node);
Expr make_number(const Rational& value);
Expr make_constant(Scalar value);
Expr make_coordinate(const std::string& name);
Expr make_call(const std::string& name, std::vector<Expr> args);
Expr with_args(const Expr& node, std::vector<Expr> args);
/// The node with each argument mapped.
Expr map_args(const Expr& node, const std::function<Expr(const Expr&)>& map);

/// The first node of the tree that passes the test, or null.
Expr find_node(const Expr& tree, const std::function<bool(const Node&)>& test);
/// Whether the tree uses this built-in name or function.
bool mentions(const Expr& tree, std::string_view name);
bool uses_variable(const Expr& tree, std::string_view name);
/// Whether the index stands in it, outside the calls that bind it anew.
bool uses_index(const Expr& tree, std::string_view name);
/// With the index replaced there.
Expr with_index(const Expr& tree, std::string_view name, const Expr& value);

}  // namespace windermere
