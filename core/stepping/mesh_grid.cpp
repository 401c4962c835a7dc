#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numbers>

#include "core/language/calculus.hpp"
#include "core/operators/evaluator.hpp"
#include "core/stepping/finite_grids.hpp"

namespace windermere {
namespace {

using Point = std::array<double, 2>;
using Values = NodalModel::Values;

constexpr double single_precision = 1e-7;  // in which some programs save their nodes
constexpr double longest_chord = 1.1;      // over the radius: a hexagon is a circle, and a pentagon is not
constexpr double near_origin = 16;  // widths of the domain; up to here the general rounding covers the nodes'

double cross(const Point& origin, const Point& a, const Point& b) {
  return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
}

double distance(const Point& a, const Point& b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }

struct Circle {
  Point centre;
  double radius;
};

class MeshGrid final : public Grid {
 public:
  MeshGrid(const Model& model, const NodalModel& mesh)
      : Grid({}),
        model_(model),
        mesh_(mesh),
        points_(mesh.node_positions()),
        bulk_masses_(mesh.masses(Space::bulk)),
        surface_masses_(mesh.masses(Space::surface)) {}

  [[nodiscard]] std::size_t size(Space space) const override { return masses(space).size(); }

  [[nodiscard]] Nodes nodes(Space space) const override {
    const Point* points = points_.data() + (space == Space::bulk ? 0 : size(Space::bulk));
    return {Chart::plane(), size(space), [points](std::size_t i) {
              const auto [x, y] = points[i];
              return Site{Real(x), Real(y), Real(std::hypot(x, y)), Real(std::atan2(y, x))};
            }};
  }

  [[nodiscard]] BlockMap leaf(const Operator& op) const override {
    return [this, op, spaces = spaces_of(op)](const Block& x) {
      const State image = apply(model_, op, State::in(spaces.first, vector(spaces.first, x)));
      return block(spaces.second, image.part(spaces.second));
    };
  }

  [[nodiscard]] BlockMap phi1(Space space, const Real& t) const override {
    if (space == Space::surface) {
      return [this, t](const Block& y) {
        return y.is_zero() ? y : block(Space::surface, mesh_.surface_phi1(t, vector(Space::surface, y)));
      };
    }
    return [t, flow = leaf(Operator::at_time(Operator::T0, Scalar(t))),
            inverse = leaf(Operator(Operator::A0_inverse))](const Block& x) {
      return (1 / t) * inverse(flow(x) - x);
    };
  }

  [[nodiscard]] Calculus calculus() const override {
    const auto constant = [](const Expr& coefficient) { return make_constant(constant_value(coefficient)); };
    const Coefficients& given = mesh_.coefficients();
    Calculus result{.Am = [diffusion = constant(given.bulk_diffusion)](const Expr& u) {
      return diffusion * plane_laplacian(u);
    }};
    const std::optional<Circle> circle = boundary_circle();
    if (!circle) return result;
    const auto number = [](double value) { return make_constant(Scalar(Real(value))); };
    const Expr radius = number(circle->radius);
    const bool polar = circle->centre == Point{0, 0};
    const Expr x = make_coordinate("x") - number(circle->centre[0]);
    const Expr y = make_coordinate("y") - number(circle->centre[1]);
    const auto turned = [=](const Expr& v) {
      return polar ? derivative(v, "theta") : x * derivative(v, "y") - y * derivative(v, "x");
    };
    result.dn = [=](const Expr& u) {
      return polar ? derivative(u, "r") : (x * derivative(u, "x") + y * derivative(u, "y")) / radius;
    };
    result.B = [turned, diffusion = constant(given.surface_diffusion) / (radius * radius),
                drift = constant(given.surface_drift) * constant(given.radius) / radius,
                decay = constant(given.surface_decay)](const Expr& v) {
      const Expr once = turned(v);
      return diffusion * turned(once) + drift * once - decay * v;
    };
    return result;
  }

  [[nodiscard]] Real norm(Space space, const Block& field) const override {
    return sqrt_nonnegative(integral(space, field * field)).midpoint();
  }

  [[nodiscard]] std::optional<Real> gradient_norm(Space space, const Fields& z) const override {
    return Real(mesh_.gradient_norm(space, numbers(Space::bulk, z.bulk), numbers(Space::surface, z.surface)));
  }

  [[nodiscard]] std::optional<Real> full_norm(const Fields& z) const override {
    return Real(mesh_.full_norm(numbers(Space::bulk, z.bulk), numbers(Space::surface, z.surface)));
  }

  [[nodiscard]] Units units() const override {
    // The radii of the disks that have this area and this perimeter.
    const double by_area = mesh_.full_norm(Values(size(Space::bulk), 1), Values(size(Space::surface), 1)) /
                           std::sqrt(std::numbers::pi);
    const double by_perimeter = total(surface_masses_).to_double() / (2 * std::numbers::pi);
    const double position_error = position_rounding() / (2 * by_area);
    return {by_area, std::sqrt(by_perimeter), by_perimeter / by_area,
            position_error > near_origin * DBL_EPSILON ? position_error : 0};
  }

  [[nodiscard]] Real integral(Space space, const Block& values) const override {
    return total(masses(space) * values);
  }

  [[nodiscard]] bool has_normal_derivative() const override { return true; }
  [[nodiscard]] Block normal_derivative(const Fields& z) const override {
    return Block(mesh_.normal_derivative(numbers(Space::bulk, z.bulk), numbers(Space::surface, z.surface)));
  }

  [[nodiscard]] Real value_at(Space space, const Fields& z, const Site& site) const override {
    const Point point{site.x.to_double(), site.y.to_double()};
    const Drawing all = picture(z);
    std::optional<double> value = space == Space::bulk ? in_triangles(all, point) : std::nullopt;
    if (!value) value = on_sides(all, point);
    if (value) return Real(*value);
    throw InputError(fmt::format("the point {} is not {} the mesh", Chart::plane().describe(site),
                                 space == Space::bulk ? "in" : "on the boundary of"));
  }

  [[nodiscard]] Drawing picture(const Fields& z) const override {
    Values values = numbers(Space::bulk, z.bulk);
    for (const double value : numbers(Space::surface, z.surface)) values.push_back(value);
    return {points_, std::move(values),     size(Space::bulk), mesh_.node_triangles(),
            {},      mesh_.boundary_sides()};
  }

 private:
  [[nodiscard]] const Block& masses(Space space) const {
    return space == Space::bulk ? bulk_masses_ : surface_masses_;
  }
  [[nodiscard]] Values numbers(Space space, const Block& x) const { return x.doubles(size(space)); }
  [[nodiscard]] Vector vector(Space space, const Block& x) const {
    return x.is_zero() ? Vector() : mesh_.from_values(space, numbers(space, x));
  }
  [[nodiscard]] Block block(Space space, const Vector& x) const {
    return x.is_zero() ? Block() : Block(mesh_.values_of(space, x));
  }

  /// How far the rounding of its coordinates can move a node.
  [[nodiscard]] double position_rounding() const {
    double farthest = 0;
    for (const auto& [x, y] : points_) farthest = std::max({farthest, std::abs(x), std::abs(y)});
    return DBL_EPSILON * farthest;
  }

  /// Whether the boundary nodes lie on the circle, and so close as to follow it.
  [[nodiscard]] bool follows(const Circle& circle) const {
    const double tolerance = single_precision * circle.radius + 8 * position_rounding();
    const auto sides = mesh_.boundary_sides();
    return std::all_of(sides.begin(), sides.end(), [&](const auto& side) {
      return std::abs(distance(points_[side[0]], circle.centre) - circle.radius) <= tolerance &&
             distance(points_[side[0]], points_[side[1]]) <= longest_chord * circle.radius;
    });
  }

  [[nodiscard]] std::optional<Circle> boundary_circle() const {
    const Point& a = points_.back();
    if (const Circle central{{0, 0}, distance(a, {0, 0})}; follows(central)) return central;
    // Through three nodes that lie far apart.
    const auto best = [this](const auto& merit) {
      return *std::max_element(points_.begin() + static_cast<long>(size(Space::bulk)), points_.end(),
                               [&](const Point& p, const Point& q) { return merit(p) < merit(q); });
    };
    const Point b = best([&](const Point& p) { return distance(a, p); });
    const Point c = best([&](const Point& p) { return std::abs(cross(a, b, p)); });
    const double to_b = std::pow(distance(a, b), 2) / (2 * cross(a, b, c));
    const double to_c = std::pow(distance(a, c), 2) / (2 * cross(a, b, c));
    const Point step{(c[1] - a[1]) * to_b - (b[1] - a[1]) * to_c,
                     (b[0] - a[0]) * to_c - (c[0] - a[0]) * to_b};
    const Circle circle{{a[0] + step[0], a[1] + step[1]}, std::hypot(step[0], step[1])};
    return follows(circle) ? std::optional(circle) : std::nullopt;
  }

  static std::optional<double> in_triangles(const Drawing& all, const Point& point) {
    for (const auto& [i, j, k] : all.triangles) {
      const double area = cross(all.points[i], all.points[j], all.points[k]);
      const double a = cross(point, all.points[j], all.points[k]) / area;
      const double b = cross(point, all.points[k], all.points[i]) / area;
      if (std::min({a, b, 1 - a - b}) >= -1e-12)
        return a * all.values[i] + b * all.values[j] + (1 - a - b) * all.values[k];
    }
    return std::nullopt;
  }

  /// At the nearest point of the polygon, if that is as near as a curved boundary would be.
  static std::optional<double> on_sides(const Drawing& all, const Point& point) {
    std::optional<double> value;
    double nearest = INFINITY;
    for (const auto& [i, j] : all.sides) {
      const Point side{all.points[j][0] - all.points[i][0], all.points[j][1] - all.points[i][1]};
      const Point offset{point[0] - all.points[i][0], point[1] - all.points[i][1]};
      const double length = std::hypot(side[0], side[1]);
      const double along =
          std::clamp((side[0] * offset[0] + side[1] * offset[1]) / (length * length), 0.0, 1.0);
      const double gap = distance(offset, {along * side[0], along * side[1]});
      if (gap >= nearest || gap > 0.15 * length) continue;
      nearest = gap;
      value = (1 - along) * all.values[i] + along * all.values[j];
    }
    return value;
  }

  const Model& model_;
  const NodalModel& mesh_;
  std::vector<Point> points_;
  Block bulk_masses_;
  Block surface_masses_;
};

}  // namespace

Grids mesh_grids(const Model& model, const NodalModel& mesh) {
  const auto size = static_cast<double>(model.dimension(Space::bulk) + model.dimension(Space::surface));
  return {
      .double_only = true,
      .make = [&model, &mesh](const Resolution& /*at*/) { return std::make_shared<MeshGrid>(model, mesh); },
      .effort = [size](const Resolution& /*at*/) { return Effort{.nodes = size, .step = 2000 * size}; }};
}

}  // namespace windermere
