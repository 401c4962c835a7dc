// A (1 + 1) evolution strategy in the entries of the drawn matrices and in the numbers beside them. Its step
// grows after a success and shrinks after a failure. Short climbs in each small dimension pick where to go
// on.

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/support/parallel.hpp"
#include "properties/cases/dice.hpp"
#include "properties/cases/generator.hpp"
#include "properties/search/climb.hpp"

namespace windermere {
namespace {

constexpr long entry_bits = 24;
constexpr long widest_octaves = 24;   // of an entry or a number; profiles go further
constexpr double first_octaves = -1;  // of the step
constexpr double finest_octaves = -14;
constexpr double gain_of_a_success = 0.6;  // in octaves; the step settles where one move in five succeeds
constexpr double least_work_of_a_move = 2500;
constexpr double least_gain_of_a_move = 1e-10;
constexpr std::array<std::size_t, 8> restart_dimensions{2, 2, 2, 2, 3, 3, 3, 4};
constexpr std::uint64_t draws_for_a_start = 400;
constexpr int compared_starts = 6;
constexpr double short_share = 0.6;  // of the work, for all the short climbs
constexpr std::size_t long_climbs = 2;
constexpr int most_prolongations = 3;
constexpr double unsettled_gain = 0.05;  // in a stretch of the climb as long as all that went before
constexpr long further_stretches = 8;    // with such a gain, which an explicit constant must leave room for
/// Over the worst drawn case. Only the bits of the entries stop such a climb.
constexpr long soaring_factor = 32;
constexpr double highest_octaves = 256;  // of a ratio; from there on the profiles take over
constexpr long far_octaves = 10;
constexpr int far_starts = 60;  // few of the drawn sizes suit such numbers
constexpr std::size_t remembered_tops = 16;

bool escapes(const Variable& variable) {
  return variable.kind == Variable::count || variable.kind == Variable::time ||
         variable.kind == Variable::instant || variable.is_magnitude();
}

class Evolution {
 public:
  Evolution(const Judge& judge, std::uint64_t number)
      : judge_(judge), space_(judge.space()), number_(number), dice_(rc::Random::Key{{number, 0, 0, 0}}) {}

  void offer(const Case& wanted) {
    const std::optional<Case> given = judge_.repaired(with_held_numbers(wanted));
    spent_ += least_work_of_a_move;
    findings_.work += least_work_of_a_move;
    if (!given) return;
    const Judged judged{*given, judge_.judge(*given, Judge::search, Judge::work_of_a_case / 100)};
    findings_.note(judge_, judged);
    spent_ += judged.judgement.work;
    improved_ = judged.judgement.worse_than(top_.judgement, least_gain_of_a_move);
    // On a plateau, such as a ratio of exactly 1, the climb wanders.
    const bool level =
        judged.judgement.result == Judgement::holds && !top_.judgement.worse_than(judged.judgement);
    if (!improved_ && level && !judged.judgement.worse_than(top_.judgement)) top_ = judged;
    if (!improved_) return;
    if (path_.empty()) first_height_ = judged.judgement.height();
    top_ = judged;
    path_.push_back(judged.given);
    if (path_.size() > remembered_tops) path_.pop_front();
  }

  /// From now on, counts, times and unbounded numbers stay as they are in this case.
  void hold_numbers(Case given) { held_ = std::move(given); }

  void start_in(std::size_t dimension, int starts = compared_starts) {
    int found = 0;
    for (std::uint64_t attempt = 0; attempt < draws_for_a_start && found < starts; ++attempt) {
      const Case drawn = draw_case(space_, {0, judge_.statement().name, number_, attempt});
      if (drawn_space(space_, drawn).dimension != dimension) continue;
      offer(drawn);
      ++found;
    }
  }

  void run(double budget) {
    const double limit = spent_ + budget;
    halfway_.reset();
    while (spent_ < limit && !findings_.violation && top_.judgement.result != Judgement::skipped &&
           top_.judgement.height().log2_magnitude() < highest_octaves) {
      if (!halfway_ && spent_ > limit - budget / 2) halfway_ = top_.judgement;
      improved_ = false;
      const bool onward = path_.size() > 1 && dice_.choice({85, 15}) == 1;
      Case next = with_held_numbers(onward ? carried_on() : moved(top_.given));
      if (dice_.choice({3, 1}) == 1 && space_.holds(next)) {
        double work = 0;
        next = with_best_drawn_vector(judge_, next, entry_bits, work).value_or(next);
        spent_ += work;
        findings_.work += work;
      }
      if (next != top_.given && space_.holds(next))
        offer(next);
      else
        spent_ += least_work_of_a_move;
      if (onward) continue;
      octaves_ = std::min(0.0, octaves_ + (improved_ ? gain_of_a_success : -gain_of_a_success / 4));
      if (octaves_ < finest_octaves) octaves_ = first_octaves;
    }
  }

  [[nodiscard]] const Judged& top() const { return top_; }
  [[nodiscard]] const Real& first_height() const { return first_height_; }
  [[nodiscard]] const Findings& findings() const { return findings_; }
  /// Relative, over the second half of the last run.
  [[nodiscard]] double late_gain() const {
    return halfway_ && halfway_->has_positive_ratio()
               ? (top_.judgement.height() / halfway_->height() - 1).to_double()
               : 0;
  }

 private:
  [[nodiscard]] Case with_held_numbers(Case given) const {
    for (std::size_t i = 0; held_ && i < given.data.size(); ++i) {
      if (escapes(space_.variables[i])) given.data[i].number = held_->data[i].number;
    }
    return given;
  }

  /// Further along the way from an earlier top, since blind moves fall off a narrow ridge.
  Case carried_on() {
    Case given = top_.given;
    const Case& earlier = path_[dice_.between(0, std::ssize(path_) - 2)];
    const Rational length = power_of_two(dice_.between(-2, 0));
    for (const std::size_t i : space_.drawn()) {
      ExactTable& a = given.data[i].table;
      if (earlier.data[i].table.size != a.size) continue;
      a = a + length * (a - earlier.data[i].table);
      for (Rational& x : a.entries) x = rounded(x, entry_bits);
      a = made_of_kind(a, space_.variables[i].kind, space_.norm, entry_bits);
      if (!is_moderate(a.largest())) return top_.given;
    }
    return given;
  }

  /// In [−1, 1] times the step.
  Rational noise() {
    constexpr long levels = 64;
    return dice_.between(-levels, levels) * power_of_two(std::lround(octaves_)) / levels;
  }

  /// Near 1; or now and then far from it, since many ratios rise towards a limit.
  Rational factor() {
    return dice_.choice({3, 1}) == 0 ? Rational(1 + noise() * Rational(7, 8))
                                     : power_of_two(dice_.sign() * dice_.between(1, 4));
  }

  static bool is_moderate(const Rational& x) { return x == 0 || std::abs(log2_of(x)) <= widest_octaves; }

  ExactTable moved(ExactTable a, Variable::Kind kind) {
    const Rational size = a.largest() == 0 ? Rational(1) : rounded(a.largest(), 1);
    const auto jitter = [&] { return ExactTable::of(a.size, [this](long, long) { return noise(); }); };
    const bool square = kind != Variable::element;
    const std::size_t one = dice_.between(0, std::ssize(a.entries) - 1);
    switch (dice_.choice({25, 15, 15, 15, square ? 12 : 0, square ? 6 : 0, square ? 6 : 0, 4})) {
      case 0:
        for (Rational& x : a.entries) x += size * noise();
        break;
      case 1: a.entries[one] += 2 * size * noise(); break;
      case 2:
        for (Rational& x : a.entries) x *= 1 + noise();
        break;
      case 3: a = kind == Variable::contraction ? resized(a, kind, factor()) : factor() * a; break;
      case 4: {
        const ExactTable q = ExactTable::identity(a.size) + jitter();
        a = q * a * q.transposed();
        break;
      }
      case 5: a = a + (2 * size * noise()) * ExactTable::identity(a.size); break;
      case 6: a = Rational(1, 2) * (factor() * (a + a.transposed()) + a - a.transposed()); break;
      default: a.entries[one] *= dice_.choice({1, 1}) == 0 ? Rational(0) : factor();
    }
    const Rational least = a.largest() * power_of_two(-2 * widest_octaves);
    for (Rational& x : a.entries) x = abs(x) < least ? Rational(0) : rounded(x, entry_bits);
    return made_of_kind(a, kind, space_.norm, entry_bits);
  }

  Case moved(Case given) {
    const bool all = dice_.choice({3, 1}) == 1;
    const auto chosen = static_cast<std::size_t>(dice_.between(0, std::ssize(given.data) - 1));
    for (std::size_t i = 0; i < given.data.size(); ++i) {
      const Variable& variable = space_.variables[i];
      Datum& datum = given.data[i];
      if (!all && i != chosen) continue;
      if (variable.is_drawn()) {
        const ExactTable a = moved(datum.table, variable.kind);
        if (is_moderate(a.largest())) datum.table = a;
      } else if (variable.kind == Variable::count) {
        const mpz_class k = mpz_class(Rational(datum.number * factor())) + dice_.between(-1, 1);
        if (k <= space_.largest(variable)) datum.number = std::max(k, mpz_class(1));
      } else if (variable.is_number()) {
        Rational x = rounded(datum.number == 0 ? noise() : Rational(datum.number * factor()), entry_bits);
        if (!variable.is_magnitude()) x = std::min(Rational(abs(x)), Rational(1));
        if (is_moderate(x)) datum.number = x;
      }
    }
    return given;
  }

  const Judge& judge_;
  const CaseSpace& space_;
  std::uint64_t number_;
  Dice dice_;
  Judged top_;
  Real first_height_;
  std::deque<Case> path_;
  std::optional<Case> held_;
  Findings findings_;
  std::optional<Judgement> halfway_;
  double octaves_ = first_octaves;
  double spent_ = 0;
  bool improved_ = false;
};

}  // namespace

Ascent climb_in_matrices(const Judge& judge, const std::vector<Case>& starts, double budget) {
  std::vector<Evolution> climbs;
  const std::size_t count = starts.size() + restart_dimensions.size();
  climbs.reserve(count);
  for (std::size_t i = 0; i < count; ++i) climbs.emplace_back(judge, i);
  parallel_for(count, [&](std::size_t i) {
    if (i < starts.size()) {
      climbs[i].offer(starts[i]);
    } else {
      climbs[i].start_in(restart_dimensions.at(i - starts.size()));
    }
    climbs[i].run(short_share * budget / static_cast<double>(count));
  });
  std::vector<Evolution*> best;
  best.reserve(count);
  for (Evolution& climb : climbs) best.push_back(&climb);
  std::ranges::stable_sort(best, [](const Evolution* a, const Evolution* b) {
    return a->top().judgement.worse_than(b->top().judgement);
  });
  if (std::ranges::none_of(climbs,
                           [](const Evolution& climb) { return climb.findings().violation.has_value(); }))
    parallel_for(long_climbs, [&](std::size_t i) { best[i]->run((1 - short_share) * budget / long_climbs); });
  // A ratio that keeps rising lies on a ridge, which no profile follows.
  Evolution& leader = *(best[1]->top().judgement.worse_than(best[0]->top().judgement) ? best[1] : best[0]);
  double gain = leader.late_gain();
  for (int turn = 0; turn < most_prolongations && gain > unsettled_gain && !leader.findings().violation;
       ++turn) {
    const Real before = leader.top().judgement.height();
    leader.run(std::ldexp((1 - short_share) * budget / long_climbs, turn));
    gain = (leader.top().judgement.height() / before - 1).to_double();
  }
  Ascent ascent;
  for (const Evolution& climb : climbs) ascent.findings.append(climb.findings());
  ascent.unsettled = std::max(best[0]->late_gain(), best[1]->late_gain());
  const Real foreseen = leader.top().judgement.height() * pow(Real(1 + gain), further_stretches);
  const bool soared = climbs[0].first_height().is_positive() &&
                      is_below(soaring_factor * climbs[0].first_height(), leader.top().judgement.height());
  if (judge.is_open() ? soared || gain > unsettled_gain : gain > unsettled_gain && !is_below(foreseen, 1))
    ascent.findings.doubt = "the ratio was still rising when the climb in the matrices ended";
  return ascent;
}

std::vector<Case> worst_matrices_far_out(const Judge& judge, const Case& worst, double budget,
                                         Findings& findings) {
  const std::vector<Variable>& variables = judge.space().variables;
  if (std::ranges::none_of(variables, escapes)) return {};
  std::vector<Case> tops;
  const bool two_ways = std::ranges::any_of(variables, &Variable::is_magnitude);
  for (const long sign : {1, -1}) {
    if (findings.violation || (sign < 0 && !two_ways)) break;
    Case far = worst;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const Variable& variable = variables[i];
      far.data[i].number =
          variable.kind == Variable::count
              ? std::min(power_of_two(far_octaves), Rational(judge.space().largest(variable)))
              : power_of_two(variable.is_magnitude() ? sign * far_octaves : -far_octaves);
    }
    Evolution climb(judge, restart_dimensions.size() + tops.size());
    climb.hold_numbers(far);
    climb.start_in(2, far_starts);
    climb.run(budget);
    findings.append(climb.findings());
    if (climb.top().judgement.has_positive_ratio()) tops.push_back(climb.top().given);
  }
  return tops;
}

}  // namespace windermere
