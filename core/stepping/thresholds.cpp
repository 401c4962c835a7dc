#include "core/stepping/thresholds.hpp"

#include <algorithm>

#include "core/language/calculus.hpp"

namespace windermere {
namespace {

/// Levels that agree to this fraction are those of one threshold, as in sign(u) abs(u).
constexpr double same_level = 1e-9;

using Neighbours = std::vector<std::vector<std::size_t>>;

/// Joins `count` nodes, `stride` apart, in the order of one coordinate.
void join_line(const Nodes& nodes, std::size_t first, std::size_t count, std::size_t stride,
               Real Site::*coordinate, Neighbours& neighbours) {
  std::vector<std::pair<double, std::size_t>> line;
  line.reserve(count);
  for (std::size_t i = first; line.size() < count; i += stride)
    line.emplace_back((nodes.site(i).*coordinate).to_double(), i);
  std::ranges::sort(line);
  for (std::size_t k = 1; k < count; ++k) {
    neighbours[line[k].second].push_back(line[k - 1].second);
    neighbours[line[k - 1].second].push_back(line[k].second);
  }
}

/// Along each edge, or along the rings and spokes of the disk.
Neighbours neighbours_of(const Grid& grid, Space space) {
  const Nodes nodes = grid.nodes(space);
  Neighbours neighbours(nodes.size);
  const bool edges = nodes.chart.pieces > 0;
  const std::size_t run = edges ? nodes.size / nodes.chart.pieces : grid.nodes(Space::surface).size;
  for (std::size_t first = 0; first < nodes.size; first += run)
    join_line(nodes, first, run, 1, edges ? &Site::x : &Site::theta, neighbours);
  for (std::size_t spoke = 0; !edges && spoke < run; ++spoke)
    join_line(nodes, spoke, nodes.size / run, run, &Site::r, neighbours);
  return neighbours;
}

}  // namespace

Threshold::Threshold(const Grid& grid, Space space, const Expr& kink)
    : space_(space),
      name_(kink->name),
      level_(kink->args.size() == 1 ? kink->args[0] : kink->args[0] - kink->args[1], grid.nodes(space),
             grid.arithmetic()),
      neighbours_(neighbours_of(grid, space)) {}

std::vector<double> Threshold::levels(const Scalar& t, const Unknowns& unknowns) const {
  return level_(t, unknowns).doubles(neighbours_.size());
}

double Threshold::change_across(double gap, double overshoot) const {
  const double towards = gap < 0 ? 1 : -1;
  if (is_staircase()) return towards;
  if (name_ == "sign") return 2 * towards;
  return name_ == "abs" ? 2 * overshoot : name_ == "max" ? overshoot : -overshoot;
}

Reals Threshold::unseen_change(const std::vector<double>& levels, double noise,
                               const std::vector<std::vector<double>>& others) const {
  Reals changes;
  if (std::ranges::all_of(levels, [](double level) { return level == 0; })) return changes;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const double threshold = is_staircase() ? std::round(levels[i]) : 0;
    const double gap = levels[i] - threshold;
    double variation = 0;
    bool nearest = true;
    bool shared = false;
    for (const std::size_t j : neighbours_[i]) {
      const double next = levels[j] - threshold;
      const bool crosses = (next < 0) != (gap < 0);
      variation = std::max(variation, std::abs(next - gap));
      nearest = nearest && !crosses && std::abs(next) >= std::abs(gap) - noise;
      const auto crosses_elsewhere = [&](const std::vector<double>& other) {
        return (other[i] < 0) != (other[j] < 0) &&
               std::abs(other[i] / (other[i] - other[j]) - gap / (gap - next)) > same_level;
      };
      shared = shared || (crosses && std::ranges::any_of(others, crosses_elsewhere));
    }
    const bool rests = std::abs(gap) + variation <= noise;
    if (!rests && !shared && !(nearest && std::abs(gap) < variation)) continue;
    changes.resize(levels.size());
    changes[i] = Real(change_across(gap, std::max(variation - std::abs(gap), 0.0)));
  }
  return changes;
}

}  // namespace windermere
