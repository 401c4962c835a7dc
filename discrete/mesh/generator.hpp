#pragma once

#include "core/language/generator_functions.hpp"
#include "core/support/cache.hpp"
#include "discrete/mesh/stencils.hpp"

namespace windermere {

/// A sparse G whose numerical range lies in the rectangle [low, high] × [−imaginary, imaginary], or a block
/// triangular one whose diagonal blocks have such ranges.
struct Generator {
  Sparse matrix;
  double low = 0;
  double high = 0;
  double imaginary = 0;
  bool triangular = false;
  bool extended =
      false;  ///< sums in long double: cheap on the surface, whose errors each step passes to the bulk
  Stencils stencils{matrix};
  using Interpolants = Cache<std::pair<std::string, double>, std::vector<long double>>;
  std::shared_ptr<Interpolants> interpolants = std::make_shared<Interpolants>(16);

  /// At least the norm of G, or of its diagonal blocks.
  [[nodiscard]] double norm() const;
  /// e^(tG) x, by a Chebyshev expansion.
  [[nodiscard]] Column exponential_times(double t, Column x) const;
  /// f(tG) x for a real spectrum, by interpolation in Chebyshev's points. Nothing if that does not converge.
  struct Image {
    Column values;
    double largest = 0;   ///< about that of |f| there
    double steepest = 0;  ///< and of its slope, times half the width of the spectrum
  };
  [[nodiscard]] std::optional<Image> function_times(const GeneratorFunction& f, double t,
                                                    const Column& x) const;
  /// The estimated rounding error of either, relative to ‖x‖ times e^(t high) or that largest |f|.
  [[nodiscard]] double rounding(double t) const;
};

/// [[first, coupling], [0, second]].
Generator coupled(const Generator& first, const Sparse& coupling, const Generator& second);

}  // namespace windermere
