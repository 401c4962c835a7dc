#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/language/calculus.hpp"
#include "core/operators/evaluator.hpp"
#include "core/stepping/finite_grids.hpp"

namespace windermere {
namespace {

using Point = std::array<double, 2>;
using Values = NodalModel::Values;

double cross(const Point& origin, const Point& a, const Point& b) {
  return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
}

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
    const Expr radius = circle_radius();
    if (!radius) return result;
    result.dn = [](const Expr& u) { return derivative(u, "r"); };
    result.B = [diffusion = constant(given.surface_diffusion) / (radius * radius),
                drift = constant(given.surface_drift), decay = constant(given.surface_decay)](const Expr& v) {
      const Expr turned = derivative(v, "theta");
      return diffusion * derivative(turned, "theta") + drift * turned - decay * v;
    };
    return result;
  }

  [[nodiscard]] Real norm(Space space, const Block& field) const override {
    return sqrt_nonnegative(integral(space, field * field)).midpoint();
  }

  [[nodiscard]] std::optional<Real> gradient_norm(Space space, const Fields& z) const override {
    return Real(mesh_.gradient_norm(space, numbers(Space::bulk, z.bulk), numbers(Space::surface, z.surface)));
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

  /// Null unless the boundary nodes lie on one circle around the origin, and so close as to follow it.
  [[nodiscard]] Expr circle_radius() const {
    const double radius = std::hypot(points_.back()[0], points_.back()[1]);
    for (const auto& [from, to] : mesh_.boundary_sides()) {
      const Point& a = points_[from];
      const Point& b = points_[to];
      const bool on_circle = std::abs(std::hypot(a[0], a[1]) - radius) <= 1e-7 * radius;
      if (!on_circle || std::hypot(a[0] - b[0], a[1] - b[1]) > 1.1 * radius) return nullptr;
    }
    return make_constant(Scalar(Real(radius)));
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
      const double distance = std::hypot(offset[0] - along * side[0], offset[1] - along * side[1]);
      if (distance >= nearest || distance > 0.15 * length) continue;
      nearest = distance;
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
