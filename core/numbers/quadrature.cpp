#include "core/numbers/quadrature.hpp"

#include "core/numbers/arb.hpp"

namespace windermere {

Quadrature gauss_legendre(std::size_t count) {
  Quadrature rule{Reals(count), Reals(count)};
  for (std::size_t i = 0; 2 * i < count; ++i) {
    Real root;
    Real weight;
    arb_hypgeom_legendre_p_ui_root(raw(root), raw(weight), count, i, working_bits() + 16);
    rule.nodes[i] = ldexp(1 - root, -1);
    rule.nodes[count - 1 - i] = ldexp(1 + root, -1);
    rule.weights[i] = rule.weights[count - 1 - i] = ldexp(weight, -1);
  }
  return rule;
}

Real cos_pi_fraction(long numerator, long denominator) {
  fmpq_t fraction;
  fmpq_init(fraction);
  fmpq_set_si(fraction, numerator, denominator);
  Real result;
  arb_cos_pi_fmpq(raw(result), fraction, working_bits());
  fmpq_clear(fraction);
  return result;
}

Real sin_pi_fraction(long numerator, long denominator) {
  return cos_pi_fraction(denominator - 2 * numerator, 2 * denominator);
}

}  // namespace windermere
