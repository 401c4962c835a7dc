#include <fmt/format.h>

#include <cmath>

#include "properties/open/escape.hpp"

namespace windermere {
namespace {

constexpr int far_level = 20;        // at which a factor follows its power of h
constexpr double least_power = 0.1;  // a factor with a lower power of h counts as fixed
constexpr int sample_digits = 6;

std::string power_text(const std::string& base, const Real& power) {
  const std::string exponent = exponent_text(power);
  if (exponent == "0") return "1";
  if (exponent == "1") return base;
  return base + (exponent.find_first_of("-/") == std::string::npos ? "^" + exponent : "^(" + exponent + ")");
}

void collect_factors(const Expr& node, long sign, std::vector<std::pair<Expr, long>>& factors) {
  if (node->op != Op::multiply && node->op != Op::divide) {
    factors.emplace_back(node, sign);
    return;
  }
  collect_factors(node->args[0], sign, factors);
  collect_factors(node->args[1], node->op == Op::divide ? -sign : sign, factors);
}

/// A variable, or the distance of two, as a user would write it; empty for anything else.
std::string plain_base(const Expr& node) {
  if (node->op == Op::variable) return node->name;
  const Expr inner = node->is_call("abs") ? node->args[0] : node;
  if (inner->op != Op::subtract || inner->args[0]->op != Op::variable || inner->args[1]->op != Op::variable)
    return "";
  return (inner == node ? "(" : "abs(") + inner->args[0]->name + " - " + inner->args[1]->name + ")";
}

/// Finds a factor base^p of the larger side that moves along the ray, and the p that would stop the growth.
void mend_exponent(const Judge& judge, const RaySamples& samples, GrowthReport& report) {
  const ContextScope scope(Context{});
  const Setting setting = judge.setting_of(samples.last.given);
  std::array<Evaluator, 2> evaluators{Evaluator(setting), Evaluator(setting)};
  for (int i = 0; i < 2; ++i) {
    Case given = samples.ray.at(judge.space(), far_level + i);
    for (const Slot& slot : judge.space().slots()) slot.in(given).clear();
    judge.bind(evaluators.at(i), setting, given);
    for (const std::string& name : judge.statement().open_constants) evaluators.at(i).set(name, Scalar(1));
  }
  std::vector<std::pair<Expr, long>> factors;
  collect_factors(judge.statement().claims[samples.last.judgement.claim].large, 1, factors);
  for (const auto& [factor, sign] : factors) {
    const bool raised = factor->op == Op::power &&
                        !find_node(factor->args[1], [](const Node& node) { return node.op == Op::variable; });
    const Expr base = raised || factor->is_call("sqrt") ? factor->args[0] : factor;
    if (plain_base(base).empty()) continue;
    const double power_of_h =
        last_slope({evaluators[0].scalar(base).ball(), evaluators[1].scalar(base).ball()});
    if (std::abs(power_of_h) < least_power) continue;
    const double now =
        static_cast<double>(sign) * (raised ? evaluators[0].scalar(factor->args[1]).ball().to_double()
                                     : base == factor ? 1
                                                      : 0.5);
    report.exponent = Real(now) + samples.growth.exponent / Real(power_of_h);
    report.mend = fmt::format("The exponent of {} must be {}, not {}, to hold along this family.",
                              plain_base(base), exponent_text(report.exponent), exponent_text(Real(now)));
    return;
  }
}

}  // namespace

GrowthReport describe_growth(const Judge& judge, const RaySamples& samples) {
  const Growth& growth = samples.growth;
  const auto [name, power] = samples.ray.scale(judge.space());
  GrowthReport report{samples.ray.describe(judge.space())};
  if (growth.kind == Growth::power) report.rate = growth.exponent;
  if (growth.kind == Growth::explosive)
    report.law = "faster than any power of " + (power < 0 ? "1/" + name : name);
  if (growth.kind == Growth::logarithmic) {
    report.law = power_text(power < 0 ? "log(1/" + name + ")" : "log(" + name + ")", growth.exponent);
  }
  if (growth.kind == Growth::power) {
    report.law = power_text(name, growth.exponent * Real(power));
    if (growth.times_log) report.law += ", up to a power of its logarithm";
    if (samples.ray.own_level == 0) mend_exponent(judge, samples, report);
  }
  if (report.mend.empty() && samples.ray.own_level == 0 && growth.is_unbounded() &&
      growth.kind != Growth::explosive)
    report.mend = "The right side needs a further factor " + report.law + ".";
  int level = samples.ray.first_level;
  for (const Real& ratio : samples.ratios) report.samples.push_back({level++, {ratio, sample_digits}});
  return report;
}

}  // namespace windermere
