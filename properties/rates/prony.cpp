#include "properties/rates/expansion.hpp"

#include <algorithm>

#include "core/numbers/complex.hpp"

namespace windermere {
namespace {

/// The cost grows with the fourth power of this.
constexpr std::size_t most_roots = 10;
/// A root that explains less than this many times the miss only mimics the terms that are left out.
constexpr long least_share_in_misses = 4;
/// Two gaps between orders count as equal if they agree this well.
constexpr double same_gap = 0.1;
/// The roots are not known beforehand, so the misses are only taken to halve from sample to sample.
constexpr double decay = 0.5;

/// The monic polynomial whose recurrence the 2 `roots` entries before `end` obey.
std::optional<Reals> recurrence(const Reals& x, std::size_t end, std::size_t roots) {
  Matrix hankel(roots, roots);
  Matrix next(roots, 1);
  for (std::size_t row = 0; row < roots; ++row) {
    for (std::size_t k = 0; k < roots; ++k) hankel(row, k) = x[end - 2 * roots + row + k];
    next(row, 0) = -x[end - roots + row];
  }
  const std::optional<Matrix> solution = solve(hankel, next);
  if (!solution) return std::nullopt;
  Reals polynomial = solution->midpoints().entries();
  polynomial.emplace_back(1);
  return polynomial;
}

/// The relative error of the recurrence's prediction of x[at].
Real miss_at(const Reals& x, std::size_t at, const Reals& polynomial) {
  return dot(polynomial, Reals(x.begin() + (at + 1 - polynomial.size()), x.end())) / x[at];
}

/// The terms of one fit.
class Terms {
 public:
  struct Term {
    Complex root;
    Real order;  ///< of value^power
    Real share;  ///< of the last sample
  };

  Terms(const Reals& x, std::size_t end, const Reals& polynomial, const Reals& depths,
        const Real& least_share)
      : last_(x.begin() + (end + 1 - polynomial.size()), x.begin() + end),
        first_depth_(depths[end - last_.size()]),
        spacing_(depths[1] - depths[0]) {
    for (const Complex& root : roots_of(polynomial)) terms_.push_back({root, -log(abs(root)) / spacing_});
    std::erase_if(terms_, [](const Term& term) { return !term.order.is_finite(); });
    std::ranges::sort(terms_, is_below, &Term::order);
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      const Complex& root = terms_[i].root;
      terms_[i].share =
          abs(isolated(i, 1, root)[0]) * pow(abs(root), static_cast<long>(last_.size()) - 1) / last_.back();
    }
    const auto counts = [&](const Term& term) { return !(term.share - least_share).is_negative(); };
    significant_ = std::stable_partition(terms_.begin(), terms_.end(), counts) - terms_.begin();
  }

  /// Those that count, the slowest first.
  [[nodiscard]] std::size_t size() const { return significant_; }
  const Term& operator[](std::size_t i) const { return terms_[i]; }

  [[nodiscard]] std::size_t largest() const {
    return std::ranges::max_element(terms_.begin(), terms_.begin() + size(), is_below, &Term::share) -
           terms_.begin();
  }

  /// The mean of the slowest roots: far better determined than those into which a multiple root splits.
  [[nodiscard]] Real centre(std::size_t count) const {
    Real sum;
    for (std::size_t i = 0; i < count; ++i) sum += terms_[i].root.re;
    return sum / static_cast<long>(count);
  }

  /// How far these roots lie from their centre, as a difference of orders.
  [[nodiscard]] Real spread(std::size_t count) const {
    const Complex middle{centre(count)};
    Real farthest;
    for (std::size_t i = 0; i < count; ++i) farthest = max(farthest, abs(terms_[i].root - middle));
    return farthest / (abs(middle) * spacing_);
  }

  /// The law of value^power if the slowest `count` roots are one: C L^(count−1) e^(−pL). Once the other
  /// terms are filtered out, C is in the last difference of what is left.
  [[nodiscard]] Law law(std::size_t count) const {
    const Real root = centre(count);
    const Real order = -log(root) / spacing_;
    Reals polynomial;
    for (const Complex& entry : isolated(0, count, {root}))
      polynomial.push_back(entry.re / pow(root, static_cast<long>(polynomial.size())));
    for (std::size_t k = 1; k < count; ++k) {
      for (std::size_t n = 0; n + k < count; ++n)
        polynomial[n] = (polynomial[n + 1] - polynomial[n]) / (static_cast<long>(k) * spacing_);
    }
    return {order, static_cast<long>(count) - 1, log(polynomial[0]) + order * first_depth_};
  }

 private:
  /// The last samples with all terms but `count` from `first` on filtered out, at a gain of 1 for `root`.
  [[nodiscard]] std::vector<Complex> isolated(std::size_t first, std::size_t count,
                                              const Complex& root) const {
    std::vector<Complex> x;
    for (const Real& value : last_) x.push_back({value});
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      if (i >= first && i < first + count) continue;
      const Complex gain = Complex{1} / (root - terms_[i].root);
      for (std::size_t n = 0; n + 1 < x.size(); ++n) x[n] = (x[n + 1] - terms_[i].root * x[n]) * gain;
      x.pop_back();
    }
    return x;
  }

  Reals last_;  ///< one sample for each root
  Real first_depth_;
  Real spacing_;
  std::vector<Term> terms_;
  std::size_t significant_ = 0;
};

/// The fits of one candidate, from the latest to the earliest, and then the latest with noise added.
class Reading {
 public:
  Reading(std::vector<Terms> fits, const Samples& samples, long power)
      : fits_(std::move(fits)), samples_(samples), power_(power) {
    for (const Terms& terms : fits_) common_ = std::min(common_, terms.size());
  }

  /// Halfway between the slowest term and the largest, if they differ in every fit by more than they move.
  [[nodiscard]] std::optional<Real> ceiling() const {
    if (common_ == 0) return std::nullopt;
    Real slowest = fits_[0][0].order;
    Real largest = fits_[0][fits_[0].largest()].order;
    for (const Terms& terms : fits_) {
      slowest = max(slowest, terms[0].order);
      largest = min(largest, terms[terms.largest()].order);
    }
    if (!is_below(movement(0), largest - slowest)) return std::nullopt;
    return (slowest + largest) / (2 * power_);
  }

  /// The fewest slowest roots that stand clear of the others; 0 if there are none.
  [[nodiscard]] std::size_t multiplicity() const {
    for (std::size_t count = 1; count <= common_; ++count) {
      const Real reach = samples_.horizon * movement(count - 1);
      const auto stands_clear = [&](const Terms& terms) {
        return terms.size() == count || is_below(terms[count - 1].order + reach, terms[count].order);
      };
      if (std::ranges::all_of(fits_, stands_clear)) return count;
    }
    return 0;
  }

  /// Whether one of these roots stays off the positive axis.
  [[nodiscard]] bool oscillates(std::size_t count) const {
    for (std::size_t i = 0; i < count; ++i) {
      const auto off_axis = [i](const Terms& terms) { return 1 - terms[i].root.re / abs(terms[i].root); };
      Real reach = movement(i) * movement(i);
      for (const Terms& terms : fits_) reach = max(reach, abs(off_axis(terms) - off_axis(fits_[0])));
      if (is_below(samples_.horizon * reach + samples_.noise.back(), off_axis(fits_[0]))) return true;
    }
    return false;
  }

  /// Terms slower than the largest, in equal gaps, begin a series in a negative power of τ, as in
  /// √(τ² + ε) = τ + ε/(2τ) − ε²/(8τ³) + …. It will diverge, and its last term in sight is no order.
  [[nodiscard]] bool begins_divergent_series() const {
    const Terms& terms = fits_[0];
    if (terms.largest() < 2) return false;
    const Real gap = terms[2].order - terms[1].order;
    return is_below(abs(terms[1].order - terms[0].order - gap), Real(same_gap) * gap);
  }

  /// Whether a slower term is so faint that its square is lost in the miss. Then τ + ε cannot be told from
  /// √(τ² + 2ετ), whose order differs.
  [[nodiscard]] bool is_too_faint(std::size_t count, const Real& least_share) const {
    return fits_[0].largest() >= count && is_below(pow(fits_[0][0].share, 2), least_share);
  }

  [[nodiscard]] Law law(std::size_t count) const {
    std::vector<Law> laws;
    for (const Terms& terms : fits_) {
      const Law law = terms.law(count);
      laws.push_back({law.order / power_, law.log_power / power_, law.log_constant / power_});
    }
    const Law noise{laws.back().order - laws[0].order, 0, laws.back().log_constant - laws[0].log_constant};
    laws.pop_back();
    Law law = with_uncertainty(laws, noise, Real(decay), samples_);
    // A factor L^q that is no polynomial is an integral over orders. The roots are then the nodes of Gauss's
    // rule for it, and the first of n lies about q/(nL) from the order. Roots that are s apart differ from a
    // multiple one by (sL)².
    const Real& depth = samples_.depth;
    const Real split = count == 1 ? Real() : pow(fits_[0].spread(count) * depth, 2);
    law.order += about_zero(samples_.horizon * samples_.gap() * split / (depth * depth));
    const Real power_left = static_cast<long>(fits_[0].size()) * law.order.radius() * depth;
    law.log_power += about_zero(power_left);
    law.log_constant += about_zero(power_left);
    return law;
  }

 private:
  /// The largest change of a term's order from the latest fit to another.
  [[nodiscard]] Real movement(std::size_t term) const {
    Real largest;
    for (const Terms& terms : fits_) largest = max(largest, abs(terms[term].order - fits_[0][term].order));
    return largest;
  }

  std::vector<Terms> fits_;
  const Samples& samples_;
  long power_;
  std::size_t common_ = most_roots;  ///< the terms that every fit has
};

}  // namespace

std::vector<Candidate> prony_fits(const Samples& samples, long power) {
  const std::size_t size = samples.size();
  Reals x;
  Reals shaken;
  for (std::size_t n = 0; n < size; ++n) {
    x.push_back(pow(samples.values[n], power).midpoint());
    shaken.push_back((x[n] * (1 + (n % 2 == 0 ? power : -power) * samples.noise[n])).midpoint());
  }
  std::vector<Candidate> candidates;
  for (std::size_t roots = 1; roots <= most_roots && 2 * roots + unseen_samples <= size; ++roots) {
    std::vector<Reals> polynomials;
    Reals misses;
    for (std::size_t left_out = 0; left_out <= unseen_samples; ++left_out) {
      std::optional<Reals> polynomial = recurrence(x, size - left_out, roots);
      if (!polynomial) return candidates;
      if (left_out > 0) misses.push_back(miss_at(x, size - left_out, *polynomial) / power);
      polynomials.push_back(std::move(*polynomial));
    }
    const std::optional<Reals> shaken_latest = recurrence(shaken, size, roots);
    const std::optional<Reals> shaken_before = recurrence(shaken, size - 1, roots);
    if (!shaken_latest || !shaken_before) return candidates;
    const Real noise = abs(miss_at(shaken, size - 1, *shaken_before) / power - misses[0]);
    Candidate& candidate = candidates.emplace_back(Candidate{.miss = envelope(misses, Real(decay), noise)});

    const Real least_share = least_share_in_misses * power * candidate.miss;
    std::vector<Terms> fits;
    fits.reserve(polynomials.size() + 1);
    for (const Reals& polynomial : polynomials)
      fits.emplace_back(x, size - fits.size(), polynomial, samples.depths, least_share);
    fits.emplace_back(shaken, size, *shaken_latest, samples.depths, least_share);
    const Reading reading(std::move(fits), samples, power);
    candidate.ceiling = reading.ceiling();
    const std::size_t count = reading.multiplicity();
    if (count > 0 && improves(misses, noise) && !reading.begins_divergent_series() &&
        !reading.is_too_faint(count, least_share)) {
      if (!reading.oscillates(count)) {
        const Law law = reading.law(count);
        // A slowest term of the other sign leaves the constant unknown. A square cannot have one.
        candidate.settles = power == 1 || law.log_constant.is_finite();
        if (candidate.settles) candidate.law = law;
      } else if (!candidate.ceiling) {
        // Complex roots also mimic the beginning of a term that is not yet in full sight.
        candidate.oscillates = true;
      }
    }
    if (!is_below(noise, max(abs(misses[0]), abs(misses[1])))) break;
  }
  return candidates;
}

}  // namespace windermere
