#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/commands/ladder.hpp"
#include "cli/commands/laws.hpp"
#include "cli/input/input.hpp"
#include "cli/output/digits.hpp"
#include "core/language/calculus.hpp"
#include "core/language/parser.hpp"
#include "core/language/resolve.hpp"
#include "core/numbers/decimal.hpp"
#include "properties/rates/linear_ladder.hpp"
#include "properties/rates/probes.hpp"
#include "properties/rates/rough_data.hpp"
#include "properties/rates/stiffness.hpp"

namespace windermere {
namespace {

/// The first step is t_max/first_steps.
struct Defaults {
  long first_steps;
  int halvings;
};
constexpr Defaults exact_defaults{16, 14};
constexpr Defaults stepped_defaults{8, 6};

Ladder ladder_of(const Input& input, const Defaults& defaults) {
  return {input.study.tau ? input.study.tau : input.t_max / make_number(defaults.first_steps),
          input.study.halvings.value_or(defaults.halvings)};
}

Expr read_expression(const Options& options) {
  const Scope scope{.variables = {{"tau", {}}}, .lets = read_lets(options)};
  if (scope.lets.contains("tau"))
    throw InputError("--let: tau is the step of the ladder; set the first with --tau");
  return resolve_as(parse(options.expr, "--expr"), scope, {});
}

ErrorFunction as_function(const Expr& expression, const Input& input) {
  return [expression, setting = input.setting()](const Scalar& tau) {
    Evaluator evaluator(setting);
    evaluator.set("tau", tau);
    return evaluator.scalar(expression).ball();
  };
}

Ladder expression_ladder(const Expr& expression, const Input& input, const Options& options,
                         Document& document) {
  const ErrorFunction function = as_function(expression, input);
  Ladder ladder = ladder_of(input, exact_defaults);
  document.add(Formula{options.expr, "value"});
  const auto measure = [&](const Expr& tau) {
    return Rung{{"value"}, refine([&] { return Reals{function(constant_value(tau))}; }, options.goal)};
  };
  ladder.require_within_limits(measure);
  ladder.run(measure);
  return ladder;
}

void present_reference(const Input& input, const std::string& reference,
                       const std::vector<std::string>& notes, Document& document) {
  const bool largest = input.study.error_at == ErrorAt::max;
  document.add(
      Paragraph{fmt::format("Errors {}, against {}.",
                            largest ? "are the largest over the steps" : "are taken at t_max", reference)});
  for (const std::string& note : notes) document.add(Paragraph{note, Tone::doubtful});
  document.json().update({{"error_at", largest ? "max" : "end"}, {"reference", reference}, {"notes", notes}});
}

Ladder problem_ladder(const Input& input, const Options& options, Document& document) {
  const Setting setting = input.setting();
  const Problem& problem = input.required_problem();
  const ErrorAt at = input.study.error_at;
  if (has_exact_flow(setting.model(), problem)) {
    const LinearLadder linear(setting, problem);
    Ladder ladder = ladder_of(input, exact_defaults);
    for (const Expr& tau : ladder.steps) linear.check_step(tau);
    present_reference(input, "the exact flow", linear.notes(), document);
    const auto measure = [&](const Expr& tau) { return linear.rung(tau, at, options.goal); };
    ladder.require_within_limits(measure);
    ladder.run(measure);
    return ladder;
  }
  if (options.goal.certify)
    throw InputError(
        "cannot certify: only a problem with u0, without f1 and f2, and not on a mesh has enclosed errors");
  const Simulation simulation(setting, problem);
  Ladder ladder = ladder_of(input, stepped_defaults);
  const PrecisionScope precision(bits_for_digits(options.goal.digits) + 256);  // of an irrational step
  for (const Expr& tau : ladder.steps) static_cast<void>(simulation.steps(constant_value(tau)));
  ladder.run([&](const Expr& tau) { return simulation.rung(constant_value(tau), at, options.goal.digits); });
  present_reference(input, simulation.reference(), simulation.notes(), document);
  return ladder;
}

using Fits = std::map<std::string, Fit>;

/// The last unbroken run of rungs.
struct Stretch {
  Expr first_step;
  Reals values;

  Stretch(const Ladder& ladder, const std::string& name) {
    std::size_t end = ladder.rungs.size();
    while (end > 0 && ladder.error(end - 1, name) == nullptr) --end;
    for (; end > 0 && ladder.error(end - 1, name) != nullptr; --end)
      values.insert(values.begin(), *ladder.error(end - 1, name));
    first_step = ladder.steps[end];
  }

  [[nodiscard]] Scalar first() const { return constant_value(first_step); }
  [[nodiscard]] Real last() const { return ldexp(first().ball(), 1 - static_cast<long>(values.size())); }
  [[nodiscard]] Fit fit() const { return fit_ladder(first().ball(), values); }
};

Fits expression_fits(const Ladder& ladder, const Input& input, const Expr& expression) {
  const Stretch stretch(ladder, "value");
  const Fit fit = ladder.failure.empty() ? fit_with_probes([&stretch] { return stretch.first(); },
                                                           stretch.values, as_function(expression, input))
                                         : stretch.fit();
  const Real finest = fit.probed_to.value_or(stretch.last());
  Fit law = unless_stiff(fit, finest, shortest_time_scale(input.setting(), expression));
  if (find_node(expression, [](const Node& node) { return node.is_call("norm"); }))
    law = unless_matrices_are_stiff(std::move(law), finest, time_scale_of_matrices(input.setting()));
  return {{"value", std::move(law)}};
}

/// The sources of a formula come from the continuous operators, so a mesh leaves an error at τ = 0.
bool has_mesh_error(const Input& input) {
  const Expr& exact = input.required_problem().exact;
  return input.domain == Domain::mesh && exact && (exact->depends & on_position) != 0;
}

/// The built-in schemes converge in L², and for data without kinks in the gradients too. So an error that
/// does not fall there is at steps that are too large.
bool rests_on_plateau(const Fits& fits, const Input& input) {
  if (input.setting().scheme().kind == Scheme::custom || has_mesh_error(input)) return false;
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
    const Stretch stretch(ladder, name);
    Fit fit = unless_stiff(stretch.fit(), stretch.last(), time_scale);
    fit = unless_matrices_are_stiff(std::move(fit), stretch.last(), of_matrices);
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

/// Both kinds evaluate formulas again. After Ctrl-C there is no law, and the rungs are shown.
Fits fits_of(const Ladder& ladder, const Input& input, const Expr& expression) {
  if (ladder.steps.size() < 2) return {};
  try {
    check_interrupt();
    return expression ? expression_fits(ladder, input, expression) : problem_fits(ladder, input);
  } catch (const Interrupted&) {
    return {};
  }
}

std::string observed_text(const Ladder& ladder, std::size_t n, const std::string& name) {
  const Real* coarse = n == 0 ? nullptr : ladder.error(n - 1, name);
  const std::optional<Real> order =
      coarse == nullptr ? std::nullopt : observed_order(*coarse, *ladder.error(n, name));
  if (!order || order->radius().to_double() > 0.02) return "";
  const int places = std::clamp(static_cast<int>(-std::log10(2 * order->radius().to_double() + 1e-9)), 1, 4);
  const bool rounds_to_zero = std::abs(order->to_double()) < std::pow(10.0, -places) / 2;
  return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : order->to_double(), places);
}

void present_rows(const Ladder& ladder, const Options& options, Document& document) {
  Digits digits(options);
  const bool certify = options.goal.certify;
  Table table{.columns = {"tau"}};
  document.csv = table;
  for (const std::string& name : ladder.names()) {
    table.columns.insert(table.columns.end(), {name, "order"});
    document.csv->columns.insert(document.csv->columns.end(), {name, name + "_order"});
    for (Table* target : {&table, &*document.csv}) {
      if (certify) target->columns.insert(target->columns.end(), {name + "_lower", name + "_upper"});
    }
  }
  document.json()["rows"] = Json::array();
  for (std::size_t n = 0; n < ladder.rungs.size(); ++n) {
    const std::optional<Rung>& rung = ladder.rungs[n];
    if (!rung) continue;
    std::vector<Cell> row{ladder.step_text(n)};
    Json json{{"tau", ladder.step_text(n)}};
    for (const std::string& name : ladder.names()) {
      const Real* error = ladder.error(n, name);
      if (error == nullptr) {
        row.resize(row.size() + (certify ? 4 : 2));
        continue;
      }
      const std::string order = observed_text(ladder, n, name);
      json["errors"][name] =
          row.emplace_back(digits.show(*error, rung->errors.trust, rung->errors.caveat)).text;
      json["orders"][name] = order.empty() ? Json() : Json(order);
      row.emplace_back(order);
      if (!certify) continue;
      json["lower"][name] = row.emplace_back(digits.lower(*error)).text;
      json["upper"][name] = row.emplace_back(digits.upper(*error)).text;
    }
    table.rows.push_back(row);
    document.json()["rows"].push_back(json);
  }
  document.csv->rows = table.rows;
  document.add(table);
  digits.conclude(document);
}

/// The errors with the slopes that were found, and error/τ^order against log τ, where a logarithm is a line
/// that rises.
void present_plots(const Ladder& ladder, const Fits& fits, Document& document) {
  Plot errors{"Errors", "τ", "error", true, true};
  Plot scaled{"Error over τ to its order: a logarithm would be a line that keeps rising to the left", "τ",
              "error/τ^order", true, false};
  std::map<std::string, std::pair<double, std::size_t>> slopes;
  for (const std::string& name : ladder.names()) {
    Series series{name};
    for (std::size_t n = 0; n < ladder.steps.size(); ++n) {
      const Real* error = ladder.error(n, name);
      if (error != nullptr && !error->contains_zero())
        series.values.push_back(
            {constant_value(ladder.steps[n]).ball().to_double(), std::abs(error->to_double())});
    }
    if (series.values.empty()) continue;
    const auto fit = fits.find(name);
    const bool fitted = fit != fits.end() && fit->second.status == Fit::fitted;
    const std::string order_name = fitted ? order_text(fit->second) : "1";
    const double order = !fitted ? 1 : fit->second.fraction.value_or(to_rational(fit->second.order)).get_d();
    slopes.emplace(order_name, std::pair(order, errors.series.size()));
    errors.series.push_back(series);
    series.label += order_name == "1" ? "/τ" : "/τ^(" + order_name + ")";
    for (auto& [tau, error] : series.values) error /= std::pow(tau, order);
    scaled.series.push_back(series);
  }
  if (errors.series.empty()) return;

  for (const auto& [label, slope] : slopes) errors.add_slope(slope.first, "order " + label, slope.second);
  document.add(errors);
  document.add(scaled);
}

}  // namespace

Document run_rate(const Options& options) {
  if (options.arguments.empty() == options.expr.empty())
    throw InputError("rate takes either a problem file or --expr EXPR");
  const bool has_file = !options.arguments.empty();
  if (has_file && !options.model.empty())
    throw InputError("--model goes with --expr; a problem file has its own [model]");
  if (has_file && !options.lets.empty()) throw InputError("--let goes with --expr");
  const Input input = has_file ? read_problem(options.arguments[0], options) : read_model(options);
  const Setting setting = input.setting();
  Document document;
  input.record(document);
  const std::string subject = !has_file ? "" : (input.title.empty() ? input.name : input.title) + ": ";
  document.title = fmt::format("{}{} on {}", subject, input.scheme.name, setting.model().description());
  document.json() = {{"digits", options.goal.digits},
                     {"model", setting.model().description()},
                     {"scheme", input.scheme.name}};
  const Expr expression = has_file ? nullptr : read_expression(options);
  const Ladder ladder = has_file ? problem_ladder(input, options, document)
                                 : expression_ladder(expression, input, options, document);

  const PrecisionScope precision(bits_for_digits(options.goal.digits) + 64);
  present_rows(ladder, options, document);
  const Fits fits = fits_of(ladder, input, expression);
  document.json()["fits"] = Json::object();
  for (const std::string& name : fits.empty() ? std::vector<std::string>() : ladder.names()) {
    document.json()["fits"][name] = fit_json(fits.at(name), options.goal.digits);
    document.add(Heading{name + " ≈ constant · tau^order · |log tau|^power"});
    document.add(fit_facts(fits.at(name), options.goal.digits));
  }
  if (options.goal.certify && !fits.empty())
    document.add(Paragraph{"The rows are certified. The fits are estimates."});
  present_plots(ladder, fits, document);
  // This evaluates the formulas again, which Ctrl-C would stop before the rungs are shown.
  if (has_file && !fits.empty() && !interrupt_requested())
    present_theorem(fits, setting, input.required_problem(), document);
  if (!ladder.failure.empty()) {
    document.warnings.push_back("the ladder is incomplete; " + ladder.failure);
    document.worsen(ladder.bad_input ? Status::bad_input : Status::undecided);
  }
  return document;
}

}  // namespace windermere
