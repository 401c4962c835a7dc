#include "properties/rates/stiffness.hpp"

#include "core/numbers/decimal.hpp"
#include "core/operators/capabilities.hpp"

namespace windermere {
namespace {

/// The number of derivatives that v0 has before it jumps: 0 or 1. Nothing if it has more, or none is known.
std::optional<long> derivatives_before_jump(const Setting& setting, const Expr& v0) {
  const auto* modes = capability<SurfaceModes>(setting.model());
  if (modes == nullptr || !v0 || !find_kink(v0, on_position)) return std::nullopt;
  const ContextScope scope(Context{.bits = bits_for_digits(30)});
  return computed_or(
      [&] {
        const Vector y = vector_from_formula(setting.model(), Space::surface, Evaluator(setting).freeze(v0));
        return modes->derivatives_before_jump(y);
      },
      {});
}

}  // namespace

// With k derivatives, v0 changes in the first step by τ^(k/2), on an arc of length √τ. The bulk's error is as
// large on a patch of that size, so it has the order (k + 1)/2, and its gradient k/2.
void withhold_above_rough_terms(std::map<std::string, Fit>& fits, const Setting& setting,
                                const Problem& problem) {
  const std::optional<long> k = derivatives_before_jump(setting, problem.v0 ? problem.v0 : problem.u0);
  if (!k) return;
  for (const auto& [name, twice_order] : {std::pair{"bulk", *k + 1}, std::pair{"bulk_gradient", *k}}) {
    const auto found = fits.find(name);
    if (found == fits.end() || found->second.status != Fit::fitted) continue;
    if ((2 * found->second.order - twice_order).is_positive()) found->second = {.obstacle = Fit::rough_term};
  }
}

}  // namespace windermere
