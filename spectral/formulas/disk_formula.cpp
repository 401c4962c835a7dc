#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"
#include "spectral/formulas/sampling.hpp"
#include "spectral/formulas/trigonometric.hpp"
#include "spectral/series/polynomials.hpp"

#if __has_include(<flint/acb_dft.h>)
#include <flint/acb_dft.h>
#else
#include <acb_dft.h>
#endif

namespace windermere {
namespace {

/// The formula with its parts that depend on r alone replaced by their values.
Expr on_circle(const Expr& formula, const Real& r) {
  if (formula->depends == 0) return formula;
  const auto turns = [](const Node& node) { return node.op == Op::coordinate && node.name != "r"; };
  if (find_node(formula, turns))
    return map_args(formula, [&r](const Expr& arg) { return on_circle(arg, r); });
  return make_constant(Scalar(formula_value_in(Chart::plane(), formula, {.x = r, .r = r})));
}

/// Samples a formula on circles, at angles that avoid the axes and the cut of θ.
class Circles {
 public:
  Circles(Expr formula, Real radius, long degree)
      : formula_(std::move(formula)), radius_(std::move(radius)), degree_(degree), count_(4 * degree) {
    for (long j = 0; j < count_; ++j) {
      const long numerator = 2 * j + 1 - count_;
      directions_.push_back({.x = cos_pi_fraction(numerator, count_),
                             .y = sin_pi_fraction(numerator, count_),
                             .theta = Real::pi() * numerator / count_});
    }
    for (long m = 0; m <= degree; ++m)
      phases_.emplace_back(cos_pi_fraction(m * (count_ - 1), count_),
                           sin_pi_fraction(m * (count_ - 1), count_));
  }

  /// The coefficients of cos mθ and sin mθ on one circle, by channel.
  Reals fourier(const Real& relative_radius) {
    charge(static_cast<double>(count_) * (200 + 40 * static_cast<double>(formula_->size)),
           "sampling this formula");
    const Real r = relative_radius * radius_;
    const Expr formula = on_circle(formula_, r);
    Reals values(2 * count_);  // complex numbers
    for (long j = 0; j < count_; ++j) {
      const Site& unit = directions_[j];
      values[2 * j] = formula_value_in(Chart::plane(), formula,
                                       {.x = r * unit.x, .y = r * unit.y, .r = r, .theta = unit.theta});
    }
    largest_ = max(largest_, largest_magnitude(values));
    Reals sums(2 * count_);
    acb_dft(reinterpret_cast<acb_ptr>(sums.data()), reinterpret_cast<acb_srcptr>(values.data()), count_,
            working_bits());
    Reals coefficients;
    for (long m = 0; m <= degree_; ++m) {
      const auto& [cosine, sine] = phases_[m];
      const Real scale = Real(m == 0 ? 1 : 2) / count_;
      coefficients.push_back(scale * (sums[2 * m] * cosine - sums[2 * m + 1] * sine));
      coefficients.push_back(-scale * (sums[2 * m] * sine + sums[2 * m + 1] * cosine));
    }
    return coefficients;
  }

  void finish(Expansion& expansion, bool on_boundary) const {
    expansion.largest_value = largest_;
    for (const double fraction : probe_fractions) {
      const Real r(on_boundary ? 1.0 : fraction);
      const Real theta(std::fmod(fraction * 47, 6) - 3);
      Real residual = formula_value_in(Chart::plane(), formula_, Site::polar(r * radius_, theta));
      for (const auto& [id, channel] : expansion.channels) {
        const Real angle = theta * (id / 2);
        residual -= (on_boundary ? channel.trace : orthogonal_value(channel.order, channel.coefficients, r)) *
                    (id % 2 == 0 ? cos(angle) : sin(angle));
      }
      expansion.residual = max(expansion.residual, abs(residual.midpoint()));
    }
  }

 private:
  Expr formula_;
  Real radius_;
  long degree_;
  long count_;
  std::vector<Site> directions_;
  std::vector<std::pair<Real, Real>> phases_;
  Real largest_;
};

}  // namespace

Expansion expand_in_disk(const Expr& formula, const Region& disk, long degree) {
  Circles circles(formula, disk.size, degree);
  const Quadrature rule = gauss_legendre(degree / 2 + 4);  // in r², so that r dr is half its weight
  require_affordable(static_cast<double>(degree * degree) * static_cast<double>(degree + 400),
                     "sampling this formula");
  Reals radii;
  std::vector<Reals> rings;
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
    radii.push_back(sqrt(rule.nodes[i]));
    rings.push_back(scaled(ldexp(rule.weights[i], -1), circles.fourier(radii.back())));
  }
  const Reals boundary = circles.fourier(1);
  Expansion expansion;
  for (long id = 0; id < static_cast<long>(boundary.size()); ++id) {
    const Reals weighted = transformed(rings, [id](const Reals& ring) { return ring[id]; });
    if (std::ranges::all_of(weighted, &Real::contains_zero)) continue;
    const Order order = disk.order(id);
    expansion.channels[id] = {
        order, orthogonal_coefficients(order, radii, weighted, (degree - id / 2) / 2 + 1), boundary[id]};
  }
  circles.finish(expansion, false);
  return expansion;
}

Expansion expand_on_circle(const Expr& formula, const Region& circle, long degree) {
  Circles circles(formula, circle.size, degree);
  const Reals boundary = circles.fourier(1);
  Expansion expansion;
  for (long id = 0; id < static_cast<long>(boundary.size()); ++id) {
    if (id != 1) expansion.channels[id] = {circle.order(id), {boundary[id]}, boundary[id]};
  }
  circles.finish(expansion, true);
  return expansion;
}

std::vector<ChannelModel::Bulk> disk_bulk(const Expr& formula, const Scalar& radius) {
  const auto smooth = [](const Wave& wave) {
    return wave.power >= wave.mode && (wave.power - wave.mode) % 2 == 0;
  };
  const SortedTerms terms = sort_terms(formula, plane_waves(radius, 1), 0, smooth);
  std::map<long, std::vector<Scalar>> polynomials;
  for (const auto& [wave, coefficient] : terms.waves) {
    std::vector<Scalar>& polynomial = polynomials[disk_channel(wave.mode, wave.sine)];
    polynomial.resize((wave.power - wave.mode) / 2 + 1);
    polynomial.back() = coefficient;
  }
  return bulk_terms(polynomials, terms.others, {Region::disk, radius.ball().midpoint()});
}

ChannelModel::Surface disk_surface(const Expr& formula, const Scalar& radius) {
  const SortedTerms terms = sort_terms(formula, plane_waves(radius, 0), 0, [](const Wave&) { return true; });
  ChannelModel::Surface result;
  for (const auto& [wave, coefficient] : terms.waves)
    result[disk_channel(wave.mode, wave.sine)] = coefficient.ball();
  for (const Expr& term : terms.others) {
    const Region circle{Region::circle, radius.ball().midpoint()};
    if (const std::optional<Expansion> expansion = converged_expansion(term, circle, DegreeLimit::modest)) {
      for (const auto& [id, channel] : expansion->channels) result[id] += channel.trace;
    } else {
      result.formulas = result.formulas + ChannelModel::Formulas{{0, term}};
    }
  }
  return result;
}

}  // namespace windermere
