#include "cli/commands/fan_ladder.hpp"

#include <fmt/format.h>

#include <atomic>
#include <exception>

#include "cli/output/terminal.hpp"
#include "core/numbers/decimal.hpp"
#include "core/support/parallel.hpp"

namespace windermere {
namespace {

constexpr std::array<const char*, 5> labels{"local", "Σ δ1", "Σ δ2", "Σ δ3", "feedback"};

struct FanOutcome {
  std::optional<FanRung> rung;
  std::exception_ptr failure;
};

void explain_failure(const std::exception_ptr& failure, const Scalar& tau, Document& document) {
  const auto warn = [&](const char* cause, Status status) {
    document.warnings.push_back(fmt::format("tau = {} was not finished: {}", tau.to_string(), cause));
    document.worsen(status);
  };
  try {
    std::rethrow_exception(failure);
  } catch (const TooLarge& error) {
    warn(error.what(), Status::undecided);
  } catch (const InputError& error) {
    warn(error.what(), Status::bad_input);
  } catch (const Undetermined& error) {
    warn(error.what(), Status::undecided);
  } catch (const Interrupted& error) {
    warn(error.what(), Status::undecided);
  }
}

/// A number without a correct digit is left out.
void add_point(Series& series, double x, const Real& y) {
  if (correct_digits(y, 1) == 1) series.values.push_back({x, y.to_double()});
}

Series over_rows(const std::vector<FanRow>& rows, std::string label, Series::Style style,
                 const std::function<Real(const FanRow&)>& value) {
  Series series{std::move(label), {}, style};
  for (const FanRow& row : rows) add_point(series, row.tau.ball().to_double(), value(row));
  return series;
}

/// The error, or its bound, and then each term's; divided by τ^power.
std::vector<Series> curves(const std::vector<FanRow>& rows, std::array<Real, 5> FanRung::*part, long power) {
  const bool bounds = part == &FanRung::bounds;
  std::vector<Series> all{
      over_rows(rows, bounds ? "all five" : "error", Series::line_and_points, [&](const FanRow& row) {
        Real total;
        for (const Real& bound : row.rung.bounds) total += bound;
        return (bounds ? total : row.rung.error) / pow(row.tau.ball(), power);
      })};
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if ((rows.back().rung.*part).at(k).is_zero()) continue;
    all.push_back(over_rows(rows, labels.at(k), Series::line_and_points, [&](const FanRow& row) {
      return (row.rung.*part).at(k) / pow(row.tau.ball(), power);
    }));
  }
  return all;
}

Plot ribs_plot(const FanRow& row) {
  Plot plot{"The single terms δ_j and their bounds, at τ = " + row.tau.to_string(), "j", "norm", true, true};
  for (const bool bound : {false, true}) {
    for (std::size_t k = 0; k < 3; ++k) {
      Series series{fmt::format("{}δ{}", bound ? "bound of " : "", k + 1),
                    {},
                    bound ? Series::line : Series::line_and_points};
      for (const FanRib& rib : row.rung.ribs)
        add_point(series, static_cast<double>(rib.j), (bound ? rib.bounds : rib.sizes).at(k));
      // A term that dies out exponentially would flatten the others.
      const double first = series.values.empty() ? 0 : series.values.front()[1];
      std::erase_if(series.values, [first](const auto& point) { return point[1] < 1e-4 * first; });
      plot.series.push_back(std::move(series));
    }
  }
  return plot;
}

}  // namespace

std::vector<FanRow> climb_fan(const Fan& fan, const Scalar& first, int halvings, int digits,
                              Document& document) {
  const auto step = [&first](std::size_t k) { return first * Scalar(power_of_two(-static_cast<long>(k))); };
  std::vector<FanOutcome> outcomes(static_cast<std::size_t>(halvings) + 1);
  double total = 0;
  for (std::size_t k = 0; k < outcomes.size(); ++k)
    total += static_cast<double>(fan.simulation().steps(step(k)));
  Progress progress("fan");
  std::atomic<long> done{0};
  parallel_for(outcomes.size(), [&](std::size_t k) {
    const ContextScope separate(context());
    try {
      check_interrupt();
      outcomes[k].rung = fan.rung(step(k), digits);
    } catch (const std::runtime_error&) {
      outcomes[k].failure = std::current_exception();
    }
    progress.update(static_cast<double>(done += fan.simulation().steps(step(k))), total,
                    "tau = " + step(k).to_string());
  });
  std::vector<FanRow> rows;
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    if (std::optional<FanRung>& rung = outcomes[k].rung)
      rows.push_back({step(k), static_cast<long>(k), std::move(*rung)});
  }
  if (rows.empty()) std::rethrow_exception(outcomes.back().failure);
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    if (outcomes[k].failure && (k == 0 || !outcomes[k - 1].failure))
      explain_failure(outcomes[k].failure, step(k), document);
  }
  return rows;
}

std::vector<Plot> fan_plots(const std::vector<FanRow>& rows) {
  Plot sizes{"The error at t_max and the terms of its fan",
             "τ",
             "norm",
             true,
             true,
             curves(rows, &FanRung::sizes, 0)};
  sizes.add_slope(1, "order 1");
  return {std::move(sizes),
          {"The terms over τ: a logarithm would be a sloping straight line", "τ", "norm / τ", true, false,
           curves(rows, &FanRung::sizes, 1)},
          {"The proof's bounds over τ", "τ", "bound / τ", true, false, curves(rows, &FanRung::bounds, 1)},
          ribs_plot(rows.back())};
}

}  // namespace windermere
