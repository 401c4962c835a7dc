#pragma once

#include <string>
#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

/// A built-in function of numbers.
struct Function {
  std::string name;
  std::size_t least_args = 1;
  std::size_t most_args = 1;
  /// Throws `std::domain_error` for arguments that are certainly outside the domain.
  std::function<Scalar(const std::vector<Scalar>&)> value;
  /// False where the function has a kink or a jump.
  bool analytic = true;
  /// Whether a coordinate may stand in its arguments.
  bool pointwise = true;
};

const std::vector<Function>& scalar_functions();
/// Null if there is none of this name.
const Function* find_function(std::string_view name);
/// Whether it is a call of a wave or a staircase, which never settle as their argument grows.
bool oscillates(const Node& node);
/// Whether a minus sign stands in it, or a function that has negative values.
bool may_be_negative(const Expr& x);

/// The value of a literal, of pi or e, or of an arithmetic or function node with these arguments.
/// Throws `OutsideDomain`, or `Undetermined` if the precision cannot tell whether the value exists.
/// Only a root of a ball around zero is given in doubt, with `Trust::assumed`, and never under --certify.
Scalar scalar_operation(const Node& node, const std::vector<Scalar>& args);

/// A function was asked for a value that it does not have, such as log(-1).
class OutsideDomain : public InputError {
 public:
  OutsideDomain(Place at, const std::string& why)
      : InputError(at.describe(why)), place(std::move(at)), cause(why) {}
  Place place;
  std::string cause;
};

}  // namespace windermere
