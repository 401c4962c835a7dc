#include "core/symbols/asymptotic.hpp"

#include <algorithm>

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long widest_gap = 4096;        // of two powers whose terms are kept in one list
constexpr double largest_order = 1e15;   // so that sums of orders stay exact
constexpr double order_rounding = 1e-9;  // of a power that no double holds
constexpr long log_share = 8;            // log(1/w)^m ≤ (8m/e)^m w^(−1/8)
/// Terms up to so many powers above the leading one are never dropped, so that A0 can still act.
constexpr double kept_orders = 4;
constexpr double bits_of_a_kept_order = 48;

/// From below.
double order_of(const Scalar& power) {
  const double order = std::clamp(power.ball().to_double(), -largest_order, largest_order);
  return (power.ball() - Real(order)).is_zero() ? order : order - order_rounding * (1 + std::abs(order));
}

Majorant majorant_of(const Strand& strand, std::size_t first) {
  Real size;
  for (std::size_t p = first; p < strand.terms.size(); ++p) size += abs(strand.terms[p]);
  const double order = order_of(strand.power) + static_cast<double>(first);
  if (strand.logs == 0) return {size.upper(), order};
  return {(size * pow(log_share * strand.logs / exp(Real(1)), strand.logs)).upper(), order - 1.0 / log_share};
}

/// b − a, if that is whole.
std::optional<long> whole_gap(const Scalar& a, const Scalar& b) {
  const Scalar gap = b - a;
  if (gap.ball().log2_magnitude() > std::log2(widest_gap)) return std::nullopt;
  if (gap.exact()) return gap.integer();
  const long nearest = std::lround(gap.ball().to_double());
  if (!(gap.ball() - nearest).contains_zero()) return std::nullopt;
  if (!a.ball().identical(b.ball()))
    lower_trust(Trust::approximated, "two irrational powers are taken as equal");
  return nearest;
}

void strip_zeros(Strand& strand) {
  while (!strand.terms.empty() && strand.terms.back().is_zero()) strand.terms.pop_back();
  const auto first = std::ranges::find_if_not(strand.terms, &Complex::is_zero);
  if (first == strand.terms.begin()) return;
  strand.power = strand.power + (first - strand.terms.begin());
  strand.terms.erase(strand.terms.begin(), first);
}

bool leads(const Strand& a, const Strand& b) {
  const Real gap = (b.power - a.power).ball();
  return gap.contains_zero() ? a.logs > b.logs : gap.is_positive();
}

Majorant majorant_of(const std::vector<Strand>& strands) {
  Majorant sum;
  for (const Strand& strand : strands) sum += majorant_of(strand, 0);
  return sum;
}

}  // namespace

void Majorant::operator+=(const Majorant& other) {
  if (other.size.is_zero()) return;
  size = (size + other.size).upper();
  order = std::min(order, other.order);
}

Majorant operator*(const Majorant& a, const Majorant& b) {
  if (a.size.is_zero() || b.size.is_zero()) return {};
  return {(a.size * b.size).upper(), std::min(a.order + b.order, largest_order)};
}

Asymptotic Asymptotic::term(const Complex& coefficient, const Scalar& power) {
  Asymptotic result;
  result.add({power, 0, {coefficient}});
  return result;
}

void Asymptotic::add(Strand strand) {
  charge(static_cast<double>(10 + 4 * strands.size() + strand.terms.size()), "this expansion");
  for (auto other = strands.begin(); other != strands.end(); ++other) {
    const std::optional<long> gap =
        other->logs == strand.logs ? whole_gap(strand.power, other->power) : std::nullopt;
    if (!gap) continue;
    if (*gap < 0) std::swap(strand, *other);
    const auto shift = static_cast<std::size_t>(std::labs(*gap));
    strand.terms.resize(std::max(strand.terms.size(), shift + other->terms.size()));
    for (std::size_t p = 0; p < other->terms.size(); ++p)
      strand.terms[shift + p] = strand.terms[shift + p] + other->terms[p];
    strands.erase(other);
    break;
  }
  strip_zeros(strand);
  if (!strand.terms.empty()) strands.push_back(std::move(strand));
}

Majorant Asymptotic::majorant() const {
  Majorant sum = majorant_of(strands);
  sum += remainder;
  return sum;
}

Complex Asymptotic::value(const Real& w) const {
  Complex sum;
  for (const Strand& strand : strands) {
    charge(static_cast<double>(20 + 2 * strand.terms.size()), "this expansion");
    Complex polynomial;
    for (std::size_t p = strand.terms.size(); p-- > 0;) polynomial = w * polynomial + strand.terms[p];
    const Real factor = real_power(w, strand.power.ball());
    sum = sum + (strand.logs == 0 ? factor : factor * pow(-log(w), strand.logs)) * polynomial;
  }
  return sum;
}

Asymptotic Asymptotic::rescaled(const Real& factor) const {
  Asymptotic result;
  if (!remainder.size.is_zero())
    result.remainder = {(remainder.size * real_power(factor, Real(remainder.order))).upper(),
                        remainder.order};
  for (Strand strand : strands) {
    Real scale = real_power(factor, strand.power.ball());
    for (Complex& term : strand.terms) term = std::exchange(scale, scale * factor) * term;
    // log(1/w)^m = (log(1/v) + log(1/factor))^m, by the binomial theorem.
    for (long lower = 1; strand.logs >= 0; ++lower) {
      result.add(strand);
      const Real step = strand.logs == 0 ? Real(0) : -log(factor) * strand.logs / lower;
      for (Complex& term : strand.terms) term = step * term;
      --strand.logs;
    }
  }
  return result;
}

Asymptotic Asymptotic::part(bool imaginary) const {
  Asymptotic result{{}, remainder};
  for (Strand strand : strands) {
    for (Complex& term : strand.terms) term = {imaginary ? term.im : term.re};
    result.add(std::move(strand));
  }
  return result;
}

Strand Asymptotic::take_leading() {
  const auto first = std::ranges::min_element(strands, leads);
  Strand leading{first->power, first->logs, {std::exchange(first->terms.front(), {})}};
  strip_zeros(*first);
  if (first->terms.empty()) strands.erase(first);
  return leading;
}

void Asymptotic::drop_cancelled(double last_power) {
  while (!strands.empty()) {
    const Strand& first = *std::ranges::min_element(strands, leads);
    if (!first.terms.front().contains_zero() || order_of(first.power) > last_power) return;
    lower_trust(Trust::assumed,
                "a term that cancels to the working precision at high eigenvalues is taken as zero");
    take_leading();
  }
}

void Asymptotic::trim(double bits) {
  const Majorant whole = majorant_of(strands);
  const double least = whole.size.log2_magnitude() - bits;
  const double first_order = whole.order + kept_orders + bits / bits_of_a_kept_order;
  for (Strand& strand : strands) {
    const double order = order_of(strand.power);
    std::size_t length = strand.terms.size();
    while (length > 0 && order + static_cast<double>(length - 1) >= first_order &&
           abs(strand.terms[length - 1]).log2_magnitude() < least)
      --length;
    remainder += majorant_of(strand, length);
    strand.terms.resize(length);
  }
  std::erase_if(strands, [](const Strand& strand) { return strand.terms.empty(); });
}

Asymptotic operator+(Asymptotic a, const Asymptotic& b) {
  for (const Strand& strand : b.strands) a.add(strand);
  a.remainder += b.remainder;
  return a;
}

Asymptotic operator*(const Asymptotic& a, const Asymptotic& b) {
  Asymptotic result;
  for (const Strand& left : a.strands) {
    for (const Strand& right : b.strands)
      result.add({left.power + right.power, left.logs + right.logs,
                  product_up_to(SIZE_MAX, left.terms, right.terms)});
  }
  if (!a.remainder.size.is_zero()) result.remainder += a.remainder * b.majorant();
  if (!b.remainder.size.is_zero()) result.remainder += b.remainder * majorant_of(a.strands);
  return result;
}

Asymptotic operator*(const Complex& factor, const Asymptotic& a) { return Asymptotic::term(factor) * a; }

}  // namespace windermere
