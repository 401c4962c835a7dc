#include "properties/rates/stiffness.hpp"

#include <array>
#include <functional>

#include "core/language/calculus.hpp"
#include "core/operators/capabilities.hpp"
#include "core/stepping/simulation.hpp"
#include "properties/rates/expansion.hpp"

namespace windermere {
namespace {

/// Of each measurement, in multiplications: a few seconds at most.
constexpr double most_work = 3e7;
/// The data are taken at these thousandths of t_max, whose gaps share no short period.
constexpr std::array thousandths{0, 382, 1000};
/// No ladder is longer.
constexpr long most_halvings = limits::halvings;
/// A change by less than 1/16 is in proportion to the time, so shorter times change less.
constexpr long linear_change = 16;
/// They find a norm to a factor of 2 from a vector that holds a thousandth of the fastest mode.
constexpr int power_steps = 10;

bool makes_vector(const Node& node) { return node.is_call("bulk") || node.is_call("surface"); }

/// The formula at one time, without what depends on the solution.
Expr forcing_at(const Expr& formula, const Expr& time) {
  if (formula->op == Op::coordinate && formula->name == "t") return time;
  const bool unknown = formula->op == Op::coordinate && (formula->depends & on_unknown) != 0;
  if (unknown || formula->is_call("integral") || formula->is_call("dn")) return make_number(0);
  return map_args(formula, [&time](const Expr& part) { return forcing_at(part, time); });
}

/// Collects the rates of the data. Each is a mean over the modes, so a faint fast mode counts little.
class Rates {
 public:
  explicit Rates(const Setting& setting) : setting_(setting), model_(setting.model()) {}

  /// `formula` is one of the bulk if `by_trace`.
  void add_surface(const Expr& formula, bool by_trace = false) {
    for (const Expr& now : snapshots(formula)) {
      measure([&] {
        const State y = by_trace ? apply(model_, Leaf::trace(), vector_of(Space::bulk, now))
                                 : vector_of(Space::surface, now);
        note_bulk_rate(apply(model_, Leaf::extension(), y));
        // The splitting error is driven by B y. Of rough data that has no norm, and on a mesh it is noise.
        const bool rough = context().trust != Trust::enclosed && context().trust != Trust::approximated;
        const State driver = rough || find_kink(now, on_position)
                                 ? change(setting_.t_max(), y)
                                 : apply(model_, Leaf::generator(Space::surface), y);
        note_bulk_rate(apply(model_, Leaf::extension(), driver));
        note_surface_rate(driver);
      });
    }
  }

  void add_bulk(const Expr& formula) {
    for (const Expr& now : snapshots(formula)) measure([&] { note_bulk_rate(vector_of(Space::bulk, now)); });
  }

  void add_pace(const Problem& problem) {
    const auto moves = [](const Expr& formula) { return formula && (formula->depends & on_time) != 0; };
    if (!moves(problem.exact) && !moves(problem.exact_surface) && !moves(problem.f1) && !moves(problem.f2))
      return;
    measure([&] { note(Real(1 / Simulation(setting_, problem).pace())); });
  }

  /// About the norm of a generator on a space of finite dimension, by the power method.
  void add_generator(Space space) {
    Reals coordinates(model_.dimension(space));
    if (coordinates.empty()) return;
    measure([&] {
      // sin k² follows no pattern that an eigenvector could be orthogonal to.
      for (std::size_t k = 0; k < coordinates.size(); ++k)
        coordinates[k] = sin(pow(Real(static_cast<long>(k) + 1), 2));
      State x = State::in(space, model_.from_coordinates(space, coordinates));
      for (int n = 0; n < power_steps; ++n) {
        State next = apply(model_, Leaf::generator(space), x);
        note(norm(model_, next) / norm(model_, x));
        x = std::move(next);
      }
    });
  }

  /// The slowest mode of each edge. A short edge holds little of the data, but its ends have layers too.
  void add_edges() {
    const auto* continuum = capability<Continuum>(model_);
    const std::size_t edges = continuum == nullptr ? 0 : chart_of(model_, Space::bulk).pieces;
    for (long edge = 1; edge <= static_cast<long>(edges); ++edge)
      measure([&] { note_bulk_rate(State::in(Space::bulk, continuum->eigenfunction(edge, 1))); });
  }

  /// Each bulk(…) and surface(…) whose formula is the same at every step and in every term.
  void add_vectors_of(const Expr& expression) {
    if (!makes_vector(*expression)) {
      for (const Expr& part : expression->args) add_vectors_of(part);
      return;
    }
    const Expr& formula = expression->args.at(0);
    if (find_node(formula, [](const Node& node) { return node.op == Op::variable || node.op == Op::index; }))
      return;
    expression->is_call("bulk") ? add_bulk(formula) : add_surface(formula);
  }

  [[nodiscard]] std::optional<Real> time_scale() const {
    return fastest_.is_zero() ? std::nullopt : std::optional(1 / fastest_);
  }

 private:
  /// A rate that cannot be had is left out.
  static void measure(const std::function<void()>& rates) {
    const ContextScope scope(Context{.work_limit = most_work});
    computed_or([&] { return rates(), true; }, false);
  }

  void note(const Real& rate) {
    if (rate.is_finite() && rate.is_positive()) fastest_ = max(fastest_, rate.midpoint());
  }

  [[nodiscard]] std::vector<Expr> snapshots(const Expr& formula) const {
    std::vector<Expr> all;
    for (const int part : thousandths) {
      all.push_back(forcing_at(formula, make_number(Rational(part) / 1000) * setting_.t_max_expression()));
      if ((formula->depends & on_time) == 0) break;
    }
    return all;
  }

  [[nodiscard]] State vector_of(Space space, const Expr& formula) const {
    return State::in(space, vector_from_formula(model_, space, Evaluator(setting_).freeze(formula)));
  }
  /// S(t) y − y.
  [[nodiscard]] State change(const Scalar& t, const State& y) const {
    return subtract(model_, apply(model_, Leaf::semigroup(Space::surface, t), y), y);
  }

  /// ‖x‖/‖A0⁻¹x‖, which is finite even where x does not vanish on the boundary.
  void note_bulk_rate(const State& x) {
    note(norm(model_, x) / norm(model_, apply(model_, Leaf::A0_inverse(), x)));
  }

  /// 1/t for the last of the times t_max/2^n in which S changes y by 1 − 1/e of its norm, or more.
  void note_surface_rate(const State& y) {
    const Real size = norm(model_, y);
    if (!size.is_positive()) return;
    for (long n = 0; n <= most_halvings; ++n) {
      const Scalar t = setting_.t_max() * Scalar(power_of_two(-n));
      const Real share = norm(model_, change(t, y)) / size;
      if (is_below(1 - exp(Real(-1)), share)) note(1 / t.ball());
      // A surface that turns may be back at its start, but not at an odd fraction of the time as well.
      const auto is_small = [&](const Real& part) { return is_below(linear_change * part, 1); };
      if (is_small(share) && is_small(norm(model_, change(t * thousandths[1] / 1000, y)) / size)) return;
    }
  }

  const Setting& setting_;
  const Model& model_;
  Real fastest_;
};

/// The rungs that a fit predicts must lie below the time scale.
bool reaches(const Real& finest_step, const std::optional<Real>& time_scale) {
  return !time_scale || !is_below(ldexp(*time_scale, 1 - static_cast<long>(unseen_samples)), finest_step);
}

}  // namespace

std::optional<Real> shortest_time_scale(const Setting& setting, const Problem& problem) {
  const Model& model = setting.model();
  Rates rates(setting);
  const Expr& bulk = problem.exact ? problem.exact : problem.u0;
  const Expr& surface = problem.exact ? problem.exact_surface : problem.v0;
  // A formula of an edge has no meaning at a vertex, so a network takes the trace of the vector.
  const bool by_trace = !surface && model.has_trace() && model.dimension(Space::surface) > 0;
  rates.add_surface(surface ? surface : bulk, by_trace);
  rates.add_surface(problem.f2);
  rates.add_bulk(problem.f1);
  // Without F, the scheme takes the exact flow of the bulk's own data.
  if (problem.exact || !is_literal(problem.f1, 0)) rates.add_bulk(bulk);
  rates.add_pace(problem);
  rates.add_edges();
  return rates.time_scale();
}

std::optional<Real> shortest_time_scale(const Setting& setting, const Expr& expression) {
  Rates rates(setting);
  rates.add_vectors_of(expression);
  if (find_node(expression, makes_vector)) rates.add_edges();
  return rates.time_scale();
}

std::optional<Real> time_scale_of_matrices(const Setting& setting) {
  if (capability<Discretised>(setting.model()) != nullptr) return std::nullopt;
  Rates rates(setting);
  rates.add_generator(Space::bulk);
  rates.add_generator(Space::surface);
  return rates.time_scale();
}

Fit unless_stiff(Fit fit, const Real& finest_step, const std::optional<Real>& time_scale) {
  if (fit.status == Fit::zero || reaches(finest_step, time_scale)) return fit;
  return {.stiff_above = time_scale, .probed_to = fit.probed_to};
}

Fit unless_matrices_are_stiff(Fit fit, const Real& finest_step, const std::optional<Real>& time_scale) {
  if (fit.status == Fit::zero || reaches(finest_step, time_scale)) return fit;
  if (fit.status != Fit::fitted || fit.fraction != 1 || fit.has_log)
    return {.stiff_above = min(*time_scale, fit.stiff_above.value_or(*time_scale)),
            .probed_to = fit.probed_to};
  fit.constant = Real::unknown();
  fit.log_term.reset();
  return fit;
}

}  // namespace windermere
