#include "properties/checking/outcome.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/numbers/scalar.hpp"

namespace windermere {

void to_json(nlohmann::json& json, const Real& x) { json = exact_text(x); }
void from_json(const nlohmann::json& json, Real& x) { x = from_exact_text(json.get<std::string>()); }
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Reported, value, digits, rounding)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Witness, claim, values, left, right, ratio, enclosure, replay, model_text,
                                   problem_text, remark)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GrowthReport, family, law, exponent, mend, samples, of_sides)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Reach, times, counts, every_count, angular_mode, radial_mode, terms, sizes,
                                   dimension)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ConstantReport, name, lowered, best, settled, moves, limit, given, works)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sharpness, form, proof_constant, best_constant, power, slack, logarithm,
                                   constant_without_log)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Outcome, name, title, verdict, cases, skipped, worst_ratio, worst_residual,
                                   best_constant, constants, worst_ratio_without, reach, notes,
                                   inapplicable_claims, worst, counterexample, growth, sharpness)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sweep, evaluated, skipped, skip_reason, doubt, residual, violation, worst,
                                   worst_without, reach)

namespace {
std::string text_of(const nlohmann::json& json) {
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}
}  // namespace

std::string to_string(Verdict verdict) {
  return std::array{"holds", "refuted", "undecided", "not-applicable"}.at(static_cast<std::size_t>(verdict));
}

bool Reported::is_printable() const {
  constexpr double most_octaves = 1e14;  // of a decimal
  return !value.is_finite() || value.contains_zero() || std::abs(value.log2_magnitude()) < most_octaves;
}

std::string Reported::text(int most) const {
  if (digits == 0) return "";
  if (!is_printable()) return "unknown";
  if (rounding != Rounding::nearest) return to_decimal(value, digits, rounding);
  if (value.identical(Real(HUGE_VAL))) return "inf";
  if (value.is_finite() && value.contains_zero()) return "0";
  const int correct = correct_digits(value, std::min(digits, most));
  return correct == 0 ? "unknown" : value.to_string(correct);
}

std::string exponent_text(const Real& exponent) {
  if (!exponent.is_finite()) return "";
  constexpr double least_uncertainty = 1e-6;
  const double uncertainty = exponent.radius().to_double();
  const Rational fraction = simplest_fraction(exponent.to_double(), uncertainty + least_uncertainty);
  // Denominators up to q give fractions 1/q² apart, so a large q fits by chance. Quarters are common.
  const double q = fraction.get_den().get_d();
  if (q <= 4 || (q <= 100 && q * q * uncertainty < 0.5)) return fraction.get_str();
  const int places = std::clamp(static_cast<int>(-std::log10(uncertainty + least_uncertainty)), 1, 5);
  return fmt::format("{:.{}f}", exponent.to_double(), places);
}

std::string serialised(const Sweep& sweep) { return text_of(sweep); }
Sweep sweep_from(const std::string& text) { return nlohmann::json::parse(text).get<Sweep>(); }
std::string serialised(const Outcome& outcome) { return text_of(outcome); }
Outcome outcome_from(const std::string& text) { return nlohmann::json::parse(text).get<Outcome>(); }

}  // namespace windermere
