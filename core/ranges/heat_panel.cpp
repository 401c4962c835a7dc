#include "core/ranges/heat_panel.hpp"

#include "core/language/types.hpp"
#include "core/numbers/quadrature.hpp"
#include "core/ranges/ranges.hpp"

namespace windermere {
namespace {

constexpr long monomial_bits = 3;  // lost for each node, on the way from values to powers of θ

void collect_factors(const Expr& node, std::vector<Expr>& factors) {
  if (node->op == Op::multiply || node->op == Op::divide) {
    collect_factors(node->args[0], factors);
    if (node->op == Op::multiply) return collect_factors(node->args[1], factors);
    factors.push_back(make_typed(Op::divide, "", {make_number(1), node->args[1]}, node->place));
  } else {
    factors.push_back(node);
  }
}

/// The coefficients of the Chebyshev polynomials T_k(2θ − 1), for k < count.
std::vector<Reals> shifted_chebyshev(long count) {
  std::vector<Reals> all{{1}, {-1, 2}};
  while (std::ssize(all) < count) {
    Reals raised = scaled(4, all.back());
    raised.insert(raised.begin(), 0);
    all.push_back(added(added(raised, scaled(-2, all.back())), scaled(-1, all.end()[-2])));
  }
  return all;
}

}  // namespace

std::optional<HeatEnd> HeatEnd::of(Evaluator& evaluator, const Node& node) {
  if (node.type.sort != Type::vector || node.type.side == Side::drawn ||
      evaluator.model().dimension(Space::bulk) > 0)
    return std::nullopt;
  const std::string& index = node.args[0]->name;
  std::vector<Expr> factors;
  collect_factors(node.args[3], factors);
  const auto heat = std::ranges::find_if(factors, [&index](const Expr& factor) {
    return !factor->type.is_number() && uses_index(factor, index);
  });
  if (heat == factors.end() || !(*heat)->is_call("T0") || !is_affine_in((*heat)->args[0], index))
    return std::nullopt;
  HeatEnd found;
  Expr rest = make_number(1);
  found.post_ = rest;
  for (auto factor = factors.begin(); factor != factors.end(); ++factor) {
    Expr& side = factor < heat && !(*factor)->type.is_number() ? found.post_ : rest;
    if (factor != heat) side = make_typed(Op::multiply, "", {side, *factor}, (*factor)->place);
  }
  if (rest->type.sort != Type::vector) return std::nullopt;
  found.integral_of_rest_ =
      make_typed(Op::call, node.name, {node.args[0], node.args[1], node.args[2], rest}, node.place);
  std::array<Scalar, 2> ends{evaluator.scalar(node.args[1]), evaluator.scalar(node.args[2])};
  if (is_below(ends[1].ball(), ends[0].ball())) std::swap(ends[0], ends[1]);
  const auto time_at = [&](std::size_t end) {
    return evaluator.scalar(with_index((*heat)->args[0], index, make_constant(ends.at(end))));
  };
  found.upper_ = time_at(1).is_zero();
  if (!found.upper_ && !time_at(0).is_zero()) return std::nullopt;
  found.end_ = ends.at(found.upper_ ? 1 : 0);
  found.rate_ = (time_at(found.upper_ ? 0 : 1) / (ends[1] - ends[0])).ball();
  return found.rate_.is_positive() ? std::optional(found) : std::nullopt;
}

std::pair<Parts, Real> HeatEnd::panel(Evaluator& evaluator, const Real& width, long nodes) const {
  const PrecisionScope precision(working_bits() + (monomial_bits * nodes + 63) / 64 * 64);
  const Algebra algebra = evaluator.algebra(*integral_of_rest_);
  const Real length = width.midpoint();
  std::vector<Parts> chebyshev(nodes);
  for (long j = 1; j < 2 * nodes; j += 2) {
    const Real distance = length * ldexp(1 - cos_pi_fraction(j, 2 * nodes), -1);
    const Parts value = evaluator.term_at(
        *integral_of_rest_, Scalar((end_.ball().midpoint() + (upper_ ? -distance : distance)).midpoint()));
    for (long k = 0; k < nodes; ++k)
      chebyshev[k] = algebra.add(
          chebyshev[k], algebra.scale((k == 0 ? 1 : 2) * cos_pi_fraction(j * k, 2 * nodes) / nodes, value));
  }
  const Parts post = evaluator.parts(post_);
  const Symbol z = Complex{rate_ * length} * Symbol::variable();
  const auto flowed = [&](long n, const Parts& v) {
    return algebra.multiply(parts_of(operator_of(Complex{length * factorial(n)} * phi(n + 1, z), Space::bulk,
                                                 integral_of_rest_->place)),
                            v);
  };
  const auto size_of = [&](const Parts& v) {
    return evaluator.norm(algebra.multiply(post, flowed(0, v)), {});
  };
  const Real error = size_of(chebyshev.back()) + size_of(chebyshev.end()[-2]);
  // Coefficients that are only rounding are left out, and with them the dear high powers.
  const double least = evaluator.norm(chebyshev[0], {}).log2_magnitude() -
                       static_cast<double>(working_bits() - monomial_bits * nodes);
  while (chebyshev.size() > 2 && evaluator.norm(chebyshev.back(), {}).log2_magnitude() < least)
    chebyshev.pop_back();
  const std::vector<Reals> monomials = shifted_chebyshev(std::ssize(chebyshev));
  Parts sum;
  for (std::size_t n = 0; n < chebyshev.size(); ++n) {
    Parts v;
    for (std::size_t k = n; k < chebyshev.size(); ++k)
      v = algebra.add(v, algebra.scale(monomials[k][n], chebyshev[k]));
    sum = algebra.add(sum, flowed(static_cast<long>(n), v));
  }
  return {algebra.multiply(post, sum), error};
}

}  // namespace windermere
