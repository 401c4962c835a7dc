#include "core/schemes/probe.hpp"

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long trace_rate_bits = 240;  // far beyond 1/τ and the highest mode of any probe
/// The two entries of the bulk share an exponent, and A0³ may stand between them.
constexpr double probe_bits = 4 * trace_rate_bits;

}  // namespace

Context ModeProbe::context() { return {.bits = Arithmetic::with_bits(probe_bits).ball_bits()}; }

ModeProbe::Numbers ModeProbe::generic() {
  return {-sqrt(Real(5)), -log(Real(2)), 1 / Real::pi(), sqrt(Real(3))};
}

ModeProbe::ModeProbe(Numbers numbers)
    : GridOperators(Arithmetic::with_bits(probe_bits)), numbers_(std::move(numbers)) {}

Fields ModeProbe::state(const Real& interior, const Real& trace, const Real& surface) const {
  return {block({interior, trace}), block({surface})};
}

BlockMap ModeProbe::leaf(const Leaf& leaf) const {
  const Real t = leaf.t();
  const auto f = [&](const Real& rate) { return leaf.f->value({t * rate}).re; };
  const auto from_surface = [](Block column) {
    return [column = std::move(column)](const Block& y) { return column * repeated(y, 2); };
  };
  const auto times = [](Block factors) {
    return [factors = std::move(factors)](const Block& x) { return factors * x; };
  };
  const auto& [a, b, d, wavenumber] = numbers_;
  const Real trace_rate = -ldexp(Real(1), trace_rate_bits);
  switch (leaf.kind) {
    case Leaf::D0: return from_surface(block({d, 1}));
    case Leaf::W:
      return from_surface(block({d * (exp(t * b) - exp(t * a)) / (b - a), exp(t * b) / (b - trace_rate)}));
    case Leaf::function:
      return times(leaf.from == Space::surface ? block({f(b)}) : block({f(a), f(trace_rate)}));
    case Leaf::L:
    case Leaf::Am:
    case Leaf::dn:
    case Leaf::dense: break;
  }
  throw Undetermined("a probe has no such operator");
}

Block ModeProbe::normal_derivative(const Fields& z) const {
  return block({numbers_.wavenumber * (z.bulk[1] - (z.bulk[0] - numbers_.D0 * z.bulk[1]))});
}

}  // namespace windermere
