#include <algorithm>
#include <bit>
#include <cmath>

#include "properties/search/branch.hpp"
#include "properties/search/climb.hpp"

namespace windermere {
namespace {

constexpr long most_scanned = 1 << 15;
constexpr long most_in_pairs = 32;
// A ratio this far above nine tenths of its octave is a spike, as that of 1/sin(k) at k = 355. The octave
// must have enough counts to tell.
constexpr long spike_factor = 8;
constexpr long shortest_octave = 16;

/// With all times halved, if `where` admits the case only so.
bool make_admissible(const Judge& judge, Case& given, PartialSums& sums) {
  if (judge.admits(given)) return true;
  Case shorter = given;
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    if (judge.space().variables[i].is_time()) shorter.data[i].number /= 2;
  }
  if (shorter == given || !judge.admits(shorter)) return false;
  given = shorter;
  sums.sums.clear();
  return true;
}

/// Spikes that no family meets may be ever higher further out.
bool is_spike(const Judged& top, std::size_t variable, const std::vector<double>& ratios) {
  const auto start = static_cast<long>(std::bit_floor(top.given.data[variable].number.get_num().get_ui()));
  std::vector<double> octave(ratios.begin() + start - 1,
                             ratios.begin() + std::min(2 * start - 1, std::ssize(ratios)));
  std::erase(octave, 0.0);
  if (std::ssize(octave) < shortest_octave) return false;
  std::ranges::sort(octave);
  return octave.back() > spike_factor * octave[octave.size() * 9 / 10];
}

Findings scan_one(const Judge& judge, Case given, std::size_t variable, double budget) {
  PartialSums sums{judge.space().variables[variable].name};
  Findings found;
  std::vector<double> ratios;
  for (long k = 1; k <= most_scanned && found.work < budget && !found.violation; ++k) {
    given.data[variable].number = k;
    ratios.push_back(0);
    found.work += Judge::work_of_admitting;
    if (!make_admissible(judge, given, sums)) continue;
    const Judged judged{given, judge.judge(given, Judge::search, budget, &sums)};
    found.note(judge, judged);
    if (judged.judgement.has_positive_ratio()) ratios.back() = judged.judgement.height().to_double();
    if (judged.judgement.result != Judgement::skipped) found.reach.every_count[sums.count] = k;
  }
  if (found.worst.judgement.has_positive_ratio() && is_spike(found.worst, variable, ratios)) {
    found.doubt = "the ratio has spikes at single values of " + sums.count + ", such as " +
                  found.worst.given.data[variable].number.get_str() + ", and later ones may be higher";
  }
  return found;
}

Findings scan_two(const Judge& judge, Case given, std::size_t first, std::size_t second, double budget) {
  Findings found;
  PartialSums unused;
  // By squares, so that the budget ends both ranges alike.
  for (long larger = 1; larger <= most_in_pairs && found.work < budget && !found.violation; ++larger) {
    for (long smaller = 1 - larger; smaller < larger; ++smaller) {
      given.data[first].number = larger + std::min(smaller, 0L);
      given.data[second].number = larger - std::max(smaller, 0L);
      if (make_admissible(judge, given, unused))
        found.note(judge, {given, judge.judge(given, Judge::search, budget)});
    }
  }
  return found;
}

}  // namespace

Findings scan_time_scales(const Judge& judge, const Case& base, double budget) {
  constexpr long deepest = 64;
  constexpr long stride = 3;  // octaves; a peak such as that of t λ e^(−t λ) is wider
  constexpr int boundary_halvings = 10;
  constexpr BasisRequest basis{6};
  const std::vector<Variable>& variables = judge.space().variables;
  Findings found;
  if (std::ranges::none_of(variables, &Variable::is_time) || judge.space().slots().empty()) return found;
  const auto* mesh = capability<Discretised>(judge.setup().setting.model());
  const double last =
      mesh == nullptr
          ? deepest
          : std::log2(mesh->stiffness() * judge.setup().setting.t_max().ball().to_double()) + 2 * stride;
  const auto at = [&](double depth) {
    Case given = base;
    for (std::size_t i = 0, times = 0; i < variables.size(); ++i) {
      if (variables[i].is_time())
        given.data[i].number =
            Coordinate().moved(1, -depth - static_cast<double>(times++), boundary_halvings);
    }
    return judge.repaired(given);
  };
  for (long turn = 0; static_cast<double>(turn * stride) <= last && found.work < budget && !found.violation;
       ++turn) {
    // Where a condition on the times begins to hold, as a step restriction does, its boundary is the worst.
    auto depth = static_cast<double>(turn * stride);
    const bool begins = turn > 0 && !at(depth - stride);
    for (int halving = 1; begins && halving <= boundary_halvings; ++halving) {
      if (const double nearer = depth - std::ldexp(stride, -halving); at(nearer)) depth = nearer;
    }
    const std::optional<Case> admitted = at(depth);
    double work = budget - found.work;
    const std::optional<Case> best =
        admitted ? with_singular_vectors(judge, *admitted, judge.claims().front(), basis, work)
                 : std::nullopt;
    found.work += admitted ? work : 0;
    if (best && judge.admits(*best)) found.note(judge, {*best, judge.judge(*best, Judge::follow, budget)});
  }
  return found;
}

Findings scan_counts(const Judge& judge, const Case& base, double budget) {
  std::vector<std::size_t> counts;
  for (std::size_t i = 0; i < base.data.size(); ++i) {
    if (judge.space().variables[i].kind == Variable::count) counts.push_back(i);
  }
  const double share = 2 * budget / static_cast<double>(counts.size() * (counts.size() + 1));
  Findings found;
  for (std::size_t i = 0; i < counts.size() && !found.violation; ++i) {
    found.append(scan_one(judge, base, counts[i], share));
    for (std::size_t j = 0; j < i; ++j) found.append(scan_two(judge, base, counts[j], counts[i], share));
  }
  return found;
}

}  // namespace windermere
