#include "studies/studies.hpp"

#include <algorithm>

#include "core/language/resolve.hpp"
#include "core/numbers/decimal.hpp"
#include "properties/rates/linear_ladder.hpp"
#include "properties/rates/probes.hpp"
#include "properties/rates/stiffness.hpp"

namespace windermere::studies {
namespace {

/// A rung of the exact flow costs τ^(−1/2), and one of the time stepper 1/τ and more.
Ladder usual_ladder(const Input& input, bool stepped) {
  return {input.first_step(stepped ? 8 : 16), input.study.halvings.value_or(stepped ? 6 : 14)};
}

// Beyond those of the digits: for an irrational step, and for the fits.
constexpr long step_guard_bits = 256;
constexpr long fit_guard_bits = 64;

Real finest_of(const Ladder& ladder, std::size_t first, const Reals& values) {
  return ladder.step(first + std::max<std::size_t>(values.size(), 1) - 1).ball();
}

Fit expression_fit(const Ladder& ladder, const Setting& setting, const Expr& expression,
                   const ErrorFunction& function) {
  const auto [first, values] = ladder.last_errors("value");
  const auto first_step = [&ladder, n = first] { return ladder.step(n); };
  const Fit fit = ladder.failure ? fit_ladder(first_step().ball(), values)
                                 : fit_with_probes(first_step, values, function);
  const Real finest = fit.probed_to.value_or(finest_of(ladder, first, values));
  const Fit law = unless_stiff(fit, finest, shortest_time_scale(setting, expression));
  return mentions(expression, "norm")
             ? unless_matrices_are_stiff(law, finest, time_scale_of_matrices(setting))
             : law;
}

Rates expression_rates(const Request& request) {
  const Input input = read_model(request);
  const Setting setting = input.setting();
  const Scope scope{.variables = {{"tau", {}}}, .lets = read_lets(request)};
  if (scope.lets.contains("tau"))
    throw InputError("--let: tau is the step of the ladder; set the first with --tau");
  const Expr expression = resolve_as(parse(request.expr, "--expr"), scope, {});
  const ErrorFunction function = [&](const Scalar& tau) {
    Evaluator evaluator(setting);
    evaluator.set("tau", tau);
    return evaluator.scalar(expression).ball();
  };

  Rates record{input, usual_ladder(input, false)};
  const Measure measure = [&](std::size_t n) {
    return Rung{{"value"}, refine([&] { return Reals{function(record.ladder.step(n))}; }, request.goal())};
  };
  run_within_limits(record.ladder, measure, request);
  const PrecisionScope precision(bits_for_digits(request.goal().digits) + fit_guard_bits);
  if (record.ladder.steps.size() > 1)
    unless_interrupted([&] {
      record.fits = {{"value", expression_fit(record.ladder, setting, expression, function)}};
    });
  return record;
}

Rates linear_errors(const Input& input, const Request& request) {
  const LinearLadder linear(input.setting(), input.required_problem());
  Rates record{input, usual_ladder(input, false), "the exact flow"};
  for (const Expr& tau : record.ladder.steps) static_cast<void>(linear.steps(tau));
  record.notes = linear.notes();
  const Measure measure = [&](std::size_t n) {
    return linear.rung(record.ladder.steps[n], input.study.error_at, request.goal());
  };
  run_within_limits(record.ladder, measure, request);
  return record;
}

Rates stepped_errors(const Input& input, const Request& request) {
  if (request.certify)
    throw InputError(
        "cannot certify: only a problem with u0, without f1 and f2, and not on a mesh has enclosed errors");
  const Simulation simulation(input.setting(), input.required_problem());
  Rates record{input, usual_ladder(input, true), simulation.reference(), simulation.notes()};
  const PrecisionScope precision(bits_for_digits(request.goal().digits) + step_guard_bits);
  for (const Expr& tau : record.ladder.steps) static_cast<void>(simulation.steps(constant_value(tau)));
  const Measure measure = [&](std::size_t n) {
    return simulation.rung(record.ladder.step(n), input.study.error_at, request.goal().digits);
  };
  run_ladders({{&record.ladder, measure}}, request);
  return record;
}

/// The sources of a formula come from the continuous operators, so a mesh leaves an error at τ = 0.
bool has_mesh_error(const Input& input) {
  const Expr& exact = input.required_problem().exact;
  return input.domain == Domain::mesh && exact && (exact->depends & on_position) != 0;
}

/// The built-in schemes converge in L², and for data without kinks in the gradients too. So an error that
/// does not fall there is at steps that are too large.
bool rests_on_plateau(const Fits& fits, const Input& input) {
  if (input.scheme.kind == Scheme::custom || has_mesh_error(input)) return false;
  const Problem& problem = input.required_problem();
  const bool kinked = std::ranges::any_of(
      std::array{problem.exact, problem.exact_surface, problem.u0, problem.v0, problem.f1, problem.f2},
      [](const Expr& formula) { return formula && find_kink(formula, on_position); });
  return std::ranges::any_of(fits, [kinked](const auto& entry) {
    const auto& [name, fit] = entry;
    return fit.status == Fit::fitted && !fit.order.is_positive() && !(kinked && name.ends_with("_gradient"));
  });
}

Fits problem_fits(const Ladder& ladder, const Input& input) {
  const std::optional<Real> time_scale = shortest_time_scale(input.setting(), input.required_problem());
  const std::optional<Real> of_matrices = time_scale_of_matrices(input.setting());
  Fits fits;
  for (const std::string& name : ladder.names()) {
    const auto [first, values] = ladder.last_errors(name);
    const Real finest = finest_of(ladder, first, values);
    Fit fit = unless_stiff(fit_ladder(ladder.step(first).ball(), values), finest, time_scale);
    fit = unless_matrices_are_stiff(std::move(fit), finest, of_matrices);
    if (has_mesh_error(input) && !fit.stiff_above) fit = given_a_floor(std::move(fit));
    fits[name] = std::move(fit);
  }
  if (input.study.error_at == ErrorAt::max)
    withhold_above_rough_terms(fits, input.setting(), input.required_problem());
  if (rests_on_plateau(fits, input)) {
    for (auto& entry : fits) {
      if (entry.second.status != Fit::zero) entry.second = {.obstacle = Fit::plateau};
    }
  }
  return fits;
}

}  // namespace

Rates rate(const Request& request) {
  const Call call;
  if (request.arguments.empty() == request.expr.empty())
    throw InputError("rate takes either a problem file or --expr EXPR");
  if (request.arguments.empty()) return expression_rates(request);
  if (!request.model.empty())
    throw InputError("--model goes with --expr; a problem file has its own [model]");
  if (!request.lets.empty()) throw InputError("--let goes with --expr");

  const Input input = read_problem(request.arguments[0], request);
  const Setting setting = input.setting();
  const Problem& problem = input.required_problem();
  Rates record = (has_exact_flow(setting.model(), problem) ? linear_errors : stepped_errors)(input, request);
  if (record.ladder.steps.size() < 2) return record;
  const PrecisionScope precision(bits_for_digits(request.goal().digits) + fit_guard_bits);
  unless_interrupted([&] {
    record.fits = problem_fits(record.ladder, input);
    record.theorem = check_theorem(record.fits, setting.model(), problem);
  });
  return record;
}

}  // namespace windermere::studies
