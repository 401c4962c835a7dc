#include "properties/checking/witness.hpp"

#include <cmath>

#include "core/support/text.hpp"
#include "properties/cases/generator.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

constexpr int semilinear_digits = 3;  // such a ratio comes from a small grid, in double
/// A few seconds; a case that is still large is no less a counterexample.
constexpr double shrinking_work = 4e7;

}  // namespace

Witness witness_of(const Judge& judge, const Judged& judged, bool certify) {
  const Case& given = judged.given;
  const Judgement& judgement = judged.judgement;
  const Statement& statement = judge.statement();
  Witness found{.values = case_texts(judge.space(), given, judge.setting_of(given)),
                .replay = replay_token(statement.name, given)};
  if (judge.setup().family) found.model_text = judge.setup().family->file_text(given.model_parameters);
  if (statement.semilinear != nullptr) {
    found.claim = statement.semilinear->claim;
    found.problem_text = judgement.problem_text;
    found.remark = judgement.remark;
    if (judgement.ratio) found.ratio = {*judgement.ratio, semilinear_digits};
    return found;
  }
  const Claim& claim = statement.claims[judgement.claim];
  const int digits = judge.setup().goal.digits;
  const auto compute = [&] { return judge.sides(given, judgement.claim, certify); };
  const auto [sides, trust, caveat] = certify ? compute() : computed_or(compute, {Reals(3, Real::unknown())});
  if (!is_in_drawn_range(judge.space(), given)) {
    if (trust == Trust::approximated) found.remark = "The sides are estimates, since " + caveat + ". ";
    if (!is_plain(judge.space(), given))
      found.remark += "The case may be past the limits of eval; --replay takes it.";
    found.remark = std::string(trimmed(found.remark));
  }
  found.claim = claim.text;
  found.left = {sides[0], digits};
  found.right = {sides[1], digits};
  for (std::size_t i = 0; i < 4 && certify; ++i)
    found.enclosure.push_back({sides[i / 2], digits + 3, i % 2 == 0 ? Rounding::down : Rounding::up});
  const bool lost = !sides[2].is_finite() || (sides[2].contains_zero() && judgement.has_positive_ratio());
  if (judgement.ratio) found.ratio = {lost ? *judgement.ratio : sides[2], digits};
  if (!judgement.ratio && !claim.identity && judgement.result == Judgement::violated)
    found.ratio = {Real(HUGE_VAL), digits};
  return found;
}

Judged confirmed(const Judge& judge, const Case& failing, bool shrink) {
  double work = 0;
  const auto fails = [&](const Case& given) {
    if (work > shrinking_work || !judge.admits(given, Judge::confirm)) return false;
    const Judgement judgement = judge.judge(given);
    work += judgement.work;
    return judgement.result == Judgement::violated &&
           (judge.statement().semilinear == nullptr ||
            judge.judge(given, Judge::confirm).result == Judgement::violated);
  };
  Judged result;
  for (const Case& given : {shrink ? shrink_case(judge.space(), failing, fails) : failing, failing}) {
    result = {given, judge.admits(given, Judge::confirm)
                         ? judge.judge(given, Judge::confirm)
                         : Judgement{.remark = "It meets where only within the precision."}};
    if (result.judgement.result == Judgement::violated) break;
  }
  return result;
}

}  // namespace windermere
