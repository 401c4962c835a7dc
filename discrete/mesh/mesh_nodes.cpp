// Formulas and samples on a mesh.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/context.hpp"
#include "discrete/mesh/mesh_model.hpp"

namespace windermere {
namespace {

constexpr long formula_bits = 124;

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
  const char* wave = sample.sine && sample.family != 0 ? "sin" : "cos";
  const std::string angle = across.middle == 0 && up.middle == 0 ? "theta" : fmt::format("({} + {}/2)", x, y);
  const std::string mode = sample.family == 0 ? "1" : fmt::format("{}({}*{})", wave, sample.family, angle);
  if (space == Space::surface) return fmt::format("surface({})", mode);
  if (sample.shape == Sample::harmonic) return fmt::format("D0*surface({})", mode);
  if (sample.shape == Sample::polynomial)
    return fmt::format("bulk({}^2 + {}*{}*{})", x, sample.index, y, sample.family == 0 ? y : x);
  return fmt::format("A0^-1*bulk({}({}*{})*cos({}*{}))", wave, sample.family, x, 3 * (sample.index - 1), y);
}

}  // namespace windermere
