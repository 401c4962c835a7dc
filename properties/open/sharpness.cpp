// A bound's power is attained if the bound fails once it is multiplied by a further power of its small
// quantity, and then by exactly that power. Its logarithm is attained if it fails without it.

#include "core/language/resolve.hpp"
#include "properties/checking/verify.hpp"

namespace windermere {
namespace {

constexpr int further_power = 2;          // more than any bound is expected to give away
constexpr double effort_of_a_form = 0.4;  // a bound has up to three

Reported proof_constant(const Statement& statement, const std::string& text, const TestSetup& setup) {
  if (setup.family) return {};
  const Expr constant = resolve_as(parse(text, statement.name), statement.scope, {});
  const auto compute = [&] { return Reals{Evaluator(setup.setting).scalar(constant).ball()}; };
  return {refine(compute, setup.goal).values[0], setup.goal.digits};
}

}  // namespace

Sharpness sharpness_of(const Statement& statement, const TestSetup& setup, const SearchOptions& options) {
  if (!statement.sharp) return {};
  const SharpForm& form = *statement.sharp;
  std::string constant = "C";
  while (statement.scope.variables.contains(constant) || statement.scope.lets.contains(constant))
    constant += "_";
  const auto claim_with = [&](const std::string& right) {
    return form.left + " <= " + constant + "*(" + right + ")";
  };
  const auto tested = [&](const std::string& right) {
    return verify({statement.with_open_claim(claim_with(right), constant)}, setup,
                  {.cases = options.cases, .seed = options.seed, .effort = effort_of_a_form})
        .front();
  };
  Sharpness sharpness{claim_with(form.right), proof_constant(statement, form.constant, setup),
                      tested(form.right).worst_ratio};
  if (!form.small.empty()) {
    const Outcome stronger = tested("(" + form.small + ")^" + std::to_string(further_power) + "*(" +
                                    (form.without_log.empty() ? form.right : form.without_log) + ")");
    // The exponent that mends the stronger claim is what the bound gives away.
    const Real slack = stronger.verdict == Verdict::holds ? further_power : stronger.growth.exponent;
    const std::string text = exponent_text(slack);
    sharpness.power = text.empty()                         ? Sharpness::undecided
                      : text == "0" || text.front() == '-' ? Sharpness::attained
                                                           : Sharpness::not_attained;
    if (sharpness.power == Sharpness::not_attained) sharpness.slack = slack;
  }
  if (!form.without_log.empty()) {
    const Outcome plain = tested(form.without_log);
    sharpness.logarithm = plain.verdict == Verdict::holds     ? Sharpness::not_attained
                          : plain.verdict == Verdict::refuted ? Sharpness::attained
                                                              : Sharpness::undecided;
    sharpness.constant_without_log = plain.best_constant;
  }
  return sharpness;
}

}  // namespace windermere
