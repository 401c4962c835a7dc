#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/numbers/refine.hpp"
#include "core/stepping/run.hpp"
#include "core/stepping/time_scales.hpp"

namespace windermere {

class Discretisation;

/// The errors at one step size.
struct Rung {
  /// "bulk", "surface", and where the grid has them "bulk_gradient", "surface_gradient" and "bulk_full".
  std::vector<std::string> names;
  /// One ball for each name. An error too small to tell from zero is a ball around zero.
  Refined errors;
  /// The largest distance in the sum norm, over the steps, between the solution and its reference.
  Real distance;
};

/// A point at which to report the solution. The disk and meshes read x and y, networks the piece and x.
struct Probe {
  Space space = Space::bulk;
  /// Called at each working precision, so that a point such as x = 0.1 is exact.
  std::function<Site()> site;
};

struct SolveRequest {
  std::vector<Probe> probes;
  /// Multiples of τ in [0, t_max].
  std::vector<Scalar> times;
  bool pictures = false;
};

struct Snapshot {
  Scalar time;
  Reals values;  ///< one for each probe
  Reals exact;   ///< the same of the exact solution; empty without one
  Real bulk_norm;
  Real surface_norm;
  /// The error's norms in the bulk and on the surface, which may have fewer digits; empty without `exact`.
  Reals errors;
  std::optional<Drawing> picture;
  std::optional<Drawing> error;  ///< exact minus computed, at the same points
};

struct Solution {
  std::vector<Snapshot> snapshots;  ///< in the order of the request's times
  Trust trust = Trust::approximated;
  std::string caveat;
};

/// t_max/τ. Throws if it is not whole, or above `most`.
long step_count(const Scalar& t_max, const Scalar& tau, long most);

/// A problem with its model and scheme, at any step size. It shares grids and tables between its calls,
/// which may come from several threads, and chooses the resolution and arithmetic of each by itself.
///
/// Radii hold the estimated error. The trust is `approximated` if the digits were reached, `unresolved` with
/// a caveat if not, and `double_only` on meshes. Calls throw `InputError` (a step that does not divide t_max,
/// a formula outside its domain), `BlowUp`, `TooLarge` and `Interrupted`.
///
///     const Simulation simulation(setting, problem);
///     const Rung rung = simulation.rung(Scalar(Rational(1, 5)), ErrorAt::max, 30);
class Simulation {
 public:
  Simulation(Setting setting, Problem problem);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  /// t_max/τ. Throws if it is not whole, or if the run could not finish; call it first for a whole ladder.
  [[nodiscard]] long steps(const Scalar& tau) const;
  /// What the errors are measured against, as a phrase.
  [[nodiscard]] std::string reference() const;
  /// Sentences that the user should see, such as that u0 and v0 disagree on the boundary.
  [[nodiscard]] const std::vector<std::string>& notes() const;
  /// For a `Reference` of the caller's own, and the most digits to ask of that.
  [[nodiscard]] ReferencePlan reference_plan(const Scalar& tau, int digits) const;
  [[nodiscard]] int reference_digits(const ReferencePlan& plan) const;
  /// A bound on the shortest time in which a function of t in the problem changes much. May be infinite.
  [[nodiscard]] double pace() const;

  [[nodiscard]] Rung rung(const Scalar& tau, ErrorAt at, int digits) const;
  [[nodiscard]] Solution solve(const Scalar& tau, const SolveRequest& request, int digits) const;

  /// Repeats a measurement on finer grids until its first `judged` values have the digits. The others get
  /// their radii too. `measure` calls `march` on the run, and the last call is the one that is reported.
  /// `passes` is its cost, in plain runs.
  [[nodiscard]] Refined converge(const Scalar& tau, int digits, const std::function<Reals(Run&)>& measure,
                                 std::size_t judged = SIZE_MAX, double passes = 1) const;

 private:
  std::unique_ptr<const Discretisation> shared_;
};

}  // namespace windermere
