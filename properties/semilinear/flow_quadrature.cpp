#include "properties/semilinear/flow_quadrature.hpp"

#include <algorithm>

#include "core/language/resolve.hpp"
#include "core/numbers/quadrature.hpp"
#include "core/operators/evaluator.hpp"

namespace windermere {
namespace {

constexpr double most_bytes = 3e8;
constexpr double most_halvings = 80;
constexpr int powers = 6;

}  // namespace

FieldsMap prepare_flow(const Grid& grid, const Scalar& t) {
  static const Setting exact(nullptr, custom_scheme("exact", parse("Q0(tau)", "the exact coupling")));
  return prepare(grid, exact.at_time("split", t));
}

double fastest_rate(const Grid& grid, Space space) {
  const BlockMap generator = grid.leaf(Leaf::generator(space));
  Reals start;
  for (std::size_t i = 1; i <= grid.size(space); ++i)
    start.emplace_back(std::sin(static_cast<double>(i * i)));
  Block x(start, grid.arithmetic());
  double rate = 0;
  for (int power = 0; power < powers; ++power) {
    const Real size = grid.norm(space, x);
    if (!size.is_positive()) break;
    x = generator((1 / size) * x);
    rate = std::max(rate, grid.norm(space, x).to_double());
  }
  return rate;
}

FlowQuadrature::FlowQuadrature(const Grid& grid, Scalar tau, int digits)
    : grid_(grid),
      tau_(std::move(tau)),
      nodes_(nodes_for(digits)),
      halvings_(static_cast<int>(std::clamp(
          std::log2(tau_.ball().to_double() * fastest_rate(grid, Space::surface)), 1.0, most_halvings))) {}

std::size_t FlowQuadrature::nodes_for(int digits) { return static_cast<std::size_t>(digits / 1.53) + 3; }

std::vector<double> FlowQuadrature::panels(int level) const {
  if (level == 0) return {0, 1};
  const double widest = std::pow(4.0, 1 - level) / 2;
  std::vector<double> ends{0, std::min(widest, std::ldexp(1.0, -halvings_))};
  while (ends.back() < 1) ends.push_back(ends.back() + std::min(ends.back(), widest));
  return ends;
}

bool FlowQuadrature::has(int level) const {
  if (level >= levels) return false;
  const std::size_t numbers = 4 * grid_.size(Space::bulk) * nodes_ * (panels(level).size() - 1);
  return grid_.arithmetic().is_double() ||
         static_cast<double>(numbers * grid_.arithmetic().planes() * sizeof(double)) <= most_bytes;
}

std::vector<FlowQuadrature::Point> FlowQuadrature::rule(int level) const {
  const Quadrature gauss = gauss_legendre(nodes_);
  const std::vector<double> ends = panels(level);
  std::vector<Point> points;
  for (std::size_t panel = 0; panel + 1 < ends.size(); ++panel) {
    const Real width = Real(ends[panel + 1] - ends[panel]) * tau_.ball();
    for (std::size_t i = 0; i < nodes_; ++i) {
      check_interrupt();
      const Scalar rest((Real(ends[panel]) * tau_.ball() + width * gauss.nodes[i]).midpoint());
      points.push_back(
          {Scalar(tau_.ball() - rest.ball()), width * gauss.weights[i], prepare_flow(grid_, rest)});
    }
  }
  return points;
}

Fields FlowQuadrature::integral(int level, const std::function<Fields(const Scalar&)>& h) const {
  const auto points = rules_->get(level, [&] { return rule(level); });
  Fields sum;
  for (const Point& point : *points) {
    check_interrupt();
    sum = sum + point.flow(point.weight * h(point.s));
  }
  return sum;
}

}  // namespace windermere
