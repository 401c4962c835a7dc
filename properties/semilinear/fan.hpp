#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/numbers/matrix.hpp"
#include "core/stepping/problem.hpp"
#include "core/stepping/simulation.hpp"
#include "properties/semilinear/fan_bounds.hpp"

namespace windermere {

/// The terms of the fan, in the order of every list of them.
constexpr std::array<const char*, 5> fan_terms{"local", "delta1", "delta2", "delta3", "feedback"};

/// δ1_j, δ2_j and δ3_j for one j.
struct FanRib {
  long j = 0;
  std::array<Real, 3> sizes;
  std::array<Real, 3> bounds;
};

/// The fan of the error at t_max, in the sum norm. Radii hold the estimated errors.
struct FanRung {
  Real error;
  Real distance;  ///< the largest error over the steps, which the strip of (A1) must cover
  std::array<Real, 5> sizes;
  Trust trust = Trust::approximated;  ///< of the above, which alone are refined to the digits asked for
  std::string caveat;

  std::array<Real, 5> bounds;
  std::array<Real, 5> logarithmic;  ///< the part of each bound that grows like τ |log τ|
  Real lipschitz;  ///< the largest (‖G − F(u)‖ + ‖B (G2 − F2(u))‖)/‖error‖ over the steps
  std::vector<FanRib> ribs;  ///< j = 1, 2, 4, …

  /// The digits to which the terms add up to the error at every step, up to those asked for.
  /// Nothing where there is no second route to δ3.
  std::optional<int> agreement;
};

/// Lady Windermere's fan of one problem, at any step size. Calls may come from several threads.
///
///     const Fan fan(setting, problem);
///     const FanRung rung = fan.rung(Scalar(Rational(1, 10)), 30);
class Fan {
 public:
  /// What stands for the exact solution.
  enum class Truth { formula, exact_flow, another_run };

  /// Throws `InputError` for a scheme that has no fan.
  Fan(const Setting& setting, const Problem& problem);

  /// Why the setting's scheme has no fan; empty if it has one.
  static std::string inapplicable(const Setting& setting);

  [[nodiscard]] Truth truth() const { return truth_; }
  [[nodiscard]] const Simulation& simulation() const { return simulation_; }
  [[nodiscard]] const ProofConstants& constants() const { return constants_; }
  /// Throws as `Simulation::rung` does.
  [[nodiscard]] FanRung rung(const Scalar& tau, int digits) const;

 private:
  Setting setting_;
  Truth truth_;
  std::array<bool, 5> vanishes_;  ///< the terms that the form of F makes zero
  Simulation simulation_;
  ProofConstants constants_;
};

/// What size/τ does as τ is halved. A logarithm adds the same amount at each halving.
enum class Trend { zero, falls, levels_off, logarithm, faster, unclear };

/// From the sizes at the last four steps of a ladder of halvings. It describes those steps, and is no limit.
Trend trend_of(const Reals& sizes);
const char* describe(Trend trend);

/// One sentence for each way in which the formulas visibly break an assumption of Theorem 2. Each begins
/// with the assumption's name, such as "(A1)". An empty list does not prove that the assumptions hold.
std::vector<std::string> broken_assumptions(const Model& model, const Problem& problem);

}  // namespace windermere
