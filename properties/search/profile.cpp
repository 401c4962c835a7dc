#include "properties/search/profile.hpp"

#include <algorithm>
#include <cmath>

namespace windermere {
namespace {

constexpr int last_dense = 24;
constexpr int last_near_track = 56;
constexpr int last_track = 1024;
constexpr int deepest_chase = 8192;
constexpr int least_depth = 10;  // by which a track must have begun
constexpr std::size_t least_levels = 4;
constexpr double finest_step_of_a_track = 1.0 / 32;
// Of a budget: for the track, for one level of it at least and at most, and for a single case.
constexpr double track_share = 0.6;
constexpr double least_level_share = 1.0 / 48;
constexpr double most_level_share = 1.0 / 10;
constexpr double idle_share = 0.02;  // a round that can use no more has met a limit, and not the budget
constexpr double case_share = 0.25;
/// For a step of the maximiser. It doubles from one depth to the next.
constexpr double first_case_share = 0.001;
constexpr double cases_of_a_dear_level = 16;
constexpr double cost_of_next_level = 12;  // in cases of this one: some predictions and steps, each dearer
// A track is level if its last rise is below this share, or if its rises shrink by this factor.
constexpr double level_rise = 1e-3;
constexpr double level_contraction = 0.8;
constexpr long further_rises = 4;           // like the last, which is all that such a contraction leaves
constexpr double first_family_share = 0.7;  // of the work for the families, if there is a second
constexpr double explained_share = 0.97;    // of the track's last values, which a family must reach

int depth_after(int depth) {
  constexpr int first_far = 128;
  return depth < last_dense        ? depth + 2
         : depth < last_near_track ? depth + 4
                                   : std::max(2 * depth, first_far);
}

}  // namespace

Profile::Profile(const Judge& judge, const Branch& branch, const Direction& direction)
    : judge_(judge),
      branch_(branch),
      direction_(direction),
      maximiser_(judge, branch, direction.coordinate),
      family_{&branch, direction} {}

Position Profile::with_depth(Position position, int depth) const {
  const Coordinate& fixed = branch_.coordinates[direction_.coordinate];
  const Rational unit = fixed.kind == Coordinate::fraction ? Rational(1, 2) : Rational(1);
  position.values[direction_.coordinate] = fixed.moved(unit, direction_.slope * depth, 0);
  return position;
}

double Profile::cost() const { return track_.empty() ? 0 : track_.rbegin()->second.judged.judgement.work; }

void Profile::keep_if_top(const Visit& point) {
  if (!top_ || point.judged.judgement.worse_than(top_->judged.judgement)) top_ = point;
}

/// False if the depth is admitted and cannot be evaluated.
bool Profile::maximise_at(int depth, double budget) {
  const double work =
      std::clamp(cases_of_a_dear_level * cost(), least_level_share * budget, most_level_share * budget);
  const double work_limit = findings().work + (track_.empty() ? most_level_share * budget : work);
  maximiser_.allow(depth, work, case_share * budget);
  const long skipped_before = findings().skipped;
  const int stride = track_.empty() ? 2 : depth - track_.rbegin()->first;
  std::optional<Visit> best;
  if (!track_.empty()) {
    const auto& [from, last] = *track_.rbegin();
    for (const Slopes& slopes : plausible_slopes())
      maximiser_.offer(best, EscapeFamily{&branch_, direction_, last.position, from, slopes}.at(depth));
  }
  // Without the prediction that follows the ridge, a rising track would seem to turn.
  const bool cut_off =
      findings().skipped > skipped_before && track_.size() >= least_levels && !has_levelled_off();
  if (cut_off && (!best || track_.rbegin()->second.judged.judgement.worse_than(best->judged.judgement)))
    return false;
  // A free coordinate must not make the case so dear that the later depths are out of reach.
  const double room = std::min(first_case_share * std::exp2(depth / 2.0), most_level_share / 2) * budget;
  for (const double affordable : {room, case_share * budget}) {
    if (best && affordable > room) break;
    maximiser_.allow(depth, work, affordable);
    for (const Position& start : branch_.starts) {
      const Position here = with_depth(start, depth);
      const Coordinate& fixed = branch_.coordinates[direction_.coordinate];
      const double gap = fixed.octaves(here.values[direction_.coordinate]) -
                         fixed.octaves(start.values[direction_.coordinate]);
      if (!best || track_.size() < 2 || std::abs(gap / direction_.slope) <= stride / 2.0)
        maximiser_.offer(best, here);
      if (best && affordable > room) break;
    }
  }
  if (!best) return findings().skipped == skipped_before || (track_.empty() && depth < least_depth);
  maximiser_.allow(depth, work_limit - findings().work, std::max(room, 1.5 * best->judged.judgement.work));
  maximiser_.ascend(best, std::exp2(std::floor(std::log2(std::max(1, stride / 8)))), finest_step_of_a_track);
  keep_if_top(track_.emplace(depth, best.value()).first->second);
  const bool met_limit = findings().skipped > skipped_before && track_.size() >= least_levels;
  wall_ = met_limit ? maximiser_.wall_beside(best.value()) : std::nullopt;
  return true;
}

void Profile::descend(int last_depth, double work, double budget) {
  const double limit = findings().work + work;
  ended_ = false;
  while (next_depth_ <= last_depth && findings().work + cost_of_next_level * cost() < limit) {
    ended_ = !maximise_at(next_depth_, budget);
    if (ended_ || findings().violation) return;
    next_depth_ = depth_after(next_depth_);
  }
}

/// Whether `where` leaves no way to infinity. An equation, a condition that oscillates, or one on the modes,
/// may be met where the repair does not look.
bool Profile::is_closed_off() {
  const auto is_plain = [this](const Expr& condition) {
    const bool scaled = branch_.coordinates[direction_.coordinate].kind >= Coordinate::size;
    return !is_wavy(condition) &&
           (scaled || (!has_vector(judge_.space(), condition) && condition->name != "=="));
  };
  const std::vector<Expr>& conditions = judge_.statement().conditions;
  const Coordinate& fixed = branch_.coordinates[direction_.coordinate];
  const int depth = fixed.kind == Coordinate::dimension ? least_depth
                    : fixed.is_mode()                   ? last_near_track
                                                        : last_track;
  maximiser_.allow(depth, 0, 0);
  for (const Position& start : branch_.starts) {
    if (conditions.empty() || maximiser_.repaired(with_depth(start, depth))) return false;
  }
  const std::optional<Case> far = branch_.at(judge_.space(), with_depth(branch_.starts.front(), depth));
  const std::optional<Judge::UnmetCondition> unmet =
      far ? judge_.unmet_condition(*far, Judge::follow) : std::nullopt;
  return unmet && unmet->difference && is_plain(unmet->condition);
}

/// Of a direction that `where` closes off: whether its last case can be evaluated, or need not be.
bool Profile::reaches_boundary(double budget) {
  if (track_.empty()) return true;
  Maximiser unbound(judge_, branch_, std::nullopt);
  unbound.allow(last_track, 0, 0);
  const auto& [depth, last] = *track_.rbegin();
  const std::optional<Position> boundary =
      unbound.repaired(with_depth(last.position, depth_after(depth)), direction_.coordinate);
  maximiser_.allow(last_track, 0, budget);
  const std::optional<Visit> point = boundary ? maximiser_.evaluate(*boundary) : std::nullopt;
  if (point) keep_if_top(*point);
  return point || !boundary || (track_.size() >= least_levels && has_levelled_off());
}

bool Profile::is_close_call() const {
  constexpr double close = 0.99;
  constexpr double visible_rise = 1e-4;
  if (judge_.is_open() || track_.size() < 2) return false;
  const Judgement& last = track_.rbegin()->second.judged.judgement;
  return is_below(Real(close), last.height()) &&
         last.worse_than(std::next(track_.rbegin())->second.judged.judgement, visible_rise);
}

bool Profile::has_levelled_off() const {
  std::vector<double> rises;  // over the logarithm of the depth, so that even log log(1/h) does not pass
  auto later = track_.rbegin();
  const Real last = later->second.judged.judgement.height();
  Real earlier_top;
  for (auto earlier = std::next(later); earlier != track_.rend() && rises.size() < 3; later = earlier++) {
    const Real height = earlier->second.judged.judgement.height();
    if (rises.size() < 2) earlier_top = max(earlier_top, height);
    rises.push_back(((later->second.judged.judgement.height() - height) / last).to_double() /
                    std::log(1.0 * later->first / earlier->first));
  }
  if (!(last - Real(1 + level_rise) * earlier_top).is_positive()) return true;
  return rises[0] < level_contraction * rises[1] && rises[1] < level_contraction * rises[2];
}

/// Maxima that leap up and down are lucky finds, as beside a resonance, and no maxima.
bool Profile::is_erratic() const {
  constexpr double leap = 1;  // a factor of 2
  int turns = 0;
  int direction = 0;
  for (auto level = std::prev(track_.end(), std::min(std::ssize(track_), 5L));
       std::next(level) != track_.end(); ++level) {
    const Judgement& now = level->second.judged.judgement;
    const Judgement& next = std::next(level)->second.judged.judgement;
    const int sign = next.worse_than(now, leap) ? 1 : now.worse_than(next, leap) ? -1 : 0;
    turns += sign * direction < 0 ? 1 : 0;
    direction = sign;
  }
  return turns >= 2;
}

bool Profile::is_bounded_by_itself() const {
  Reals heights;
  for (const auto& [depth, point] : track_) {
    if (depth <= last_dense) heights.push_back(point.judged.judgement.height());
  }
  return growth_of(heights).kind == Growth::bounded;
}

/// A track that still rises is explained by a family that keeps up with it and then nears a limit. One that
/// falls again, or that ends below a maximum beside it, has only lost the ridge.
bool Profile::is_explained_by(const EscapeFamily& family) {
  const auto keeps_up = [&family](const auto& level) {
    const std::map<int, Judged>& own = family.near.contains(level.first) ? family.near : family.far;
    return own.contains(level.first) &&
           !is_below(own.at(level.first).judgement.height(),
                     Real(explained_share) * level.second.judged.judgement.height());
  };
  if (!std::all_of(std::prev(track_.end(), 3), track_.end(), keeps_up)) return false;
  const std::map<int, Judged>& cases = family.far.size() < least_levels ? family.near : family.far;
  const auto& [depth, last] = *cases.rbegin();
  const auto is_higher = [&end = last.judgement](const auto& level) {
    return level.second.judgement.worse_than(end, level_rise);
  };
  if (std::any_of(cases.lower_bound(track_.rbegin()->first), cases.end(), is_higher)) return false;
  maximiser_.allow(std::max(depth, last_track), 0, 4 * last.judgement.work);
  std::optional<Visit> best;
  maximiser_.offer(best, family.at(depth));
  maximiser_.ascend(best, 1, 1);
  return best && !best->judged.judgement.worse_than(last.judgement, 1 - explained_share);
}

/// A maximiser with little work finds late what was there all along, and that would look like growth. So
/// the last maximum is carried back to the earlier depths.
void Profile::carry_back(double work_of_a_case) {
  const std::vector<Slopes> slopes = plausible_slopes();
  auto later = track_.rbegin();
  for (std::size_t turn = 0; turn < least_levels && std::next(later) != track_.rend(); ++turn, ++later) {
    auto& [depth, earlier] = *std::next(later);
    std::optional<Visit> best = earlier;
    bool improved = false;
    maximiser_.allow(depth, 0, work_of_a_case);
    for (const Slopes& guess : slopes)
      improved =
          maximiser_.offer(
              best,
              EscapeFamily{&branch_, direction_, later->second.position, later->first, guess}.at(depth)) ||
          improved;
    if (!improved) return;
    earlier = best.value();
  }
}

long Profile::levels_above(const Real& height) const {
  return std::ranges::count_if(track_, [&height](const auto& level) {
    return is_below(height, level.second.judged.judgement.height());
  });
}

Profile::State Profile::state_by(const EscapeFamily& family) {
  if (family.growth.is_unbounded()) return unbounded;
  if (is_erratic()) return unclear;
  // Too few dimensions are in reach for a law, so the maxima decide.
  if (branch_.coordinates[direction_.coordinate].kind == Coordinate::dimension && has_levelled_off()) {
    const Real last = track_.rbegin()->second.judged.judgement.height();
    const Real rise = last - std::next(track_.rbegin())->second.judged.judgement.height();
    if (judge_.is_open() || is_below(last + further_rises * rise, Real(1 + level_rise))) return bounded;
  }
  if (family.growth.kind == Growth::bounded)
    return has_levelled_off() || is_explained_by(family) ? bounded : unclear;
  // Without a family, or with one that is too short to have a law.
  const bool rises = family.near.size() > 2 && family.near.rbegin()->second.judgement.worse_than(
                                                   track_.rbegin()->second.judged.judgement, level_rise);
  const bool alone = family.near.size() <= least_levels && family.far.empty() && !rises;
  return alone && (track_.size() >= 2 * least_levels || has_levelled_off()) && is_bounded_by_itself()
             ? bounded
             : unclear;
}

Profile::State Profile::examined(double work, double work_of_a_case) {
  if (track_.size() < least_levels) return unexamined;
  const double limit = findings().work + work;
  if (!has_levelled_off()) carry_back(work_of_a_case);
  maximiser_.allow(last_track, 0, work_of_a_case);
  std::vector<EscapeFamily> families = suggested_families();
  families.resize(std::max<std::size_t>(1, families.size()), {&branch_, direction_});
  State state = unclear;
  // A family that is simpler than the true one may keep up for long, and then bend.
  for (std::size_t i = 0; i < families.size() && state == unclear && (i == 0 || findings().work < limit);
       ++i) {
    maximiser_.allow(last_track, 0, work_of_a_case);
    follow(families[i], i == 0 && families.size() > 1 ? first_family_share * work : limit - findings().work);
    judge_growth(families[i]);
    const State own = state_by(families[i]);
    if (i == 0 || own == unbounded || (own == bounded && family_.growth.kind == Growth::bounded))
      std::tie(state, family_) = std::pair(own, families[i]);
  }
  return state;
}

/// Leaps to where a growing ratio should pass 1, and half as far if that cannot be computed.
void Profile::chase(double work) {
  constexpr int most_leaps = 10;
  const double limit = findings().work + work;
  const bool far = !family_.far.empty() &&
                   (family_.near.empty() || family_.far.rbegin()->first > family_.near.rbegin()->first);
  const auto& [depth, last] = *(far ? family_.far : family_.near).rbegin();
  const Growth& growth = family_.growth;
  const double missing = 1 - last.judgement.height().log2_magnitude();  // in octaves, with one to spare
  double leap =
      growth.kind == Growth::power ? missing / growth.exponent.to_double() : depth * (std::exp2(missing) - 1);
  leap = std::clamp(leap, 2.0, 1.0 * deepest_chase);
  int reached = depth;
  for (int turn = 0; turn < most_leaps && leap >= 1 && !findings().violation && findings().work < limit;
       ++turn) {
    maximiser_.allow(last_track, 0, limit - findings().work);
    const int further = std::min(reached + 2 * static_cast<int>(std::ceil(leap / 2)), deepest_chase);
    if (further > reached && point_of(family_, further)) reached = further;
    leap /= 2;
  }
}

void Profile::advance(double budget) {
  const double limit = findings().work + budget;
  const auto left = [&] { return limit - findings().work; };
  if (state_ == unexamined && is_closed_off()) {
    descend(last_track, budget, budget);
    const int last_admitted = track_.empty() ? least_depth : track_.rbegin()->first;
    const bool passed = next_depth_ > std::min(last_track, depth_after(last_admitted));
    state_ = passed && reaches_boundary(budget) ? bounded : unexamined;
    exhausted_ = state_ == bounded;
    if (exhausted_) return;
  }
  if (state_ == unbounded) {
    // Only the same family, taken further, can show that its growth ends.
    maximiser_.allow(last_track, 0, budget);
    follow(family_, budget / 2);
    judge_growth(family_);
    if (family_.growth.is_unbounded()) {
      chase(budget);
      exhausted_ = left() > budget / 2;
      return;
    }
  }
  // A law needs a long family more than a long track.
  const double share = state_ == unclear && !followed_ ? track_share / 3 : track_share;
  descend(last_near_track, share * budget, budget);
  if (findings().violation) return;
  const double of_a_case = std::max(case_share * budget, 2 * cost());
  state_ = examined(std::max(left(), (1 - share) * budget), of_a_case);
  if (state_ == unbounded && !judge_.is_open()) chase(budget);
  const bool complete = ended_ || next_depth_ > last_near_track;
  exhausted_ = (left() > (1 - idle_share) * budget && cost() < idle_share * budget) ||
               (complete && followed_ && cost() < least_level_share * budget / cases_of_a_dear_level);
  // A branch that a small factor hides may come to the top only far out.
  if (state_ == unbounded || !complete || family_.far.size() < least_levels) return;
  const std::size_t levels = track_.size();
  descend(last_track, track_share * left(), budget);
  if (track_.size() < levels + 3 || findings().violation) return;
  const EscapeFamily near = family_;
  const State near_state =
      std::exchange(state_, examined(std::max(left(), (1 - track_share) * budget), of_a_case));
  const bool may_grow = near_state != bounded && near.growth.kind != Growth::bounded;
  if (state_ == bounded && may_grow) std::tie(state_, family_) = std::pair(near_state, near);
}

}  // namespace windermere
