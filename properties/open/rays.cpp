#include "properties/open/rays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>

#include "core/support/text.hpp"

namespace windermere {
namespace {

using Course = Ray::Course;
using Courses = std::vector<Course>;

constexpr std::size_t most_course_lists = 160;  // more would leave each too little work
constexpr int latest_start = 12;                // the level by which `where` must admit a ray
constexpr double least_own_level = 6;           // a worst case nearer than this shows no direction

std::vector<Course> choices_for(const CaseSpace& space, std::size_t i) {
  const Variable& variable = space.variables[i];
  std::vector<Course> choices{{Course::fixed}};
  if (variable.kind == Variable::count) return {{Course::fixed}, {Course::grows}, {Course::grows_slowly}};
  if (variable.is_vector()) return choices;
  choices.push_back({Course::shrinks});
  if (variable.kind == Variable::fraction) choices.push_back({Course::nears_one});
  if (variable.kind == Variable::instant) choices.push_back({Course::zero});
  for (std::size_t other = 0; other < i && variable.is_time(); ++other) {
    if (space.variables[other].is_time()) choices.push_back({Course::nears_other, other});
  }
  return choices;
}

int moving_among(const Courses& courses) {
  return static_cast<int>(
      std::ranges::count_if(courses, [](const Course& course) { return course.kind > Course::zero; }));
}

/// All combinations; if they are too many, those in which few variables or nearly all of them move.
std::vector<Courses> course_lists(const CaseSpace& space) {
  std::vector<Courses> lists{{}};
  for (std::size_t i = 0; i < space.variables.size(); ++i) {
    std::vector<Courses> longer;
    for (const Courses& list : lists) {
      for (const Course& course : choices_for(space, i)) {
        if (course.kind == Course::nears_other && list[course.other].kind >= Course::zero &&
            list[course.other].kind != Course::shrinks)
          continue;
        longer.push_back(list);
        longer.back().push_back(course);
      }
    }
    std::ranges::stable_sort(
        longer, [](const Courses& a, const Courses& b) { return moving_among(a) < moving_among(b); });
    if (longer.size() > most_course_lists)
      longer.erase(longer.begin() + 3 * most_course_lists / 4, longer.end() - most_course_lists / 4);
    lists = std::move(longer);
  }
  return lists;
}

/// Plain numbers in both orders, plain numbers with k τ = t_max, and those of the worst case.
std::vector<Case> scalar_bases(const CaseSpace& space, const Courses& courses, const Case& worst) {
  const std::array<Rational, 4> falling{Rational(1, 4), Rational(1, 8), Rational(3, 32), Rational(1, 16)};
  std::vector<Case> bases(4, worst);
  std::size_t times = 0;
  for (std::size_t i = 0; i < courses.size(); ++i) {
    const Variable& variable = space.variables[i];
    if (variable.is_vector()) continue;
    const std::size_t place = variable.is_time() ? times++ % falling.size() : 0;
    const bool count = variable.kind == Variable::count;
    bases[0].data[i].number = count ? 2 : falling.at(place);
    bases[1].data[i].number = count ? 1 : falling.at(falling.size() - 1 - place);
    bases[2].data[i].number = count ? 4 : falling.at(place);
    if (courses[i].kind != Course::fixed) bases[3].data[i].number = count ? 1 : falling.at(place);
  }
  return bases;
}

/// Each slot alone with the plainest data, then all together, then as in the worst case.
std::vector<Case> vector_bases(const CaseSpace& space, const Model& model, const Case& worst) {
  const std::vector<Slot> slots = space.slots();
  Case empty = worst;
  for (const Slot& slot : slots) slot.in(empty).clear();
  const auto mixture = [&model](Space side, long from) {
    std::vector<Term> terms;
    const bool has_modes = capability<SurfaceModes>(model) != nullptr;
    const auto size = static_cast<long>(model.dimension(model.dimension(side) == 0 ? Space::surface : side));
    for (long i = 0; i < (has_modes ? 1 : std::min(size, 6L)); ++i)
      terms.push_back({Rational(i % 2 == 0 ? 1 : -1, i + 1), {Sample::harmonic, from + i}});
    return terms;
  };
  std::vector<Case> bases;
  Case together = empty;
  for (const Slot& slot : slots) {
    const Sample::Shape shape = slot.space == Space::bulk ? Sample::eigenfunction : Sample::polynomial;
    for (const std::vector<Term>& terms : {mixture(slot.space, 1), std::vector<Term>{{1, {shape, 0}}}}) {
      bases.push_back(empty);
      slot.in(bases.back()) = terms;
    }
    slot.in(together) = mixture(slot.space, 1);
  }
  for (const Case& base : {together, worst}) {
    if (std::ranges::find(bases, base) == bases.end()) bases.push_back(base);
  }
  return bases;
}

std::vector<Ray::Vectors> vector_courses(const CaseSpace& space, const Model& model, const Case& base,
                                         bool scalars_move) {
  std::vector<Ray::Vectors> courses;
  if (scalars_move) courses.push_back(Ray::fixed);
  bool any = false;
  bool eigenfunction = false;
  bool constant_surface = true;
  for (const Slot& slot : space.slots()) {
    for (const Term& term : slot.in(base)) {
      any = true;
      eigenfunction = eigenfunction || term.sample.shape == Sample::eigenfunction;
      constant_surface = constant_surface && slot.space == Space::surface && term.sample.family == 0;
    }
  }
  if (any && !scalars_move) courses.insert(courses.end(), {Ray::larger, Ray::smaller});
  if (any && !constant_surface && capability<SurfaceModes>(model) != nullptr) courses.push_back(Ray::angular);
  if (eigenfunction && capability<Continuum>(model) != nullptr) courses.push_back(Ray::radial);
  return courses;
}

/// The first base and level from which `where` holds for a while.
std::optional<Ray> admitted(const Judge& judge, Ray ray, const std::vector<Case>& scalars) {
  const CaseSpace& space = judge.space();
  const bool summed =
      std::ranges::any_of(space.variables, [](const Variable& variable) { return variable.bounds_a_sum; });
  for (ray.first_level = summed ? 0 : 3; ray.first_level <= latest_start; ray.first_level += 3) {
    for (std::size_t variant = 0; variant < scalars.size(); ++variant) {
      for (std::size_t i = 0; i < space.variables.size(); ++i)
        ray.base.data[i].number = scalars[variant].data[i].number;
      ray.from_above = variant == 1;
      const auto fits = [&](int level) {
        return space.holds(ray.at(space, level)) && judge.admits(ray.at(space, level));
      };
      if (fits(ray.first_level + 4) && fits(ray.first_level)) return ray;
    }
  }
  return std::nullopt;
}

/// The power of 1/h that a value is on the ray through the worst case.
double own_power(const Ray& ray, double value) {
  return value > 0 ? std::log2(value) / (2 * ray.own_level) : 0;
}

Case on_own_ray(const Ray& ray, const CaseSpace& space, int level) {
  const auto moved = [&](double value) { return value > 0 ? std::pow(value, level / ray.own_level) : 0; };
  Case given = ray.base;
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    const double value = moved(given.data[i].number.get_d());
    given.data[i].number = space.variables[i].kind == Variable::count ? std::floor(value) : value;
  }
  for (const Slot& slot : space.slots()) {
    for (Term& term : slot.in(given)) {
      if (ray.vectors == Ray::angular)
        term.sample.family = std::lround(moved(static_cast<double>(term.sample.family)));
      if (ray.vectors != Ray::fixed && term.sample.shape == Sample::eigenfunction)
        term.sample.index = std::lround(moved(static_cast<double>(term.sample.index)));
    }
  }
  return given;
}

/// A worst case far out in the drawn range may lie on a ridge whose powers of h no fixed course has.
std::optional<Ray> own_ray(const CaseSpace& space, const Model& model, const Case& worst) {
  const Ray::Vectors vectors = capability<SurfaceModes>(model) != nullptr ? Ray::angular
                               : capability<Continuum>(model) != nullptr  ? Ray::radial
                                                                          : Ray::fixed;
  Ray ray{worst, Courses(worst.data.size()), vectors, 3};
  for (const Datum& datum : worst.data) {
    if (datum.number > 0)
      ray.own_level = std::max(ray.own_level, std::abs(std::log2(datum.number.get_d())) / 2);
  }
  for (const Slot& slot : space.slots()) {
    for (const Term& term : slot.in(worst)) {
      const long mode = std::max(
          vectors == Ray::angular ? term.sample.family : 1,
          vectors != Ray::fixed && term.sample.shape == Sample::eigenfunction ? term.sample.index : 1);
      ray.own_level = std::max(ray.own_level, std::log2(static_cast<double>(mode)));
    }
  }
  return ray.own_level >= least_own_level ? std::optional(ray) : std::nullopt;
}

std::string describe_own_ray(const Ray& ray, const CaseSpace& space) {
  std::vector<std::string> parts;
  const auto mention = [&](const std::string& name, double value) {
    const std::string part = fmt::format("{} ~ h^({:.2f})", name, -own_power(ray, value));
    if (own_power(ray, value) != 0 && std::ranges::find(parts, part) == parts.end()) parts.push_back(part);
  };
  for (std::size_t i = 0; i < ray.base.data.size(); ++i)
    mention(space.variables[i].name, ray.base.data[i].number.get_d());
  for (const Slot& slot : space.slots()) {
    for (const Term& term : slot.in(ray.base)) {
      if (ray.vectors == Ray::angular) mention("the angular mode m", static_cast<double>(term.sample.family));
      if (ray.vectors != Ray::fixed && term.sample.shape == Sample::eigenfunction)
        mention("the radial mode n", static_cast<double>(term.sample.index));
    }
  }
  return join(parts, ", ") + ", as h → 0";
}

}  // namespace

Case Ray::at(const CaseSpace& space, int level) const {
  if (own_level > 0) return on_own_ray(*this, space, level);
  const Rational h = power_of_two(-2L * level);
  Case given = base;
  for (std::size_t i = 0; i < courses.size(); ++i) {
    Rational& x = given.data[i].number;
    switch (courses[i].kind) {
      case Course::fixed: break;
      case Course::zero: x = 0; break;
      case Course::shrinks: x *= h; break;
      case Course::nears_other:
        x = given.data[courses[i].other].number * (1 + (from_above ? h : Rational(-h)) / 2);
        break;
      case Course::nears_one: x = 1 - h / 2; break;
      case Course::grows: x /= h; break;
      case Course::grows_slowly: x *= power_of_two(level); break;
    }
  }
  for (const Slot& slot : space.slots()) {
    for (Term& term : slot.in(given)) {
      if (vectors == angular) term.sample.family = 1L << level;
      if (vectors == radial && term.sample.shape == Sample::eigenfunction) term.sample.index = 1L << level;
      if (vectors == larger || vectors == smaller)
        term.coefficient *= vectors == smaller ? h : Rational(1 / h);
    }
  }
  return given;
}

int Ray::moving() const {
  return own_level > 0 ? INT_MAX : moving_among(courses) + (vectors == fixed ? 0 : 1);
}

std::pair<std::string, double> Ray::scale(const CaseSpace& space) const {
  if (own_level > 0) return {"h", -1};
  for (const Course::Kind kind :
       {Course::grows, Course::shrinks, Course::nears_other, Course::nears_one, Course::grows_slowly}) {
    const auto found =
        std::ranges::find_if(courses, [kind](const Course& course) { return course.kind == kind; });
    if (found == courses.end()) continue;
    const std::string& name = space.variables[found - courses.begin()].name;
    if (kind == Course::nears_one) return {"(1 - " + name + ")", -1};
    if (kind != Course::nears_other)
      return {name, kind == Course::shrinks ? -1 : kind == Course::grows ? 1 : 2};
    return {"abs(" + name + " - " + space.variables[found->other].name + ")", -1};
  }
  if (vectors == angular || vectors == radial) return {vectors == angular ? "m" : "n", 2};
  return {"size", vectors == larger ? 1 : -1};
}

std::string Ray::describe(const CaseSpace& space) const {
  if (own_level > 0) return describe_own_ray(*this, space);
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < courses.size(); ++i) {
    const std::string& name = space.variables[i].name;
    const std::array<std::string, 7> phrases{"",
                                             name + " = 0",
                                             name + " ~ h",
                                             name + "/" + space.variables[courses[i].other].name + " - 1 ~ h",
                                             "1 - " + name + " ~ h",
                                             name + " ~ 1/h",
                                             name + " ~ h^(-1/2)"};
    if (courses[i].kind != Course::fixed) parts.push_back(phrases.at(courses[i].kind));
  }
  const std::array<const char*, 5> phrases{"", "the angular mode m ~ h^(-1/2)",
                                           "the radial mode n ~ h^(-1/2)", "the size of the vectors ~ 1/h",
                                           "the size of the vectors ~ h"};
  if (vectors != fixed) parts.emplace_back(phrases.at(vectors));
  return join(parts, ", ") + ", as h → 0";
}

std::vector<Ray> rays_of(const Judge& judge, const Case& worst) {
  const CaseSpace& space = judge.space();
  const Setting setting = judge.setting_of(worst);
  const std::vector<Case> bases = vector_bases(space, setting.model(), worst);
  std::vector<Ray> rays;
  for (const Courses& courses : course_lists(space)) {
    const auto has = [&courses](Course::Kind kind) {
      return std::ranges::any_of(courses, [kind](const Course& course) { return course.kind == kind; });
    };
    if (has(Course::grows_slowly) && moving_among(courses) == 1) continue;  // the same as `grows`
    const std::vector<Case> scalars = scalar_bases(space, courses, worst);
    for (const Case& base : bases) {
      for (const Ray::Vectors vectors :
           vector_courses(space, setting.model(), base, moving_among(courses) > 0)) {
        if (std::optional<Ray> ray = admitted(judge, {base, courses, vectors}, scalars))
          rays.push_back(std::move(*ray));
      }
    }
  }
  if (std::optional<Ray> ray = own_ray(space, setting.model(), worst)) rays.push_back(std::move(*ray));
  return rays;
}

}  // namespace windermere
