#include "properties/checking/judge.hpp"

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "core/language/resolve.hpp"
#include "core/numbers/decimal.hpp"
#include "core/support/text.hpp"
#include "properties/checking/comparison.hpp"
#include "properties/open/needed_constant.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

constexpr long search_bits = 124;
constexpr long largest_sparse_count = 64;    // each power of a sparse operator is a product of its own
constexpr double work_of_a_case = 1e8;       // a few seconds
constexpr double overhead_of_a_case = 3000;  // for parsing its vectors
// Of a ratio that the search compares with a close one: 13 digits, and 3 in double.
constexpr double comparable_bits = 44;
constexpr double comparable_bits_in_double = 10;
constexpr double harmless_bits =
    3;  // a ratio this far below 1 need not be known well, unless its constant is open
constexpr int condition_digits = 20;  // sides that share them meet == in `where`
// Beyond the digits: for a first try at an identity, and for the cancellation in a stiff case.
constexpr long first_guard_bits = 20;
constexpr long full_guard_bits = 56;

long whole_words(long bits) { return (bits + 4 + 63) / 64 * 64 - 4; }

Context request_at(long bits, bool certify) {
  const double dearer = std::pow(static_cast<double>(bits) / search_bits, 2);
  return {.bits = bits,
          .certify = certify,
          .work_limit = certify ? limits::work : std::min(limits::work, work_of_a_case * dearer)};
}

bool is_accurate(const Real& ratio) {
  const double needed = context().trust == Trust::double_only ? comparable_bits_in_double : comparable_bits;
  return ratio.is_zero() || ratio.radius().log2_magnitude() < ratio.log2_magnitude() - needed;
}

Scalar number_of(const Variable& variable, const Datum& datum, const Setting& setting) {
  return variable.is_time() ? Scalar(datum.number) * setting.t_max() : Scalar(datum.number);
}

Value value_of(const Variable& variable, const Datum& datum, const Setting& setting) {
  if (!variable.is_vector()) return number_of(variable, datum, setting);
  return Evaluator(setting).state(resolve(parse(datum_text(variable, datum, setting), variable.name), {}));
}

/// One claim at one precision.
struct Finding {
  enum Kind { fine, broken, unclear, tied, wrong_sign } kind = fine;
  std::optional<Real> ratio;
  double residual = 0;
};

Finding find_open(Evaluator& evaluator, const Claim& claim, const Statement& statement, bool last) {
  const NeededConstant needed = needed_constant(evaluator, claim, statement.open_constants, last);
  if (needed.kind == NeededConstant::finite) return {Finding::fine, needed.value};
  if (needed.kind == NeededConstant::negative) return {Finding::wrong_sign};
  return {needed.kind == NeededConstant::none ? Finding::broken : Finding::unclear};
}

Finding find_closed(Evaluator& evaluator, const Model& model, const Claim& claim, int digits) {
  const Comparison sides = compare(evaluator, model, claim.small, claim.large);
  const Comparison::Answer answer = sides.answer(digits);
  if (answer == Comparison::unclear) return {Finding::unclear};
  if (claim.identity) {
    if (answer == Comparison::less || answer == Comparison::greater) return {Finding::broken};
    return {Finding::fine, std::nullopt, sides.relative_difference().to_double()};
  }
  if (claim.strict && answer == Comparison::close) return {Finding::tied};
  Finding finding{answer == Comparison::greater || (claim.strict && answer == Comparison::equal)
                      ? Finding::broken
                      : Finding::fine};
  const Real& left = sides.left.ball();
  const Real& right = sides.right.ball();
  if (right.is_positive()) finding.ratio = left.contains_zero() ? Real(0) : left / right;
  if (right.is_negative() && left.is_negative()) finding.ratio = right / left;
  return finding;
}

}  // namespace

bool Judgement::worse_than(const Judgement& other) const {
  if (result != holds || !ratio || !accurate) return false;
  return !other.ratio || !other.accurate || (*ratio - *other.ratio).is_positive();
}

Judge::Judge(const Statement& statement, const TestSetup& setup)
    : statement_(statement), setup_(setup), space_{statement.variables} {
  const ContextScope scope(request_at(search_bits, false));
  if (setup.family) space_.model_parameter_ranges = setup.family->parameter_ranges();
  if (capability<SparseModel>(setup.setting.model()) != nullptr) space_.largest_count = largest_sparse_count;
  // In a family, what B is like differs from model to model.
  const auto unmet = [&](std::vector<Need> needs) {
    for (const Need need : {Need::invertible_B, Need::bounded_analytic}) {
      if (setup.family && std::erase(needs, need) > 0) needs_of_each_model_.push_back(need);
    }
    return unmet_need(needs, setup.setting);
  };
  inapplicable_ = unmet(statement.needs);
  for (const Claim& claim : statement.claims)
    claims_inapplicable_.push_back(inapplicable_.empty() ? unmet(claim.needs) : inapplicable_);
  if (statement.semilinear != nullptr) {
    space_.problem_parameter_ranges = statement.semilinear->parameter_ranges;
    inapplicable_ = statement.semilinear->inapplicable(setup.setting);
  } else if (std::ranges::find(claims_inapplicable_, "") == claims_inapplicable_.end()) {
    inapplicable_ = claims_inapplicable_.front();
  }
  for (const Variable& variable : statement.variables) {
    in_conditions_.push_back(std::ranges::any_of(statement.conditions, [&variable](const Expr& condition) {
      return uses_variable(condition, variable.name);
    }));
  }
}

Setting Judge::setting_of(const Case& given) const {
  if (!setup_.family) return setup_.setting;
  return *settings_.get(given.model_parameters, [&] {
    const ContextScope uncounted(request_at(search_bits, false));
    return Setting(setup_.family->model(given.model_parameters), setup_.setting.scheme(),
                   setup_.setting.t_max_expression());
  });
}

void Judge::bind(Evaluator& evaluator, const Setting& setting, const Case& given) const {
  for (std::size_t i = 0; i < given.data.size(); ++i)
    evaluator.set(space_.variables[i].name, value_of(space_.variables[i], given.data[i], setting));
}

std::string Judge::describe(const Case& given) const {
  std::vector<std::string> parts;
  for (const auto& [name, text] : case_texts(space_, given, setting_of(given)))
    parts.push_back(name + " = " + excerpt(text));
  return parts.empty() ? "" : "\nin the case " + join(parts, ", ");
}

bool Judge::admits(const Case& given, Effort effort) const {
  if (statement_.conditions.empty() && needs_of_each_model_.empty()) return true;
  const ContextScope scope(request_at(search_bits, effort == confirm && setup_.goal.certify));
  const Setting setting = setting_of(given);
  if (!unmet_need(needs_of_each_model_, setting).empty()) return false;
  try {
    Evaluator evaluator(setting);
    for (std::size_t i = 0; i < given.data.size(); ++i) {
      if (in_conditions_[i])
        evaluator.set(space_.variables[i].name, value_of(space_.variables[i], given.data[i], setting));
    }
    return std::ranges::all_of(statement_.conditions, [&](const Expr& condition) {
      return condition_holds(condition,
                             compare(evaluator, setting.model(), condition->args[0], condition->args[1])
                                 .answer(condition_digits),
                             effort == confirm);
    });
  } catch (const OutsideDomain&) {
    return false;
  } catch (const TooLarge&) {
    return false;
  } catch (const Undetermined&) {
    return false;
  }
}

std::optional<Case> Judge::repaired(Case given) const {
  if (admits(given)) return given;
  const Case drawn = given;
  std::vector<std::size_t> counts;
  std::vector<std::size_t> times;
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    if (in_conditions_[i] && space_.variables[i].kind == Variable::count) counts.push_back(i);
    if (in_conditions_[i] && space_.variables[i].is_time()) times.push_back(i);
  }
  for (const std::size_t i : counts) given.data[i].number = 1;
  if (times.size() > 1 && !admits(given))
    std::swap(given.data[times.back()], given.data[times[times.size() - 2]]);
  if (!space_.holds(given) || !admits(given)) return std::nullopt;
  for (const std::size_t i : counts) {
    long good = 1;
    for (long bad = drawn.data[i].number.get_num().get_si() + 1; bad - good > 1;) {
      given.data[i].number = (good + bad) / 2;
      (admits(given) ? good : bad) = (good + bad) / 2;
    }
    given.data[i].number = good;
  }
  return given;
}

Judgement Judge::judge_at(const Case& given, const Setting& setting, bool last, bool& settled) const {
  Evaluator evaluator(setting);
  bind(evaluator, setting, given);
  Judgement judgement{Judgement::holds};
  settled = true;
  for (std::size_t i = 0; i < statement_.claims.size(); ++i) {
    if (!claims_inapplicable_[i].empty()) continue;
    const Claim& claim = statement_.claims[i];
    const bool final = last || context().trust == Trust::double_only;
    const Finding finding = claim.open ? find_open(evaluator, claim, statement_, final)
                                       : find_closed(evaluator, setting.model(), claim, setup_.goal.digits);
    if (finding.kind == Finding::broken) {
      settled = true;
      return {.result = Judgement::violated, .ratio = finding.ratio, .claim = i};
    }
    if (finding.kind != Finding::fine && !judgement.doubtful) {
      settled = false;
      judgement.result = Judgement::skipped;
      judgement.doubtful = finding.kind != Finding::unclear;
      judgement.remark = finding.kind == Finding::wrong_sign ? "raising the constant makes the claim stronger"
                         : finding.kind == Finding::tied
                             ? "the sides of a strict bound are equal within the precision"
                             : "the precision cannot tell the two sides apart";
    }
    judgement.residual = std::max(judgement.residual, finding.residual);
    if (!finding.ratio || claim.open == statement_.open_constants.empty()) continue;
    if (judgement.ratio && !is_below(*judgement.ratio, *finding.ratio)) continue;
    judgement.ratio = finding.ratio;
    judgement.claim = i;
    judgement.accurate = is_accurate(*finding.ratio);
  }
  const bool matters = !judgement.accurate && (!statement_.open_constants.empty() ||
                                               judgement.ratio->log2_magnitude() > -harmless_bits);
  settled = settled && !matters;
  return judgement;
}

Judgement Judge::judge_semilinear(const Case& given, Effort effort) const {
  const ContextScope scope(Context{.bits = search_bits});
  const Trial trial =
      statement_.semilinear->run(setting_of(given), given.problem_parameters, effort == confirm);
  Judgement judgement{.result = static_cast<Judgement::Result>(trial.result),
                      .remark = trial.detail,
                      .problem_text = trial.problem_text};
  if (statement_.semilinear->identity) {
    judgement.residual = trial.ratio;
  } else if (std::isfinite(trial.ratio)) {
    judgement.ratio = Real(trial.ratio);
  }
  return judgement;
}

Judgement Judge::judge(const Case& given, Effort effort) const {
  if (statement_.semilinear != nullptr) return judge_semilinear(given, effort);
  const long full = whole_words(bits_for_digits(setup_.goal.digits) + full_guard_bits);
  const bool has_identity =
      std::ranges::any_of(statement_.claims, [](const Claim& claim) { return claim.identity; });
  std::vector<long> precisions{full, whole_words(2 * full)};
  if (effort == confirm) precisions = {whole_words(2 * full), whole_words(4 * full)};
  // A bound is usually settled by a few digits, and an identity needs them all.
  const long first =
      has_identity
          ? std::max(search_bits, whole_words(bits_for_digits(setup_.goal.digits) + first_guard_bits))
          : search_bits;
  if (effort == search && first < full) precisions.insert(precisions.begin(), first);
  const Setting setting = setting_of(given);
  Judgement judgement;
  double work = overhead_of_a_case;
  for (const long bits : precisions) {
    const ContextScope scope(request_at(bits, effort == confirm && setup_.goal.certify));
    bool settled = false;
    try {
      judgement = judge_at(given, setting, bits == precisions.back(), settled);
    } catch (const Undetermined& error) {
      judgement = {.remark = error.what()};
    } catch (const OutsideDomain& error) {
      return {.remark = error.cause, .work = work};
    } catch (const TooLarge& error) {
      if (judgement.result != Judgement::holds) judgement = {.remark = error.what()};
      settled = true;
    } catch (const InputError& error) {
      if (context().certify) return {.remark = error.what()};
      throw InputError(error.what() + describe(given));
    }
    work += context().work;
    if (settled || context().trust == Trust::double_only) break;
  }
  judgement.work = work;
  return judgement;
}

Refined Judge::sides(const Case& given, std::size_t claim, bool certify) const {
  const Setting setting = setting_of(given);
  const Claim& chosen = statement_.claims[claim];
  const ContextScope scope(Context{});
  const auto compute = [&]() -> Reals {
    Evaluator evaluator(setting);
    bind(evaluator, setting, given);
    if (chosen.open) {
      const NeededConstant needed = needed_constant(evaluator, chosen, statement_.open_constants, true);
      return {needed.left, needed.right, needed.value};
    }
    const Comparison both = compare(evaluator, setting.model(), chosen.small, chosen.large);
    const Real& left = both.left.ball();
    const Real& right = both.right.ball();
    return {left, right,
            right.contains_zero()                       ? Real(0)
            : right.is_negative() && left.is_negative() ? right / left
                                                        : left / right};
  };
  return refine(compute, {setup_.goal.digits, certify});
}

}  // namespace windermere
