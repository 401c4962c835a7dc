// From an operator that is a function of one generator to its symbol, and back.

#include "core/operators/operator.hpp"

#include "core/support/context.hpp"

namespace windermere {
namespace {

std::optional<Symbol> symbol_of_leaf(const Leaf& leaf, Space space) {
  if (leaf.from != space) return Symbol();
  if (leaf.kind != Leaf::function || !leaf.f->symbol) return std::nullopt;
  const Symbol& f = *leaf.f->symbol;
  if (leaf.time) return f.after(Complex{leaf.t()} * Symbol::variable());
  if (f.is_real()) return f;
  return leaf.f->imaginary ? Complex{0, Real(-0.5)} * (f - f.conjugated())
                           : Complex{Real(0.5)} * (f + f.conjugated());
}

const Symbol* general_symbol(const Operator& op, bool imaginary) {
  const auto& general = op.leaf().general;
  const bool fits =
      op.kind() == Operator::single && general && general->imaginary == imaginary && general->symbol;
  return fits ? &*general->symbol : nullptr;
}

}  // namespace

std::optional<Symbol> symbol_of(const Operator& op, Space space) {
  charge(4, "this function of an operator");
  if (op.kind() == Operator::identity) return Complex{1};
  if (op.kind() == Operator::single) return symbol_of_leaf(op.leaf(), space);
  if (op.is_zero()) return Symbol();
  if (op.kind() == Operator::adjoint) return std::nullopt;
  if (op.kind() >= Operator::surface_inverse && space == Space::bulk) return Symbol();
  // What acts first comes first, since after a zero the rest may be anything.
  std::optional<Symbol> last = symbol_of(op.parts().back(), space);
  if (!last || (last->is_zero() && op.kind() == Operator::product)) return last;
  if (op.kind() == Operator::scaled) return Complex{op.number().ball()} * *last;
  if (op.kind() == Operator::power) return pow(*last, op.number());
  if (op.kind() == Operator::surface_inverse) return pow(*last, -1);
  if (op.kind() == Operator::surface_function) return std::nullopt;
  const std::optional<Symbol> first = symbol_of(op.parts().front(), space);
  if (!first) return std::nullopt;
  return op.kind() == Operator::sum ? *first + *last : *first * *last;
}

std::optional<Symbol> symbol_of(const ComplexOperator& op, Space space) {
  const Symbol* real = general_symbol(op.re, false);
  const Symbol* imaginary = general_symbol(op.im, true);
  if (real != nullptr && imaginary != nullptr && real->is_same(*imaginary) && op.re.leaf().from == space)
    return *real;
  const std::optional<Symbol> re = symbol_of(op.re, space);
  const std::optional<Symbol> im = re ? symbol_of(op.im, space) : std::nullopt;
  return re && im ? std::optional(*re + Complex{0, 1} * *im) : std::nullopt;
}

ComplexOperator operator_of(const Symbol& f, Space space, const Place& place) {
  if (f.kind() == Symbol::constant)
    return {Scalar(f.number().re) * Leaf::projection(space), Scalar(f.number().im) * Leaf::projection(space)};
  return {{Leaf::of(f, space), place}, f.is_real() ? Operator() : Operator(Leaf::of(f, space, true), place)};
}

}  // namespace windermere
