#include "properties/checking/judge.hpp"

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "core/language/resolve.hpp"
#include "core/numbers/decimal.hpp"
#include "core/support/text.hpp"
#include "properties/checking/comparison.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

constexpr long search_bits = 124;
constexpr long largest_sparse_count = 64;  // each power of a sparse operator is a product of its own
constexpr double overhead_of_a_case = 500;
constexpr double work_of_a_condition = 1e6;  // a family tests many
// Of a ratio that the search compares with a close one, in the order of `Trust`.
constexpr std::array<double, 5> comparable_bits{44, 44, 12, 6, 10};
// A case's depth is lost once for each order of a cancellation, up to this one.
constexpr long cancelling_orders = 6;
constexpr long deepest_drawn = 48;  // beyond, a side that is lost in rounding may still be the larger one
// From this precision on, an exponential takes so many times the products that are counted for it.
constexpr long long_bits = 700;
constexpr double dearer_functions = 3;
// A search takes the shortcuts as soon as they pay, and a confirmation only where it must.
constexpr Shortcuts search_shortcuts{.longest_exact_sum = 64,
                                     .norms = {8, 24},
                                     .long_powers = true,
                                     .work_of_a_node = 16,
                                     .most_sampled_bits = 40};
constexpr Shortcuts confirming_shortcuts{.longest_exact_sum = 4096, .norms = {24, 30}, .long_powers = true};
/// A ratio this far below 1 need not be known well, unless its constant is open.
constexpr double harmless_bits = 3;
constexpr int condition_digits = 20;  // sides that share them meet == in `where`
// Beyond the digits: for a first try at an identity, and for the cancellation in a stiff case.
constexpr long first_guard_bits = 20;
constexpr long full_guard_bits = 56;

long whole_words(long bits) { return (bits + 4 + 63) / 64 * 64 - 4; }

Context request_at(long bits, bool certify, double work = Judge::work_of_a_case) {
  const double dearer =
      work < Judge::work_of_a_case ? 1 : std::pow(static_cast<double>(bits) / search_bits, 2);
  return {.bits = bits,
          .certify = certify,
          .work_limit = certify ? limits::work : std::min(limits::work, work * dearer)};
}

bool is_accurate(const Real& ratio) {
  const double needed = comparable_bits.at(static_cast<std::size_t>(context().trust));
  return ratio.is_zero() || ratio.radius().log2_magnitude() < ratio.log2_magnitude() - needed;
}

/// And not of the statement, which would have no meaning on other cases either.
bool is_fault_of_the_case(const InputError& error) {
  return dynamic_cast<const OutsideDomain*>(&error) != nullptr ||
         dynamic_cast<const TooLarge*>(&error) != nullptr;
}

/// One claim at one precision.
struct Finding {
  enum Kind { fine, broken, unclear, tied, wrong_sign } kind = fine;
  std::optional<Real> ratio;
  double residual = 0;
  Real balance;
  bool rounded_to_zero = false;
};

Finding find_open(Evaluator& evaluator, const Claim& claim, const OpenConstants& constants, bool last) {
  const NeededConstant needed = needed_constant(evaluator, claim, constants, last);
  if (needed.kind == NeededConstant::negative) return {Finding::wrong_sign};
  if (needed.kind != NeededConstant::finite)
    return {needed.kind == NeededConstant::none ? Finding::broken : Finding::unclear};
  const bool positive = needed.left.is_positive() && needed.right.is_positive();
  return {Finding::fine, needed.value, 0, positive ? needed.left / needed.right : 0, needed.rounded_to_zero};
}

Finding find_closed(Evaluator& evaluator, const Claim& claim, int digits) {
  const Comparison sides = compare(evaluator, claim.small, claim.large);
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
  finding.rounded_to_zero = left.contains_zero() && !left.is_zero();
  if (answer == Comparison::less && (left.is_negative() || claim.small->op == Op::number))
    finding.balance = 1 / (1 + right - left);
  return finding;
}

}  // namespace

bool Judgement::worse_than(const Judgement& other, double gain) const {
  if (result == skipped || !accurate || (!ratio && !balance.is_positive())) return false;
  if (other.result == skipped || !other.accurate || (ratio && !other.ratio && !other.balance.is_positive()))
    return true;
  if (has_positive_ratio() != other.has_positive_ratio()) return has_positive_ratio();
  return (height() - (1 + Real(gain)) * other.height()).is_positive();
}

Judge::Judge(const Statement& statement, const TestSetup& setup)
    : statement_(statement),
      setup_(setup),
      space_{.variables = statement.variables, .norm = statement.space},
      constants_(open_constants_of(statement)),
      diagonal_(is_diagonal(statement, space_)),
      settings_(std::make_shared<Cache<std::vector<int>, Setting>>(64)) {
  const ContextScope scope(request_at(search_bits, false));
  const auto is_operand = [](const Node& node) { return !node.type.is_number(); };
  is_numeric_ = std::ranges::none_of(statement.claims, [&](const Claim& claim) {
    return find_node(claim.small, is_operand) || find_node(claim.large, is_operand);
  });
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
  for (const Claim& claim : statement.claims) {
    claims_inapplicable_.push_back(inapplicable_.empty() ? unmet(claim.needs) : inapplicable_);
    if (claims_inapplicable_.back().empty()) claims_.push_back(claims_inapplicable_.size() - 1);
  }
  if (statement.semilinear != nullptr) {
    space_.problem_parameter_ranges = statement.semilinear->parameter_ranges;
    inapplicable_ = statement.semilinear->inapplicable(setup.setting);
  } else if (claims_.empty()) {
    inapplicable_ = claims_inapplicable_.front();
  }
  for (const Variable& variable : statement.variables) {
    in_conditions_.push_back(std::ranges::any_of(statement.conditions, [&variable](const Expr& condition) {
      return uses_variable(condition, variable.name);
    }));
  }
}

Judge Judge::of_claim(std::size_t claim) const {
  Judge one = *this;
  one.claims_ = {claim};
  return one;
}

Judge Judge::with_constants(OpenConstants constants) const {
  Judge changed = *this;
  changed.constants_ = std::move(constants);
  return changed;
}

bool Judge::is_open(std::size_t claim) const {
  return windermere::is_open(statement_.claims[claim].small, constants_) ||
         windermere::is_open(statement_.claims[claim].large, constants_);
}

bool Judge::is_open() const {
  return std::ranges::any_of(claims_, [this](std::size_t claim) { return is_open(claim); });
}

Setting Judge::setting_of(const Case& given) const {
  if (!setup_.family) return setup_.setting;
  return *settings_->get(given.model_parameters, [&] {
    const ContextScope uncounted(request_at(search_bits, false));
    return Setting(setup_.family->model(given.model_parameters), setup_.setting.scheme(),
                   setup_.setting.t_max_expression());
  });
}

Route Judge::route(const Case& given, Effort effort) const {
  if (effort == confirm && is_plain(space_, given)) return Route::text;
  return diagonal_ ? Route::isolated : Route::direct;
}

void Judge::bind(Evaluator& evaluator, const Setting& setting, const Case& given, Effort effort,
                 PartialSums* sums) const {
  evaluator.set(drawn_space(space_, given));
  for (std::size_t i = 0; i < given.data.size(); ++i)
    evaluator.set(space_.variables[i].name, value_of(space_, given, i, setting, route(given, effort)));
  for (const OpenConstant& constant : constants_)
    evaluator.set(constant.name, Scalar(constant.value.value_or(1)));
  // An identity needs all its digits.
  const bool exact = context().certify || std::ranges::any_of(claims_, [this](std::size_t claim) {
                       return statement_.claims[claim].identity;
                     });
  Shortcuts shortcuts = exact ? Shortcuts() : effort == confirm ? confirming_shortcuts : search_shortcuts;
  shortcuts.partial_sums = sums;
  // A case comes back at a higher precision if its sides were too close to tell.
  if (working_bits() > search_bits && !is_open()) shortcuts.most_sampled_bits = LONG_MAX;
  evaluator.allow(shortcuts);
}

std::string Judge::describe(const Case& given) const {
  std::vector<std::string> parts;
  for (const auto& [name, text] : case_texts(space_, given, setting_of(given)))
    parts.push_back(name + " = " + excerpt(text));
  return parts.empty() ? "" : "\nin the case " + join(parts, ", ");
}

std::optional<Judge::UnmetCondition> Judge::unmet_condition(const Case& given, Effort effort,
                                                            const Expr& wanted) const {
  if (statement_.conditions.empty()) return std::nullopt;
  const ContextScope scope(request_at(search_bits + depth_of(given) / 64 * 64,
                                      effort == confirm && setup_.goal.certify,
                                      effort == follow ? work_of_a_condition : work_of_a_case));
  if (effort == follow) context().dearest_table = 0;
  const Setting setting = setting_of(given);
  Evaluator evaluator(setting);
  evaluator.set(drawn_space(space_, given));
  std::vector<bool> bound(given.data.size());
  for (const Expr& condition : wanted ? std::vector{wanted} : statement_.conditions) {
    try {
      for (std::size_t i = 0; i < given.data.size(); ++i) {
        if (bound[i] || !uses_variable(condition, space_.variables[i].name)) continue;
        evaluator.set(space_.variables[i].name, value_of(space_, given, i, setting, route(given, effort)));
        bound[i] = true;
      }
      const Comparison sides = compare(evaluator, condition->args[0], condition->args[1]);
      if (wanted || !condition_holds(condition, sides.answer(condition_digits), effort == confirm))
        return UnmetCondition{condition, sides.left - sides.right};
    } catch (const Undetermined&) {
      return UnmetCondition{condition};
    } catch (const InputError& error) {
      if (effort != follow && !is_fault_of_the_case(error)) throw;
      return UnmetCondition{condition};
    }
  }
  return std::nullopt;
}

bool Judge::admits(const Case& given, Effort effort) const {
  if (effort == confirm && !space_.holds_tables(given)) return false;
  if (!needs_of_each_model_.empty()) {
    const ContextScope scope(request_at(search_bits, false));
    if (!unmet_need(needs_of_each_model_, setting_of(given)).empty()) return false;
  }
  return !unmet_condition(given, effort);
}

Judgement Judge::judge_at(Evaluator& evaluator, bool last) const {
  Judgement judgement{Judgement::holds};
  const bool open = is_open();
  for (const std::size_t i : claims_) {
    const Claim& claim = statement_.claims[i];
    const bool final = last || context().trust == Trust::double_only;
    const Finding finding = is_open(i) ? find_open(evaluator, claim, constants_, final)
                                       : find_closed(evaluator, claim, setup_.goal.digits);
    if (finding.kind == Finding::broken)
      return {.result = Judgement::violated, .ratio = finding.ratio, .claim = i};
    if (finding.kind != Finding::fine && !judgement.doubtful) {
      judgement.result = Judgement::skipped;
      judgement.doubtful = finding.kind != Finding::unclear;
      judgement.remark =
          finding.kind == Finding::wrong_sign
              ? "an open constant weakens the claim the other way round, as a factor is negative"
          : finding.kind == Finding::tied ? "the sides of a strict bound are equal within the precision"
                                          : "the precision cannot tell the two sides apart";
    }
    judgement.residual = std::max(judgement.residual, finding.residual);
    if (claim.identity || is_open(i) != open) continue;
    if (judgement.ratio && !(finding.ratio && is_below(*judgement.ratio, *finding.ratio))) continue;
    judgement.ratio = finding.ratio;
    judgement.balance = finding.balance;
    judgement.rounded_to_zero = finding.rounded_to_zero;
    judgement.claim = i;
    judgement.accurate = is_accurate(finding.ratio.value_or(0));
  }
  return judgement;
}

bool Judge::is_settled(const Judgement& judgement, bool exacting) const {
  if (judgement.result != Judgement::holds) return judgement.result == Judgement::violated;
  if (exacting) return judgement.accurate && !judgement.rounded_to_zero;
  return judgement.accurate || (!is_open() && judgement.ratio.value_or(0).log2_magnitude() < -harmless_bits);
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

std::vector<long> Judge::precisions(const Case& given, Effort effort) const {
  const long full = whole_words(bits_for_digits(setup_.goal.digits) + full_guard_bits);
  std::vector<long> all{full, whole_words(2 * full)};
  if (effort == confirm) all = {whole_words(2 * full), whole_words(4 * full)};
  const long depth = depth_of(given);
  while (all.back() < cancelling_orders * depth) all.push_back(whole_words(2 * all.back()));
  all.erase(all.begin() + 1,
            std::ranges::find_if(all.begin() + 1, all.end(), [depth](long bits) { return bits > depth; }));
  // A bound is usually settled by a few digits, and an identity needs them all.
  const bool has_identity =
      std::ranges::any_of(claims_, [this](std::size_t claim) { return statement_.claims[claim].identity; });
  const long first =
      has_identity
          ? std::max(search_bits, whole_words(bits_for_digits(setup_.goal.digits) + first_guard_bits))
          : search_bits;
  // Sums of numbers alone are cheap, and their rule is then sharp enough to show a faint drift.
  const bool sharper = effort == follow && is_numeric_;
  if (effort != confirm && first < full && !sharper) all.insert(all.begin(), first);
  return all;
}

Judgement Judge::judge(const Case& given, Effort effort, double work, PartialSums* sums) const {
  if (statement_.semilinear != nullptr) return judge_semilinear(given, effort);
  const std::vector<long> tries = precisions(given, effort);
  const Setting setting = setting_of(given);
  Judgement judgement;
  double spent = 0;
  for (const long bits : tries) {
    const ContextScope scope(request_at(bits, effort == confirm && setup_.goal.certify, work));
    if (effort == follow) context().dearest_table = 0;
    bool settled = false;
    try {
      Evaluator evaluator(setting);
      bind(evaluator, setting, given, effort, sums);
      judgement = judge_at(evaluator, bits == tries.back());
      settled = is_settled(judgement, effort == follow || depth_of(given) > deepest_drawn);
    } catch (const Undetermined& error) {
      judgement = {.remark = error.what()};
    } catch (const OutsideDomain& error) {
      judgement = {.remark = error.cause};
      settled = true;
    } catch (const InputError& error) {
      if (effort != follow && !context().certify && !is_fault_of_the_case(error))
        throw InputError(error.what() + describe(given));
      if (judgement.result != Judgement::holds || effort == follow) judgement = {.remark = error.what()};
      settled = true;
    }
    spent += overhead_of_a_case + context().work * (bits > long_bits ? dearer_functions : 1);
    if (settled || context().trust == Trust::double_only) break;
  }
  judgement.work = spent;
  return judgement;
}

Refined Judge::sides(const Case& given, std::size_t claim, bool certify) const {
  const Setting setting = setting_of(given);
  const Claim& chosen = statement_.claims[claim];
  const ContextScope scope(Context{
      .work_limit = request_at(bits_for_digits(setup_.goal.digits) + search_bits, certify).work_limit});
  const auto compute = [&]() -> Reals {
    Evaluator evaluator(setting);
    of_claim(claim).bind(evaluator, setting, given, confirm);
    if (is_open(claim)) {
      const NeededConstant needed = needed_constant(evaluator, chosen, constants_, true);
      return {needed.left, needed.right, needed.value};
    }
    const Comparison both = compare(evaluator, chosen.small, chosen.large);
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
