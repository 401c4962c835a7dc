#include "properties/search/climb.hpp"

#include <algorithm>
#include <cmath>

#include "properties/cases/generator.hpp"

namespace windermere {
namespace {

constexpr long finest_nudge = 22;              // a smooth maximum is then met to 13 digits
constexpr double least_work_of_a_step = 6000;  // so that a cheap claim does not take thousands
constexpr int most_nudges_of_a_size = 3;
constexpr double steep_rise = 1.05;  // over the finer half of the steps, which a smooth maximum does not gain
constexpr long pole_bits = 14;       // a pole at a simple fraction lies this near to the top
// The shares of the budget by which the bold steps, and then the mixtures, must end.
constexpr double bold_share = 0.35;
constexpr double mixing_share = 0.65;
// A basis that is twice as large gains an eighth as much on a smooth maximiser, and as much again on none.
constexpr double unsettled_contraction = 0.8;
constexpr double visible_gain = 0.01;

class Climber {
 public:
  Climber(const Judge& judge, const Case& start, const ClimbOptions& options)
      : judge_(judge), options_(options), top_{start, judge.judge(start)} {
    ascent_.findings.note(judge, top_);
  }

  Ascent run() {
    take_bold_steps(options_.thorough ? bold_share : mixing_share);
    if (options_.thorough && !judge_.space().slots().empty() && !grow_basis()) grow_mixture();
    nudge();
    return ascent_;
  }

 private:
  [[nodiscard]] bool can_go_on(double share) const {
    const bool ended =
        top_.judgement.result == Judgement::violated && !(options_.past_violations && top_.judgement.ratio);
    return !ended && spent_ < share * options_.budget;
  }

  /// Relative, since an earlier top.
  [[nodiscard]] double gain_over(const Judgement& earlier) const {
    return earlier.has_positive_ratio() ? (top_.judgement.height() / earlier.height() - 1).to_double() : 0;
  }

  bool step_to(const Case& wanted) {
    const std::optional<Case> next = judge_.repaired(wanted);
    if (!next || *next == top_.given || std::ranges::find(seen_, *next) != seen_.end()) return false;
    seen_.push_back(*next);
    const Judged judged{*next, judge_.judge(*next, Judge::search, options_.budget)};
    ascent_.findings.note(judge_, judged);
    spent_ += std::max(judged.judgement.work, least_work_of_a_step);
    const bool decides = judged.judgement.result == Judgement::violated &&
                         (top_.judgement.result != Judgement::violated || !judged.judgement.ratio);
    if (!decides && !judged.judgement.worse_than(top_.judgement)) return false;
    top_ = judged;
    return true;
  }

  void take_bold_steps(double share) {
    for (bool moved = true; moved && can_go_on(share);) {
      moved = false;
      std::vector<Case> neighbours = neighbouring_cases(judge_.space(), top_.given);
      for (std::size_t i = 0; i < neighbours.size() && can_go_on(share); ++i) {
        if (!step_to(neighbours[i])) continue;
        moved = true;
        neighbours = neighbouring_cases(judge_.space(), top_.given);
      }
      if (!moved && can_go_on(share)) moved = take_singular_vectors({}).value_or(false);
    }
  }

  /// Whether they helped; nothing if there are none.
  std::optional<bool> take_singular_vectors(BasisRequest request) {
    request.keep_empty = options_.keep_empty;
    double work = mixing_share * options_.budget - spent_;
    const std::optional<Case> best =
        with_singular_vectors(judge_, top_.given, top_.judgement.claim, request, work);
    spent_ += work;
    ascent_.findings.work += work;
    return best ? std::optional(step_to(*best)) : std::nullopt;
  }

  /// False if the claim has no singular vectors.
  bool grow_basis() {
    constexpr long first_size = 6;
    constexpr long last_size = 24;
    std::vector<double> gains;
    for (long size = first_size; size <= last_size && can_go_on(mixing_share); size *= 2) {
      const Judgement before = top_.judgement;
      if (!take_singular_vectors({size})) break;
      // The best mode of a single sample need not be that of a mixture.
      for (long family = 0; family < 3 && size == first_size && can_go_on(mixing_share); ++family)
        take_singular_vectors({size, family});
      gains.push_back(gain_over(before));
    }
    if (gains.size() < 2) return !gains.empty();
    ascent_.unsettled = gains.back();
    if (gains.size() > 2 && gains.back() > std::max(visible_gain, unsettled_contraction * gains.end()[-2]))
      ascent_.findings.doubt = "the ratio keeps rising as the vectors get more modes";
    return true;
  }

  /// Adds one mode after another, and then adjusts their weights.
  void grow_mixture() {
    for (bool moved = true; moved && can_go_on(mixing_share);) {
      const Judgement before = top_.judgement;
      moved = false;
      for (const Case& richer : richer_cases(judge_.space(), top_.given))
        moved = (can_go_on(mixing_share) && step_to(richer)) || moved;
      for (const Rational& factor : {Rational(1, 2), Rational(4, 5), Rational(15, 16)})
        moved = reweigh(factor) || moved;
      ascent_.unsettled = gain_over(before);
    }
  }

  bool reweigh(const Rational& factor) {
    bool moved = false;
    for (const Slot& slot : judge_.space().slots()) {
      for (std::size_t i = 0; i < slot.in(top_.given).size() && slot.in(top_.given).size() > 1; ++i) {
        for (const Rational& change : {factor, Rational(1 / factor)}) {
          Case changed = top_.given;
          Rational& weight = slot.in(changed)[i].coefficient;
          weight = simplest_fraction(weight * change, abs(weight) * (1 - factor) / 8);
          moved = (can_go_on(mixing_share) && step_to(changed)) || moved;
        }
      }
    }
    return moved;
  }

  /// A pattern search in the times and fractions, with ever finer steps.
  void nudge() {
    const CaseSpace& space = judge_.space();
    std::optional<Judgement> halfway;
    long bits = 2;
    for (; bits <= finest_nudge && can_go_on(1); ++bits) {
      if (bits == finest_nudge / 2) halfway = top_.judgement;
      for (std::size_t i = 0; i < space.variables.size(); ++i) {
        if (!space.variables[i].is_number() || space.variables[i].kind == Variable::count) continue;
        if (!nudge_on(i, power_of_two(-bits))) nudge_on(i, -power_of_two(-bits));
      }
    }
    ascent_.unsettled += std::pow(4.0, 2 - bits);
    if (!halfway || 1 + gain_over(*halfway) < steep_rise) return;
    ascent_.findings.doubt = "the ratio rises steeply near the worst case, as it would beside a pole";
    for (std::size_t i = 0; i < space.variables.size(); ++i) {
      Case snapped = top_.given;
      snapped.data[i].number =
          simplest_fraction(snapped.data[i].number, abs(snapped.data[i].number) * power_of_two(-pole_bits));
      if (space.holds(snapped) && top_.judgement.result != Judgement::violated) step_to(snapped);
    }
  }

  bool nudge_on(std::size_t variable, const Rational& step) {
    int steps = 0;
    for (; steps < most_nudges_of_a_size && can_go_on(1); ++steps) {
      const std::optional<Case> next = nudged(judge_.space(), top_.given, variable, step);
      if (!next || !step_to(*next)) break;
    }
    return steps > 0;
  }

  const Judge& judge_;
  ClimbOptions options_;
  Judged top_;
  Ascent ascent_;
  double spent_ = 0;
  std::vector<Case> seen_;
};

}  // namespace

Ascent climb(const Judge& judge, const Case& start, const ClimbOptions& options) {
  return Climber(judge, start, options).run();
}

}  // namespace windermere
