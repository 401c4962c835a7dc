#include <algorithm>
#include <cmath>

#include "core/numbers/decimal.hpp"
#include "properties/open/advice.hpp"

namespace windermere {
namespace {

constexpr int fewest_settled = 2;
constexpr int most_settled = 6;  // beyond, a maximiser may stop short of a limit without any sign
constexpr double safety = 10;    // on the gain that is estimated to be left
constexpr int working_digits = 3;
constexpr double rounding = 1e-12;     // by which a value may miss the round number that it stands for
constexpr long unneeded_octaves = 10;  // below the common strength, for a constant that no case needs

/// The strength that some bounds need, over all their cases.
struct Strength {
  Judged worst;
  double unsettled = 0;
  bool rises = false;
  std::optional<Real> limit;

  explicit Strength(const std::vector<Search>& searches) {
    for (const Search& search : searches) {
      if (!search.findings.worst.judgement.worse_than(worst.judgement)) continue;
      worst = search.findings.worst;
      unsettled = search.unsettled;
      limit = search.limit;
      rises = search.rises;
    }
    if (limit && seen().is_positive())
      unsettled = std::max(unsettled, (limit->upper() / seen() - 1).to_double());
  }

  [[nodiscard]] Real seen() const { return worst.judgement.ratio.value_or(0); }
};

Real value_at(const OpenConstant& constant, const Real& strength) {
  if (!constant.lowered) return strength;
  return strength.is_positive() ? 1 / strength : Real(HUGE_VAL);
}

/// A short decimal on the safe side of the constant's value at this strength.
std::string working_value(const OpenConstant& constant, const Real& strength) {
  const Real value = value_at(constant, strength.upper() * Real(1 - rounding));
  return to_decimal(value, working_digits, constant.lowered ? Rounding::down : Rounding::up);
}

ConstantReport report_of(const Judge& judge, const OpenConstant& constant, const Strength& strength) {
  const Judged& worst = strength.worst;
  const auto exact = [&] { return judge.sides(worst.given, worst.judgement.claim, false).values[2]; };
  Real seen = strength.seen().is_positive() ? computed_or(exact, strength.seen()) : 0;
  if (!seen.is_positive()) seen = strength.seen();
  ConstantReport report{
      constant.name, constant.lowered, {value_at(constant, seen), judge.setup().goal.digits}};
  if (!seen.is_positive()) return report;
  const int digits =
      std::clamp(static_cast<int>(-std::log10(safety * strength.unsettled + rounding)), fewest_settled,
                 std::max(fewest_settled, correct_digits(seen, std::min(most_settled, report.best.digits))));
  // A value that is round to all the working digits is shown as that.
  const Real bound = seen.lower() + ldexp(seen, 8 - bits_for_digits(report.best.digits));
  report.settled = {value_at(constant, bound), digits, constant.lowered ? Rounding::up : Rounding::down};
  if (strength.limit && digits < most_settled &&
      correct_digits(*strength.limit, fewest_settled) == fewest_settled)
    report.limit = {value_at(constant, *strength.limit), std::min(most_settled, report.best.digits)};
  report.moves = strength.rises || report.limit;
  return report;
}

}  // namespace

std::vector<ConstantReport> best_constants(const Judge& judge, const std::vector<Search>& searches,
                                           const std::vector<Case>& starts, const Budget& budget) {
  const ContextScope scope(Context{});
  const Strength common(searches);
  OpenConstants constants = judge.constants();
  if (constants.size() == 1) return {report_of(judge, constants[0], common)};
  const Real enough = common.seen().is_positive() ? common.seen() * (1 + Real(common.unsettled)) : 1;
  std::vector<ConstantReport> reports;
  const auto give = [&](std::size_t i, const Real& strength) {
    reports[i].works = working_value(constants[i], strength);
    constants[i].value = parse_decimal(reports[i].works);
  };
  for (const OpenConstant& constant : constants) {
    reports.push_back({constant.name, constant.lowered});
    give(reports.size() - 1, enough);
  }
  for (std::size_t i = 0; i < constants.size(); ++i) {
    OpenConstants others = constants;
    others[i].value.reset();
    const Judge alone = judge.with_constants(others);
    std::vector<Search> own;
    for (const std::size_t claim : judge.claims()) {
      if (alone.is_open(claim)) own.push_back(search_bound(alone.of_claim(claim), starts, budget));
    }
    const auto fails = [](const Search& search) {
      return search.findings.violation || !search.findings.doubt.empty();
    };
    if (own.empty() || std::ranges::any_of(own, fails)) continue;
    const Strength strength(own);
    reports[i] = report_of(alone, others[i], strength);
    for (std::size_t j = 0; j < constants.size(); ++j) {
      if (j != i) reports[i].given.emplace_back(constants[j].name, reports[j].works);
    }
    give(i, strength.seen().is_positive() ? strength.seen() * (1 + Real(strength.unsettled))
                                          : ldexp(enough, -unneeded_octaves));
  }
  return reports;
}

}  // namespace windermere
