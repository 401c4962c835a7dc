#include "properties/checking/verify.hpp"

#include <fmt/format.h>

#include "properties/cases/generator.hpp"
#include "properties/checking/witness.hpp"
#include "properties/open/advice.hpp"
#include "properties/search/blind_spots.hpp"
#include "properties/search/climb.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

// For one bound. A million is some hundredths of a second.
constexpr Budget open_budget{.climb = 8e6, .counts = 4e6, .screening = 4e7, .pursuit = 1.2e8};
constexpr Budget explicit_budget{.climb = 8e6, .counts = 8e6, .screening = 2e7, .pursuit = 1.4e8};
/// The built-in bounds have proofs, so with a built-in scheme they test only the model and this program.
constexpr Budget routine_budget{
    .climb = 4e6, .counts = 2e5, .screening = 5e6, .pursuit = 1e7, .thorough = false};
constexpr double second_search_share = 0.5;  // for one of several constants
constexpr long silent_skips = 20;            // up to one skipped case in so many gets no note
constexpr int ratio_digits = 6;              // of a worst ratio that is not computed again
// The case that stands for a family is one that `eval` computes at once.
constexpr double work_of_an_example = 1e6;
constexpr double octaves_of_an_example = 300;

class Conclusion {
 public:
  Conclusion(const Judge& judge, double effort)
      : judge_(judge),
        statement_(judge.statement()),
        effort_(effort),
        outcome_{statement_.name, statement_.title} {
    for (std::size_t i = 0; i < statement_.claims.size() && judge.inapplicable().empty(); ++i) {
      if (!judge.inapplicable(i).empty())
        outcome_.inapplicable_claims.emplace_back(statement_.claims[i].text, judge.inapplicable(i));
    }
  }

  Outcome after_sweep(const Sweep& swept, long wanted) {
    if (!judge_.inapplicable().empty()) return finished(Verdict::not_applicable, judge_.inapplicable() + ".");
    outcome_.cases = swept.evaluated;
    outcome_.skipped = swept.skipped;
    outcome_.reach = swept.reach;
    note_residual(swept.residual);
    take_starts(swept);
    if (!swept.violation.empty()) return refuted_by(case_of_token(swept.violation, judge_.space()), true);
    if (silent_skips * swept.skipped > wanted) {
      outcome_.notes.push_back(fmt::format("{} drawn cases could not be evaluated; the first: {}",
                                           swept.skipped, swept.skip_reason));
    }
    doubt_ = swept.doubt;
    if (doubt_.empty() && 2 * swept.evaluated < wanted) {
      doubt_ = fmt::format("only {} of {} cases {}", swept.evaluated, wanted,
                           swept.skipped > 0 ? "could be evaluated" : "meet the conditions of where");
    }
    if (starts_.empty()) {
      doubt_blind_spots();
      return holds_unless_doubted();
    }
    return statement_.semilinear != nullptr ? after_problems() : after_search();
  }

  Outcome after_case(const Case& given) {
    if (!judge_.inapplicable().empty()) return finished(Verdict::not_applicable, judge_.inapplicable() + ".");
    if (!judge_.admits(given))
      return finished(Verdict::undecided, "Undecided: the case does not meet the conditions of where.");
    const Judgement judgement =
        judge_.judge(given, statement_.semilinear == nullptr ? Judge::search : Judge::confirm);
    if (judgement.result == Judgement::skipped)
      return finished(Verdict::undecided, "Undecided: " + judgement.remark);
    outcome_.cases = 1;
    extend(outcome_.reach, judge_.space(), given);
    if (judgement.result == Judgement::violated) return refuted_by(given, false);
    note_residual(judgement.residual);
    if (judge_.is_open()) {
      // One case does not fix a family, so the search that found it runs again, and from the case too.
      const SearchOptions usual;
      take_starts(sweep(judge_, usual.seed, 0, usual.cases));
      starts_.push_back(given);
      replayed_ = {given, judgement};
      return after_search();
    }
    if (judgement.ratio) note_worst({given, judgement});
    return finished(Verdict::holds);
  }

 private:
  Outcome finished(Verdict verdict, const std::string& note = "") {
    outcome_.verdict = verdict;
    if (!note.empty()) outcome_.notes.push_back(note);
    return outcome_;
  }

  void doubt_blind_spots() {
    if (doubt_.empty() && !is_routine()) doubt_ = blind_spot(judge_);
  }

  Outcome holds_unless_doubted() {
    return doubt_.empty() ? finished(Verdict::holds)
                          : finished(Verdict::undecided, "Undecided: " + doubt_ + ".");
  }

  [[nodiscard]] bool is_routine() const {
    return statement_.built_in && judge_.setup().setting.scheme().kind != Scheme::custom;
  }

  [[nodiscard]] Budget budget_of(const Judge& judge) const {
    return (is_routine() ? routine_budget : judge.is_open() ? open_budget : explicit_budget).share(effort_);
  }

  /// The worst cases, and the worst with each vector at zero.
  void take_starts(const Sweep& swept) {
    std::vector<Sweep::Ranked> ranked = swept.worst;
    ranked.resize(std::min(ranked.size(), swept.worst_without.empty() ? ranked.size() : std::size_t{1}));
    for (const auto& entry : swept.worst_without) ranked.push_back(entry.second);
    for (const auto& entry : ranked) starts_.push_back(case_of_token(entry.second, judge_.space()));
  }

  [[nodiscard]] bool has_identity() const {
    if (statement_.semilinear != nullptr) return statement_.semilinear->identity;
    return std::ranges::any_of(judge_.claims(),
                               [this](std::size_t i) { return statement_.claims[i].identity; });
  }

  void note_residual(double residual) {
    if (has_identity()) outcome_.worst_residual = {Real(residual), 1, Rounding::up};
  }

  void remark(const std::string& text) {
    std::string& all = outcome_.counterexample.remark;
    all = all.empty() ? text : text + " " + all;
  }

  void note_worst(const Judged& worst) {
    outcome_.worst = witness_of(judge_, worst);
    outcome_.worst_ratio = outcome_.worst.ratio;
  }

  void note(const Findings& found) {
    outcome_.cases += found.cases;
    outcome_.skipped += found.skipped;
    extend(outcome_.reach, found.reach);
    if (doubt_.empty()) doubt_ = found.doubt;
  }

  Outcome after_problems() {
    Judged worst{starts_.front(), judge_.judge(starts_.front())};
    if (worst.judgement.result != Judgement::holds)
      worst.judgement = judge_.judge(worst.given, Judge::confirm);
    if (worst.judgement.result == Judgement::violated) return refuted_by(worst.given, true);
    if (worst.judgement.ratio) note_worst(worst);
    return holds_unless_doubted();
  }

  Outcome after_search() {
    if (has_identity()) {
      const Findings found = scan_counts(judge_, starts_.front(), budget_of(judge_).counts);
      if (found.violation) return refuted_by(found.violation->given, true);
      note(found);
    }
    Findings ranked;  // of the bounds whose ratio is reported: the open ones, if there are any
    std::vector<Search> searches;
    for (const std::size_t claim : judge_.claims()) {
      if (statement_.claims[claim].identity) continue;
      const Judge one = judge_.of_claim(claim);
      const Search search = search_bound(one, starts_, budget_of(one));
      if (search.family && (doubt_.empty() || search.is_unbounded()))
        outcome_.growth = describe_growth(judge_.space(), *search.family);
      note(search.findings);
      if (const std::optional<Judged>& violation = search.findings.violation) {
        outcome_.growth = {};
        starts_ = {search.findings.worst.judgement.ratio ? search.findings.worst.given : violation->given};
        return refuted_by(violation->given, true);
      }
      if (search.family && search.is_unbounded() && one.is_open())
        return refuted_along(one, *search.family, search.findings);
      if (one.is_open() != judge_.is_open()) continue;
      ranked.append(search.findings);
      searches.push_back(search);
    }
    if (ranked.worst.judgement.ratio) note_worst(ranked.worst);
    for (const auto& [slot, worst] : ranked.worst_without) {
      if (worst.judgement.ratio)
        outcome_.worst_ratio_without.emplace_back(slot_name(judge_.space(), slot),
                                                  Reported{*worst.judgement.ratio, ratio_digits});
    }
    doubt_blind_spots();
    if (judge_.is_open() && doubt_.empty()) {
      outcome_.constants =
          best_constants(judge_, searches, starts_, budget_of(judge_).share(second_search_share));
      outcome_.notes.emplace_back("The needed constant stays bounded in every direction that can escape.");
      if (outcome_.constants.front().name == statement_.open_constants.front())
        outcome_.best_constant = outcome_.constants.front().best;
    }
    return holds_unless_doubted();
  }

  Outcome refuted_along(const Judge& one, const EscapeFamily& family, const Findings& found) {
    // The advice gets the work of a whole search, unless the refutation has used much of that.
    Budget budget = budget_of(one);
    budget.pursuit =
        std::clamp(budget.pursuit + budget.screening - found.work, budget.pursuit / 4, budget.pursuit);
    advise(outcome_.growth, one, family, starts_, budget);
    const std::map<int, Judged>& cases = family.near.empty() ? family.far : family.near;
    Judged example = cases.begin()->second;
    for (const auto& level : cases) {
      if (level.second.judgement.work < work_of_an_example &&
          level.second.judgement.height().log2_magnitude() < octaves_of_an_example &&
          is_plain(judge_.space(), level.second.given))
        example = level.second;
    }
    outcome_.counterexample = witness_of(judge_, replayed_.value_or(example));
    remark("The sides are those of this case, with each open constant at 1.");
    outcome_.worst_ratio = {found.worst.judgement.ratio.value_or(0), judge_.setup().goal.digits};
    outcome_.worst_residual = {};
    return finished(Verdict::refuted);
  }

  /// The worst ratio of a bound with explicit constants, which shrinking would hide.
  void note_worst_violation(const Judged& violation) {
    const Judge one = judge_.of_claim(violation.judgement.claim);
    Findings found;
    found.note(one, violation);
    const Case& start = starts_.front();
    if (is_in_drawn_range(judge_.space(), start)) {
      found.append(climb(one, start, {.budget = budget_of(one).climb, .past_violations = true}).findings);
    } else {
      found.note(one, {start, one.judge(start)});
    }
    note_worst(found.worst);
  }

  Outcome refuted_by(const Case& failing, bool shrink) {
    const Judged violation = confirmed(judge_, failing, shrink);
    const bool certify = judge_.setup().goal.certify;
    const bool semilinear = statement_.semilinear != nullptr;
    if (violation.judgement.result != Judgement::violated) {
      return finished(
          Verdict::undecided,
          fmt::format("Undecided: the case {} seemed to fail, but that was not {}. {}",
                      replay_token(statement_.name, failing),
                      certify ? "certified" : "confirmed at a higher precision", violation.judgement.remark));
    }
    if (certify && semilinear)
      return finished(Verdict::undecided,
                      "Undecided: a problem fails, but a semilinear run cannot be certified. Run again "
                      "without --certify.");
    outcome_.counterexample = witness_of(judge_, violation, certify);
    outcome_.worst_ratio = outcome_.counterexample.ratio;
    outcome_.worst_residual = {};
    if (semilinear) return finished(Verdict::refuted);
    if (judge_.is_open(violation.judgement.claim)) {
      remark("No value of the open constants makes the claim true on this case.");
    } else if (shrink && violation.judgement.has_positive_ratio()) {
      note_worst_violation(violation);
    }
    return finished(Verdict::refuted);
  }

  const Judge& judge_;
  const Statement& statement_;
  double effort_;
  Outcome outcome_;
  std::vector<Case> starts_;
  std::optional<Judged> replayed_;
  std::string doubt_;
};

}  // namespace

Outcome conclude(const Judge& judge, const Sweep& swept, long wanted, double effort) {
  return Conclusion(judge, effort).after_sweep(swept, wanted);
}
Outcome conclude_case(const Judge& judge, const Case& given) {
  return Conclusion(judge, 1).after_case(given);
}

}  // namespace windermere
