#include "properties/open/escape.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/support/parallel.hpp"

namespace windermere {
namespace {

constexpr int last_level = 29;  // counts stay below 2^62
constexpr std::size_t screened_levels = 4;
constexpr double screening_work = 6e7;  // shared by all rays, beyond their first levels
constexpr double screening_of_one = 2e6;
constexpr double pursuit_work = 1.5e7;  // for each ray that may grow
constexpr double last_work = 2e8;       // for each that is still unclear
constexpr std::size_t batch = 8;  // rays that are followed at once; fixed, so that threads change nothing
constexpr double past_mesh_scale =
    1000;                            // growth that lasts this far below a mesh's time scale is not its own
constexpr double flat_slope = 0.05;  // a ray that ends at once says nothing, unless it rose faster than this
constexpr double cheap_work = 1e7;   // or was dear
constexpr double equal_exponents = 0.002;  // beyond their uncertainties
constexpr double clear_rise = 1.5;         // over the worst case, on a ray whose counts and modes are rounded

/// On a mesh, growth as a time falls must stop at the mesh's own time scale, so it counts only beyond that.
bool is_before_mesh_scale(const Judge& judge, const Trail& trail) {
  const auto* mesh = capability<Discretised>(judge.arena().setting.model());
  if (mesh == nullptr) return false;
  const int level = trail.ray.first_level + static_cast<int>(trail.ratios.size());
  return std::pow(4.0, level) <
         past_mesh_scale * mesh->stiffness() * judge.arena().setting.t_max().ball().to_double();
}

/// Goes on while the next level, which may cost four times the last, fits the budget.
void follow(const Judge& judge, Trail& trail, std::size_t least_levels, double budget) {
  bool confined = false;
  while (!trail.ended &&
         (trail.ratios.size() < least_levels || trail.work + 3 * trail.last.judgement.work < budget)) {
    const int level = trail.ray.first_level + static_cast<int>(trail.ratios.size());
    const Case next = trail.ray.at(judge.space(), level);
    trail.ended = true;
    if (!judge.space().holds(next)) break;
    confined = !judge.admits(next);
    if (confined) break;
    const Judgement judgement = judge.judge(next);
    trail.work += judgement.work;
    if (judgement.result == Judgement::violated) trail.last = {next, judgement};
    if (judgement.result != Judgement::holds || !judgement.ratio || !judgement.accurate) break;
    trail.last = {next, judgement};
    if (judgement.worse_than(trail.worst.judgement)) trail.worst = trail.last;
    trail.ratios.push_back(*judgement.ratio);
    trail.ended = level == last_level ||
                  (trail.ratios.size() >= screened_levels && largest_magnitude(trail.ratios).is_zero());
  }
  trail.growth = confined ? Growth{Growth::bounded} : growth_of(trail.ratios);
  if (trail.growth.is_unbounded() && is_before_mesh_scale(judge, trail)) trail.growth = {};
}

/// A ray on which the claim has no meaning, or that the precision cannot even start, says nothing.
bool says_nothing(const Trail& trail) {
  return trail.ratios.size() < 3 && trail.ended && last_slope(trail.ratios) < flat_slope &&
         trail.work < cheap_work;
}

bool is_steeper(const Trail& a, const Trail& b) {
  if ((a.ray.own_level > 0) != (b.ray.own_level > 0))
    return b.ray.own_level > 0;  // its exponents are inexact
  if (a.growth.kind != b.growth.kind) return a.growth.kind > b.growth.kind;
  const Real lead = widened(a.growth.exponent - b.growth.exponent, Real(equal_exponents));
  return lead.contains_zero() ? a.ray.moving() < b.ray.moving() : lead.is_positive();
}

/// Follows the rays that may grow, steepest first, until the rest cannot beat one that does.
void pursue(const Judge& judge, std::vector<Trail>& trails) {
  std::vector<Trail*> open;
  for (Trail& trail : trails) {
    if (trail.growth.kind != Growth::bounded && !says_nothing(trail)) open.push_back(&trail);
  }
  const auto rank = [](const Trail* trail) {
    return std::tuple(trail->ray.own_level, -std::round(8 * last_slope(trail->ratios)), trail->ray.moving());
  };
  std::stable_sort(open.begin(), open.end(),
                   [&rank](const Trail* a, const Trail* b) { return rank(a) < rank(b); });
  const auto any_grows = [&open](std::size_t count) {
    return std::any_of(open.begin(), open.begin() + static_cast<long>(count),
                       [](const Trail* trail) { return trail->growth.is_unbounded(); });
  };
  std::size_t done = 0;
  while (done < open.size() && !any_grows(done)) {
    const std::size_t count = std::min(batch, open.size() - done);
    parallel_for(count, [&](std::size_t i) { follow(judge, *open[done + i], 0, pursuit_work); });
    done += count;
  }
  // Growth that was seen only while screening is not confirmed.
  for (std::size_t i = done; i < open.size(); ++i) open[i]->growth = {};
  if (any_grows(done)) return;
  std::erase_if(open, [](const Trail* trail) { return trail->growth.kind == Growth::bounded; });
  parallel_for(std::min(open.size(), batch), [&](std::size_t i) { follow(judge, *open[i], 0, last_work); });
}

}  // namespace

Escape search_escapes(const Judge& judge, const Judged& worst) {
  std::vector<Trail> trails;
  for (Ray& ray : rays_of(judge, worst.given)) trails.push_back({std::move(ray)});
  const double share = std::min(screening_of_one, screening_work / static_cast<double>(trails.size() + 1));
  parallel_for(trails.size(), [&](std::size_t i) {
    if (trails[i].ray.own_level == 0) return follow(judge, trails[i], screened_levels, share);
    follow(judge, trails[i], screened_levels, pursuit_work);
    const Real beyond =
        largest_magnitude(trails[i].ratios) - Real(clear_rise) * worst.judgement.ratio.value_or(0);
    if (!beyond.is_positive()) trails[i].growth = {Growth::bounded};
  });
  const auto violates = [](const Trail& trail) { return trail.last.judgement.result == Judgement::violated; };
  if (std::none_of(trails.begin(), trails.end(), violates)) pursue(judge, trails);

  Escape escape{.worst = worst, .rays = trails.size()};
  for (const Trail& trail : trails) {
    escape.cases += static_cast<long>(trail.ratios.size());
    if (violates(trail) && !escape.violation) escape.violation = trail.last;
    if (trail.worst.judgement.worse_than(escape.worst.judgement)) escape.worst = trail.worst;
    if (trail.growth.is_unbounded() && (!escape.unbounded || is_steeper(trail, *escape.unbounded)))
      escape.unbounded = trail;
    if (trail.growth.kind == Growth::unclear && !says_nothing(trail) && !escape.unclear)
      escape.unclear = trail;
  }
  return escape;
}

}  // namespace windermere
