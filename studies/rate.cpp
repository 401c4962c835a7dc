#include "core/language/resolve.hpp"
#include "core/numbers/decimal.hpp"
#include "properties/rates/probes.hpp"
#include "properties/rates/stiffness.hpp"
#include "studies/problem_ladder.hpp"

namespace windermere::studies {
namespace {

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
  const bool stepped = is_stepped(input);
  Rates record{input, usual_ladder(input, stepped)};
  const Measure measure = prepare_errors(record, request);
  stepped ? run_ladders({{&record.ladder, measure}}, request)
          : run_within_limits(record.ladder, measure, request);
  fit_errors(record, request);
  return record;
}

}  // namespace windermere::studies
