#include "core/support/context.hpp"
#include "spectral/formulas/sampling.hpp"
#include "spectral/formulas/trigonometric.hpp"
#include "spectral/series/polynomials.hpp"

namespace windermere {

/// In s = 2x/length − 1, from −1 to 1.
Expansion expand_on_edge(const Expr& formula, const Region& region, long degree) {
  const std::size_t edge = region.index;
  const Real& length = region.size;
  const Chart chart{{"x"}, edge + 1, "edge"};
  charge(static_cast<double>(degree) * (400 + 80 * static_cast<double>(formula->size)),
         "sampling this formula");
  Expansion expansion;
  const auto value = [&](const Real& s) {
    Real result = formula_value_in(
        chart, formula,
        {.x = ldexp(length * (1 + s), -1), .length = length, .piece = static_cast<long>(edge)});
    expansion.largest_value = max(expansion.largest_value, abs(result).upper());
    return result;
  };
  const Quadrature rule = gauss_legendre(degree + 8);
  Reals radii;
  std::array<Reals, 2> weighted;
  for (std::size_t i = rule.nodes.size() / 2; i < rule.nodes.size(); ++i) {
    radii.push_back(2 * rule.nodes[i] - 1);
    const Real right = value(radii.back());
    const Real left = value(-radii.back());
    weighted[0].push_back(rule.weights[i] * (right + left));
    weighted[1].push_back(rule.weights[i] * (right - left));
  }
  for (const bool odd : {false, true}) {
    const long id = edge_channel(edge, odd);
    const Real trace = ldexp(odd ? value(1) - value(-1) : value(1) + value(-1), -1);
    expansion.channels[id] = {
        edge_order(id),
        orthogonal_coefficients(edge_order(id), radii, weighted.at(odd ? 1 : 0), degree / 2 + 1), trace};
  }
  for (const double fraction : probe_fractions) {
    for (const Real& s : {Real(fraction), Real(-fraction)}) {
      Real residual = value(s);
      for (const auto& [id, channel] : expansion.channels)
        residual -= orthogonal_value(channel.order, channel.coefficients, s);
      expansion.residual = max(expansion.residual, abs(residual.midpoint()));
    }
  }
  return expansion;
}

std::vector<ChannelModel::Bulk> edge_bulk(const Expr& formula, std::size_t edge, const Scalar& length) {
  const CoordinateWaves coordinates = [&](const std::string& name) -> std::optional<Waves> {
    if (name == "x") return Waves{{{0}, length / 2}, {{1}, length / 2}};
    return Waves{{{}, name == "length" ? length : Scalar(static_cast<long>(edge) + 1)}};
  };
  const SortedTerms terms =
      sort_terms(formula, coordinates, edge, [](const Wave& wave) { return wave.power >= 0; });
  std::map<long, std::vector<Scalar>> polynomials;
  for (const auto& [wave, coefficient] : terms.waves) {
    std::vector<Scalar>& polynomial = polynomials[edge_channel(edge, wave.power % 2 == 1)];
    polynomial.resize(wave.power / 2 + 1);
    polynomial.back() = coefficient;
  }
  return bulk_terms(polynomials, terms.others, {Region::edge, length.ball().midpoint(), edge});
}

}  // namespace windermere
