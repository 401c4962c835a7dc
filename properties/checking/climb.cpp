#include "properties/checking/climb.hpp"

#include <algorithm>

#include "properties/cases/generator.hpp"

namespace windermere {
namespace {

constexpr long finest_nudge = 22;  // a smooth maximum is then met to 13 digits
constexpr long most_cases = 600;
constexpr int most_nudges_of_a_size = 3;
constexpr double steep_rise = 1.05;  // over the finer half of the steps, which a smooth maximum does not gain
constexpr long pole_bits =
    14;  // a pole at a simple fraction lies this near to the top, and is then met exactly

class Climber {
 public:
  Climber(const Judge& judge, Judged start, double budget)
      : judge_(judge), ascent_{std::move(start)}, budget_(budget) {}

  Ascent run() {
    // Half of the budget is kept for the fine steps.
    for (bool moved = true; moved && can_go_on(budget_ / 2);) {
      moved = false;
      std::vector<Case> neighbours = neighbouring_cases(judge_.space(), ascent_.top.given);
      for (std::size_t i = 0; i < neighbours.size() && can_go_on(budget_ / 2); ++i) {
        if (!step_to(neighbours[i])) continue;
        moved = true;
        neighbours = neighbouring_cases(judge_.space(), ascent_.top.given);
      }
      if (!moved && can_go_on(budget_ / 2)) moved = take_singular_vectors();
    }
    nudge();
    return ascent_;
  }

 private:
  [[nodiscard]] bool can_go_on(double limit) const {
    return ascent_.top.judgement.result != Judgement::violated && spent_ < limit &&
           static_cast<double>(ascent_.cases) < most_cases * limit / budget_;
  }

  bool step_to(const Case& wanted) {
    const std::optional<Case> next = judge_.repaired(wanted);
    if (!next || *next == ascent_.top.given || std::ranges::find(seen_, *next) != seen_.end()) return false;
    seen_.push_back(*next);
    const Judgement judgement = judge_.judge(*next);
    spent_ += judgement.work;
    ascent_.cases += judgement.result == Judgement::skipped ? 0 : 1;
    if (judgement.result != Judgement::violated && !judgement.worse_than(ascent_.top.judgement)) return false;
    ascent_.top = {*next, judgement};
    return true;
  }

  bool take_singular_vectors() {
    spent_ += 8 * ascent_.top.judgement.work;
    const std::optional<Case> best =
        with_singular_vectors(judge_, ascent_.top.given, ascent_.top.judgement.claim);
    return best && step_to(*best);
  }

  /// A pattern search in the times and fractions, with ever finer steps.
  void nudge() {
    const CaseSpace& space = judge_.space();
    std::optional<Real> halfway;
    for (long bits = 2; bits <= finest_nudge && can_go_on(budget_); ++bits) {
      if (bits == finest_nudge / 2) halfway = ascent_.top.judgement.ratio;
      for (std::size_t i = 0; i < space.variables.size(); ++i) {
        if (space.variables[i].is_vector() || space.variables[i].kind == Variable::count) continue;
        if (!nudge_on(i, power_of_two(-bits))) nudge_on(i, -power_of_two(-bits));
      }
    }
    const std::optional<Real>& top = ascent_.top.judgement.ratio;
    if (!halfway || !top || (*top - Real(steep_rise) * *halfway).is_negative()) return;
    ascent_.levelled_off = false;
    for (std::size_t i = 0; i < space.variables.size(); ++i) {
      Case snapped = ascent_.top.given;
      snapped.data[i].number =
          simplest_fraction(snapped.data[i].number, snapped.data[i].number * power_of_two(-pole_bits));
      if (space.holds(snapped) && ascent_.top.judgement.result != Judgement::violated) step_to(snapped);
    }
  }

  bool nudge_on(std::size_t variable, const Rational& step) {
    int steps = 0;
    for (; steps < most_nudges_of_a_size && can_go_on(budget_); ++steps) {
      const std::optional<Case> next = nudged(judge_.space(), ascent_.top.given, variable, step);
      if (!next || !step_to(*next)) break;
    }
    return steps > 0;
  }

  const Judge& judge_;
  Ascent ascent_;
  double budget_;
  double spent_ = 0;
  std::vector<Case> seen_;
};

}  // namespace

Ascent climb(const Judge& judge, Judged start, double budget) {
  return Climber(judge, std::move(start), budget).run();
}

}  // namespace windermere
