#include "properties/semilinear/testbed.hpp"

#include <algorithm>

#include "core/language/resolve.hpp"
#include "core/operators/capabilities.hpp"

namespace windermere {
namespace {

constexpr double fine_bits = 130;
constexpr double widest_gap_in_double = 20;
constexpr double widest_exponent = 200;

long exponent_above(double log2_size) {
  return std::lround(std::ceil(std::clamp(log2_size, -widest_exponent, widest_exponent)));
}

/// Five angular modes hold the polynomials of degree 4 that are drawn.
std::shared_ptr<const Grid> small_grid(const Model& model, bool fine, Arithmetic arithmetic) {
  const Expr asymmetric = resolve_as(parse("1 + x + 2*y + x*y", "a probe"), {.kind = Scope::formula}, {});
  const Grids grids = grids_of(model, {{asymmetric}});
  Resolution at = grids.coarsest;
  if (at.radial > 0) at.radial = fine ? 18 : 12;
  if (at.angular > 0) at.angular = fine ? 6 : 5;
  if (!grids.double_only) at.arithmetic = arithmetic;
  return grids.make(at);
}

Block ones(const Grid& grid, Space space) {
  return Block::filled(grid.nodes(space).size, 1, grid.arithmetic());
}

}  // namespace

Testbed::Testbed(std::shared_ptr<const Model> model, bool fine) : model_(std::move(model)) {
  const auto build = [&](Arithmetic arithmetic) {
    const ContextScope scope(Context{.bits = arithmetic.ball_bits(), .work_limit = INFINITY});
    grid_ = small_grid(*model_, fine, arithmetic);
    find_layout();
    return find_scales();
  };
  // Where B is far slower than A0, a wrong coupling shows only that far below the solution.
  const double gap = build(fine ? Arithmetic::with_bits(fine_bits) : Arithmetic());
  if (gap > widest_gap_in_double) build(Arithmetic::with_bits(fine_bits + gap));
}

std::shared_ptr<const Testbed> Testbed::of(const Setting& setting, bool fine) {
  // A testbed keeps its model alive, so no other model can have the address of a key.
  static Cache<std::pair<const Model*, bool>, Testbed> kept(8);
  return kept.get({&setting.model(), fine}, [&] { return Testbed(setting.shared_model(), fine); });
}

std::shared_ptr<const FlowQuadrature> Testbed::quadrature(long exponent) const {
  return rules_->get(exponent,
                     [&] { return FlowQuadrature(*grid_, Scalar(power_of_two(exponent)), digits()); });
}

void Testbed::find_layout() {
  const std::vector<std::string> names = grid_->nodes(Space::bulk).chart.coordinates;
  const auto has = [&names](const char* name) { return std::ranges::find(names, name) != names.end(); };
  layout = has("y") ? plane : has("edge") ? network : components;
  if (layout == network) edge_ends = grid_->contacts().second;
  if (layout != plane) return;
  const Nodes boundary = grid_->nodes(Space::surface);
  double largest = 0;
  for (std::size_t i = 0; i < boundary.size; ++i) largest = std::max(largest, boundary.site(i).r.to_double());
  length = exponent_above(std::log2(largest) - 0.01);
}

double Testbed::find_scales() {
  const Grid& grid = *grid_;
  bulk_measure = exponent_above(grid.integral(Space::bulk, ones(grid, Space::bulk)).log2_magnitude());
  surface_measure =
      exponent_above(grid.integral(Space::surface, ones(grid, Space::surface)).log2_magnitude());
  if (layout == components) {
    Reals wave;
    for (std::size_t i = 0; i < grid.size(Space::surface); ++i)
      wave.emplace_back(std::cos(static_cast<double>(i * i)));
    const Block lifted = grid.leaf(Leaf::extension())(Block(wave, grid.arithmetic()));
    gain = std::max(0L, exponent_above(lifted.log2_magnitude()));
  }
  // The high modes of a Laplacian only make thin layers in smooth data. Those of a matrix may carry the data.
  double bulk_rate = 0;
  if (layout == components) {
    bulk_rate = fastest_rate(grid, Space::bulk);
  } else {
    const Block flat = grid.project(Space::bulk, ones(grid, Space::bulk));
    const Block smoothed = grid.leaf(Leaf::A0_inverse())(flat);
    bulk_rate = (grid.norm(Space::bulk, flat) / grid.norm(Space::bulk, smoothed)).to_double();
  }
  const double surface_rate = fastest_rate(grid, Space::surface);
  time = -exponent_above(std::log2(std::max(bulk_rate, surface_rate)) - 0.5);
  return surface_rate > 0 ? std::min(std::log2(bulk_rate / surface_rate), widest_exponent) : 0;
}

}  // namespace windermere
