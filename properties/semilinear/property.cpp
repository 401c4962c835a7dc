#include "properties/semilinear/property.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/schemes/diagnosis.hpp"
#include "core/stepping/reference.hpp"
#include "core/stepping/scheme_checks.hpp"
#include "properties/semilinear/drawn_problem.hpp"
#include "properties/semilinear/fan.hpp"

namespace windermere {
namespace {

constexpr double slack = 1.1;        // for the higher terms of the error
constexpr long longest_ladder = 11;  // log2 of the steps
constexpr long rounding_bits = 10;   // that one step may lose
constexpr double quadrature_margin =
    100;  // a residual within this of the rule's last change may be its fault

/// A drawn problem on its grid, at the precision of that grid for as long as it lives.
struct Case {
  Case(const Setting& given, const std::vector<int>& parameters, bool fine)
      : setting(given),
        bed(Testbed::of(setting, fine)),
        scope(bed->context()),
        drawn(*bed, setting, parameters),
        dynamics(bed->grid(), drawn.problem(setting)) {}

  /// Calls visit(n, U_n, z_n), where U is the manufactured solution or the exact flow.
  template <class Visit>
  void march(Run& run, const Visit& visit) const {
    std::optional<Reference> flow;
    if (!dynamics.has_exact()) flow.emplace(run, ReferencePlan{1, 1});
    run.march([&](long n, const Fields& z) {
      if (flow && n > 0) flow->advance();
      visit(n, flow ? flow->value() : run.exact(), z);
    });
  }

  const Setting& setting;
  std::shared_ptr<const Testbed> bed;
  ContextScope scope;
  DrawnProblem drawn;
  Dynamics dynamics;
};

struct LadderStep {
  double error = 0;
  double rounding = 0;  ///< an error below it says nothing
};

/// Of the run with 2^depth steps. The error is the largest at the first step and at eight later ones.
LadderStep error_of(const Case& c, long depth) {
  const long steps = 1L << depth;
  Run run(c.setting, c.dynamics, Scalar(power_of_two(c.drawn.horizon() - depth)), steps);
  double error = 0;
  double size = 0;
  c.march(run, [&](long n, const Fields& U, const Fields& z) {
    if (n > 1 && n % (steps / 8) != 0) return;
    error = std::max(error, norm(run.grid(), U - z).to_double());
    size = std::max(size, norm(run.grid(), U).to_double());
  });
  return {error, std::ldexp(size, static_cast<int>(depth + rounding_bits - run.grid().arithmetic().bits()))};
}

/// Whether ‖(V(τ) − Q0(τ)) y‖/τ falls like τ^(2/3) or faster, for a τ far below every scale of the model.
/// Such a coupling converges on the grid, however long its errors stall first.
bool is_consistent(const Case& c) {
  const Scheme& scheme = c.setting.scheme();
  if (!scheme.coupling) return inconsistency(scheme).value_or("").empty();
  const Grid& grid = *c.bed->grid();
  const long gap = grid.arithmetic().is_double() ? 6 : 15;
  const Fields y{
      {},
      c.dynamics.initial().surface + c.dynamics.exact(Scalar(power_of_two(c.drawn.horizon() - 1))).surface};
  const auto defect = [&](long depth) {
    const Scalar tau(power_of_two(c.drawn.horizon() - depth));
    return ldexp(norm(grid, prepare(grid, c.setting.at_time("V", tau) - c.setting.at_time("Q0", tau))(y)),
                 depth);
  };
  return !(defect(3 * gap) - ldexp(defect(2 * gap), -2 * gap / 3)).is_positive();
}

Trial convergence(const Case& c, int extra_parameter, bool confirm) {
  const long first = extra_parameter == 15 ? 5 : 3;

  Trial trial{.problem_text = c.drawn.text(c.drawn.horizon() - 3, 8, static_cast<int>(longest_ladder - 3))};
  LadderStep coarse = error_of(c, first);
  for (long depth = first + 2; depth <= longest_ladder; depth += 2) {
    const LadderStep fine = error_of(c, depth);
    const auto law = [](long d) {
      return std::ldexp(1 + static_cast<double>(d) * std::log(2.0), static_cast<int>(-d));
    };
    const double allowed = slack * law(depth) / law(depth - 2);
    trial.ratio = fine.error <= fine.rounding ? 0 : fine.error / coarse.error / allowed;
    trial.detail =
        fmt::format("from {} to {} steps the error goes from {:.4g} to {:.4g}; tau |log tau| allows {:.4g}",
                    1L << (depth - 2), 1L << depth, coarse.error, fine.error, allowed * coarse.error);
    if (trial.ratio <= 1) {
      trial.result = Trial::holds;
      return trial;
    }
    if (depth == (confirm ? 9 : 7) && !is_consistent(c)) break;
    coarse = fine;
  }
  if (!std::isfinite(trial.ratio) || is_consistent(c))
    return {.detail = "the ladder ends before the error of this consistent coupling starts to fall"};
  trial.result = Trial::violated;
  return trial;
}

Trial fan_identity(const Case& c, int extra_parameter, bool /*confirm*/) {
  const long step = c.drawn.horizon() - 2;
  const long steps = 2 + extra_parameter;
  Run run(c.setting, c.dynamics, Scalar(power_of_two(step)), steps);
  const FanMaps maps(run.grid(), c.setting, run.tau());
  const Real tolerance = pow(Real(10), -c.bed->digits());
  const auto rule = c.dynamics.has_exact() ? c.bed->quadrature(step) : nullptr;
  FanCheck check(run, maps, rule.get(), tolerance);
  FanSum sum;
  Fields before;
  Fields computed;
  c.march(run, [&](long n, const Fields& U, const Fields& z) {
    if (n > 0) {
      sum.add(maps, {maps, before, c.dynamics.along_exact(run.time(n - 1)), U, computed});
      check.compare(n, sum, U - z);
    }
    before = U;
    if (n < steps) computed = c.dynamics.F(run.time(n), z, U);
  });
  const double residual = check.residual().to_double();
  Trial trial{.result = Trial::holds,
              .ratio = residual == 0 ? 0 : residual / check.scale().to_double(),
              .detail = fmt::format("the terms miss an error of {:.4g} by {:.4g}", check.error().to_double(),
                                    residual),
              .problem_text = c.drawn.text(step, steps, 0)};
  if (trial.ratio <= tolerance.to_double()) return trial;
  if (residual <= quadrature_margin * check.quadrature_doubt().to_double())
    return {.detail = "the quadrature does not settle"};
  trial.result = Trial::violated;
  return trial;
}

/// A case that overflows, or is too large, is no evidence either way.
template <Trial (*judge)(const Case&, int, bool)>
Trial run_case(const Setting& setting, const std::vector<int>& parameters, bool confirm) {
  try {
    return judge(Case(setting, parameters, confirm), parameters.back(), confirm);
  } catch (const InputError& error) {
    return {.detail = error.what()};
  } catch (const NotFinite& error) {
    return {.detail = error.what()};
  }
}

std::string without_grid(const Setting& setting) {
  try {
    Testbed::of(setting, false);
    // On any small grid an explicit scheme converges in the end, though on the model it does not.
    if (!setting.scheme().coupling)
      return instability(setting.scheme(), unbounded_parts(grids_of(setting.model(), {})));
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

std::vector<int> parameters_and(int range) {
  std::vector<int> ranges = DrawnProblem::parameter_ranges();
  ranges.push_back(range);
  return ranges;
}

}  // namespace

const std::vector<SemilinearProperty>& semilinear_properties() {
  static const std::vector<SemilinearProperty> properties{
      {.name = "convergence",
       .title = "The splitting converges with order one, up to a logarithm",
       .paper = "Theorem 2",
       .claim = "If (A1) to (A5) hold, the error is at most C tau |log tau| for small tau.",
       .method =
           "A case is a nonlinearity that meets (A1) to (A5) with a manufactured solution, or a linear "
           "problem, on a small grid and over a time that suits the model's rates. The step is divided by 4 "
           "until the "
           "error falls by the factor that tau (1 + log n) does for n steps, with 10% to spare. A refutation "
           "needs an error that fails to do so up to 512 steps, and a coupling that is not consistent with "
           "Q0.",
       .command = "rate",
       .parameter_ranges = parameters_and(16),
       .inapplicable = without_grid,
       .run = run_case<convergence>},
      {.name = "fan-identity",
       .title = "The terms of Lady Windermere's fan add up to the error",
       .paper = "Theorem 2",
       .claim = "The error is the local error, plus the sums over j of delta1, delta2 and delta3, plus the "
                "propagated differences of F between the exact and the computed solution.",
       .method =
           "A case is drawn as for convergence, and takes 2 to 4 steps. The error comes from the integrator, "
           "and the terms from the operators, with Gauss quadrature for delta3. They must agree to 9 digits "
           "of the solution, and to 20 when a counterexample is confirmed on a model that is not a mesh.",
       .command = "fan",
       .identity = true,
       .parameter_ranges = parameters_and(3),
       .inapplicable =
           [](const Setting& setting) {
             const std::string why = Fan::inapplicable(setting);
             return why.empty() ? without_grid(setting) : why;
           },
       .run = run_case<fan_identity>},
  };
  return properties;
}

}  // namespace windermere
