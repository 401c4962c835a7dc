#include <cmath>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

using Answer = std::optional<bool>;

// A question is given up past these bits; sooner for a large matrix, whose products are dear.
constexpr long most_settling_bits = 4000;
constexpr long most_settling_bits_if_large = 400;
constexpr std::size_t most_rows_if_small = 40;
constexpr double log2_overflow = 1e6;  // squaring on from there would show nothing new
constexpr double log2_decayed = -64;   // t A e^(tA) below this is taken to tend to zero

/// The first answer at rising precision; false if there is none.
bool settle(const MatrixSource& source, const std::function<Answer(const Matrix&)>& question) {
  Context request;
  request.work_limit = INFINITY;
  for (request.bits = 124;; request.bits *= 4) {
    const ContextScope scope(request);
    const Matrix a = source();
    if (const Answer answer = question(a)) return *answer;
    if (request.bits > (a.rows() > most_rows_if_small ? most_settling_bits_if_large : most_settling_bits))
      return false;
  }
}

/// Squares e^(tA), from t ‖A‖ = 1 on, until `decayed` holds for it and the number of squarings.
Answer decays(const Matrix& a, const std::function<bool(const Matrix&, long)>& decayed) {
  Matrix power = exp((1 / a.infinity_norm()) * a);
  for (long squarings = 0; squarings < working_bits() / 2; ++squarings) {
    if (decayed(power, squarings)) return true;
    Real trace;
    for (std::size_t i = 0; i < a.rows(); ++i) trace += power(i, i);
    if ((abs(trace) - static_cast<long>(a.rows())).is_positive()) return false;  // |eigenvalue| > 1
    if (!(power.infinity_norm().log2_magnitude() < log2_overflow)) break;
    power = power * power;
  }
  return std::nullopt;
}

}  // namespace

bool is_invertible(const MatrixSource& matrix) {
  return settle(matrix,
                [](const Matrix& a) { return solve(a, Matrix(a.rows(), 1)) ? Answer(true) : Answer(); });
}

bool is_stable(const MatrixSource& matrix) {
  return settle(matrix, [](const Matrix& a) -> Answer {
    if (a.infinity_norm().is_zero()) return false;
    if (logarithmic_norm_bound(a).is_negative()) return true;
    return decays(a, [](const Matrix& power, long) { return (power.infinity_norm() - 1).is_negative(); });
  });
}

bool is_bounded_analytic(const MatrixSource& matrix) {
  if (is_invertible(matrix)) return is_stable(matrix);
  // t A e^(tA) tends to zero in just this case.
  return settle(matrix, [](const Matrix& a) -> Answer {
    if (a.infinity_norm().is_zero()) return true;
    const Matrix unit = (1 / a.infinity_norm()) * a;
    return decays(a, [&unit](const Matrix& power, long squarings) {
      // Only now and then, since the test costs a product.
      return squarings % 8 == 7 &&
             ldexp((unit * power).infinity_norm(), squarings).log2_magnitude() < log2_decayed;
    });
  });
}

}  // namespace windermere
