// How the maximiser stays within `where`. A move that leaves it is made good by another coordinate, so the
// search slides along a boundary such as k τ = t_max.

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "properties/search/maximiser.hpp"

namespace windermere {
namespace {

constexpr double vector_condition_factor = 50;  // of the work of one on numbers
constexpr double work_of_an_entry = 25;         // of a table, which is made anew for each position
constexpr int most_repairs = 6;                 // each meets one condition, and may break another
constexpr int boundary_halvings = 6;  // of the octaves between a position that is inside and one outside
constexpr long farthest_offset = 64;  // finds each residue of a modulus up to this

bool bears_on(const CaseSpace& space, const Coordinate& coordinate, const Expr& condition) {
  if (coordinate.is_of_tables()) return has_table(space, condition);
  if (coordinate.is_of_vectors()) return has_vector(space, condition);
  return uses_variable(condition, space.variables[coordinate.variable].name);
}

}  // namespace

bool is_wavy(const Expr& expression) {
  return find_node(expression, [](const Node& node) {
           return oscillates(node) ||
                  (node.op == Op::power && node.args[1]->op != Op::number && may_be_negative(node.args[0]));
         }) != nullptr;
}

std::optional<Judge::UnmetCondition> Maximiser::unmet(const Position& position, const Expr& wanted) {
  const std::optional<Case> given = branch_.at(judge_.space(), position);
  if (!given) return Judge::UnmetCondition{};
  findings_.work +=
      Judge::work_of_admitting * (has_condition_on_vectors(judge_) ? vector_condition_factor : 1);
  for (const Datum& datum : given->data)
    findings_.work += work_of_an_entry * static_cast<double>(datum.table.entries.size());
  return judge_.unmet_condition(*given, Judge::follow, wanted);
}

/// The conditions are tested in their order, so this one is met if the first that is not comes after it.
bool Maximiser::meets(const Position& position, const Expr& condition) {
  const std::optional<Judge::UnmetCondition> first = unmet(position);
  if (!first) return true;
  const std::vector<Expr>& all = judge_.statement().conditions;
  return first->condition && std::ranges::find(all, first->condition) > std::ranges::find(all, condition);
}

/// By one step of the secant method, which is exact if the condition is linear in the coordinate.
bool Maximiser::solve_for(Position& position, std::size_t coordinate,
                          const Judge::UnmetCondition& unmet_now) {
  const Coordinate& own = branch_.coordinates[coordinate];
  Position other = position;
  const Rational& from = position.values[coordinate];
  Rational& value = other.values[coordinate];
  value = own.is_whole() ? Rational(2 * from) : Rational(from / 2);
  const std::optional<Scalar> then = unmet(other, unmet_now.condition).value_or(unmet_now).difference;
  if (!then || !unmet_now.difference) return false;
  const ContextScope scope(Context{});
  const std::optional<Rational> share = (*unmet_now.difference / (*unmet_now.difference - *then)).exact();
  if (!share) return false;
  value = from + *share * (value - from);
  if (own.is_whole()) value = mpz_class(value) + (value > from && value.get_den() != 1 ? 1 : 0);
  if (value <= 0 || std::abs(own.octaves(value)) > std::max(ceiling_, std::abs(own.octaves(from))) ||
      !meets(other, unmet_now.condition))
    return false;
  position = std::move(other);
  return true;
}

bool Maximiser::search_for(Position& position, std::size_t coordinate, const Expr& condition) {
  for (double distance = 1; distance < 4 * ceiling_; distance *= 4) {
    for (double inside : {-distance, distance}) {
      if (!meets(moved(position, coordinate, inside), condition)) continue;
      double outside = 0;
      for (int turn = 0; turn < boundary_halvings + std::log2(distance); ++turn) {
        const double middle = (inside + outside) / 2;
        (meets(moved(position, coordinate, middle), condition) ? inside : outside) = middle;
      }
      position = moved(position, coordinate, inside);
      return true;
    }
  }
  return false;
}

std::optional<Position> Maximiser::with_admitted_offsets(Position position) {
  const std::optional<Judge::UnmetCondition> first = unmet(position);
  if (!first) return position;
  for (std::size_t i = 0; i < position.values.size() && first->condition && is_wavy(first->condition); ++i) {
    const Coordinate& own = branch_.coordinates[i];
    if (own.kind != Coordinate::count || !bears_on(judge_.space(), own, first->condition)) continue;
    Position other = position;
    for (other.offsets[i] = 0; other.offsets[i] < farthest_offset; ++other.offsets[i]) {
      if (!unmet(other)) return other;
    }
  }
  return std::nullopt;
}

std::optional<Position> Maximiser::repaired(Position position, std::optional<std::size_t> moved_last) {
  std::vector<std::size_t> order = free_coordinates();
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    return std::pair(i == moved_last, branch_.coordinates[i].kind != Coordinate::count);
  });
  for (int turn = 0; turn < most_repairs; ++turn) {
    const std::optional<Judge::UnmetCondition> first = unmet(position);
    if (!first) return position;
    if (!first->condition) break;
    if (is_wavy(first->condition)) {
      if (std::optional<Position> admitted = with_admitted_offsets(position)) return admitted;
    }
    const auto mends = [&](std::size_t i) {
      return bears_on(judge_.space(), branch_.coordinates[i], first->condition) &&
             (solve_for(position, i, *first) ||
              (first->condition->name != "==" && search_for(position, i, first->condition)));
    };
    const auto used = std::ranges::find_if(order, mends);
    if (used == order.end()) break;
    // The next condition tries the others first, so that two do not undo each other's repairs.
    std::rotate(used, used + 1, order.end());
  }
  return std::nullopt;
}

}  // namespace windermere
