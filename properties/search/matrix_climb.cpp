// A (1 + 1) evolution strategy in the entries of the drawn matrices and in the numbers beside them. Its step
// grows after a success and shrinks after a failure. Short climbs in each small dimension pick where to go
// on.

#include <algorithm>
#include <cmath>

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

class Evolution {
 public:
  Evolution(const Judge& judge, std::uint64_t number)
      : judge_(judge), space_(judge.space()), number_(number), dice_(rc::Random::Key{{number, 0, 0, 0}}) {}

  void offer(const Case& wanted) {
    const std::optional<Case> given = judge_.repaired(wanted);
    spent_ += least_work_of_a_move;
    findings_.work += least_work_of_a_move;
    if (!given) return;
    const Judged judged{*given, judge_.judge(*given, Judge::search, Judge::work_of_a_case / 100)};
    findings_.note(judge_, judged);
    spent_ += judged.judgement.work;
    improved_ = judged.judgement.worse_than(top_.judgement, least_gain_of_a_move);
    if (improved_) top_ = judged;
  }

  void start_in(std::size_t dimension) {
    int found = 0;
    for (std::uint64_t attempt = 0; attempt < draws_for_a_start && found < compared_starts; ++attempt) {
      const Case drawn = draw_case(space_, {0, judge_.statement().name, number_, attempt});
      if (drawn_space(space_, drawn).dimension != dimension) continue;
      offer(drawn);
      ++found;
    }
  }

  void run(double budget) {
    const double limit = spent_ + budget;
    halfway_.reset();
    while (spent_ < limit && !findings_.violation && top_.judgement.result != Judgement::skipped) {
      if (!halfway_ && spent_ > limit - budget / 2) halfway_ = top_.judgement;
      improved_ = false;
      const Case next = moved(top_.given);
      if (next != top_.given && space_.holds(next))
        offer(next);
      else
        spent_ += least_work_of_a_move;
      octaves_ = std::min(0.0, octaves_ + (improved_ ? gain_of_a_success : -gain_of_a_success / 4));
      if (octaves_ < finest_octaves) octaves_ = first_octaves;
    }
  }

  [[nodiscard]] const Judged& top() const { return top_; }
  [[nodiscard]] const Findings& findings() const { return findings_; }
  /// Relative, over the second half of the last run.
  [[nodiscard]] double late_gain() const {
    return halfway_ && halfway_->has_positive_ratio()
               ? (top_.judgement.height() / halfway_->height() - 1).to_double()
               : 0;
  }

 private:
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
  Ascent ascent;
  for (const Evolution& climb : climbs) ascent.findings.append(climb.findings());
  ascent.unsettled = std::max(best[0]->late_gain(), best[1]->late_gain());
  return ascent;
}

}  // namespace windermere
