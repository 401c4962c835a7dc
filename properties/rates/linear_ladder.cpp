#include "properties/rates/linear_ladder.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/language/calculus.hpp"
#include "core/operators/capabilities.hpp"

namespace windermere {
namespace {

constexpr long longest_march = 48;  // up to here, every step costs no more than a search for the peaks
constexpr long even_samples = 24;
constexpr double most_turn_samples = 400;
constexpr double competing_peak = 0.7;  // a lower local maximum of the samples is not refined
// A gap this far below the data is their rounding, or what a series that does not converge leaves.
constexpr double gap_bits = 80;
constexpr double unresolved_gap_bits = 4;
constexpr long turning_modes = 16;  // of data with a kink, whose B has no norm: those that hold most of them

Reals larger_of(Reals a, const Reals& b) {
  a.resize(b.size());
  for (std::size_t i = 0; i < b.size(); ++i) a[i] = max(a[i], b[i]);
  return a;
}

/// Evenly spaced, and evenly in the logarithm, where the errors of high modes peak.
std::set<long> sampled_steps(long steps, long even) {
  std::set<long> samples{steps};
  for (long n = 1; n < steps; n += 1 + n / 3) samples.insert(n);
  for (long i = 1; i < even; ++i) samples.insert(std::max(1L, steps / even * i));
  return samples;
}

}  // namespace

bool has_exact_flow(const Setting& setting, const Problem& problem) {
  return !problem.exact && is_literal(problem.f1, 0) && is_literal(problem.f2, 0) &&
         capability<SparseModel>(setting.model()) == nullptr && setting.why_undefined("V").empty();
}

long LinearLadder::steps(const Expr& tau) const {
  return step_count(setting_.t_max(), constant_value(tau), 1L << limits::halvings);
}

State LinearLadder::initial() const {
  Evaluator evaluator(setting_);
  const Model& model = setting_.model();
  State start{vector_from_formula(model, Space::bulk, evaluator.freeze(problem_.u0))};
  // On a network the trace is taken of the vector, since a formula of an edge has no meaning at a vertex.
  if (!problem_.v0 && model.has_trace() && model.dimension(Space::surface) > 0) {
    start.surface = apply(model, {Leaf::trace(), problem_.u0->place}, start).surface;
  } else {
    start.surface =
        vector_from_formula(model, Space::surface, evaluator.freeze(problem_.v0 ? problem_.v0 : problem_.u0));
  }
  return start;
}

// These schemes, and the flow, damp each angular mode of v0 as T0 or S does.
Vector LinearLadder::surviving(const Vector& v0, const Scalar& t) const {
  const auto* modes = capability<SurfaceModes>(setting_.model());
  const Scheme::Kind kind = setting_.scheme().kind;
  if (modes == nullptr || kind == Scheme::corrected || kind == Scheme::custom) return v0;
  return modes->surviving(t.ball(), v0);
}

std::vector<std::string> LinearLadder::notes() const {
  const Model& model = setting_.model();
  if (!problem_.v0 || !model.has_trace()) return {};
  const ContextScope scope(Context{});
  const State start = initial();
  const std::string consequence = "The flow is defined all the same, but it starts with a boundary layer.";
  try {
    const State trace{{}, start.bulk.is_zero() ? Vector() : model.L(start.bulk)};
    const Real gap = norm(model, subtract(model, trace, {{}, start.surface}));
    if (gap.log2_magnitude() < norm(model, start).log2_magnitude() -
                                   (context().trust == Trust::unresolved ? unresolved_gap_bits : gap_bits) ||
        gap.is_zero())
      return {};
    return {"At t = 0, u0 and v0 disagree on the boundary, by " + gap.to_string(3) + " in the norm. " +
            consequence};
  } catch (const NotInDomain& error) {
    return {std::string("At t = 0, u0 and v0 disagree on the boundary: ") + error.what() + ". " +
            consequence};
  }
}

Reals LinearLadder::norms(const State& error) const {
  Reals result{norm(setting_.model(), {error.bulk, {}})};
  if (const auto* continuum = capability<Continuum>(setting_.model()))
    result.push_back(error.bulk.is_zero() ? Real(0) : continuum->gradient_norm(error.bulk));
  return result;
}

// Both routes treat the bulk part of the data alike, so the error is that of (0, v0).
Reals LinearLadder::errors(const State& start, const Scalar& tau, long n) const {
  const Operator error =
      setting_.at_time("flow", Scalar(n) * tau) - power(setting_.at_time("split", tau), n, Side::pair, {});
  return norms(apply(setting_.model(), error, {{}, surviving(start.surface, Scalar(n) * tau)}));
}

Reals LinearLadder::largest_by_marching(const State& start, const Scalar& tau, long steps) const {
  const double work_before = context().work;
  Reals largest;
  for (long n = 1; n <= steps; ++n) {
    check_pace(work_before, static_cast<double>(n - 1), static_cast<double>(steps),
               "a certified maximum over this many steps");
    largest = larger_of(std::move(largest), errors(start, tau, n));
  }
  return largest;
}

std::vector<long> LinearLadder::peaks(const Expr& tau, long steps) const {
  // Neighbouring steps differ by 1/steps² at a peak, and the error is a difference of order τ.
  const ContextScope scope(Context{.bits = 60 + 64 * (static_cast<long>(std::log2(steps)) / 16 + 1),
                                   .work_limit = context().work_limit});
  const Scalar step = constant_value(tau);
  const State start = initial();
  // A surface that turns makes the errors oscillate; sample each turn several times.
  const Model& model = setting_.model();
  const auto* modes = capability<SurfaceModes>(model);
  const State y{{},
                modes != nullptr ? modes->with_formulas_up_to(turning_modes, start.surface) : start.surface};
  const State once = apply(model, Leaf::generator(Space::surface), y);
  const Real size = inner(model, Space::surface, y, y);
  const Real turning = sqrt_nonnegative(inner(model, Space::surface, once, once) * size -
                                        pow(inner(model, Space::surface, once, y), 2)) /
                       size;
  const double turns = size.is_positive() ? (turning * setting_.t_max().ball()).to_double() : 0;
  std::map<long, Reals> seen;
  for (const long n : sampled_steps(
           steps, std::min(steps, even_samples + static_cast<long>(std::min(2 * turns, most_turn_samples)))))
    seen[n] = errors(start, step, n);
  std::set<long> found;
  for (bool refined = true; refined;) {
    found.clear();
    std::set<long> wanted;
    for (std::size_t norm = 0; norm < seen.begin()->second.size(); ++norm) {
      const auto lower = [norm](auto& a, auto& b) { return is_below(a.second[norm], b.second[norm]); };
      const Real highest = std::ranges::max_element(seen, lower)->second[norm].midpoint();
      for (auto at = seen.begin(); at != seen.end(); ++at) {
        const auto left = at == seen.begin() ? at : std::prev(at);
        const auto right = std::next(at) == seen.end() ? at : std::next(at);
        if ((left != at && !lower(*left, *at)) || lower(*at, *right) ||
            (at->second[norm] - Real(competing_peak) * highest).is_negative())
          continue;
        found.insert(at->first);
        wanted.insert({(left->first + at->first) / 2, (at->first + right->first) / 2});
      }
    }
    std::erase_if(wanted, [&seen](long n) { return seen.contains(n); });
    for (const long n : wanted) seen[n] = errors(start, step, n);
    refined = !wanted.empty();
  }
  return {found.begin(), found.end()};
}

Rung LinearLadder::rung(const Expr& tau, ErrorAt at, const Goal& goal) const {
  const long count = steps(tau);
  if (goal.certify && !constant_value(setting_.t_max_expression() / tau).exact())
    throw InputError("cannot certify: the step is not proven to divide t_max");
  const bool every_step = at == ErrorAt::max && (goal.certify || count <= longest_march);
  const std::vector<long> chosen =
      at == ErrorAt::end || every_step ? std::vector<long>{count} : peaks(tau, count);
  Rung rung{{"bulk", "surface"}};
  rung.errors = refine(
      [&] {
        const Scalar step = constant_value(tau);
        const State start = initial();
        if (every_step) return largest_by_marching(start, step, count);
        Reals largest;
        for (const long n : chosen) largest = larger_of(std::move(largest), errors(start, step, n));
        return largest;
      },
      goal);
  // Every splitting takes the exact flow on the surface.
  rung.errors.values.insert(rung.errors.values.begin() + 1, Real(0));
  if (rung.errors.values.size() > 2) rung.names.emplace_back("bulk_gradient");
  if (capability<SurfaceModes>(setting_.model()) != nullptr) {
    rung.names.emplace_back("surface_gradient");
    rung.errors.values.emplace_back(0);
  }
  rung.distance = rung.errors.values.front();
  return rung;
}

}  // namespace windermere
