// f(A0) on a series: the head by the values of f, and the tail by its expansion.

#include <algorithm>

#include "core/operators/capabilities.hpp"
#include "core/support/context.hpp"
#include "spectral/series/series.hpp"

namespace windermere {
namespace {

constexpr double least_square_integrable = -0.25;  // g_k ~ w^this is the border of L²
constexpr long longest_plain_tail = 1000;
/// The head of a function that swings for ever, for each bit of precision. Its tail is only bounded.
constexpr long swinging_modes_per_bit = 8;
/// Above this order, a flow need only be negligible beside 1 to be dropped without a head.
constexpr double highest_relative_order = 4096;
constexpr double highest_decay = 1e6;
constexpr const char* outside_domain =
    "this vector is not in the domain of this function of A0: the result would have an infinite norm";

/// Lengthens the head to where f has an expansion, and gives that.
Asymptotic expansion_past_head(const Symbol& f, const Real& rate, RadialSeries& x, double bits) {
  const Real lowest = rate * RadialSeries{x.order}.next_eigenvalue();
  Real start = expansion_start(f, lowest, x.order.to_double() <= highest_relative_order);
  for (;; start = 2 * rate * x.next_eigenvalue()) {
    if (is_below(rate * x.next_eigenvalue(), start))
      x.extend(head_length_for(x.order, (start / rate).to_double()));
    const std::optional<Asymptotic> far = expansion_from(f, rate * x.next_eigenvalue(), bits);
    if (!far) continue;
    const bool swings =
        far->remainder.size.log2_magnitude() > far->majorant().size.log2_magnitude() - bits / 2 &&
        far->remainder.order < bits / 4;
    const std::size_t enough = rounded_length(swinging_modes_per_bit * working_bits());
    if (!swings || x.head.size() >= enough || !x.has_tail()) return *far;
    x.extend(enough);
  }
}

void set_tail(RadialSeries& x, Asymptotic whole) {
  whole.drop_cancelled(least_square_integrable);
  const Real base = x.next_eigenvalue();
  x.tail.clear();
  x.rough = {};
  for (Strand& strand : whole.strands) {
    const long first = strand.logs > 0 ? -1 : strand.power.integer().value_or(-1);
    if (first < 0 || first > longest_plain_tail) {
      x.rough.strands.push_back(std::move(strand));
      continue;
    }
    x.tail.resize(first);
    Real scale = pow(base, first);
    for (const Complex& term : strand.terms) x.tail.push_back(std::exchange(scale, scale * base) * term.re);
  }
  x.require_decay(least_square_integrable, outside_domain);
  if (whole.remainder.order < 0)
    throw Undetermined(
        "the dropped modes are too rough to tell whether this vector is in the domain of this function of "
        "A0");
  x.remainder = whole.remainder.size;
  x.decay = static_cast<long>(std::min(whole.remainder.order, highest_decay));
}

}  // namespace

RadialSeries function_of(const Symbol& f, bool imaginary, const Real& rate, RadialSeries x, double bits,
                         double& order) {
  if (x.has_tail() || !x.remainder.is_zero()) {
    try {
      const Asymptotic far = expansion_past_head(f, rate, x, bits).part(imaginary);
      order = far.majorant().order;
      Asymptotic product = far * x.whole_tail();
      product.trim(bits);
      set_tail(x, std::move(product));
    } catch (const NoExpansion& error) {
      if (error.unbounded && x.has_tail()) throw NotInDomain(outside_domain);
      throw TooLarge(std::string(error.what()) + ", so here it acts only on sums of eigenfunctions");
    }
  }
  const auto eigenvalues = spectrum(x.order, x.head.size());
  for (std::size_t k = 0; k < x.head.size(); ++k) {
    if (x.head[k].is_zero()) continue;
    const Complex value = f.value_at_eigenvalue({-rate * eigenvalues->z[k]});
    x.head[k] *= imaginary ? value.im : value.re;
  }
  return x;
}

}  // namespace windermere
