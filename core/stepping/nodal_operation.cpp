#include "core/stepping/nodal_formula.hpp"

#include <algorithm>

#include "core/kernels/elementary.hpp"
#include "core/language/functions.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

using Result = std::optional<Block>;
using Args = std::vector<NodalValue>;

constexpr double bearable_loss = 16;          // bits, as in the kernels; past it Arb goes from node to node
constexpr long largest_squared_power = 1024;  // the error of repeated squaring grows with the exponent

/// Large entries that meet only small ones leave few digits in a product.
Result product(const Block& a, const Block& b) {
  Block result = a * b;
  if (a.arithmetic().is_double()) return result;
  const bool cancelled = result.log2_magnitude() < a.log2_magnitude() + b.log2_magnitude() - bearable_loss;
  return cancelled ? std::nullopt : Result(std::move(result));
}

Result product(const NodalValue& a, const NodalValue& b) {
  if (const auto* factor = std::get_if<Scalar>(&a)) return factor->ball() * std::get<Block>(b);
  if (const auto* factor = std::get_if<Scalar>(&b)) return factor->ball() * std::get<Block>(a);
  return product(std::get<Block>(a), std::get<Block>(b));
}

Result quotient(const NodalValue& a, const NodalValue& b) {
  if (const auto* divisor = std::get_if<Scalar>(&b))
    return divisor->ball().contains_zero() ? std::nullopt : product(a, Scalar(1 / divisor->ball()));
  const Result inverse = reciprocal(std::get<Block>(b));
  return inverse ? product(a, *inverse) : std::nullopt;
}

Result power(const Block& base, const Scalar& exponent) {
  const long whole = exponent.integer().value_or(0);
  const bool by_squaring = whole != 0 && std::labs(whole) <= largest_squared_power;
  if (by_squaring && whole > 0) return whole_power(base, whole);
  const Result inner = by_squaring ? reciprocal(base) : elementary("log", base);
  if (!inner || exponent.is_zero()) return std::nullopt;
  return by_squaring ? whole_power(*inner, -whole) : elementary("exp", exponent.ball() * *inner);
}

/// max or min of two, as (a + b ± |a − b|)/2 where that loses little.
Result extreme(const Block& a, const Block& b, bool larger) {
  const Block gap = a - b;
  const Result distance = gap.is_zero() ? gap : elementary("abs", gap);
  if (!distance) return std::nullopt;
  Block result = ldexp(larger ? a + b + *distance : a + b - *distance, -1);
  return result.log2_magnitude() < gap.log2_magnitude() - bearable_loss ? std::nullopt
                                                                        : Result(std::move(result));
}

Result by_kernel(const Node& node, const Args& args, const Block& shape) {
  const auto block = [&](std::size_t i) { return spread(args[i], shape.size(), shape.arithmetic()); };
  switch (node.op) {
    case Op::negate: return -shape;
    case Op::add: return block(0) + block(1);
    case Op::subtract: return block(0) - block(1);
    case Op::multiply: return product(args[0], args[1]);
    case Op::divide: return quotient(args[0], args[1]);
    case Op::power:
      return std::holds_alternative<Scalar>(args[1]) ? power(shape, std::get<Scalar>(args[1])) : std::nullopt;
    case Op::call:
      if (args.size() == 2 && (node.name == "max" || node.name == "min"))
        return extreme(block(0), block(1), node.name == "max");
      return elementary(node.name, shape);
    case Op::number:
    case Op::constant:
    case Op::name:
    case Op::variable:
    case Op::index:
    case Op::coordinate:
    case Op::list:
    case Op::compare: break;
  }
  return std::nullopt;
}

/// Whether an entry is so small beside the largest that few of its digits are left.
bool has_faint_entry(const Block& x) {
  const double least = x.log2_magnitude() - bearable_loss;
  const Reals entries = x.reals(x.size());
  return !x.arithmetic().is_double() &&
         std::ranges::any_of(entries, [least](const Real& entry) { return entry.log2_magnitude() < least; });
}

/// Whether the operation magnifies the error of an argument that is near zero.
bool sensitive_at_zero(const Node& node) {
  static const std::vector<std::string> names{"log", "ln",   "log2", "log10", "sqrt",  "cot",
                                              "csc", "coth", "csch", "sign",  "atan2", "besselj"};
  return node.op != Op::call || std::ranges::find(names, node.name) != names.end();
}

Result by_entries(const Node& node, const Args& args, const Block& shape) {
  for (const NodalValue& arg : args) {
    const auto* block = std::get_if<Block>(&arg);
    if (block != nullptr && sensitive_at_zero(node) && has_faint_entry(*block)) return std::nullopt;
  }
  Reals values(shape.size());
  std::vector<Scalar> numbers(args.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t k = 0; k < args.size(); ++k) numbers[k] = value_at_node(args[k], i);
    values[i] = scalar_operation(node, numbers).ball();
  }
  return Block(values, shape.arithmetic());
}

}  // namespace

Block spread(const NodalValue& value, std::size_t size, Arithmetic arithmetic) {
  const auto* number = std::get_if<Scalar>(&value);
  return number != nullptr ? Block::filled(size, number->ball(), arithmetic) : std::get<Block>(value);
}

Scalar value_at_node(const NodalValue& value, std::size_t node) {
  const auto* block = std::get_if<Block>(&value);
  return block != nullptr ? Scalar((*block)[node]) : std::get<Scalar>(value);
}

std::optional<NodalValue> nodal_operation(const Node& node, const Args& args) {
  const auto shape = std::ranges::find_if(args, [](const NodalValue& arg) { return arg.index() == 1; });
  try {
    if (shape == args.end())
      return scalar_operation(node,
                              transformed(args, [](const NodalValue& arg) { return std::get<Scalar>(arg); }));
    Result result = by_kernel(node, args, std::get<Block>(*shape));
    if (!result && node.op != Op::multiply) result = by_entries(node, args, std::get<Block>(*shape));
    if (!result || result->log2_magnitude() == INFINITY) return std::nullopt;
    return result->is_zero() ? NodalValue(Scalar()) : NodalValue(*result);
  } catch (const OutsideDomain&) {
    return std::nullopt;
  } catch (const Undetermined&) {
    return std::nullopt;
  } catch (const NotFinite&) {
    return std::nullopt;
  }
}

}  // namespace windermere
