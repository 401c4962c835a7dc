#pragma once

#include "spectral/series/series.hpp"

namespace windermere {

/// The values of a series at radii in [0, 1]: the polynomial of its tail, and the head less that.
class RadialProfile {
 public:
  /// If not `precise`, values are computed in double. Throws `NotInDomain` if the function is unbounded.
  RadialProfile(const RadialSeries& x, bool precise);

  /// About the highest wavenumber that matters.
  [[nodiscard]] double bandwidth() const { return bandwidth_; }
  /// At r = i/cells, for i = 0, …, cells, to about four digits. `octaves` is taken off the exponents.
  [[nodiscard]] std::vector<double> on_grid(std::size_t cells, long octaves) const;
  /// What `on_grid` leaves out besides. A polynomial of high degree cancels too much for double.
  [[nodiscard]] const Real& rough_error() const { return rough_error_; }
  /// If `precise`: the bandwidth in u, where r = u(2 − u), as the zeros of a polynomial crowd at the end.
  [[nodiscard]] double graded_bandwidth() const { return graded_bandwidth_; }
  /// log2 of about its mean size.
  [[nodiscard]] long octaves() const { return octaves_; }
  /// With what was left out in its radius.
  [[nodiscard]] Real value(const Rational& r) const;

 private:
  struct Wave {
    double number;
    double amplitude;
  };
  void prepare_in_double(RadialSeries x);
  void prepare_precisely(const RadialSeries& x);
  [[nodiscard]] double polynomial_in_double(double r) const;

  Order order_;
  long octaves_ = 0;
  double bandwidth_ = 0;
  std::vector<Wave> waves_;
  std::vector<double> polynomial_;  ///< in r², beside the harmonic factor
  Real rough_error_;
  Real error_;

  long bits_ = 0;  ///< 0 unless precise
  std::vector<std::pair<Real, Real>> precise_waves_;
  Reals precise_polynomial_;
  double graded_bandwidth_ = 0;
};

}  // namespace windermere
