#include "spectral/grids/radial_basis.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

/// A symmetric tridiagonal matrix, whose eigenvectors for x obey
/// b_(n−1) p_(n−1) + a_n p_n + b_n p_(n+1) = x p_n.
struct Tridiagonal {
  Reals diagonal;
  Reals beside;
};

/// ν = m + 2n.
Real degree(long twice_order, std::size_t n) {
  return ldexp(Real(twice_order + 4 * static_cast<long>(n)), -1);
}

/// (−Δ)⁻¹ in the orthonormal polynomials √(2(ν+1)) R_n.
Tridiagonal inverse_laplacian(long twice_order, std::size_t size) {
  Tridiagonal matrix;
  for (std::size_t n = 0; n < size; ++n) {
    const Real nu = degree(twice_order, n);
    matrix.diagonal.push_back(1 / ((n == 0 ? 4 * (nu + 1) : 2 * nu) * (nu + 2)));
    matrix.beside.push_back(-1 / (4 * (nu + 2) * sqrt((nu + 1) * (nu + 3))));
  }
  return matrix;
}

/// The multiplication by r² in the same polynomials.
Tridiagonal times_square(long twice_order, std::size_t size) {
  const Real m = degree(twice_order, 0);
  Tridiagonal matrix;
  for (std::size_t n = 0; n < size; ++n) {
    const Real nu = degree(twice_order, n);
    const auto next = static_cast<long>(n) + 1;
    matrix.diagonal.push_back(n == 0 ? (m + 1) / (m + 2) : ldexp(1 + m * m / (nu * (nu + 2)), -1));
    matrix.beside.push_back(next * (m + next) / ((nu + 2) * sqrt((nu + 1) * (nu + 3))));
  }
  return matrix;
}

/// p_(n+1) = ((x − a_n) p_n − b_(n−1) p_(n−1))/b_n.
Recurrence recurrence_of(const Tridiagonal& matrix, Arithmetic arithmetic) {
  Reals slopes;
  Reals offsets;
  Reals lags;
  for (std::size_t n = 0; n < matrix.diagonal.size(); ++n) {
    slopes.push_back(1 / matrix.beside[n]);
    offsets.push_back(-matrix.diagonal[n] * slopes[n]);
    lags.push_back(n == 0 ? Real() : -matrix.beside[n - 1] * slopes[n]);
  }
  return {slopes, offsets, lags, arithmetic};
}

/// Row i of a block, times factors[i].
Block scaled_rows(const Block& rows, const Reals& factors, Arithmetic arithmetic) {
  return rounded(rows * repeated(Block(factors, rows.arithmetic()), rows.size() / factors.size()),
                 arithmetic);
}

/// The matrix from its last row to its first, and then one more b, with which the residual is one more entry.
Tridiagonal reversed(Tridiagonal matrix) {
  std::ranges::reverse(matrix.diagonal);
  std::reverse(matrix.beside.begin(), matrix.beside.end() - 1);
  matrix.beside.back() = matrix.diagonal.back();
  return matrix;
}

/// Falling.
Reals eigenvalues_in_double(const Tridiagonal& matrix) {
  // Eigen's test for convergence expects entries of size 1 or more.
  const double scale = 1 / matrix.diagonal.back().to_double();
  const auto scaled_entry = [scale](const Real& entry) { return scale * entry.to_double(); };
  std::vector<double> beside = transformed(matrix.beside, scaled_entry);
  beside.pop_back();
  std::vector<double> values = tridiagonal_eigenvalues(transformed(matrix.diagonal, scaled_entry), beside);
  std::ranges::reverse(values);
  return transformed(values, [scale](double value) { return Real(value / scale); });
}

struct Eigenpairs {
  Reals values;   ///< falling
  Block vectors;  ///< [k][n], of length 1 and with a positive first entry
};

/// Rayleigh quotients improve the eigenvalues from double. The vectors come from the recurrence that runs
/// down from their last entry, the direction in which Bessel functions grow (Miller).
Eigenpairs refined(Reals values, const Tridiagonal& backwards, const Recurrence& downwards,
                   Arithmetic arithmetic) {
  const std::size_t size = backwards.diagonal.size();
  Indices forwards;
  for (std::size_t i = 0; i < values.size() * size; ++i)
    forwards.push_back(static_cast<std::uint32_t>(i / size * (size + 1) + size - 1 - i % size));
  constexpr int most_turns = 20;  // each about doubles the digits, so only a bad guess needs as many
  for (int turn = 0; turn < most_turns; ++turn) {
    const Block p = downwards.run(values, size + 1).values;
    const Block vectors = gathered(p, forwards);
    const Block squares = run_sums(vectors * vectors, size);
    double worst = -INFINITY;
    Reals factors;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const Real first = vectors[k * size];
      const Real change = backwards.beside.back() * p[k * (size + 1) + size] * first / squares[k];
      values[k] = (values[k] - change).midpoint();
      worst = std::max(worst, change.log2_magnitude() - values[k].log2_magnitude());
      factors.push_back((first.is_negative() ? -1 : 1) / sqrt(squares[k]));
    }
    if (worst < static_cast<double>(-arithmetic.bits()))
      return {values, scaled_rows(vectors, factors, arithmetic)};
  }
  throw TooLarge("a grid of this size has no accurate radial basis");
}

/// Calls `rows_of` on batches of the numbers, so that its work stays in the cache, and joins the rows.
Block in_batches(const Reals& numbers, std::size_t row_length,
                 const std::function<Block(const Reals&)>& rows_of) {
  constexpr std::size_t batch = 16;
  std::vector<Block> rows;
  for (std::size_t first = 0; first < numbers.size(); first += batch) {
    const std::size_t count = std::min(batch, numbers.size() - first);
    const Block some = rows_of(Reals(&numbers[first], &numbers[first] + count));
    for (std::size_t i = 0; i < count; ++i) rows.push_back(sliced(some, i * row_length, row_length));
  }
  return joined(rows, row_length);
}

Eigenpairs eigenpairs(const Tridiagonal& matrix, std::size_t count, Arithmetic arithmetic) {
  const Tridiagonal backwards = reversed(matrix);
  const Recurrence downwards = recurrence_of(backwards, arithmetic);
  Reals guesses = eigenvalues_in_double(matrix);
  guesses.resize(count);
  Reals values;
  Block vectors = in_batches(guesses, matrix.diagonal.size(), [&](const Reals& some) {
    const Eigenpairs pairs = refined(some, backwards, downwards, arithmetic);
    values.insert(values.end(), pairs.values.begin(), pairs.values.end());
    return pairs.vectors;
  });
  return {std::move(values), std::move(vectors)};
}

}  // namespace

RadialBasis::RadialBasis(long twice_order, std::size_t size, Arithmetic arithmetic, std::size_t kept)
    : twice_order_(twice_order), degrees_(size), arithmetic_(arithmetic) {
  const std::size_t count = std::min(kept, size);
  const PrecisionScope precision(Recurrence::ball_bits(arithmetic));
  const auto [values, vectors] = eigenpairs(inverse_laplacian(twice_order, size), count, arithmetic);
  const Real first_norm = sqrt(Real(twice_order + 2));
  Indices last_entries(2 * count);
  for (std::size_t k = 0; k < count; ++k) {
    wavenumbers_.push_back((1 / sqrt(values[k])).midpoint());
    harmonic_.push_back(vectors[k * size] / first_norm);
    last_entries[k] = static_cast<std::uint32_t>((k + 1) * size - 2);
    last_entries[count + k] = last_entries[k] + 1;
  }
  last_rows_ = gathered(vectors, last_entries);
  vectors_ = PackedTable({vectors}, count, size);
  polynomials_ = recurrence_of(times_square(twice_order, size), arithmetic);
}

Reals RadialBasis::from_polynomials(Reals a) const {
  a.resize(degrees_);
  for (std::size_t n = 0; n < degrees_; ++n) a[n] /= sqrt(2 * (degree(twice_order_, n) + 1));
  return (vectors_ * Block(a, arithmetic_)).reals(size());
}

Block RadialBasis::functions_at(const Reals& radii) const {
  const PrecisionScope precision(Recurrence::ball_bits(arithmetic_));
  const Real first_norm = sqrt(Real(twice_order_ + 2));
  return in_batches(radii, size(), [&](const Reals& some) {
    const Reals squares = transformed(some, [](const Real& r) { return r * r; });
    const auto [values, exponents] = polynomials_.run(squares, degrees_);
    Reals factors;
    for (std::size_t i = 0; i < some.size(); ++i)
      factors.push_back(ldexp(first_norm * pow(some[i], (twice_order_ + 1) / 2), exponents[i]));
    return vectors_ * scaled_rows(values, factors, arithmetic_);
  });
}

}  // namespace windermere
