#include "properties/search/pattern_survey.hpp"

#include <algorithm>

namespace windermere {
namespace {

constexpr std::array<std::size_t, 18> swept_dimensions{3,  5,  6,  7,  9,  10, 11, 12, 13,
                                                       14, 15, 16, 17, 24, 32, 48, 64, largest_dimension};
constexpr double work_of_a_probe = 2e5;
constexpr double work_of_a_tied_probe = 2e6;
constexpr double work_of_the_sweep = 2e6;
constexpr long probed_octaves = 3;  // of a second scale
constexpr std::size_t largest_tie = 2;
constexpr std::size_t followed_ties = 3;
constexpr double steady_share = 0.9;  // of one rise in the next: a logarithm keeps 1, and 1 − 1/log less
constexpr double least_rise = 0.01;

class Surveyor {
 public:
  Surveyor(const Judge& judge, const Case& base, Findings& findings)
      : judge_(judge),
        space_(judge.space()),
        base_(base),
        findings_(findings),
        choices_(space_.drawn().size() == 1 ? pattern_count : pattern_count * pattern_count) {}

  std::vector<std::size_t> highest() {
    std::array<std::pair<Real, std::size_t>, 2> best;
    for (std::size_t patterns = 0; patterns < choices_; ++patterns) {
      const auto top = [&](std::size_t dimension) {
        const Real plain = height({patterns}, dimension, work_of_a_probe);
        return choices_ > pattern_count
                   ? plain
                   : max(plain, height({patterns}, dimension, work_of_a_probe, probed_octaves));
      };
      const Real small = top(4);
      const Real large = top(8);
      const std::array<Real, 2> scores{large, small.is_positive() ? pow(large / small, 4) * large : 0};
      for (std::size_t i = 0; i < best.size(); ++i) {
        if (is_below(best.at(i).first, scores.at(i))) best.at(i) = {scores.at(i), patterns};
      }
    }
    if (best[0].second == best[1].second) return {best[0].second};
    return {best[0].second, best[1].second};
  }

  std::optional<PatternChoice> rising() {
    if (std::ranges::none_of(space_.variables, is_tied)) return std::nullopt;
    std::vector<std::tuple<double, Real, PatternChoice>> gains;
    const std::size_t first = choices_ > pattern_count ? 2 : 4;  // the pairs are many
    for (std::size_t i = 0; i < choices_ * largest_tie; ++i) {
      const PatternChoice choice{i % choices_, 1 + i / choices_};
      const Real small = height(choice, first, work_of_a_probe);
      if (!small.is_positive()) continue;
      const Real large = height(choice, 2 * first, work_of_a_probe);
      gains.emplace_back((large / small).to_double(), large, choice);
    }
    std::ranges::stable_sort(gains, std::greater(), [](const auto& gain) { return std::get<0>(gain); });
    gains.resize(std::min(gains.size(), followed_ties));
    for (const auto& [gain, start, choice] : gains) {
      if (gain < 1 + least_rise) break;
      const Real middle = height(choice, 4 * first, work_of_a_tied_probe);
      if (!is_below(Real(1 + least_rise) * start, middle)) continue;
      const Real end = height(choice, 8 * first, work_of_a_tied_probe);
      if (is_below(Real(steady_share) * (middle - start), end - middle)) return choice;
    }
    return std::nullopt;
  }

  /// Every dimension at first, since a condition such as X^9 == 0 may leave only one.
  void sweep() {
    double work = 0;
    for (const std::size_t dimension : swept_dimensions) {
      for (std::size_t pattern = 0; pattern < pattern_count && work < work_of_the_sweep; ++pattern) {
        const double before = findings_.work;
        height({choices_ > pattern_count ? pattern * (pattern_count + 1) : pattern}, dimension,
               work_of_the_sweep - work);
        work += findings_.work - before + static_cast<double>(dimension * dimension);  // and for making them
      }
    }
  }

 private:
  /// 0 for a case that is not admitted, or too dear.
  Real height(const PatternChoice& choice, std::size_t dimension, double work, long octaves = 0) {
    if (findings_.violation) return 0;
    Case given = base_;
    set_patterns(given, space_, dimension, choice);
    for (const std::size_t i : space_.drawn())
      given.data[i].table = resized(given.data[i].table, space_.variables[i].kind, power_of_two(octaves));
    if (!space_.holds(given) || !judge_.admits(given)) return 0;
    const Judged judged{given, judge_.judge(given, Judge::search, work)};
    findings_.note(judge_, judged);
    return judged.judgement.result == Judgement::skipped ? 0 : judged.judgement.height();
  }

  const Judge& judge_;
  const CaseSpace& space_;
  const Case& base_;
  Findings& findings_;
  std::size_t choices_;
};

}  // namespace

void set_patterns(Case& given, const CaseSpace& space, std::size_t dimension, const PatternChoice& choice) {
  std::size_t pattern = choice.patterns % pattern_count;
  std::size_t next = choice.patterns / pattern_count;
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    const Variable& variable = space.variables[i];
    if (variable.is_drawn()) {
      given.data[i].table = pattern_of(pattern, dimension, variable.kind, space.norm);
      pattern = next++ % pattern_count;
    } else if (choice.tie > 0 && is_tied(variable)) {
      given.data[i].number = choice.tie == 1 ? dimension : dimension * dimension;
    }
  }
}

PatternSurvey survey_patterns(const Judge& judge, const Case& base, Findings& findings) {
  Surveyor surveyor(judge, base, findings);
  PatternSurvey survey{surveyor.highest(), surveyor.rising()};
  surveyor.sweep();
  return survey;
}

}  // namespace windermere
