#include "properties/open/advice.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/language/resolve.hpp"

namespace windermere {
namespace {

constexpr double least_power = 0.1;  // a factor with a lower power of h counts as fixed
constexpr int sample_digits = 6;
constexpr int most_tests = 3;  // an exponent that fails on a steeper family is corrected by that one

/// The coordinate that escapes, as an expression, and the power of 1/h that it is.
std::pair<std::string, double> scale_of(const CaseSpace& space, const EscapeFamily& family) {
  const auto [index, slope] = family.direction;
  const std::string name = family.branch->name(space, index);
  switch (family.branch->coordinates[index].kind) {
    case Coordinate::time:
    case Coordinate::magnitude:
    case Coordinate::dimension:
    case Coordinate::count: return {name, slope};
    case Coordinate::fraction: {
      const std::string distance =
          distance_from_end(space.variables[family.branch->coordinates[index].variable], slope > 0);
      return {distance == name ? name : "(" + distance + ")", -1};
    }
    case Coordinate::gap: return {"abs(" + name + ")", slope};
    case Coordinate::angular: return {"m", slope};
    case Coordinate::radial: return {"n", slope};
    case Coordinate::size: return {"size", slope};
    case Coordinate::comb:
    case Coordinate::tilt:
    case Coordinate::scale:
    case Coordinate::twist:
    case Coordinate::nearness:
    case Coordinate::grading:
    case Coordinate::shear:
    case Coordinate::weight: break;
  }
  return {"h", -1};
}

std::string law_of(const CaseSpace& space, const EscapeFamily& family) {
  const auto [name, slope] = scale_of(space, family);
  const std::string large = slope < 0 ? "1/" + name : name;
  const Growth& growth = family.growth;
  if (growth.kind == Growth::slow) return "more slowly than any power of log(" + large + ")";
  if (growth.kind == Growth::logarithmic) return power_text("log(" + large + ")", growth.exponent);
  if (growth.kind == Growth::explosive) return "faster than any power of " + large;
  if (growth.kind != Growth::power) return "";
  return power_text(name, growth.exponent / Real(slope)) +
         (growth.times_log ? ", up to a slower factor" : "");
}

/// A variable, or the distance of two, as a user would write it; empty for anything else.
std::string plain_base(const Expr& node) {
  if (node->op == Op::variable || (node->op == Op::name && node->name == "dim")) return node->name;
  const Expr inner = node->is_call("abs") ? node->args[0] : node;
  if (inner->op != Op::subtract || inner->args[0]->op != Op::variable || inner->args[1]->op != Op::variable)
    return "";
  return (inner == node ? "(" : "abs(") + inner->args[0]->name + " - " + inner->args[1]->name + ")";
}

/// A factor base^exponent of a side, which stands in the denominator if the sign is −1.
struct Factor {
  Expr node;
  Expr base;
  Real exponent;
  long sign = 1;
};

void collect_factors(const Expr& node, long sign, Evaluator& evaluator, std::vector<Factor>& factors) {
  if (node->op == Op::multiply || node->op == Op::divide) {
    collect_factors(node->args[0], sign, evaluator, factors);
    collect_factors(node->args[1], node->op == Op::divide ? -sign : sign, evaluator, factors);
    return;
  }
  const bool raised = node->op == Op::power &&
                      !find_node(node->args[1], [](const Node& part) { return part.op == Op::variable; });
  const Expr base = raised || node->is_call("sqrt") ? node->args[0] : node;
  const Real exponent = raised ? evaluator.scalar(node->args[1]).ball() : base == node ? Real(1) : Real(0.5);
  if (!plain_base(base).empty()) factors.push_back({node, base, sign * exponent, sign});
}

Expr with_factor(const Expr& node, const Expr& old_factor, const Expr& new_factor) {
  if (node == old_factor) return new_factor;
  if (node->op != Op::multiply && node->op != Op::divide) return node;
  // An abbreviation that is used twice is one node, and only its first use is meant.
  const Expr first = with_factor(node->args[0], old_factor, new_factor);
  const Expr second =
      first == node->args[0] ? with_factor(node->args[1], old_factor, new_factor) : node->args[1];
  return first == node->args[0] && second == node->args[1] ? node : with_args(node, {first, second});
}

/// A search cannot tell an exponent from its rounding, so a decimal must be known far better than that.
bool is_named(const Real& exponent) {
  constexpr double largest_radius = 1e-5;
  return exponent.is_finite() && (exponent_text(exponent).find('.') == std::string::npos ||
                                  exponent.radius().to_double() < largest_radius);
}

class Adviser {
 public:
  Adviser(const Judge& judge, const std::vector<Case>& starts, const Budget& budget)
      : judge_(judge), claim_(judge.claims().front()), starts_(starts), budget_(budget) {}

  bool mend_exponent(GrowthReport& report, const EscapeFamily& family) {
    const Setting setting = judge_.setting_of(starts_.front());
    Evaluator evaluator(setting);
    std::vector<Factor> factors;
    collect_factors(large(), 1, evaluator, factors);
    for (const Factor& factor : factors) {
      Real exponent = factor.exponent + correction(factor.base, family);
      for (; is_named(exponent) && tests_ < most_tests; ++tests_) {
        const Expr power =
            parse_constant(fmt::format("{}*({})", factor.sign, exponent_text(exponent)), "advice");
        const Search search = searched(
            with_factor(large(), factor.node, make_node({.op = Op::power, .args = {factor.base, power}})));
        if (holds(search)) {
          report.exponent = exponent;
          report.mend =
              fmt::format("With the exponent {} of {} in place of {}, the claim holds.",
                          exponent_text(exponent), plain_base(factor.base), exponent_text(factor.exponent));
          return true;
        }
        exponent = factor.sign * constant_value(power).ball() +
                   (search.is_unbounded() ? correction(factor.base, search.family.value()) : Real::unknown());
      }
    }
    return false;
  }

  void add_factor(GrowthReport& report, const EscapeFamily& family) {
    const Growth growth = family.growth_in(&Judgement::balance);
    const auto [name, slope] = scale_of(judge_.space(), family);
    const Coordinate::Kind kind = family.branch->coordinates[family.direction.coordinate].kind;
    const bool named = kind < Coordinate::angular || kind == Coordinate::dimension;
    if (!named || tests_ >= most_tests || growth.times_log) return;
    const std::string text =
        growth.kind == Growth::power ? power_text(name, growth.exponent / Real(slope))
        : growth.kind == Growth::logarithmic
            ? power_text(slope > 0 ? "(1 + log(" + name + "))" : "(1 + abs(log(" + name + ")))",
                         growth.exponent)
            : "1";
    if (text == "1" || !is_named(growth.exponent / Real(growth.kind == Growth::power ? slope : 1))) return;
    const Expr factor = resolve_as(parse(text, "advice"), judge_.statement().scope, {});
    if (holds(searched(make_node({.op = Op::multiply, .args = {large(), factor}}))))
      report.mend = "With the further factor " + text + " on the larger side, the claim holds.";
  }

 private:
  [[nodiscard]] const Expr& large() const { return judge_.statement().claims[claim_].large; }

  static bool holds(const Search& search) {
    return !search.findings.violation && search.findings.doubt.empty();
  }

  [[nodiscard]] Search searched(const Expr& larger_side) const {
    Statement mended = judge_.statement();
    mended.claims[claim_].large = larger_side;
    return search_bound(Judge(mended, judge_.setup()).of_claim(claim_), starts_, budget_);
  }

  /// What the exponent of the base must gain to stop the growth along a family; unknown if none does.
  [[nodiscard]] Real correction(const Expr& base, const EscapeFamily& family) const {
    const Growth growth = family.growth_in(&Judgement::balance);
    if (growth.kind != Growth::power || growth.times_log || family.near.size() < 2) return Real::unknown();
    Reals values;
    for (auto level = std::prev(family.near.end(), 2); level != family.near.end(); ++level) {
      Case given = level->second.given;
      for (const Slot& slot : judge_.space().slots()) slot.in(given).clear();
      const Setting setting = judge_.setting_of(given);
      Evaluator evaluator(setting);
      judge_.bind(evaluator, setting, given, Judge::follow);
      values.push_back(evaluator.scalar(base).ball());
    }
    const Rational power_of_h = simplest_fraction(last_slope(values), least_power / 10);
    return abs(power_of_h) < least_power ? Real::unknown() : growth.exponent / to_real(power_of_h);
  }

  const Judge& judge_;
  std::size_t claim_;
  const std::vector<Case>& starts_;
  Budget budget_;
  int tests_ = 0;
};

}  // namespace

GrowthReport describe_growth(const CaseSpace& space, const EscapeFamily& family) {
  GrowthReport report{describe(space, family), law_of(space, family)};
  std::map<int, Judged> cases = family.near;
  cases.insert(family.far.begin(), family.far.end());
  const bool by_ratio = cases.rbegin()->second.judgement.has_positive_ratio();
  for (const auto& [depth, judged] : cases) {
    const Real ratio = by_ratio ? judged.judgement.ratio.value_or(0) : judged.judgement.balance;
    if (const Reported sample{ratio, sample_digits}; sample.is_printable())
      report.samples.emplace_back(depth / 2, sample);
  }
  report.of_sides = !by_ratio;
  return report;
}

void advise(GrowthReport& report, const Judge& judge, const EscapeFamily& family,
            const std::vector<Case>& starts, const Budget& budget) {
  const ContextScope scope(Context{});
  Adviser adviser(judge, starts, budget);
  if (!adviser.mend_exponent(report, family)) adviser.add_factor(report, family);
}

}  // namespace windermere
