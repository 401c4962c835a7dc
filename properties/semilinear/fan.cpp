#include "properties/semilinear/fan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/language/calculus.hpp"
#include "core/numbers/decimal.hpp"
#include "core/operators/capabilities.hpp"
#include "core/stepping/reference.hpp"

namespace windermere {
namespace {

constexpr std::size_t refined_values = 2 + fan_terms.size();
constexpr int extrapolated_digits = 8;  // more than such a reference reaches
constexpr int digits_in_double = 12;

/// The fan of one run against one version of the exact solution.
class Tally {
 public:
  Tally(const Run& run, const FanMaps& maps, const FanBounds& bounds)
      : run_(run), maps_(maps), bounds_(bounds) {}

  [[nodiscard]] const FanSum& sum() const { return sum_; }
  [[nodiscard]] const Fields& error() const { return error_; }

  /// U is the exact solution at step n, z the computed one, and `computed` F at the one before.
  void visit(long n, const Fields& U, const Fields& z, const Fields& computed) {
    if (n > 0) {
      const Dynamics& dynamics = run_.dynamics();
      const Scalar t = run_.time(n - 1);
      sum_.add(maps_,
               {maps_, U_, dynamics.has_exact() ? dynamics.along_exact(t) : dynamics.F(t, U_), U, computed});
      add_bounds(run_.steps() - n);
    }
    U_ = U;
    error_ = U - z;
    error_size_ = norm(run_.grid(), error_);
    distance_ = max(distance_, error_size_);
  }

  /// In the order in which `unpack` reads them.
  [[nodiscard]] Reals values() const {
    const Grid& grid = run_.grid();
    Reals all{error_size_, distance_, norm(grid, sum_.last().local)};
    for (const Fields& delta : sum_.deltas()) all.push_back(norm(grid, delta));
    all.push_back(norm(grid, sum_.feedback()));
    all.insert(all.end(), totals_.begin(), totals_.end());
    all.insert(all.end(), logarithmic_.begin(), logarithmic_.end());
    all.push_back(lipschitz_);
    for (const Rib& rib : ribs_) {
      for (const Fields& delta : rib.deltas) all.push_back(norm(grid, delta));
      all.insert(all.end(), rib.bounds.begin(), rib.bounds.end());
    }
    return all;
  }

 private:
  struct Rib {
    std::array<Fields, 3> deltas;
    std::array<Real, 3> bounds;
  };

  /// The step just taken has j more after it.
  void add_bounds(long j) {
    const FanStep& step = sum_.last();
    for (Rib& rib : ribs_) {
      for (Fields& delta : rib.deltas) delta = maps_.split(delta);
    }
    totals_[4] += bounds_.feedback(step, j + 1);
    if (error_size_.is_positive()) lipschitz_ = max(lipschitz_, bounds_.mismatch(step) / error_size_);
    if (j == 0) {
      totals_[0] = bounds_.local(step);
      return;
    }
    const std::array<Real, 3> bounds = bounds_.deltas(step, j);
    const std::array<Real, 3> parts = bounds_.logarithmic(step, j);
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      totals_.at(k + 1) += bounds.at(k);
      logarithmic_.at(k + 1) += parts.at(k);
    }
    if (std::has_single_bit(static_cast<unsigned long>(j)))
      ribs_.insert(ribs_.begin(), {step.defects, bounds});
  }

  const Run& run_;
  const FanMaps& maps_;
  const FanBounds& bounds_;
  FanSum sum_;
  Fields U_;
  Fields error_;
  Real error_size_;
  Real distance_;
  Real lipschitz_;
  std::array<Real, 5> totals_;
  std::array<Real, 5> logarithmic_;
  std::vector<Rib> ribs_;  ///< by rising j
};

FanRung unpack(const Refined& refined) {
  FanRung rung{.trust = refined.trust, .caveat = refined.caveat};
  auto next = refined.values.begin();
  const auto read = [&next](auto& values) {
    for (Real& value : values) value = *next++;
  };
  rung.error = *next++;
  rung.distance = *next++;
  read(rung.sizes);
  read(rung.bounds);
  read(rung.logarithmic);
  rung.lipschitz = *next++;
  for (long j = 1; next != refined.values.end(); j *= 2) {
    FanRib& rib = rung.ribs.emplace_back(FanRib{.j = j});
    read(rib.sizes);
    read(rib.bounds);
  }
  return rung;
}

int digits_of_ratio(const Real& small, const Real& large, int most) {
  if (small.is_zero()) return most;
  const double digits = (large.log2_magnitude() - small.log2_magnitude()) * std::log10(2.0);
  return static_cast<int>(std::clamp(digits, 0.0, static_cast<double>(most)));
}

/// One rung, measured on one grid after another.
class Measurer {
 public:
  Measurer(const Setting& setting, const ProofConstants& constants, Fan::Truth truth, ReferencePlan plan,
           int digits)
      : setting_(setting), constants_(constants), truth_(truth), plan_(std::move(plan)), digits_(digits) {}

  Reals operator()(Run& run) {
    const FanMaps maps(run.grid(), setting_, run.tau());
    const FanBounds bounds(run.grid(), constants_, maps.tau);
    if (truth_ != Fan::Truth::another_run) return checked(run, maps, bounds);
    return plan_.collocates ? unchecked(run, maps, bounds) : extrapolated(run, maps, bounds);
  }

  /// An error that is zero has no digits, so its terms are compared with the solution.
  [[nodiscard]] std::optional<int> agreement(const Real& distance) const {
    if (!checked_) return std::nullopt;
    return distance.contains_zero() ? beside_solution_ : beside_error_;
  }

 private:
  template <class Visit>
  static void march(Run& run, Reference* reference, const Visit& visit) {
    Fields computed;
    run.march([&](long n, const Fields& z) {
      if (reference != nullptr && n > 0) reference->advance();
      visit(n, reference != nullptr ? reference->value() : run.exact(), z, computed);
      if (n < run.steps()) computed = run.dynamics().F(run.time(n), z, run.exact());
    });
  }

  /// The identity holds on every grid, so the first one with enough bits settles it.
  Reals checked(Run& run, const FanMaps& maps, const FanBounds& bounds) {
    std::optional<Reference> flow;
    std::optional<FlowQuadrature> rule;
    std::optional<FanCheck> check;
    if (truth_ == Fan::Truth::exact_flow) flow.emplace(run, ReferencePlan{1, 1});
    if (beside_error_ < digits_ && !flow) rule.emplace(run.grid(), run.tau(), digits_);
    if (beside_error_ < digits_ && (!rule || rule->has(0)))
      check.emplace(run, maps, rule ? &*rule : nullptr, pow(Real(10), -digits_));
    Tally tally(run, maps, bounds);
    march(run, flow ? &*flow : nullptr,
          [&](long n, const Fields& U, const Fields& z, const Fields& computed) {
            tally.visit(n, U, z, computed);
            if (check && n > 0) check->compare(n, tally.sum(), tally.error());
          });
    if (check) {
      checked_ = true;
      beside_error_ = digits_of_ratio(check->residual(), check->error(), digits_);
      beside_solution_ = digits_of_ratio(check->residual(), check->scale(), digits_);
    }
    return tally.values();
  }

  Reals unchecked(Run& run, const FanMaps& maps, const FanBounds& bounds) const {
    Reference reference(run, plan_);
    Tally tally(run, maps, bounds);
    march(run, &reference, std::bind_front(&Tally::visit, &tally));
    return tally.values();
  }

  Reals extrapolated(Run& run, const FanMaps& maps, const FanBounds& bounds) const {
    Reference reference(run, plan_);
    Tally best(run, maps, bounds);
    Tally second(run, maps, bounds);
    march(run, &reference, [&](long n, const Fields& U, const Fields& z, const Fields& computed) {
      best.visit(n, U, z, computed);
      second.visit(n, U - reference.last_change(), z, computed);
    });
    Reals values = best.values();
    const Reals others = second.values();
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i].widen(extrapolation_safety * (values[i].midpoint() - others[i].midpoint()));
    // Unlike the change of a norm, the norm of a change cannot be small by chance.
    const FanSum& a = best.sum();
    const FanSum& b = second.sum();
    values[0].widen(extrapolation_safety * norm(run.grid(), reference.last_change()));
    values[2].widen(extrapolation_safety * norm(run.grid(), a.last().local - b.last().local));
    for (std::size_t k = 0; k < 3; ++k)
      values[3 + k].widen(extrapolation_safety * norm(run.grid(), a.deltas().at(k) - b.deltas().at(k)));
    values[6].widen(extrapolation_safety * norm(run.grid(), a.feedback() - b.feedback()));
    return values;
  }

  const Setting& setting_;
  const ProofConstants& constants_;
  Fan::Truth truth_;
  ReferencePlan plan_;
  int digits_;
  bool checked_ = false;
  int beside_error_ = 0;
  int beside_solution_ = 0;
};

unsigned dependence(const Problem& problem) { return problem.f1->depends | problem.f2->depends; }

Fan::Truth truth_of(const Setting& setting, const Problem& problem) {
  if (const std::string why = Fan::inapplicable(setting); !why.empty()) throw InputError(why);
  if (problem.exact) return Fan::Truth::formula;
  return (dependence(problem) & ~on_position) == 0 ? Fan::Truth::exact_flow : Fan::Truth::another_run;
}

Problem without_spatial_error(Problem problem) {
  problem.discrete_sources = true;
  return problem;
}

}  // namespace

std::string Fan::inapplicable(const Setting& setting) {
  const Scheme& scheme = setting.scheme();
  if (scheme.short_form || scheme.kind == Scheme::lie) return "";
  if (scheme.built_in)
    return "the step of " + scheme.name + " is not split(tau) (z + tau F), so the fan is not its fan";
  return "the fan is that of the step split(tau) (z + tau F); it needs a scheme file with 'coupling' alone";
}

Fan::Fan(const Setting& setting, const Problem& problem)
    : setting_(setting),
      truth_(truth_of(setting, problem)),
      vanishes_{false, false, !problem.exact && is_literal(problem.f1, 0) && is_literal(problem.f2, 0),
                truth_ == Truth::exact_flow, (dependence(problem) & on_unknown) == 0},
      simulation_(setting, without_spatial_error(problem)),
      constants_(setting) {}

FanRung Fan::rung(const Scalar& tau, int digits) const {
  const long steps = simulation_.steps(tau);
  const bool has_run = truth_ == Truth::another_run;
  const bool in_double = capability<DoublePrecision>(setting_.model()) != nullptr;
  const ReferencePlan plan = simulation_.reference_plan(tau, extrapolated_digits);
  const bool extrapolates = plan.extrapolates();
  const int most = extrapolates ? extrapolated_digits : simulation_.reference_digits(plan);
  const int goal = std::min({digits, most, in_double ? digits_in_double : digits});
  const double passes =
      8 + (has_run ? plan.passes(steps) : static_cast<double>(FlowQuadrature::nodes_for(goal)) / 2);
  Measurer measurer(setting_, constants_, truth_, plan, goal);
  FanRung rung = unpack(simulation_.converge(tau, goal, std::ref(measurer), refined_values, passes));
  rung.agreement = measurer.agreement(rung.distance);
  if ((extrapolates || most < digits) && rung.trust == Trust::approximated)
    rung.caveat = std::string("without an exact solution the fan is that of ") +
                  (extrapolates ? "an extrapolated run" : "another run");
  for (std::size_t k = 0; k < fan_terms.size(); ++k) {
    const bool delta = k >= 1 && k <= 3;
    if (!vanishes_.at(k) && !(delta && steps == 1)) continue;
    rung.sizes.at(k) = rung.bounds.at(k) = Real();
    for (FanRib& rib : rung.ribs) {
      if (delta) rib.sizes.at(k - 1) = rib.bounds.at(k - 1) = Real();
    }
  }
  if (vanishes_.back()) rung.lipschitz = Real();
  return rung;
}

}  // namespace windermere
