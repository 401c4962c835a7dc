
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/commands/passages.hpp"
#include "cli/output/digits.hpp"
#include "core/numbers/decimal.hpp"

namespace windermere {
namespace {

constexpr double widest_observed_order = 0.02;  // a larger radius leaves its first decimal in doubt

void present_reference(const studies::Rates& record, Document& document) {
  const bool largest = record.input.study.error_at == ErrorAt::max;
  document.add(Paragraph{fmt::format("Errors {}, against {}.",
                                     largest ? "are the largest over the steps" : "are taken at t_max",
                                     record.reference)});
  for (const std::string& note : record.notes) document.add(Paragraph{note, Tone::doubtful});
  document.json().update(
      {{"error_at", largest ? "max" : "end"}, {"reference", record.reference}, {"notes", record.notes}});
}

std::string observed_text(const Ladder& ladder, std::size_t n, const std::string& name) {
  const Real* coarse = n == 0 ? nullptr : ladder.error(n - 1, name);
  const std::optional<Real> order =
      coarse == nullptr ? std::nullopt : observed_order(*coarse, *ladder.error(n, name));
  if (!order || order->radius().to_double() > widest_observed_order) return "";
  const int places = std::clamp(static_cast<int>(-std::log10(2 * order->radius().to_double() + 1e-9)), 1, 4);
  const bool rounds_to_zero = std::abs(order->to_double()) < std::pow(10.0, -places) / 2;
  return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : order->to_double(), places);
}

void present_rows(const Ladder& ladder, const Options& options, Document& document) {
  Digits digits(options);
  const bool certify = options.certify;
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
    std::vector<Cell> row{ladder.step(n).to_string()};
    Json json{{"tau", ladder.step(n).to_string()}};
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

/// The errors with their slopes, and error/τ^order against log τ, where a logarithm is a rising line.
void present_plots(const Ladder& ladder, const studies::Fits& fits, Document& document) {
  Plot errors{"Errors", "τ", "error", true, true};
  Plot scaled{"Error over τ to its order: a logarithm would be a line that keeps rising to the left", "τ",
              "error/τ^order", true, false};
  std::map<std::string, std::pair<double, std::size_t>> slopes;
  for (const std::string& name : ladder.names()) {
    Series series{name};
    for (std::size_t n = 0; n < ladder.steps.size(); ++n) {
      const Real* error = ladder.error(n, name);
      if (error != nullptr && !error->contains_zero())
        series.values.push_back({ladder.step(n).ball().to_double(), std::abs(error->to_double())});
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
  const studies::Rates record = studies::rate(options);
  const auto& [input, ladder, reference, notes, fits, theorem] = record;
  const int digits = options.goal().digits;
  const PrecisionScope precision(bits_for_digits(digits) + 64);

  Document document;
  record_input(input, document);
  const std::string subject = options.expr.empty() ? input.title_or_name() + ": " : "";
  document.title = fmt::format("{}{} on {}", subject, input.scheme.name, input.model->description());
  document.json() = {
      {"digits", digits}, {"model", input.model->description()}, {"scheme", input.scheme.name}};
  options.expr.empty() ? present_reference(record, document) : document.add(Formula{options.expr, "value"});
  present_rows(ladder, options, document);

  document.json()["fits"] = Json::object();
  for (const std::string& name : fits.empty() ? std::vector<std::string>() : ladder.names()) {
    document.json()["fits"][name] = fit_json(fits.at(name), digits);
    document.add(Heading{name + " ≈ constant · tau^order · |log tau|^power"});
    document.add(fit_facts(fits.at(name), digits));
  }
  if (options.certify && !fits.empty())
    document.add(Paragraph{"The rows are certified. The fits are estimates."});
  present_plots(ladder, fits, document);
  if (theorem) present_theorem(*theorem, fits, input.scheme, document);
  record_failure(ladder, document);
  return document;
}

}  // namespace windermere
