// The part of the mesh model that knows where its nodes are.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/context.hpp"
#include "discrete/mesh/mesh_model.hpp"

namespace windermere {
namespace {

constexpr long formula_bits = 124;

Column column_of(const NodalModel::Values& values) {
  return Column::Map(values.data(), static_cast<Eigen::Index>(values.size()));
}

NodalModel::Values list_of(const Column& column) { return {column.begin(), column.end()}; }

/// The values at all nodes.
Column joined(const NodalModel::Values& u, const NodalModel::Values& v) {
  Column all(u.size() + v.size());
  std::copy(v.begin(), v.end(), std::copy(u.begin(), u.end(), all.begin()));
  return all;
}

/// uᵀ K u as Σ −K_ij (u_i − u_j)², in which a constant part of u does not cancel.
double energy(const Sparse& stiffness, const Column& u) {
  double sum = 0;
  for (Eigen::Index i = 0; i < stiffness.rows(); ++i) {
    double row = 0;
    for (Sparse::InnerIterator entry(stiffness, i); entry && entry.col() < i; ++entry)
      row -= entry.value() * (u(i) - u(entry.col())) * (u(i) - u(entry.col()));
    sum += row;
  }
  return std::max(sum, 0.0);
}

/// A coordinate that runs over about [−1, 1] on the mesh, written with short numbers.
struct Axis {
  double middle = 0;
  double unit = 1;

  Axis(const Triangulation& mesh, std::size_t direction) {
    const auto [low, high] = std::minmax_element(
        mesh.points.begin() + static_cast<long>(mesh.interior), mesh.points.end(),
        [direction](const Point& a, const Point& b) { return a[direction] < b[direction]; });
    unit = std::exp2(std::round(std::log2(((*high)[direction] - (*low)[direction]) / 2)));
    middle =
        unit * std::round((mesh.origin.at(direction) + ((*high)[direction] + (*low)[direction]) / 2) / unit);
  }

  [[nodiscard]] std::string text(const std::string& name) const {
    const std::string centred =
        middle == 0 ? name : fmt::format("({} {} {})", name, middle > 0 ? '-' : '+', std::abs(middle));
    return unit == 1 ? centred : fmt::format("({}/{})", centred, unit);
  }
};

}  // namespace

Vector MeshModel::from_formula(Space space, const Expr& formula) const {
  const std::size_t size = dimension(space);
  charge(4 * static_cast<double>(size) * static_cast<double>(formula->size), "this formula on the mesh");
  const PrecisionScope precision(formula_bits);
  const bool polar = find_node(formula, [](const Node& node) {
                       return node.op == Op::coordinate && (node.name == "r" || node.name == "theta");
                     }) != nullptr;
  const Chart plane = Chart::plane();
  Reals values;
  values.reserve(size);
  for (std::size_t i = 0; i < size; ++i) {
    check_interrupt();
    const Point& point = mesh_.points[i + (space == Space::bulk ? 0 : mesh_.interior)];
    const Real x = Real(mesh_.origin[0]) + Real(point[0]);
    const Real y = Real(mesh_.origin[1]) + Real(point[1]);
    const Site site = polar ? Site::cartesian(x, y) : Site{.x = x, .y = y};
    values.push_back(formula_value_in(plane, formula, site));
  }
  return from_coordinates(space, values);
}

/// Waves along the boundary, their extensions, and in place of eigenfunctions waves smoothed by A0⁻¹.
std::string MeshModel::sample_text(Space space, const Sample& sample) const {
  const Axis across(mesh_, 0);
  const Axis up(mesh_, 1);
  const std::string x = across.text("x");
  const std::string y = up.text("y");
  const char* wave = sample.sine && sample.angular != 0 ? "sin" : "cos";
  const std::string angle = across.middle == 0 && up.middle == 0 ? "theta" : fmt::format("({} + {}/2)", x, y);
  const std::string mode = sample.angular == 0 ? "1" : fmt::format("{}({}*{})", wave, sample.angular, angle);
  if (space == Space::surface) return fmt::format("surface({})", mode);
  if (sample.shape == Sample::harmonic) return fmt::format("D0*surface({})", mode);
  if (sample.shape == Sample::polynomial)
    return fmt::format("bulk({}^2 + {}*{}*{})", x, sample.radial, y, sample.angular == 0 ? y : x);
  return fmt::format("A0^-1*bulk({}({}*{})*cos({}*{}))", wave, sample.angular, x, 3 * (sample.radial - 1), y);
}

NodalModel::Values MeshModel::values_of(Space space, const Vector& x) const {
  return x.is_zero() ? Values(dimension(space)) : list_of(x.as<Nodal>().values);
}

Vector MeshModel::from_values(Space space, Values values) const {
  Nodal nodal = operators().rounded(space, column_of(values));
  nodal.careful = false;
  return Vector::holding(std::move(nodal));
}

NodalModel::Values MeshModel::masses(Space space) const { return list_of(operators_.mass(space)); }

Vector MeshModel::surface_phi1(const Real& t, const Vector& y) const {
  return Vector::holding(operators().surface_phi1(t.to_double(), y.as<Nodal>()));
}

NodalModel::Values MeshModel::normal_derivative(const Values& u, const Values& v) const {
  const Elements& elements = operators().elements();
  const Column flux = elements.stiffness.bottomRows(elements.surface_mass.size()) * joined(u, v);
  return list_of(flux.cwiseQuotient(elements.surface_mass));
}

double MeshModel::gradient_norm(Space space, const Values& u, const Values& v) const {
  const Elements& elements = operators().elements();
  return std::sqrt(space == Space::bulk ? energy(elements.stiffness, joined(u, v))
                                        : energy(elements.surface_stiffness, column_of(v)));
}

/// On a triangle, ∫ u² = area ((a + b + c)² + a² + b² + c²)/12.
double MeshModel::full_norm(const Values& u, const Values& v) const {
  const Column values = joined(u, v);
  const auto value = [&values](std::size_t node) { return values(static_cast<Eigen::Index>(node)); };
  long double sum = 0;
  for (const auto& [i, j, k] : mesh_.triangles) {
    const Eigen::Vector3d corners(value(i), value(j), value(k));
    sum += cross(mesh_.points[i], mesh_.points[j], mesh_.points[k]) *
           (corners.sum() * corners.sum() + corners.squaredNorm());
  }
  return static_cast<double>(std::sqrt(sum / 24));
}

std::vector<Point> MeshModel::node_positions() const {
  std::vector<Point> positions(mesh_.points.size());
  for (std::size_t node = 0; node < positions.size(); ++node) positions[node] = mesh_.position(node);
  return positions;
}

}  // namespace windermere
