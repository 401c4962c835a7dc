// Samples find the eigenvalues that win, an expansion bounds f beyond them, and cells prove that no other
// eigenvalue is higher.

#include "core/symbols/supremum.hpp"

#include <algorithm>

#include "core/support/context.hpp"
#include "core/symbols/asymptotic.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_search_samples = 1000;
constexpr std::size_t most_proof_samples = 20'000;
constexpr long most_cells = 4000;
constexpr double search_expansion_bits = 24;
constexpr long search_slack_bits = 40;  // a rest that a search does not pursue
constexpr long rounding_slack_bits = 24;
constexpr long first_stride = 6;  // octaves by which the samples go on, while the rest may be higher
constexpr int most_strides = 12;  // each twice as long
/// Relative to the first eigenvalue λ₁, one lies within about 2 √(λ₁/λ) of any λ.
constexpr long gap_factor = 4;
constexpr long dense_loss_bits = 8;  // a peak that drops more over that gap is too narrow to count as met
constexpr double tiny_power = 1e-6;
/// Octaves above the first eigenvalue, to which a function that swings for ever is followed.
constexpr double swinging_octaves = 24;
constexpr int most_swings = 200;

class SpectralSupremum {
 public:
  SpectralSupremum(const PositiveSpectrum& spectrum, const Symbol& f)
      : spectrum_(spectrum),
        f_(f),
        first_(spectrum.around(0).front()),
        searching_(std::isfinite(spectrum.sparse_octaves)) {
    note(first_);
  }

  Real of_finite() {
    const Real last = spectrum_.around(Real(1e300)).back();
    note(last);
    sample_first_range(last);
    return best_;
  }

  Real of_infinite() {
    Real end = expansion_start(f_, first_.lower(), false);
    std::optional<Real> rest = rest_from(end);
    if (!rest) return Real::unknown();
    sample_first_range(end);
    for (int turn = 0; turn < most_strides && !is_covered(*rest); ++turn) {
      const Real further = ldexp(end, first_stride << (swings_ ? 0 : turn));
      if (swings_ && !searching_ && (further / first_).log2_magnitude() > swinging_octaves) break;
      if (!sample(end, further)) break;
      end = further;
      rest = rest_from(end).value_or(*rest);
    }
    if (searching_ || !prove_up_to(end))
      lower_trust(Trust::approximated, "the peaks of this function of an operator are looked for on a grid");
    return (*rest - best_).is_negative() ? best_ : spanning(best_.lower(), max(*rest, best_).upper());
  }

 private:
  [[nodiscard]] Real height_at(const Real& lambda) const { return abs(f_.value_at_eigenvalue({-lambda})); }
  void note(const Real& lambda) { best_ = max(best_, height_at(lambda)); }

  /// Up to rounding, which the result then holds.
  [[nodiscard]] bool is_covered(const Real& bound) const {
    const long bits = searching_ ? search_slack_bits : working_bits() - rounding_slack_bits;
    return bound.is_finite() && !(bound.upper() - best_.upper() - ldexp(best_.upper(), -bits)).is_positive();
  }

  /// An upper bound of |f| from there on, whose limit is noted; nothing if it is unbounded.
  std::optional<Real> rest_from(Real& end) {
    const double bits = searching_ ? search_expansion_bits : static_cast<double>(working_bits());
    std::optional<Asymptotic> far;
    while (!(far = expansion_from(f_, end, bits))) end = ldexp(end, 1);
    far->drop_cancelled(-tiny_power);
    const Majorant whole = far->majorant();
    swings_ = far->remainder.order < 1;
    if (Asymptotic{far->strands}.majorant().order < 0) return std::nullopt;
    if (whole.order < 0) throw NoExpansion(false);
    if (whole.order > 0 || far->strands.empty() || far->remainder.order <= 0) return whole.size;
    const Real limit = abs(Asymptotic(*far).take_leading().terms[0]);
    best_ = max(best_, limit);
    // |f|² less its limit. If the first term is negative and outweighs the others, the limit is the supremum.
    Asymptotic square = far->part(false) * far->part(false) + far->part(true) * far->part(true);
    square.take_leading();
    if (!square.strands.empty()) {
      Asymptotic others = square;
      const Strand next = others.take_leading();
      const Majorant rest = others.majorant();
      if (next.logs == 0 && (next.terms[0].re + rest.size).is_negative() &&
          !(next.power.ball() - Real(rest.order)).is_positive())
        return limit.upper();
    }
    return sqrt(limit * limit + square.majorant().size).upper();
  }

  void sample_first_range(const Real& end) {
    if (!sample(first_, end))
      throw TooLarge("this function of an operator swings too often for its norm to be found");
  }

  bool sample(const Real& from, const Real& to) {
    const auto peaks =
        sampled_peaks(f_, from, to, best_, searching_ ? most_search_samples : most_proof_samples);
    int visited = 0;
    for (const SampledPeak& peak : peaks.value_or(std::vector<SampledPeak>())) {
      if ((peak.height - best_).is_negative() || is_dense_at(peak)) continue;
      if (++visited > most_swings) return false;
      for (const Real& lambda : spectrum_.around(peak.lambda)) note(lambda);
    }
    return peaks.has_value();
  }

  bool is_dense_at(const SampledPeak& peak) {
    const Real height = peak.lambda / first_;
    if (!spectrum_.infinite || height.log2_magnitude() <= spectrum_.sparse_octaves) return false;
    const Real gap = gap_factor * peak.lambda / sqrt(height);
    const Real beside = min(abs(f_.value({gap - peak.lambda})), abs(f_.value({-gap - peak.lambda})));
    if (!(peak.height - beside - ldexp(peak.height, -dense_loss_bits)).is_negative()) return false;
    best_ = max(best_, spanning(min(beside, peak.height).lower(), peak.height.upper()));
    return true;
  }

  /// Notes the eigenvalues beside λ, and gives the stretch that holds no others.
  std::pair<Real, Real> cleared_around(const Real& lambda) {
    std::pair<Real, Real> cleared{0, Real::unknown()};
    for (const Real& eigenvalue : spectrum_.around(lambda)) {
      note(eigenvalue);
      if ((eigenvalue - lambda).is_negative()) cleared.first = max(cleared.first, eigenvalue.upper());
      if ((eigenvalue - lambda).is_positive() &&
          (!cleared.second.is_finite() || is_below(eigenvalue, cleared.second)))
        cleared.second = eigenvalue.lower();
    }
    return cleared;
  }

  /// Widens the best value by what is no more than rounding above it.
  bool accept(const Real& bound) {
    if (!is_covered(bound)) return false;
    if ((bound.upper() - best_.upper()).is_positive()) slack_ = max(slack_, bound.upper() - best_.upper());
    return true;
  }

  bool prove_up_to(const Real& end) {
    std::vector<std::pair<Real, Real>> cells{{first_.lower(), end.upper()}};
    for (long count = 0; !cells.empty() && count < most_cells; ++count) {
      const auto [from, to] = cells.back();
      cells.pop_back();
      if (!is_below(from, to)) continue;
      const CellBound bound = bound_on_cell(f_, from, to);
      if (accept(bound.upper)) continue;
      const Real top = bound.slope > 0 ? to : bound.slope < 0 ? from : sqrt(from * to).midpoint();
      const Real height = abs(f_.taylor({{-top}}, 1)[0]);
      if (bound.slope != 0 && accept(height)) continue;
      const bool narrow = (to - from).log2_magnitude() < to.log2_magnitude() - search_slack_bits;
      const auto [below, above] = is_covered(height) && !narrow ? std::pair(top, top) : cleared_around(top);
      cells.emplace_back(from, min(below, to));
      cells.emplace_back(max(above, from), to);
    }
    best_.widen(slack_);
    return cells.empty();
  }

  const PositiveSpectrum& spectrum_;
  const Symbol& f_;
  Real first_;
  bool searching_;
  bool swings_ = false;  ///< for ever, so that only the size of f is known far out
  Real best_;
  Real slack_;
};

}  // namespace

Real supremum_on(const PositiveSpectrum& spectrum, const Symbol& f) try {
  SpectralSupremum search(spectrum, f);
  return spectrum.infinite ? search.of_infinite() : search.of_finite();
} catch (const NoExpansion& error) {
  if (error.unbounded) return Real::unknown();
  throw TooLarge(std::string("this norm is out of reach: ") + error.what());
}

}  // namespace windermere
