// The ways in which drawn matrices escape: through their sizes, by nearing each other, by becoming stiff or
// far from normal, and through their dimension.

#include <algorithm>

#include "properties/search/branch.hpp"

namespace windermere {
namespace {

constexpr std::array<std::size_t, 2> probed_dimensions{4, 8};
constexpr double work_of_a_probe = 2e5;
constexpr long probed_octaves = 3;  // of a second scale

std::vector<std::size_t> square_variables(const CaseSpace& space) {
  std::vector<std::size_t> square = space.drawn();
  std::erase_if(square, [&space](std::size_t i) { return space.variables[i].kind == Variable::element; });
  return square;
}

void set_patterns(Case& given, const CaseSpace& space, std::size_t size, std::size_t patterns) {
  // The first variable has one, and the later ones count on from another.
  std::size_t pattern = patterns % pattern_count;
  std::size_t next = patterns / pattern_count;
  for (const std::size_t i : space.drawn()) {
    given.data[i].table = pattern_of(pattern, size, space.variables[i].kind, space.norm);
    pattern = next++ % pattern_count;
  }
}

/// Of rank one where the kind has such, in the plane.
ExactTable simplest_table(Variable::Kind kind, bool last) {
  if (kind == Variable::element) return {2, {1, 1}};
  if (kind == Variable::skew) return {2, {0, 1, -1, 0}};
  if (kind == Variable::contraction) return {2, {1, 0, 0, last ? 1 : 0}};
  return {2, {-1, 0, 0, 0}};
}

/// The patterns with the largest ratio in the larger dimension, and those whose ratio gains the most on the
/// way.
std::vector<std::size_t> promising_patterns(const Judge& judge, const Case& base, Findings& findings) {
  const CaseSpace& space = judge.space();
  const std::size_t count = space.drawn().size() == 1 ? pattern_count : pattern_count * pattern_count;
  std::array<std::pair<Real, std::size_t>, 2> best;
  for (std::size_t patterns = 0; patterns < count && !findings.violation; ++patterns) {
    std::array<Real, 2> heights;
    for (std::size_t level = 0; level < heights.size(); ++level) {
      for (const long octaves : {0L, probed_octaves}) {
        Case given = base;
        set_patterns(given, space, probed_dimensions.at(level), patterns);
        for (const std::size_t i : space.drawn())
          given.data[i].table = resized(given.data[i].table, space.variables[i].kind, power_of_two(octaves));
        if ((octaves != 0 && count > pattern_count) || !judge.admits(given)) continue;
        const Judged judged{given, judge.judge(given, Judge::search, work_of_a_probe)};
        findings.note(judge, judged);
        if (judged.judgement.result != Judgement::skipped)
          heights.at(level) = max(heights.at(level), judged.judgement.height());
      }
    }
    const std::array<Real, 2> scores{
        heights[1], heights[0].is_positive() ? pow(heights[1] / heights[0], 4) * heights[1] : 0};
    for (std::size_t i = 0; i < best.size(); ++i) {
      if (is_below(best.at(i).first, scores.at(i))) best.at(i) = {scores.at(i), patterns};
    }
  }
  if (best[0].second == best[1].second) return {best[0].second};
  return {best[0].second, best[1].second};
}

}  // namespace

void set_tables(Case& given, const CaseSpace& space, const Coordinate& coordinate, const Rational& value) {
  if (coordinate.kind == Coordinate::dimension)
    return set_patterns(given, space, mpz_class(std::min(value, Rational(largest_dimension))).get_ui(),
                        coordinate.other);
  for (const std::size_t i : space.drawn()) {
    ExactTable& a = given.data[i].table;
    const Variable::Kind kind = space.variables[i].kind;
    if (coordinate.kind == Coordinate::grading || coordinate.kind == Coordinate::shear) {
      a = graded(a, kind, space.norm, value, coordinate.kind == Coordinate::shear);
    } else if (i == coordinate.variable) {
      const ExactTable& other = given.data[coordinate.other].table;
      a = coordinate.kind == Coordinate::scale   ? resized(a, kind, value)
          : coordinate.kind == Coordinate::twist ? twisted(a, kind, space.norm, value)
                                                 : other + value * (a - other);
    }
  }
}

std::vector<Branch> matrix_branches(const Judge& judge, const Branch& of_numbers, const Case& worst,
                                    Findings& findings) {
  const CaseSpace& space = judge.space();
  const std::vector<std::size_t> square = square_variables(space);
  std::vector<Branch> branches;
  // With `all`, the numbers and sizes escape too; else only the coordinate given.
  const auto add = [&](const Case& base, const std::optional<Coordinate>& own, bool all) {
    Branch branch = of_numbers;
    branch.base = base;
    if (!all) branch.directions.clear();
    const auto add_scales = [&] {
      const std::size_t directions = branch.directions.size();
      for (const std::size_t i : space.drawn()) add_coordinate(branch, {Coordinate::scale, i}, 1, 1);
      if (!all) branch.directions.resize(directions);
    };
    // Coordinates act in their order, and two matrices that are near must stay so.
    const bool scales_first = own && own->kind == Coordinate::nearness;
    if (scales_first) add_scales();
    if (own && own->kind == Coordinate::dimension) add_coordinate(branch, *own, 2, 2);
    if (own && own->kind != Coordinate::dimension) add_coordinate(branch, *own, Rational(1, 2), 1);
    if (!scales_first) add_scales();
    branches.push_back(std::move(branch));
  };
  add(worst, std::nullopt, true);
  const bool plane = drawn_space(space, worst).dimension > 1;
  if (plane) add(worst, Coordinate{Coordinate::grading}, false);
  if (plane && std::ranges::any_of(
                   square, [&space](std::size_t i) { return space.variables[i].kind == Variable::matrix; }))
    add(worst, Coordinate{Coordinate::shear}, false);
  if (square.size() > 1 && space.variables[square[0]].kind == space.variables[square[1]].kind)
    add(worst, Coordinate{Coordinate::nearness, square[1], square[0]}, false);
  if (!square.empty()) {
    Case simplest = worst;
    for (const std::size_t i : space.drawn())
      simplest.data[i].table = simplest_table(space.variables[i].kind, i == square.back());
    add(simplest, Coordinate{Coordinate::twist, square.back()}, true);
  }
  const std::optional<Case> plain = of_numbers.at(space, of_numbers.starts.front());
  for (const std::size_t patterns : promising_patterns(judge, plain.value_or(worst), findings))
    add(worst, Coordinate{Coordinate::dimension, 0, patterns}, false);
  return branches;
}

}  // namespace windermere
