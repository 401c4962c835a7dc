#include "properties/open/escape.hpp"

#include <algorithm>
#include <cmath>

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
bool is_before_mesh_scale(const Judge& judge, const RaySamples& samples) {
  const auto* mesh = capability<Discretised>(judge.setup().setting.model());
  if (mesh == nullptr) return false;
  const int level = samples.ray.first_level + static_cast<int>(samples.ratios.size());
  return std::pow(4.0, level) <
         past_mesh_scale * mesh->stiffness() * judge.setup().setting.t_max().ball().to_double();
}

/// Goes on while the next level, which may cost four times the last, fits the budget.
void follow(const Judge& judge, RaySamples& samples, std::size_t least_levels, double budget) {
  bool confined = false;
  while (!samples.ended &&
         (samples.ratios.size() < least_levels || samples.work + 3 * samples.last.judgement.work < budget)) {
    const int level = samples.ray.first_level + static_cast<int>(samples.ratios.size());
    const Case next = samples.ray.at(judge.space(), level);
    samples.ended = true;
    if (!judge.space().holds(next)) break;
    confined = !judge.admits(next);
    if (confined) break;
    const Judgement judgement = judge.judge(next);
    samples.work += judgement.work;
    if (judgement.result == Judgement::violated) samples.last = {next, judgement};
    if (judgement.result != Judgement::holds || !judgement.ratio || !judgement.accurate) break;
    samples.last = {next, judgement};
    if (judgement.worse_than(samples.worst.judgement)) samples.worst = samples.last;
    samples.ratios.push_back(*judgement.ratio);
    samples.ended = level == last_level ||
                    (samples.ratios.size() >= screened_levels && largest_magnitude(samples.ratios).is_zero());
  }
  samples.growth = confined ? Growth{Growth::bounded} : growth_of(samples.ratios);
  if (samples.growth.is_unbounded() && is_before_mesh_scale(judge, samples)) samples.growth = {};
}

/// A ray on which the claim has no meaning, or that the precision cannot even start, says nothing.
bool says_nothing(const RaySamples& samples) {
  return samples.ratios.size() < 3 && samples.ended && last_slope(samples.ratios) < flat_slope &&
         samples.work < cheap_work;
}

bool is_steeper(const RaySamples& a, const RaySamples& b) {
  if ((a.ray.own_level > 0) != (b.ray.own_level > 0))
    return b.ray.own_level > 0;  // its exponents are inexact
  if (a.growth.kind != b.growth.kind) return a.growth.kind > b.growth.kind;
  const Real lead = widened(a.growth.exponent - b.growth.exponent, Real(equal_exponents));
  return lead.contains_zero() ? a.ray.moving() < b.ray.moving() : lead.is_positive();
}

/// Follows the rays that may grow, steepest first, until the rest cannot beat one that does.
void pursue(const Judge& judge, std::vector<RaySamples>& sampled) {
  std::vector<RaySamples*> open;
  for (RaySamples& samples : sampled) {
    if (samples.growth.kind != Growth::bounded && !says_nothing(samples)) open.push_back(&samples);
  }
  const auto rank = [](const RaySamples* samples) {
    return std::tuple(samples->ray.own_level, -std::round(8 * last_slope(samples->ratios)),
                      samples->ray.moving());
  };
  std::ranges::stable_sort(open,
                           [&rank](const RaySamples* a, const RaySamples* b) { return rank(a) < rank(b); });
  const auto any_grows = [&open](std::size_t count) {
    return std::any_of(open.begin(), open.begin() + static_cast<long>(count),
                       [](const RaySamples* samples) { return samples->growth.is_unbounded(); });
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
  std::erase_if(open, [](const RaySamples* samples) { return samples->growth.kind == Growth::bounded; });
  parallel_for(std::min(open.size(), batch), [&](std::size_t i) { follow(judge, *open[i], 0, last_work); });
}

}  // namespace

Escape search_escapes(const Judge& judge, const Judged& worst) {
  std::vector<RaySamples> sampled;
  for (Ray& ray : rays_of(judge, worst.given)) sampled.push_back({std::move(ray)});
  const double share = std::min(screening_of_one, screening_work / static_cast<double>(sampled.size() + 1));
  parallel_for(sampled.size(), [&](std::size_t i) {
    if (sampled[i].ray.own_level == 0) return follow(judge, sampled[i], screened_levels, share);
    follow(judge, sampled[i], screened_levels, pursuit_work);
    const Real beyond =
        largest_magnitude(sampled[i].ratios) - Real(clear_rise) * worst.judgement.ratio.value_or(0);
    if (!beyond.is_positive()) sampled[i].growth = {Growth::bounded};
  });
  const auto violates = [](const RaySamples& samples) {
    return samples.last.judgement.result == Judgement::violated;
  };
  if (std::ranges::none_of(sampled, violates)) pursue(judge, sampled);

  Escape escape{.worst = worst, .rays = sampled.size()};
  for (const RaySamples& samples : sampled) {
    escape.cases += static_cast<long>(samples.ratios.size());
    if (violates(samples) && !escape.violation) escape.violation = samples.last;
    if (samples.worst.judgement.worse_than(escape.worst.judgement)) escape.worst = samples.worst;
    if (samples.growth.is_unbounded() && (!escape.unbounded || is_steeper(samples, *escape.unbounded)))
      escape.unbounded = samples;
    if (samples.growth.kind == Growth::unclear && !says_nothing(samples) && !escape.unclear)
      escape.unclear = samples;
  }
  return escape;
}

}  // namespace windermere
