#include "core/ranges/ranges.hpp"

namespace windermere {

bool is_affine_in(const Expr& node, const std::string& index) {
  if (!uses_index(node, index) || node->op == Op::index) return true;
  const auto& x = node->args;
  if (node->op == Op::negate) return is_affine_in(x[0], index);
  if (node->op == Op::add || node->op == Op::subtract)
    return is_affine_in(x[0], index) && is_affine_in(x[1], index);
  if (node->op == Op::multiply && !uses_index(x[0], index)) return is_affine_in(x[1], index);
  return (node->op == Op::multiply || node->op == Op::divide) && !uses_index(x[1], index) &&
         is_affine_in(x[0], index);
}

Parts integral(Evaluator& evaluator, const Node& node) {
  const Scalar from = evaluator.scalar(node.args[1]);
  const Scalar to = evaluator.scalar(node.args[2]);
  if ((to - from).is_zero() || node.type.sort == Type::zero) return {};
  try {
    if (std::optional<Parts> closed = closed_integral(evaluator, node, from, to)) return *closed;
  } catch (const TooLarge&) {
    throw;
  } catch (const InputError&) {
    // A factor of the closed form may have no value where the term has. If the term has none, its samples
    // tell.
  }
  const Real length = (to - from).ball();
  if (length.contains_zero())
    throw Undetermined(node.place.describe("cannot tell whether this range is empty"));
  if (length.is_positive()) return sampled_integral(evaluator, node, from.ball(), to.ball());
  return evaluator.algebra(node).scale(-1, sampled_integral(evaluator, node, to.ball(), from.ball()));
}

}  // namespace windermere
