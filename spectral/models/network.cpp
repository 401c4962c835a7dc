#include "spectral/models/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/language/functions.hpp"
#include "core/numbers/eigenvalues.hpp"
#include "core/operators/evaluator.hpp"
#include "core/support/text.hpp"
#include "spectral/formulas/sampling.hpp"

namespace windermere {
namespace {

/// "[0, entry, 0]".
std::string one_entry_list(std::size_t size, std::size_t index, const std::string& entry) {
  std::vector<std::string> entries(size, "0");
  entries[index] = entry;
  return "[" + join(entries, ", ") + "]";
}

/// A formula at the distance x on an edge, as a constant expression.
Expr at_point(const Expr& formula, std::size_t edge, const Expr& x, const Expr& length) {
  if (formula->depends == 0 && formula->op != Op::list) return formula;
  if (formula->op == Op::list) return at_point(formula->args.at(edge), edge, x, length);
  if (formula->op == Op::coordinate)
    return formula->name == "x" ? x : formula->name == "length" ? length : make_number(edge + 1);
  return map_args(formula, [&](const Expr& arg) { return at_point(arg, edge, x, length); });
}

bool are_alike(const Expr& a, const Expr& b) {
  if (a == b || a->args.empty())
    return a == b || (a->op == Op::number && b->op == Op::number && a->value.exact() == b->value.exact());
  return a->op == b->op && a->name == b->name && std::ranges::equal(a->args, b->args, are_alike);
}

/// True is proven.
bool are_equal(const Expr& a, const Expr& b) {
  const auto vanishes = [&] {
    return constant_value(make_node({.op = Op::subtract, .args = {a, b}})).is_zero();
  };
  return are_alike(a, b) || computed_or(vanishes, false);
}

}  // namespace

std::shared_ptr<const Model> make_network(std::vector<Edge> edges, ConstantMatrix surface_operator) {
  return std::make_shared<Network>(std::move(edges), std::move(surface_operator));
}

Network::Network(std::vector<Edge> edges, ConstantMatrix surface_operator, double head_share)
    : ChannelModel(head_share), edges_(std::move(edges)), generator_(std::move(surface_operator)) {
  const auto refuse = [this](const std::string& cause) {
    throw InputError(generator_.origin + ": " + cause);
  };
  if (edges_.empty()) refuse("a network needs at least one edge");
  if (edges_.size() > limits::network_edges || generator_.rows > limits::matrix_size) {
    refuse(fmt::format("the network is past the limit of {} edges and {} vertices", limits::network_edges,
                       limits::matrix_size));
  }
  if (generator_.rows != generator_.columns)
    refuse(fmt::format("B must be square, and is {} by {}", generator_.rows, generator_.columns));
  std::vector<bool> touched(generator_.rows);
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    const Edge& edge = edges_[e];
    const std::size_t last = std::max(edge.from, edge.to);
    if (last >= touched.size())
      refuse(
          fmt::format("edge {} has the vertex {}, but B has only {} rows", e + 1, last + 1, touched.size()));
    touched[edge.from] = touched[edge.to] = true;
    const Scalar length = constant_value(edge.length);
    if (!length.ball().is_positive())
      edge.length->place.fail(
          fmt::format("the length of edge {} must be positive, and is {}", e + 1, length.to_string()));
  }
  if (const auto alone = std::ranges::find(touched, false); alone != touched.end()) {
    refuse(fmt::format("B has a row for vertex {}, which lies on no edge", alone - touched.begin() + 1));
  }
}

std::shared_ptr<const Network::Numbers> Network::numbers() const {
  return numbers_.get(working_bits(), [this] {
    const ContextScope uncounted(working_bits());
    Numbers known{{}, {std::vector<long>(generator_.rows), generator_.value(), {}}};
    std::iota(known.sector.coordinates.begin(), known.sector.coordinates.end(), 0);
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      known.lengths.push_back(constant_value(edges_[e].length));
      for (const bool odd : {false, true}) {
        if (odd && edges_[e].from == edges_[e].to) continue;
        Reals row(generator_.rows);
        row[edges_[e].to] = Real(0.5);
        row[edges_[e].from] += Real(odd ? -0.5 : 0.5);
        known.sector.lifts.emplace_back(edge_channel(e, odd), std::move(row));
      }
    }
    return known;
  });
}

std::string Network::description() const {
  return fmt::format("a network of {} edge{} and {} vert{}", edges_.size(), edges_.size() == 1 ? "" : "s",
                     generator_.rows, generator_.rows == 1 ? "ex" : "ices");
}

Vector Network::from_coordinates(Space space, const Reals& coordinates) const {
  if (space == Space::bulk) throw InputError("the bulk of a network takes formulas, not coordinates");
  Surface y;
  for (std::size_t i = 0; i < coordinates.size(); ++i) y.emplace(i, coordinates[i]);
  return vector_of(std::move(y));
}

ChannelModel::Channel Network::channel(long id) const {
  const Real length = numbers()->lengths[id / 2].ball();
  return {edge_order(id), 4 / (length * length), length, 4 / length};
}

std::shared_ptr<const ChannelModel::Sector> Network::sector_of(long /*coordinate*/) const {
  const auto known = numbers();
  return {known, &known->sector};
}

Matrix Network::surface_flow(const Sector& sector, const Real& t) const {
  charge(20 * std::pow(static_cast<double>(generator_.rows), 3), "the exponential of this B");
  return *flows_.get({working_bits(), to_rational(t), t.radius().log2_magnitude()}, [&] {
    const ContextScope uncounted(working_bits());
    return exp(t * sector.generator);
  });
}

Region Network::region(Space /*space*/, std::size_t index) const {
  return {Region::edge, numbers()->lengths[index].ball().midpoint(), index};
}

Vector Network::L(const Vector& x) const {
  const auto& channels = x.as<Bulk>();
  Surface of_formulas;
  for (const auto& [edge, formula] : channels.formulas)
    of_formulas.merge(boundary_values(formula, region(Space::bulk, edge), 0));
  const auto trace = [&](long id) {
    return of_formulas[id] + (channels.contains(id) ? channels.at(id).trace() : 0);
  };
  Surface values;
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    const Real even = trace(edge_channel(e, false));
    const Real odd = trace(edge_channel(e, true));
    for (const auto& [vertex, value] :
         {std::pair(edges_[e].from, even - odd), std::pair(edges_[e].to, even + odd)}) {
      const auto [known, is_first] = values.emplace(vertex, value);
      const Real jump = known->second - value;
      if (!jump.contains_zero())
        throw NotInDomain(
            fmt::format("this vector has no trace: its edges disagree at vertex {}", vertex + 1));
      if (!is_first && !jump.is_zero() && channels.continuity < 1)
        lower_trust(Trust::assumed,
                    "edges that agree at a vertex to the working precision are taken to meet");
    }
  }
  return vector_of(std::move(values));
}

Real Network::constant(Constant which, const Real& t_max) const {
  switch (which) {
    case Constant::M_T: return 1;
    case Constant::M_S: return semigroup_bound(numbers()->sector.generator, t_max);
    case Constant::N_T: return exp(Real(-1));
    case Constant::N_S: return smoothing_bound(numbers()->sector.generator, t_max);
  }
  unreachable();
}

Chart Network::chart(Space space) const {
  if (space == Space::bulk) return {{"x", "edge", "length"}, edges_.size(), "edge"};
  return {{"vertex"}, generator_.rows, "vertex"};
}

Vector Network::from_formula(Space space, const Expr& formula) const {
  if (space == Space::surface) {
    Reals values;
    for (long vertex = 0; vertex < static_cast<long>(generator_.rows); ++vertex)
      values.push_back(formula_value_in(chart(space), formula, {.piece = vertex}));
    return from_coordinates(space, values);
  }
  std::vector<Bulk> parts;
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    for (Bulk& part : edge_bulk(formula, e, numbers()->lengths[e])) parts.push_back(std::move(part));
  }
  return sum_of(parts, is_continuous(formula) ? 1 : 0);
}

/// True is proven.
bool Network::is_continuous(const Expr& formula) const {
  std::map<std::size_t, Expr> at_vertices;
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    const Expr& length = edges_[e].length;
    for (const auto& [vertex, x] :
         {std::pair(edges_[e].from, make_number(0)), std::pair(edges_[e].to, length)}) {
      const Expr value = at_point(formula, e, x, length);
      const auto [known, is_first] = at_vertices.emplace(vertex, value);
      if (!is_first && !are_equal(known->second, value)) return false;
    }
  }
  return true;
}

std::string Network::sample_text(Space space, const Sample& sample) const {
  const auto angular = static_cast<std::size_t>(sample.family);
  const std::string vertex =
      "surface(" + one_entry_list(generator_.rows, angular % generator_.rows, "1") + ")";
  if (space == Space::surface) return sample.shape == Sample::polynomial ? "surface(1)" : vertex;
  if (sample.shape == Sample::harmonic) return "D0*" + vertex;
  if (sample.is_spike())
    return fmt::format("sum(j, 1, {}, {}eigenfunction({}, 2*j - 1))", mode_text(sample.index),
                       sample.sine ? "" : "(-1)^j*", angular % edges_.size() + 1);
  if (sample.shape == Sample::eigenfunction)
    return fmt::format("eigenfunction({}, {})", angular % edges_.size() + 1, mode_text(sample.index));
  const std::string bubble = fmt::format("4*(x/length)^{}*(1 - x/length)", 1 + (sample.index - 1) % 4);
  return "(D0*" + vertex + " + bulk(" + one_entry_list(edges_.size(), angular % edges_.size(), bubble) + "))";
}

Vector Network::eigenfunction(long family, long k) const {
  if (family < 1 || family > static_cast<long>(edges_.size()))
    throw InputError(
        fmt::format("eigenfunction() takes an edge from 1 to {}, not {}", edges_.size(), family));
  const bool odd = k % 2 == 0;
  return channel_eigenfunction(edge_channel(family - 1, odd), (k - 1) / 2, odd ? -1 : 1);
}

Vector Network::spike(const Sample& sample) const {
  const std::size_t edge = static_cast<std::size_t>(sample.family) % edges_.size();
  return sum_of_eigenfunctions(edge_channel(edge, false), sample.index, sample.sine ? 1 : -1, 0);
}

Reals Network::eigenvalues_around(const Real& lambda) const {
  Reals eigenvalues;
  const auto known = numbers();
  for (const Scalar& length : known->lengths) {
    const Real unit = Real::pi() / length.ball();
    const Real index = sqrt_nonnegative(lambda) / unit;
    if (index.log2_magnitude() > 44) throw TooLarge("this norm peaks at modes past 2^44; use a larger time");
    const auto last = static_cast<long>(index.upper().to_double()) + 2;
    for (long k = std::max(1L, static_cast<long>(index.lower().to_double()) - 1); k <= last; ++k)
      eigenvalues.push_back(pow(unit * k, 2));
  }
  std::ranges::sort(eigenvalues, [](const Real& a, const Real& b) { return a.to_double() < b.to_double(); });
  return eigenvalues;
}

Real Network::norm_of_D0() const {
  Matrix mass(generator_.rows, generator_.rows);  // of linear interpolation
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    const Real sixth = numbers()->lengths[e].ball() / 6;
    for (const auto& [a, b] :
         {std::pair(edges_[e].from, edges_[e].to), std::pair(edges_[e].to, edges_[e].from)}) {
      mass(a, a) += 2 * sixth;
      mass(a, b) += sixth;
    }
  }
  return sqrt(largest_eigenpair(mass).value);
}

bool Network::surface_invertible() const {
  return is_invertible([this] { return generator_.value(); });
}

bool Network::bounded_analytic() const {
  return is_bounded_analytic([this] { return generator_.value(); });
}

}  // namespace windermere
