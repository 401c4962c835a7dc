// With G = high + w (X − I), where X has its spectrum around [−1, 1], and z = t w:
//
//     e^(tG) = e^(t high) e^(−z) (I_0(z) + 2 Σ I_k(z) T_k(X)).
//
// About √(74 z) terms reach double. Off the real axis T_k grows like ρ^k, where ρ belongs to the ellipse with
// the foci ±1 around the numerical range. Then t is cut into steps in which the terms grow by at most e.

#include "discrete/mesh/generator.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numbers>

#include "core/numbers/quadrature.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double entries_per_unit_of_work = 100;
// Of the interpolant of a function outside the table, whose length is found by doubling.
constexpr long fewest_points = 64;
constexpr long most_points = 16'384;

/// X = inverse_width (G − centre). These two doubles define the interval, so that their rounding is no error.
struct Expansion {
  double inverse_width = 0;
  double centre = 0;
  double steps = 1;
  double rho = 1;
  long double z = 0;       ///< of one step
  long double growth = 1;  ///< e^(t high), of one step

  Expansion(const Generator& generator, double t)
      : inverse_width(1 / std::max({(generator.high - generator.low) / 2, generator.imaginary, 0x1p-20 / t})),
        centre(generator.high - 1 / inverse_width) {
    const double corner = generator.imaginary * inverse_width / 2;
    const double semi_axis = corner + std::hypot(1.0, corner);
    rho = semi_axis + std::sqrt(semi_axis * semi_axis - 1);
    steps = std::max(1.0, std::ceil(t / inverse_width * (semi_axis - 1)));
    const long double step = static_cast<long double>(t) / steps;
    z = step / inverse_width;
    growth = std::exp(step * centre + z);
  }

  /// More terms than are ever needed.
  [[nodiscard]] double length() const { return 14 * std::sqrt(static_cast<double>(z)) + 50; }
};

/// By Miller's backward recurrence. A block above the diagonal sees T_k', which is k² times larger.
std::vector<long double> chebyshev_coefficients(const Expansion& expansion, bool triangular) {
  std::vector<long double> terms(static_cast<std::size_t>(expansion.length()));
  long double ratio = 0;
  for (std::size_t k = terms.size() - 1; k > 0; --k) terms[k] = ratio = 1 / (2.0L * k / expansion.z + ratio);
  long double total = 1;
  terms[0] = 2;
  for (std::size_t k = 1; k < terms.size(); ++k) total += terms[k] *= terms[k - 1];
  terms[0] = 1;
  long double spare =
      total * DBL_EPSILON / 16 * (triangular ? std::min(1.0L, expansion.z) : 1) * (1 + expansion.z);
  for (; terms.size() > 2; terms.pop_back()) {
    const auto k = static_cast<double>(terms.size() - 1);
    spare -= terms.back() * (triangular ? k * k : 1) * (expansion.rho > 1 ? std::pow(expansion.rho, k) : 1);
    if (spare < 0) break;
  }
  for (long double& term : terms) term *= expansion.growth / total;
  return terms;
}

/// The same for any f, by a cosine transform of its values. The last ones are dropped while they are
/// rounding. Empty if none is.
std::vector<long double> interpolant(const GeneratorFunction& f, double t, const Expansion& expansion,
                                     long n) {
  const ContextScope uncounted(2 * DBL_MANT_DIG);
  std::vector<long double> cosines;
  for (long j = 0; j < 4 * n; ++j) cosines.push_back(std::cos(std::numbers::pi_v<long double> * j / (2 * n)));
  std::vector<long double> terms(n);
  for (long j = 1; j < 2 * n; j += 2) {
    const Real g = Real(expansion.centre) + cos_pi_fraction(j, 2 * n) / Real(expansion.inverse_width);
    const Real value = f.value({Real(t) * g}).re;
    const long double share = (0.0L + value.to_double() + (value - Real(value.to_double())).to_double()) / n;
    for (long k = 0; k < n; ++k) terms[k] += (k > 0 ? 2 : 1) * share * cosines[j * k % (4 * n)];
  }
  long double largest = 0;
  for (const long double term : terms) largest = std::max(largest, std::abs(term));
  while (terms.size() > 2 && std::abs(terms.back()) <= DBL_EPSILON / 8 * largest) terms.pop_back();
  if (std::ssize(terms) > (f.is_general() ? n * 3 / 4 : n - 1)) terms.clear();
  return terms;
}

template <class Number>
Column clenshaw(const Stencils& matrix, const Expansion& expansion,
                const std::vector<long double>& coefficients, const Column& x) {
  Eigen::VectorX<Number> newer = static_cast<Number>(coefficients.back()) * x.cast<Number>();
  Eigen::VectorX<Number> older = Eigen::VectorX<Number>::Zero(x.size());
  for (std::size_t k = coefficients.size() - 1; k-- > 0;) {
    if (k % 64 == 0) check_interrupt();
    matrix.recur<Number>((k > 0 ? 2 : 1) * expansion.inverse_width, expansion.centre, newer.data(),
                         static_cast<Number>(coefficients[k]), x.data(), older.data());
    newer.swap(older);
  }
  return newer.template cast<double>();
}

/// Appends one row of a block whose first column is `column`.
void append_row(Sparse& matrix, Eigen::Index row, const Sparse& block, Eigen::Index block_row,
                Eigen::Index column) {
  for (Sparse::InnerIterator entry(block, block_row); entry; ++entry)
    matrix.insertBack(row, column + entry.col()) = entry.value();
}

}  // namespace

double Generator::norm() const { return std::max(std::abs(low), std::abs(high)) + imaginary; }

double Generator::rounding(double t) const {
  const double steps = Expansion(*this, t).steps;
  const double of_entries = t * norm() / 2 + 2 * t * imaginary;
  const bool wider = extended && LDBL_EPSILON < DBL_EPSILON;
  return DBL_EPSILON * (of_entries + (wider ? steps / 2 - 0.375 : 2 * steps + of_entries / 2));
}

Column Generator::exponential_times(double t, Column x) const {
  if (t * high < std::log(DBL_MIN)) return Column::Zero(x.size());
  const Expansion expansion(*this, t);
  const double term_work =
      static_cast<double>(matrix.nonZeros() + 2 * x.size()) / entries_per_unit_of_work + 1;
  const char* what = "the exponential on this mesh";
  require_affordable(expansion.steps * expansion.length() / 4 * (term_work + 200), what);
  const std::vector<long double> coefficients = chebyshev_coefficients(expansion, triangular);
  charge(expansion.steps * static_cast<double>(coefficients.size()) * term_work, what);
  const auto step = extended ? clenshaw<long double> : clenshaw<double>;
  for (auto left = static_cast<long>(expansion.steps); left > 0; --left)
    x = step(stencils, expansion, coefficients, x);
  return x;
}

std::optional<Generator::Image> Generator::function_times(const GeneratorFunction& f, double t,
                                                          const Column& x) const {
  const Expansion expansion(*this, t);
  const auto pay = [this](double length) {
    charge(length * (length + static_cast<double>(matrix.nonZeros())) / entries_per_unit_of_work,
           "this function on a mesh");
  };
  std::shared_ptr<const std::vector<long double>> terms;
  if (f.is_general()) {
    // Fewer points would leave a gap at the slow end of the spectrum, where f may be all that it is.
    const auto least = static_cast<long>(
        4 * std::sqrt(norm() /
                      std::max(std::abs(high), norm() / static_cast<double>(matrix.rows() * matrix.rows()))));
    const auto settled = [&] {
      std::vector<long double> found;
      for (long n = std::max(fewest_points, least); n <= most_points && found.empty(); n *= 2) {
        try {
          found = interpolant(f, t, expansion, n);
        } catch (const std::domain_error&) {
          break;  // between the eigenvalues
        }
      }
      return found;
    };
    terms = interpolants->get({f.identity, t}, settled);
    pay(static_cast<double>(terms->size()));
  } else {
    pay(expansion.length());
    terms = interpolants->get(
        {f.name, t}, [&] { return interpolant(f, t, expansion, static_cast<long>(expansion.length())); });
  }
  if (terms->empty()) return std::nullopt;
  Image image{(extended ? clenshaw<long double> : clenshaw<double>)(stencils, expansion, *terms, x)};
  for (std::size_t k = 0; k < terms->size(); ++k) {
    const double size = std::abs(static_cast<double>((*terms)[k]));
    image.largest += size;
    image.steepest += size * static_cast<double>(k * k);
  }
  return image;
}

Generator coupled(const Generator& first, const Sparse& coupling, const Generator& second) {
  const Eigen::Index n = first.matrix.rows();
  Sparse matrix(n + second.matrix.rows(), n + second.matrix.rows());
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    matrix.startVec(row);
    if (row < n) append_row(matrix, row, first.matrix, row, 0);
    append_row(matrix, row, row < n ? coupling : second.matrix, row < n ? row : row - n, n);
  }
  matrix.finalize();
  return {matrix, std::min(first.low, second.low), std::max(first.high, second.high),
          std::max(first.imaginary, second.imaginary), true};
}

}  // namespace windermere
