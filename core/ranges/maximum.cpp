// The supremum of a number over an interval: samples that close in where the term bends, and a golden-section
// search at each peak that may win.

#include <algorithm>
#include <map>

#include "core/numbers/peak.hpp"
#include "core/ranges/ranges.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr long first_cells = 8;
constexpr double off_centre = 0.4375 + 0x1p-7;  // of a cell, so that no wave stands still on the samples
constexpr long end_octaves = 5;                 // from one probe beside an end to the next
constexpr long calm_bits = 5;     // a cell whose bend is this far below the range of the values is resolved
constexpr long hidden_bends = 4;  // by so many bends the term may exceed its samples in a cell
constexpr long pole_bits = 300;   // a peak that is narrower still counts as a pole
constexpr std::size_t most_sup_samples = 40'000;

class RangeMaximiser {
 public:
  RangeMaximiser(Evaluator& evaluator, const Node& node, Scalar from, const Scalar& to)
      : evaluator_(evaluator),
        node_(node),
        from_(std::move(from)),
        length_(to - from_),
        bits_(evaluator.sampled_bits()) {}

  Real run() {
    lower_trust(Trust::approximated, "a supremum over an interval is taken from samples");
    const Real start = from_.ball().midpoint();
    // At a simple fraction, a term may have a value of its own, as sign has at 0.
    for (const Real& point : breakpoints(evaluator_, node_, start, (start + length_.ball()).midpoint())) {
      const Rational share = std::clamp<Rational>(to_rational((point - start) / length_.ball()), 0, 1);
      const Rational simple = simplest_fraction(share, power_of_two(-bits_));
      sample(simple.get_den() < power_of_two(bits_ / 4) ? simple : share);
    }
    for (long cell = 0; cell <= first_cells; ++cell) sample(Rational(cell) / first_cells);
    const std::vector<Rational> first = transformed(values_, [](const auto& entry) { return entry.first; });
    for (std::size_t i = 0; i + 1 < first.size(); ++i) resolve(first[i], first[i + 1]);
    for (const bool upper : {false, true}) probe_end(upper);
    if (values_.empty()) throw Undetermined(node_.place.describe("the term of this supremum has no value"));
    Real best = highest_;
    const std::vector<std::pair<Rational, Real>> all(values_.begin(), values_.end());
    for (std::size_t i = 1; i + 1 < all.size(); ++i) {
      const Real drop = all[i].second - min(all[i - 1].second, all[i + 1].second);
      if (is_below(all[i].second, max(all[i - 1].second, all[i + 1].second)) || !drop.is_positive()) continue;
      if (!is_below(all[i].second + hidden_bends * drop, best)) {
        const Real top = climb_peak([this](const Rational& share) { return *sample(share); },
                                    {all[i - 1].first, all[i].first, all[i + 1].first}, bits_);
        const char* pole =
            "the term of this supremum seems to have a pole, or a value of its own at one point";
        if (!top.is_finite() && bits_ > pole_bits) throw OutsideDomain(node_.place, pole);
        if (!top.is_finite()) throw Undetermined(node_.place.describe(pole));
        best = max(best, top);
      }
    }
    return max(best, highest_);
  }

 private:
  /// At a share of the range. Only at an end may the term have no value, as 1/s or A0 T0(s) has none.
  const Real* sample(const Rational& share) {
    if (const auto found = values_.find(share); found != values_.end()) return &found->second;
    if (values_.size() > most_sup_samples)
      throw TooLarge(node_.place.describe("the term of this supremum varies too fast"));
    const auto compute = [&] {
      return std::optional(complex_of(evaluator_.term_at(node_, from_ + Scalar(share) * length_)).re);
    };
    const std::optional<Real> value = share == 0 || share == 1 ? computed_or(compute, {}) : compute();
    if (!value) return nullptr;
    highest_ = values_.empty() ? *value : max(highest_, *value);
    lowest_ = values_.empty() ? *value : min(lowest_, *value);
    return &(values_[share] = *value);
  }

  void resolve(const Rational& left, const Rational& right) {
    const Rational middle = left + Rational(off_centre) * (right - left);
    const Real& value = *sample(middle);
    const auto a = values_.find(left);
    const auto b = values_.find(right);
    if (a == values_.end() || b == values_.end() || right - left < power_of_two(-bits_)) return;
    const Real bend = abs(value - a->second - Real(off_centre) * (b->second - a->second));
    if (!(bend - ldexp(highest_ - lowest_, -calm_bits) - ldexp(abs(highest_), -bits_)).is_positive()) return;
    if (is_below(max(value, max(a->second, b->second)) + hidden_bends * bend, highest_)) return;
    resolve(left, middle);
    resolve(middle, right);
  }

  /// Nears an end until the term is linear there, and then in ever longer leaps.
  void probe_end(bool upper) {
    constexpr double linear_slack = 0.125;  // octaves
    const auto at_end = values_.find(upper ? 1 : 0);
    std::optional<Real> before;
    Real change;
    long stride = end_octaves;
    for (long octaves = 2 * end_octaves; octaves < working_bits(); octaves += stride) {
      const Rational distance = power_of_two(-octaves);
      const Real* value = computed_or([&] { return sample(upper ? 1 - distance : distance); }, nullptr);
      if (value == nullptr) break;
      if (at_end == values_.end()) {
        change = *value - before.value_or(*value);
        before = *value;
        continue;
      }
      const Real gap = *value - at_end->second;
      const double order = before ? (*before / gap).log2_magnitude() / static_cast<double>(stride) : 0;
      if (gap.contains_zero() ||
          (order > 1 - linear_slack && std::abs(order - std::round(order)) < linear_slack))
        stride *= 2;
      before = gap;
    }
    if (at_end != values_.end() || !before) return;
    // The supremum may be a limit, or infinite.
    if (!change.is_positive()) return;
    if (is_below(ldexp(abs(*before), -calm_bits), change))
      throw Undetermined(
          node_.place.describe("the term of this supremum seems to be unbounded at an end of its range"));
    highest_ = max(highest_, widened(*before, hidden_bends * change));
  }

  Evaluator& evaluator_;
  const Node& node_;
  Scalar from_;
  Scalar length_;
  long bits_;
  std::map<Rational, Real> values_;  ///< by the share of the range
  Real highest_;
  Real lowest_;
};

}  // namespace

Real supremum_over(Evaluator& evaluator, const Node& node) {
  const Scalar from = evaluator.scalar(node.args[1]);
  const Scalar to = evaluator.scalar(node.args[2]);
  const Real length = (to - from).ball();
  if (length.is_zero()) return complex_of(evaluator.term_at(node, from)).re;
  if (length.is_negative()) node.place.fail("the range of this supremum is empty: it ends before it starts");
  if (!length.is_positive())
    throw Undetermined(node.place.describe("cannot tell whether this range is empty"));
  return RangeMaximiser(evaluator, node, from, to).run();
}

}  // namespace windermere
