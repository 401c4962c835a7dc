#include "properties/claims/hypotheses.hpp"

#include <algorithm>
#include <array>

#include "core/operators/capabilities.hpp"

namespace windermere {
namespace {

std::optional<bool> surface_invertible(const Model& model) {
  if (const auto* facts = capability<KnownFacts>(model)) return facts->surface_invertible();
  if (model.dimension(Space::surface) == 0) return std::nullopt;
  const Matrix generator = matrix_in_basis(model, Leaf::generator(Space::surface), Space::surface,
                                           orthonormal_basis(model, Space::surface));
  return solve(generator, Matrix::identity(generator.rows())).has_value();
}

std::optional<bool> bounded_analytic(const Model& model) {
  const auto* facts = capability<KnownFacts>(model);
  return facts == nullptr ? std::nullopt : std::optional(facts->bounded_analytic());
}

bool is_met(Need need, const Setting& setting) {
  switch (need) {
    case Need::trace: return setting.model().has_trace();
    case Need::finite_N_S: return setting.constant(Constant::N_S).is_finite();
    case Need::invertible_B: return surface_invertible(setting.model()).value_or(false);
    case Need::bounded_analytic: return bounded_analytic(setting.model()).value_or(false);
    case Need::split: return setting.why_undefined("split").empty();
    case Need::V: return setting.why_undefined("V").empty();
    case Need::lie:
    case Need::strang:
    case Need::weighted:
    case Need::corrected: return static_cast<int>(need) == setting.scheme().kind;
  }
  unreachable();
}

}  // namespace

const std::vector<std::string>& need_names() {
  static const std::vector<std::string> names{"lie",   "strang",     "weighted",     "corrected",
                                              "trace", "finite-N_S", "invertible-B", "bounded-analytic"};
  return names;
}

std::string describe(Need need) {
  if (need < Need::trace) return "the scheme is " + need_names().at(static_cast<std::size_t>(need));
  constexpr std::array texts{"the model has L and Am",
                             "N_S is finite",
                             "B is invertible",
                             "T0 and S are bounded analytic",
                             "the scheme has a split(tau)",
                             "the scheme has a V(tau)"};
  return texts.at(static_cast<std::size_t>(need) - static_cast<std::size_t>(Need::trace));
}

std::vector<Need> with_implied_needs(std::vector<Need> needs, const Expr& expression) {
  if (mentions(expression, "L") || mentions(expression, "Am") || mentions(expression, "dn"))
    needs.push_back(Need::trace);
  if (mentions(expression, "N_S")) needs.push_back(Need::finite_N_S);
  if (mentions(expression, "split")) needs.push_back(Need::split);
  if (mentions(expression, "V")) needs.push_back(Need::V);
  std::ranges::sort(needs);
  needs.erase(std::unique(needs.begin(), needs.end()), needs.end());
  return needs;
}

std::string unmet_need(const std::vector<Need>& needs, const Setting& setting) {
  const auto unmet = std::ranges::find_if(needs, [&setting](Need need) { return !is_met(need, setting); });
  if (unmet == needs.end()) return "";
  if (*unmet >= Need::split) return setting.why_undefined(*unmet == Need::split ? "split" : "V");
  return "it applies only if " + describe(*unmet);
}

std::vector<ModelCondition> model_conditions(const Model& model) {
  const std::optional<bool> with_trace = model.has_trace() ? std::optional(true) : std::nullopt;
  const std::string no_trace = model.has_trace() ? "" : "the model gives D0 directly, without L and Am";
  const std::optional<bool> invertible = surface_invertible(model);
  const std::optional<bool> analytic = bounded_analytic(model);
  return {{"i", "Am is linear", with_trace, no_trace},
          {"ii", "L is onto, and bounded in the graph norm of Am", with_trace, no_trace},
          {"iii", "A0 is an invertible generator", true},
          {"iv", "B is a generator", true},
          {"v", "(Am, L) is closed", with_trace, no_trace},
          {"vi", "B is invertible", invertible,
           invertible.value_or(true) ? "" : "no built-in statement needs it"},
          {"vii", "T0 and S are bounded analytic", analytic,
           analytic.value_or(true) ? "" : "the constants are taken over [0, t_max]"}};
}

}  // namespace windermere
