#include "properties/rates/expansion.hpp"

#include <algorithm>

namespace windermere {
namespace {

/// The cost grows with the cube of this, and coarser samples add little.
constexpr std::size_t most_samples = 28;
/// Two ratios of successive misses belong to one power of τ if they agree this well.
constexpr double same_ratio = 0.2;

/// The equations, one row for each sample, by columns.
class Equations {
 public:
  Equations(const Samples& samples, const SeriesForm& form) : samples_(samples), form_(form) {
    const bool needs_log_of_depth =
        form.variable == SeriesForm::inverse_depth || !form.log_power || !form.log_power->is_zero();
    leading_.resize(1 + (form.order ? 0 : 1) + (form.log_power ? 0 : 1));
    Reals variable;
    for (std::size_t n = samples.size() - std::min(samples.size(), most_samples); n < samples.size(); ++n) {
      const Real& depth = samples.depths[n];
      if (needs_log_of_depth && !depth.is_positive()) continue;
      const Real log_depth = needs_log_of_depth ? log(depth) : Real();
      data_.push_back(log(samples.values[n]) + form.order.value_or(0) * depth -
                      form.log_power.value_or(0) * log_depth);
      // The weights of an extrapolation alternate, so this is the worst that the noise can do.
      noise_.push_back(n % 2 == 0 ? samples.noise[n] : -samples.noise[n]);
      logarithm_.push_back(log(depth - samples.depths.back() + samples.depth));
      leading_[0].emplace_back(1);
      if (!form.order) leading_[1].push_back(-depth);
      if (!form.log_power) leading_.back().push_back(log_depth);
      variable.push_back(exp(-to_real(form.power) * (form.variable == SeriesForm::step ? depth : log_depth)));
    }
    if (!can_be_tested()) return;
    ratio_ = variable.back() / variable[variable.size() - 2];
    decay_ = ratio_;
    for (Reals power = variable; corrections_.size() + leading_.size() + unseen_samples < data_.size();) {
      corrections_.insert(corrections_.begin(), power);
      for (std::size_t n = 0; n < power.size(); ++n) power[n] *= variable[n];
    }
  }

  [[nodiscard]] bool can_be_tested() const { return data_.size() >= leading_.size() + unseen_samples; }

  /// Takes the next correction out of each row by means of the row before (Neville's elimination). A row's
  /// finest sample keeps the weight 1, so what a law leaves of a row is its error in predicting that sample.
  bool eliminate() {
    if (corrections_.empty()) return false;
    Reals factors = std::move(corrections_.back());
    corrections_.pop_back();
    for (std::size_t n = 0; n + 1 < factors.size(); ++n) factors[n] = factors[n + 1] / factors[n];
    const auto reduce = [&factors](Reals& column) {
      for (std::size_t n = 0; n + 1 < column.size(); ++n)
        column[n] = (column[n + 1] - factors[n] * column[n]).midpoint();
      column.pop_back();
    };
    reduce(data_);
    reduce(noise_);
    reduce(logarithm_);
    std::ranges::for_each(leading_, reduce);
    std::ranges::for_each(corrections_, reduce);
    decay_ *= ratio_;
    return true;
  }

  [[nodiscard]] std::optional<Candidate> candidate() const {
    std::vector<Law> fits;
    Law noise;
    Reals misses;
    Real noise_of_miss;
    Real miss_of_logarithm;
    // One fit more than the test needs, if there are samples for it, shows a steady growth of the misses.
    for (std::size_t left_out = 0; left_out <= unseen_samples + 1; ++left_out) {
      if (left_out + leading_.size() > data_.size()) break;
      const std::size_t end = data_.size() - left_out;
      const std::optional<Matrix> unknowns = solved(end);
      if (!unknowns) return std::nullopt;
      if (left_out <= unseen_samples) fits.push_back(law_of(*unknowns, 0));
      if (left_out == 0) noise = law_of(*unknowns, 1);
      if (left_out > 0) misses.push_back(data_[end] - predicted(*unknowns, 0, end));
      if (left_out != 1) continue;
      noise_of_miss = noise_[end] - predicted(*unknowns, 1, end);
      miss_of_logarithm = logarithm_[end] - predicted(*unknowns, 2, end);
    }
    // The true corrections may be slower than the form's, so half their decay counts. Beside a logarithm
    // they may be in 1/L, and none does.
    const Real decay = form_.log_power ? sqrt(decay_) : Real(1);
    Candidate result{.miss = envelope({misses[0], misses[1]}, decay, noise_of_miss),
                     .ceiling = ceiling(misses, noise_of_miss, form_.order.value_or(fits[0].order))};
    result.settles = improves(misses, noise_of_miss);
    result.law = with_uncertainty(fits, noise, decay, samples_);
    if (!form_.log_power) {
      result.fits_log = true;
      // q is a slope against log L, so its changes go on for longer than those of p, by that factor.
      for (Real* part : {&result.law.order, &result.law.log_power, &result.law.log_constant})
        *part += about_zero(log(samples_.depth) * part->radius());
    } else if (!form_.order) {
      // A factor L^q would have moved the order by q/L, and caused q times the miss of the factor L. The
      // second is the wider bound where the corrections can mimic a logarithm.
      const Real by_miss = slowest_tail * result.miss / abs(miss_of_logarithm);
      result.law.log_power = about_zero(max(result.law.order.radius() * samples_.depth, by_miss));
      result.law.log_constant += result.law.log_power;
    }
    result.law.order += form_.order.value_or(0);
    result.law.log_power += form_.log_power.value_or(0);
    return result;
  }

 private:
  /// The leading unknowns from the last rows before `end`: in column 0 for the data, in 1 for the noise,
  /// and in 2 for a factor L.
  [[nodiscard]] std::optional<Matrix> solved(std::size_t end) const {
    const std::size_t size = leading_.size();
    Matrix left(size, size);
    Matrix right(size, 3);
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t k = 0; k < size; ++k) left(row, k) = leading_[k][end - size + row];
      right(row, 0) = data_[end - size + row];
      right(row, 1) = noise_[end - size + row];
      right(row, 2) = logarithm_[end - size + row];
    }
    return solve(left, right);
  }

  [[nodiscard]] Law law_of(const Matrix& unknowns, std::size_t column) const {
    return {form_.order ? Real() : unknowns(1, column),
            form_.log_power ? Real() : unknowns(leading_.size() - 1, column), unknowns(0, column)};
  }

  [[nodiscard]] Real predicted(const Matrix& unknowns, std::size_t column, std::size_t row) const {
    Real sum;
    for (std::size_t k = 0; k < leading_.size(); ++k) sum.add_product(leading_[k][row], unknowns(k, column));
    return sum;
  }

  /// Misses that grow like τ^−s are those of a term of the order p − s. The ceiling lies halfway.
  [[nodiscard]] std::optional<Real> ceiling(const Reals& misses, const Real& noise, const Real& order) const {
    if (misses.size() <= unseen_samples || !is_below(abs(noise), abs(misses[1]))) return std::nullopt;
    const Real ratio = misses[0] / misses[1];
    const Real before = misses[1] / misses[2];
    if (!(ratio - 1).is_positive() || !(abs(before - ratio) - Real(same_ratio) * (ratio - 1)).is_negative())
      return std::nullopt;
    return order - log(ratio) / (2 * samples_.gap());
  }

  const Samples& samples_;
  const SeriesForm& form_;
  Reals data_;
  Reals noise_;
  Reals logarithm_;                 ///< what a factor L would add to the data
  std::vector<Reals> leading_;      ///< of log c, and of p and q where they are fitted
  std::vector<Reals> corrections_;  ///< the powers of g that are left, the lowest last
  Real ratio_;                      ///< by which g falls at the last sample
  Real decay_;                      ///< by which the first correction that is left does
};

}  // namespace

std::vector<Candidate> series_fits(const Samples& samples, const SeriesForm& form) {
  std::vector<Candidate> candidates;
  Equations equations(samples, form);
  if (!equations.can_be_tested()) return candidates;
  do {
    if (std::optional<Candidate> candidate = equations.candidate())
      candidates.push_back(std::move(*candidate));
  } while (equations.eliminate());
  return candidates;
}

}  // namespace windermere
