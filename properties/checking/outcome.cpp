#include "properties/checking/outcome.hpp"

#include <nlohmann/json.hpp>

namespace windermere {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Witness, claim, values, left, right, enclosure, replay, model_text,
                                   problem_text, remark)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GrowthReport, family, law, exponent, mend, rate, rate_uncertainty, samples)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sharpness, form, proof_constant, best_constant, power, slack, logarithm,
                                   constant_without_log)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Outcome, name, title, verdict, cases, skipped, worst_ratio, worst_residual,
                                   best_constant, notes, inapplicable_claims, worst, counterexample, growth,
                                   sharpness)

std::string to_string(Verdict verdict) {
  switch (verdict) {
    case Verdict::holds: return "holds";
    case Verdict::refuted: return "refuted";
    case Verdict::undecided: return "undecided";
    default: return "not-applicable";
  }
}

std::string serialised(const Outcome& outcome) {
  return nlohmann::json(outcome).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}
Outcome outcome_from(const std::string& text) { return nlohmann::json::parse(text).get<Outcome>(); }

}  // namespace windermere
