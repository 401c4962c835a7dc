#include "properties/search/maximiser.hpp"

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "core/operators/sum_rule.hpp"
#include "properties/search/climb.hpp"

namespace windermere {
namespace {

constexpr double spare_octaves = 8;  // beyond the steepest slope, for constant factors
constexpr long residues = 12;        // of a count that are tried, which covers the moduli 2, 3, 4 and 6
constexpr double least_gain_of_an_offset = 0.01;  // any less may come from the count's size alone
constexpr double finest_in_pairs = 0.5;
// A smaller gain does not move a case, which might then become dearer without end.
constexpr double dear_work = 2e4;
constexpr double least_gain_if_dear = 1e-4;
constexpr double dearer = 1.25;
constexpr double least_gain_if_dearer = 0.02;
constexpr double least_gain = 1e-13;
constexpr long tuned_bits = 32;  // of a drawn vector

/// Whether neighbouring values of the count may differ much: under a wave, a jump or a sign, or beside
/// another count, as in 1/(k − j).
bool is_rough_in(const Judge& judge, const std::string& count) {
  const auto is_rough_node = [&](const Node& node) {
    const auto has_count = [&count](const Expr& arg) { return uses_variable(arg, count); };
    if (std::ranges::none_of(node.args, has_count)) return false;
    if (node.is_call("sum") || node.is_call("product")) return !has_smooth_terms(node);
    if (node.op == Op::subtract)
      return node.type.is_number() && node.args[0]->op == Op::variable && node.args[1]->op == Op::variable;
    if (node.op == Op::power) return has_count(node.args[1]) && may_be_negative(node.args[0]);
    return oscillates(node);
  };
  return std::ranges::any_of(judge.claims(), [&](std::size_t i) {
    const Claim& claim = judge.statement().claims[i];
    return find_node(claim.small, is_rough_node) || find_node(claim.large, is_rough_node);
  });
}

}  // namespace

void Maximiser::allow(double depth, double work, double work_of_a_case) {
  ceiling_ = steepest_slope * depth + spare_octaves;
  work_limit_ = findings_.work + work;
  work_of_a_case_ = work_of_a_case;
}

std::vector<std::size_t> Maximiser::free_coordinates() const {
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i < branch_.coordinates.size(); ++i) {
    if (i != fixed_ && !branch_.coordinates[i].pinned) all.push_back(i);
  }
  return all;
}

Position Maximiser::moved(Position position, std::size_t coordinate, double by) const {
  const Coordinate& own = branch_.coordinates[coordinate];
  Rational& value = position.values[coordinate];
  const double from = own.octaves(value);
  if (std::isinf(from) && own.is_whole() && by > 0) value = 1;
  if (std::isinf(from)) return position;
  const double most = ceiling_of(own);
  const bool small = own.usual_slope() < 0;
  if (small && from + by >= 0) {
    value = 1;
    return position;
  }
  by = std::clamp(by, std::min(0.0, std::ceil(-most - from)), std::max(0.0, std::floor(most - from)));
  value = own.moved(value, by, 4 + std::max(0L, -std::lround(std::log2(std::max(std::abs(by), 1e-12)))));
  if (own.is_whole()) value = std::max(mpz_class(1), mpz_class(value + Rational(1, 2)));
  return position;
}

/// Or no further out than another position is.
bool Maximiser::is_below_ceiling(const Position& position, const Position& other) const {
  return std::ranges::all_of(free_coordinates(), [&](std::size_t i) {
    const Coordinate& own = branch_.coordinates[i];
    const double octaves = std::abs(own.octaves(position.values[i]));
    const double before = std::abs(own.octaves(other.values[i]));
    return std::isinf(octaves) || octaves <= std::max(ceiling_of(own) + 1, std::isinf(before) ? 0 : before);
  });
}

std::optional<Visit> Maximiser::evaluate(const Position& position) {
  std::optional<Case> given = branch_.at(judge_.space(), position);
  if (!given) return std::nullopt;
  Visit point{position, {*given, judge_.judge(*given, Judge::follow, work_of_a_case_)}};
  findings_.note(judge_, point.judged);
  if (!judge_.space().drawn().empty() && point.judged.judgement.result == Judgement::holds) {
    // A ridge may narrow like the square of what escapes.
    const long bits = tuned_bits + 2 * static_cast<long>(depth_of(*given));
    if (const std::optional<Case> tuned = with_best_drawn_vector(judge_, *given, bits, findings_.work)) {
      const Judged other{*tuned, judge_.judge(*tuned, Judge::follow, work_of_a_case_)};
      findings_.note(judge_, other);
      if (other.judgement.accurate && other.judgement.worse_than(point.judged.judgement))
        point.judged = other;
    }
  }
  if (point.judged.judgement.result != Judgement::holds || !point.judged.judgement.accurate)
    return std::nullopt;
  return point;
}

bool Maximiser::offer(std::optional<Visit>& best, const Position& position, std::optional<std::size_t> moved,
                      double gain) {
  if (findings_.violation || (best && position == best->position)) return false;
  if (best && !is_below_ceiling(position, best->position)) return false;
  const std::optional<Position> admitted = repaired(position, moved);
  if (!admitted || (best && *admitted == best->position)) return false;
  std::optional<Visit> point = evaluate(*admitted);
  if (!point) return false;
  const Judgement& now = point->judged.judgement;
  if (fixed_ && best && now.work > dear_work)
    gain = std::max(
        gain, now.work > dearer * best->judged.judgement.work ? least_gain_if_dearer : least_gain_if_dear);
  if (best && best->judged.judgement.has_positive_ratio())
    largest_change_ =
        std::max(largest_change_, std::abs((now.height() / best->judged.judgement.height() - 1).to_double()));
  if (best && !now.worse_than(best->judged.judgement, std::max(gain, least_gain))) return false;
  best = std::move(point);
  return true;
}

/// Values that are often the best, and a few from all over the range.
std::vector<Rational> Maximiser::landmarks(const Position& position, std::size_t coordinate) const {
  const Coordinate& own = branch_.coordinates[coordinate];
  const Rational& value = position.values[coordinate];
  if (own.kind == Coordinate::fraction) {
    return {0,
            1,
            simplest_fraction(value, Rational(1, 16)),
            simplest_fraction(value, Rational(1, 40)),
            simplest_fraction(value, Rational(1, 128)),
            Rational(1, 2),
            Rational(1, 4),
            Rational(3, 4),
            Rational(1, 8),
            Rational(7, 8)};
  }
  if (own.kind == Coordinate::tilt) return {1, Rational(1, 4), Rational(1, 16), Rational(1, 256)};
  std::vector<Rational> values{1};
  if (own.kind == Coordinate::time || own.kind == Coordinate::magnitude || own.is_mode())
    values.emplace_back(0);
  for (std::size_t i = 0; i < position.values.size() && own.usual_slope() != 0; ++i) {
    const Coordinate& other = branch_.coordinates[i];
    if (i == coordinate || other.usual_slope() == 0 || position.values[i] == 0) continue;
    const double octaves = other.octaves(position.values[i]) * (other.kind == Coordinate::comb ? 2 : 1);
    values.push_back(other.kind == own.kind
                         ? position.values[i]
                         : power_of_two(std::lround(octaves * own.usual_slope() / other.usual_slope())));
  }
  constexpr int parts = 6;
  const double slope = own.usual_slope() == 0 ? 1 : own.usual_slope();
  for (int part = own.usual_slope() == 0 ? -parts : 1; part < parts; part += own.usual_slope() == 0 ? 2 : 1)
    values.push_back(power_of_two(std::lround(slope * (ceiling_ - spare_octaves) * part / parts)));
  std::vector<Rational> distinct;
  for (const Rational& candidate : values) {
    if (std::ranges::find(distinct, candidate) == distinct.end()) distinct.push_back(candidate);
  }
  return distinct;
}

bool Maximiser::jump(std::optional<Visit>& best) {
  bool improved = false;
  // Where the work does not suffice for all coordinates, each call begins with another.
  std::vector<std::size_t> order = free_coordinates();
  if (!order.empty()) std::rotate(order.begin(), order.begin() + jumps_++ % std::ssize(order), order.end());
  for (const std::size_t i : order) {
    for (const Rational& value : landmarks(best.value().position, i)) {
      Position position = best.value().position;
      position.values[i] = value;
      // Only one tilt lets all the modes of a comb count.
      const bool essential = branch_.coordinates[i].kind == Coordinate::tilt;
      improved = ((essential || can_go_on()) && offer(best, position, i)) || improved;
    }
  }
  return shift_offsets(best) || improved;
}

bool Maximiser::shift_offsets(std::optional<Visit>& best) {
  bool improved = false;
  for (std::size_t i = 0; i < branch_.coordinates.size(); ++i) {
    const Coordinate& own = branch_.coordinates[i];
    const bool rough =
        own.kind == Coordinate::count && is_rough_in(judge_, judge_.space().variables[own.variable].name);
    const bool two_sided =
        own.kind == Coordinate::gap ||
        (own.kind == Coordinate::magnitude && judge_.space().variables[own.variable].kind == Variable::real);
    for (long offset = 0; offset < (rough ? residues : two_sided ? 2 : 0); ++offset) {
      Position position = best.value().position;
      position.offsets[i] = offset;
      improved = (can_go_on() && offer(best, position, i, least_gain_of_an_offset)) || improved;
    }
  }
  return improved;
}

bool Maximiser::step_singly(std::optional<Visit>& best, double step, bool at_any_cost) {
  bool improved = false;
  for (const std::size_t i : free_coordinates()) {
    for (const double sign : {1, -1}) {
      double by = sign * step;
      while ((can_go_on() || (at_any_cost && std::abs(by) <= 2 * step)) &&
             offer(best, moved(best.value().position, i, by), i))
        by *= 2;
      if (by == sign * step) continue;
      improved = true;
      break;
    }
  }
  return improved;
}

/// Along a ridge, no single coordinate can move.
bool Maximiser::step_in_pairs(std::optional<Visit>& best, double step) {
  bool improved = false;
  for (const std::size_t i : free_coordinates()) {
    for (const std::size_t j : free_coordinates()) {
      for (const double share : {1.0, -1.0, 0.5, -0.5}) {
        if (i == j || (i > j && std::abs(share) == 1)) continue;
        for (double by : {step, -step}) {
          while (can_go_on() && offer(best, moved(moved(best.value().position, i, by), j, share * by), i)) {
            improved = true;
            by *= 2;
          }
        }
      }
    }
  }
  return improved;
}

std::optional<std::size_t> Maximiser::wall_beside(const Visit& point) {
  constexpr double visible_slope = 0.01;  // over one octave
  for (const std::size_t i : free_coordinates()) {
    const double outwards = branch_.coordinates[i].usual_slope() < 0 ? -1 : 1;
    const auto step = [&](double by) {
      const std::optional<Position> position = repaired(moved(point.position, i, by), i);
      return position && *position != point.position ? evaluate(*position) : point;
    };
    if (step(outwards)) continue;
    const std::optional<Visit> inner = step(-outwards);
    if (inner && point.judged.judgement.worse_than(inner->judged.judgement, visible_slope)) return i;
  }
  return std::nullopt;
}

double Maximiser::doubt_about(std::optional<Visit>& best, double step) {
  largest_change_ = 0;
  // A parabola rises above its middle sample by at most an eighth of the larger drop beside it.
  return step_singly(best, step, true) ? largest_change_ / step : largest_change_ / 8;
}

double Maximiser::ascend(std::optional<Visit>& best, double coarsest, double finest) {
  if (!best) return coarsest;
  const auto settle = [&](bool in_pairs) {
    double step = coarsest;
    for (; step >= finest && can_go_on(); step /= 2) {
      while (step_singly(best, step) || (in_pairs && step >= finest_in_pairs && step_in_pairs(best, step))) {
      }
    }
    return step;
  };
  // The peak at hand comes first, since a profile that loses it may never find it again.
  step_singly(best, coarsest, true);
  const double whole_limit = work_limit_;
  work_limit_ = (work_limit_ + findings_.work) / 2;
  const double reached = settle(false);
  work_limit_ = whole_limit;
  const bool jumped = jump(best);
  const double again = settle(true);
  return jumped ? again : std::min(reached, again);
}

}  // namespace windermere
