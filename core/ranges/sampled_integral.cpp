// Fejér's rule on panels. The last Chebyshev coefficients estimate a panel's error, and probes beside its
// ends find the layers that its nodes would miss. The panel with the largest error is halved.

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "core/numbers/quadrature.hpp"
#include "core/ranges/heat_panel.hpp"
#include "core/ranges/ranges.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr double bits_of_a_node = 2.2;  // with a singularity at one panel's distance, a node gains 2.5
constexpr long probe_octaves = 8;       // from one probe to the next
constexpr std::size_t most_integral_panels = 4000;
constexpr long work_share = 8;           // of the work that is left, after which the digits so far must do
constexpr double most_panel_work = 2e6;  // a tenth of a second
constexpr double most_integral_work = 4e7;
constexpr long fewest_bits = 10;  // of an integral whose work has run out
/// Nearer to an end than this share, a term with operators gets its panels by halving, which can stop in
/// time.
constexpr long end_zone_octaves = 6;
constexpr long error_margin = 4;
constexpr std::size_t extrapolated_panels = 24;  // beside a singular end
constexpr long trend_panels = 4;
constexpr double diverging_octaves = 40;  // over which shares must fail to fall

/// On [0, 1], at the points (1 − cos((j + ½)π/n))/2.
struct FejerRule {
  Reals nodes;
  Reals weights;
  Reals barycentric;
  std::array<Reals, 2> last_coefficients;

  explicit FejerRule(long n) {
    Reals cosines;
    for (long j = 0; j < 4 * n; ++j) cosines.push_back(cos_pi_fraction(j, 2 * n));
    for (long j = 1; j < 2 * n; j += 2) {
      nodes.push_back(ldexp(1 - cosines[j], -1));
      Real sum = 1;
      for (long k = 2; k < n; k += 2) sum -= 2 * cosines[j * k % (4 * n)] / (k * k - 1);
      weights.push_back(sum / n);
      barycentric.push_back((j % 4 == 1 ? 1 : -1) * sin_pi_fraction(j, 2 * n));
      for (const long back : {0, 1})
        last_coefficients.at(back).push_back(2 * cosines[j * (n - 1 - back) % (4 * n)] / n);
    }
  }

  [[nodiscard]] Reals interpolation_at(const Real& x) const {
    Reals factors;
    for (std::size_t j = 0; j < nodes.size(); ++j) factors.push_back(barycentric[j] / (x - nodes[j]));
    return scaled(1 / dot(factors, Reals(nodes.size(), 1)), factors);
  }
};

/// Wynn's ε-algorithm: the limit of partial sums whose rests are sums of geometric sequences, with its error.
std::pair<Real, Real> limit_of_sums(Reals column) {
  std::pair<Real, Real> best{column.back(), Real(HUGE_VAL)};
  Reals before(column.size() + 1);
  for (long order = 1; column.size() > 3; ++order) {
    Reals next;
    for (std::size_t n = 0; n + 1 < column.size(); ++n) {
      const Real step = column[n + 1] - column[n];
      if (step.contains_zero()) return order % 2 == 1 ? std::pair(column[n + 1], abs(step).upper()) : best;
      next.push_back(before[n + 1] + 1 / step);
    }
    before = std::exchange(column, std::move(next));
    const Real change =
        (abs(column.back() - column.end()[-2]) + abs(column.back() - column.end()[-3])).upper();
    if (order % 2 == 0 && is_below(change, best.second)) best = {column.back(), change};
  }
  return best;
}

class PanelIntegrator {
 public:
  PanelIntegrator(Evaluator& evaluator, const Node& node, const Real& from, const Real& to)
      : evaluator_(evaluator),
        node_(node),
        algebra_(evaluator.algebra(node)),
        from_(from),
        to_(to),
        bits_(evaluator.sampled_bits()) {
    static Cache<std::pair<long, long>, FejerRule> rules(64);
    const auto nodes = static_cast<long>(static_cast<double>(bits_) / bits_of_a_node) + 2;
    heat_ = HeatEnd::of(evaluator, node);
    rule_ = rules.get({nodes, working_bits()}, [nodes] { return FejerRule(nodes); });
  }

  Parts run() {
    lower_trust(Trust::approximated, "this integral has no closed form here, and is taken from samples");
    const double work_limit =
        context().work + std::min(most_integral_work * std::max(1.0, static_cast<double>(bits_) / 100),
                                  (context().work_limit - context().work) / work_share);
    Reals points = breakpoints(evaluator_, node_, from_.midpoint(), to_.midpoint());
    const bool has_operators = find_node(node_.args[3], [](const Node& part) {
                                 return !part.type.is_number() && part.type.side != Side::drawn;
                               }) != nullptr;
    const auto is_beside = [&](const Real& x, const Real& end) {
      return is_below(abs(x - end), has_operators ? ldexp(to_ - from_, -end_zone_octaves)
                                                  : ldexp(abs(end), -working_bits() / 4));
    };
    points.erase(std::remove_if(points.begin() + 1, points.end() - 1,
                                [&](const Real& x) { return is_beside(x, from_) || is_beside(x, to_); }),
                 points.end() - 1);
    // The first comes last, since its probes depend on the tolerance.
    for (std::size_t i = 1; i + 1 < points.size(); ++i) panels_.push_back(panel(points[i], points[i + 1]));
    panels_.insert(panels_.begin(), panel(points[0], points[1]));
    while (panels_.size() < most_integral_panels && context().work < work_limit) {
      const auto worst = std::ranges::max_element(
          panels_, is_below, [](const Panel& one) { return one.open ? one.error : Real(-1); });
      if (!worst->open || is_below(worst->error, tolerance())) break;
      halve(worst);
    }
    return total();
  }

 private:
  struct Panel {  // NOLINT(bugprone-exception-escape): as for `Parts`
    Real from;
    Real to;
    Parts value;
    Real mass;  ///< about the integral of the norm
    Real error;
    double work = 0;
    bool open = true;  ///< whether it can be halved
  };

  [[nodiscard]] Real size_of(const Parts& x) {
    Real size = evaluator_.norm(x, node_.type);
    if (!size.is_finite())
      throw TooLarge(node_.place.describe(
          "this integral of unbounded operators is out of reach; apply them to a vector inside it"));
    return size;
  }

  [[nodiscard]] Parts combined(const Reals& weights, const std::vector<Parts>& values) const {
    Parts sum;
    for (std::size_t j = 0; j < values.size(); ++j)
      sum = algebra_.add(sum, algebra_.scale(weights[j], values[j]));
    return sum;
  }

  [[nodiscard]] Real tolerance() const {
    Real mass;
    for (const Panel& one : panels_) mass += one.mass;
    return ldexp(mass, -bits_);
  }

  /// What the term does between an end of the range and the first node, beyond the interpolant.
  Real hidden_beside(bool upper, const Real& from, const Real& width, const std::vector<Parts>& values) {
    Real hidden;
    for (long octaves = probe_octaves * 2; octaves < bits_; octaves += probe_octaves) {
      const Real distance = ldexp(Real(1), -octaves);
      const Real x = upper ? 1 - distance : distance;
      const double before = context().work;
      const auto miss = [&] {
        const Parts value = evaluator_.term_at(node_, Scalar(from + width * x));
        return std::optional(size_of(algebra_.subtract(value, combined(rule_->interpolation_at(x), values))));
      };
      const std::optional<Real> missed = computed_or(miss, {});
      if (missed && missed->is_positive())
        hidden += ldexp(missed->lower() * distance * width, probe_octaves / 2);
      // The cost of a heat flow rises as its time falls.
      if (!missed || (context().work - before) * std::exp2(probe_octaves / 2) > most_panel_work) break;
    }
    return hidden;
  }

  Panel panel(const Real& from, const Real& to) {
    const Real width = to - from;
    const double before = context().work;
    if (heat_ && (heat_->is_upper() ? to : from).identical((heat_->is_upper() ? to_ : from_).midpoint())) {
      const auto [value, error] = heat_->panel(evaluator_, width, std::ssize(rule_->nodes) / 2);
      return {from,
              to,
              value,
              size_of(value).upper(),
              error.upper(),
              0,
              context().work - before < most_panel_work};
    }
    const std::vector<Parts> values = transformed(
        rule_->nodes, [&](const Real& x) { return evaluator_.term_at(node_, Scalar(from + width * x)); });
    Panel one{from, to, algebra_.scale(width, combined(rule_->weights, values))};
    one.work = context().work - before;
    one.mass = max(size_of(one.value), width * size_of(values[values.size() / 3])).upper();
    Real noise;
    for (const Reals& weights : rule_->last_coefficients) {
      const Real last = width * size_of(combined(weights, values));
      one.error += last.upper();
      noise += last.radius();
    }
    // One that might not be halved again, with room for a tolerance that still rises.
    const Real passing = ldexp(ldexp(one.mass, -bits_) + tolerance(), probe_octaves);
    for (const bool upper : {false, true}) {
      if (is_below(one.error, max(passing, error_margin * noise)) &&
          (upper ? to : from).identical((upper ? to_ : from_).midpoint()))
        one.error += hidden_beside(upper, from, width, values);
    }
    // A panel must stay well above the rounding of its ends.
    const double least = max(abs(from), abs(to)).log2_magnitude() - static_cast<double>(working_bits()) / 2;
    const bool at_one_end = from.identical(from_.midpoint()) != to.identical(to_.midpoint());
    const bool whole = from.identical(from_.midpoint()) && !at_one_end;
    if (whole) one.work = 0;  // either half may be the dear one
    one.open = (one.work < most_panel_work || (at_one_end && node_.type.is_number())) &&
               is_below(error_margin * noise, one.error) && width.log2_magnitude() > least &&
               (width / (to_ - from_)).log2_magnitude() > -2.0 * static_cast<double>(bits_);
    return one;
  }

  void halve(std::vector<Panel>::iterator whole) {
    const Real middle = ldexp(whole->from + whole->to, -1).midpoint();
    try {
      const bool lower = whole == panels_.begin();
      if (whole->work >= most_panel_work) {
        // Only the cheap half is sampled. The other keeps the error, until the trend of the shares replaces
        // it.
        Panel inner = lower ? panel(middle, whole->to) : panel(whole->from, middle);
        (lower ? whole->to : whole->from) = middle;
        whole->value = algebra_.subtract(whole->value, inner.value);
        whole->mass = ldexp(whole->mass, -1);
        whole->open = inner.work < most_panel_work;
        panels_.insert(lower ? whole + 1 : whole, std::move(inner));
        return;
      }
      Panel second = panel(middle, whole->to);
      *whole = panel(whole->from, middle);
      panels_.insert(whole + 1, std::move(second));
    } catch (const TooLarge&) {
      whole->open = false;
    }
  }

  /// The integral from an end to where the panels are resolved, by the trend of their shares. Each of these
  /// covers one octave of the distance, since halving made them.
  void close_singular_end(bool upper) {
    if (upper) std::ranges::reverse(panels_);
    Panel& last = panels_.front();
    if (!is_below(last.error, tolerance())) {
      const Real end = upper ? last.to : last.from;
      std::vector<Parts> shares;  // from near to far
      Real reach = 2 * (last.to - last.from);
      Parts share;
      for (auto one = panels_.begin() + 1; one != panels_.end() && shares.size() < extrapolated_panels;
           ++one) {
        share = algebra_.add(share, one->value);
        const Real excess = abs((upper ? one->from : one->to) - end) / reach - 1;
        if (excess.log2_magnitude() > -1.0 * static_cast<double>(bits_) / 2) continue;
        shares.push_back(std::exchange(share, {}));
        reach = 2 * reach;
      }
      estimate_rest(last, shares);
    }
    if (upper) std::ranges::reverse(panels_);
  }

  void estimate_rest(Panel& last, const std::vector<Parts>& shares) {
    constexpr double bounded_fall = 0.55;
    constexpr double slowest_fall =
        0.99;  // of a share over an octave; 1/(s log² s) falls less, and never shows its sum
    if (std::ssize(shares) <= trend_panels) return;
    const Real nearest = size_of(shares[0]);
    const double fall =
        nearest.contains_zero()
            ? 0
            : std::pow((nearest / size_of(shares[trend_panels])).to_double(), 1.0 / trend_panels);
    const bool exhausted =
        (last.to - last.from).log2_magnitude() < (to_ - from_).log2_magnitude() - diverging_octaves;
    if (!(fall < slowest_fall) && !exhausted)
      throw TooLarge(
          node_.place.describe("this integral is too dear near an end of its range, and may diverge there"));
    if (!(fall < slowest_fall))
      throw OutsideDomain(node_.place, "this integral seems to diverge at an end of its range");
    // Where the term is unbounded, the samples of the last panel may miss most of it.
    if (fall > bounded_fall) last.error = max(last.error, nearest * Real(fall / (1 - fall)));
    if (!node_.type.is_number() || node_.type.complex) return;
    Reals sums{0};
    for (std::size_t i = shares.size(); i-- > 0;) sums.push_back(sums.back() + complex_of(shares[i]).re);
    const auto [limit, error] = limit_of_sums(sums);
    if (!is_below(error, last.error)) return;
    last.value = {Scalar(limit - sums.back()), {}};
    last.error = error;
  }

  Parts total() {
    for (const bool upper : {false, true}) close_singular_end(upper);
    Parts sum;
    Real error;
    Real mass;
    for (const Panel& one : panels_) {
      sum = algebra_.add(sum, one.value);
      error += error_margin * one.error;
      mass += one.mass;
    }
    if (is_below(ldexp(mass, -fewest_bits), error))
      throw TooLarge(
          node_.place.describe("the term of this integral varies too fast, or is too dear near an end"));
    const Real slip = (from_.radius() + to_.radius()) / (to_ - from_);
    error += mass * (ldexp(Real(1), -bits_) + slip);
    if (node_.type.is_number()) {
      const Complex z = complex_of(sum);
      return parts_of(Complex{widened(z.re, error), node_.type.complex ? widened(z.im, error) : 0});
    }
    if (std::optional<ComplexMatrix> a = matrix_of(sum)) {
      for (Real& entry : a->re.entries()) entry.widen(error);
      for (Real& entry : a->im.entries()) entry.widen(node_.type.complex ? error : 0);
      return parts_of(std::move(*a));
    }
    const Real size = size_of(sum);
    if (error.is_zero()) return sum;
    if (!size.is_positive())
      throw Undetermined(node_.place.describe("this integral cancels to the working precision"));
    return algebra_.fused(algebra_.scale(widened(1, error / size), sum), node_.type);
  }

  Evaluator& evaluator_;
  const Node& node_;
  Algebra algebra_;
  Real from_;
  Real to_;
  long bits_;
  std::shared_ptr<const FejerRule> rule_;
  std::optional<HeatEnd> heat_;
  std::vector<Panel> panels_;  ///< rising
};

}  // namespace

Parts sampled_integral(Evaluator& evaluator, const Node& node, const Real& from, const Real& to) {
  return PanelIntegrator(evaluator, node, from, to).run();
}

}  // namespace windermere
