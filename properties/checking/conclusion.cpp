#include "properties/checking/verify.hpp"

#include <fmt/format.h>

#include "core/numbers/decimal.hpp"
#include "core/support/parallel.hpp"
#include "properties/cases/generator.hpp"
#include "properties/open/escape.hpp"
#include "properties/open/needed_constant.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

// A few tenths of a second for each ascent, and more where its top is the best constant.
constexpr double climbing_work = 4e6;
constexpr double open_climbing_work = 1.5e7;
constexpr long silent_skips = 20;     // up to one skipped case in so many gets no note
constexpr int semilinear_digits = 3;  // such a ratio comes from a small grid, in double

class Conclusion {
 public:
  explicit Conclusion(const Judge& judge)
      : judge_(judge), statement_(judge.statement()), outcome_{statement_.name, statement_.title} {
    for (std::size_t i = 0; i < statement_.claims.size() && judge.inapplicable().empty(); ++i) {
      if (!judge.inapplicable(i).empty())
        outcome_.inapplicable_claims.emplace_back(statement_.claims[i].text, judge.inapplicable(i));
    }
  }

  Outcome after_sweep(const Sweep& swept, long wanted) {
    if (!judge_.inapplicable().empty()) return finished(Verdict::not_applicable, judge_.inapplicable() + ".");
    if (const std::string obstacle = open_constants_out_of_reach(statement_); !obstacle.empty())
      return finished(Verdict::undecided, "Undecided: " + obstacle + ".");
    outcome_.cases = swept.evaluated;
    outcome_.skipped = swept.skipped;
    note_residual(swept.residual);
    if (!swept.violation.empty()) return refuted_by(case_of_token(swept.violation, judge_.space()), true);
    const std::string skips =
        fmt::format("{} drawn cases could not be evaluated; the first: {}", swept.skipped, swept.skip_reason);
    if (silent_skips * swept.skipped > wanted) outcome_.notes.push_back(skips);
    std::optional<Ascent> ascent = climbed(swept);
    if (ascent && ascent->top.judgement.result == Judgement::violated)
      return refuted_by(ascent->top.given, true);
    if (!swept.doubt.empty()) return finished(Verdict::undecided, "Undecided: " + swept.doubt + ".");
    if (2 * swept.evaluated < wanted) {
      if (ascent) note_worst(ascent->top);
      return finished(Verdict::undecided,
                      fmt::format("Undecided: only {} of {} cases {}.", swept.evaluated, wanted,
                                  swept.skipped > 0 ? "could be evaluated" : "meet the conditions of where"));
    }
    if (ascent && !statement_.open_constants.empty()) return after_escapes(*ascent);
    if (ascent) note_worst(ascent->top);
    return finished(Verdict::holds);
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
    if (judgement.result == Judgement::violated) return refuted_by(given, false);
    note_residual(judgement.residual);
    if (statement_.open_constants.empty()) {
      if (judgement.ratio) note_worst({given, judgement});
      return finished(Verdict::holds);
    }
    return after_escapes({{given, judgement}});
  }

 private:
  Outcome finished(Verdict verdict, const std::string& note = "") {
    outcome_.verdict = verdict;
    if (!note.empty()) outcome_.notes.push_back(note);
    return outcome_;
  }

  void note_residual(double residual) {
    const auto applies = [this](const Claim& claim) {
      return claim.identity &&
             judge_.inapplicable(static_cast<std::size_t>(&claim - statement_.claims.data())).empty();
    };
    const bool has_identity = statement_.semilinear != nullptr
                                  ? statement_.semilinear->identity
                                  : std::ranges::any_of(statement_.claims, applies);
    if (has_identity) outcome_.worst_residual = {Real(residual), 1, Rounding::up};
  }

  std::optional<Ascent> climbed(const Sweep& swept) {
    std::vector<Ascent> ascents(
        statement_.semilinear == nullptr ? swept.worst.size() : std::min<std::size_t>(1, swept.worst.size()));
    const double budget = statement_.open_constants.empty() ? climbing_work : open_climbing_work;
    parallel_for(ascents.size(), [&](std::size_t i) {
      const Case start = case_of_token(swept.worst[i].second, judge_.space());
      Judged judged{start, judge_.judge(start)};
      if (statement_.semilinear != nullptr && judged.judgement.result != Judgement::holds)
        judged.judgement = judge_.judge(start, Judge::confirm);
      ascents[i] = statement_.semilinear != nullptr ? Ascent{judged}
                                                    : climb(judge_, judged, i == 0 ? budget : budget / 3);
    });
    std::optional<Ascent> best;
    for (const Ascent& ascent : ascents) {
      outcome_.cases += ascent.cases;
      if (best && best->top.judgement.result == Judgement::violated) continue;
      if (!best || ascent.top.judgement.result == Judgement::violated ||
          ascent.top.judgement.worse_than(best->top.judgement))
        best = ascent;
    }
    return best;
  }

  Outcome after_escapes(const Ascent& ascent) {
    const Escape escape = search_escapes(judge_, ascent.top);
    outcome_.cases += escape.cases;
    if (escape.violation) return refuted_by(escape.violation->given, true);
    if (escape.unbounded) {
      outcome_.growth = describe_growth(judge_, *escape.unbounded);
      outcome_.counterexample = witness(escape.unbounded->last, false);
      outcome_.counterexample.remark =
          "The sides are those of the last case of the family, with each open constant at 1.";
      return finished(Verdict::refuted);
    }
    Ascent last{escape.worst};
    if (escape.worst.given != ascent.top.given) last = climb(judge_, escape.worst, climbing_work);
    outcome_.cases += last.cases;
    if (last.top.judgement.result == Judgement::violated) return refuted_by(last.top.given, true);
    note_worst(last.top);
    if (escape.unclear) {
      outcome_.growth = describe_growth(judge_, *escape.unclear);
      return finished(
          Verdict::undecided,
          "Undecided: along one family the needed constant neither settles nor follows a law of growth.");
    }
    if (!ascent.levelled_off)
      return finished(
          Verdict::undecided,
          "Undecided: the needed constant rises steeply near the worst case, as it would beside a pole.");
    outcome_.best_constant = outcome_.worst_ratio;
    return finished(Verdict::holds,
                    fmt::format("The needed constant stays bounded along all {} families that were followed.",
                                escape.rays));
  }

  /// Also notes the case's ratio.
  Witness witness(const Judged& judged, bool certify) {
    const Case& given = judged.given;
    const Judgement& judgement = judged.judgement;
    Witness found{.values = case_texts(judge_.space(), given, judge_.setting_of(given)),
                  .replay = replay_token(statement_.name, given)};
    if (judge_.setup().family) found.model_text = judge_.setup().family->file_text(given.model_parameters);
    if (statement_.semilinear != nullptr) {
      found.claim = statement_.semilinear->claim;
      found.problem_text = judgement.problem_text;
      found.remark = judgement.remark;
      if (judgement.ratio) outcome_.worst_ratio = {*judgement.ratio, semilinear_digits};
      return found;
    }
    const Claim& claim = statement_.claims[judgement.claim];
    const int digits = judge_.setup().goal.digits;
    const Reals sides = judge_.sides(given, judgement.claim, certify).values;
    found.claim = claim.text;
    found.left = {sides[0], digits};
    found.right = {sides[1], digits};
    for (std::size_t i = 0; i < 4 && certify; ++i)
      found.enclosure.push_back({sides[i / 2], digits + 3, i % 2 == 0 ? Rounding::down : Rounding::up});
    if (!claim.identity) outcome_.worst_ratio = {judgement.ratio ? sides[2] : Real(HUGE_VAL), digits};
    return found;
  }

  void note_worst(const Judged& worst) { outcome_.worst = witness(worst, false); }

  Outcome refuted_by(const Case& failing, bool shrink) {
    const bool semilinear = statement_.semilinear != nullptr;
    const auto fails = [this, semilinear](const Case& given) {
      if (!judge_.admits(given, Judge::confirm) || judge_.judge(given).result != Judgement::violated)
        return false;
      return !semilinear || judge_.judge(given, Judge::confirm).result == Judgement::violated;
    };
    Judged confirmed;
    for (const Case& given : {shrink ? shrink_case(judge_.space(), failing, fails) : failing, failing}) {
      confirmed = {given, judge_.admits(given, Judge::confirm)
                              ? judge_.judge(given, Judge::confirm)
                              : Judgement{.remark = "It meets where only within the precision."}};
      if (confirmed.judgement.result == Judgement::violated) break;
    }
    const bool certify = judge_.setup().goal.certify;
    if (confirmed.judgement.result != Judgement::violated) {
      return finished(
          Verdict::undecided,
          fmt::format("Undecided: the case {} seemed to fail, but that was not {}. {}",
                      replay_token(statement_.name, failing),
                      certify ? "certified" : "confirmed at a higher precision", confirmed.judgement.remark));
    }
    if (certify && semilinear)
      return finished(Verdict::undecided,
                      "Undecided: a problem fails, but a semilinear run cannot be certified. Run again "
                      "without --certify.");
    outcome_.counterexample = witness(confirmed, certify);
    outcome_.worst_residual = {};
    if (!semilinear && statement_.claims[confirmed.judgement.claim].open) {
      outcome_.counterexample.remark = "No constant can work: the terms that hold it vanish on this case.";
    }
    return finished(Verdict::refuted);
  }

  const Judge& judge_;
  const Statement& statement_;
  Outcome outcome_;
};

}  // namespace

Outcome conclude(const Judge& judge, const Sweep& swept, long wanted) {
  return Conclusion(judge).after_sweep(swept, wanted);
}
Outcome conclude_case(const Judge& judge, const Case& given) { return Conclusion(judge).after_case(given); }

}  // namespace windermere
