#include "properties/cases/tables.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/cache.hpp"
#include "core/support/transformed.hpp"
#include "properties/cases/case.hpp"

namespace windermere {
namespace {

constexpr std::size_t largest_eliminated = 6;  // above, a bound in double is tried first

/// The largest sum over a row, or for l1 a column, of the sizes; with the sign of the diagonal if
/// `signed_diagonal`.
Rational largest_line(const ExactTable& a, NormKind norm, bool signed_diagonal) {
  std::vector<Rational> sums(a.size);
  for (std::size_t i = 0; i < a.size; ++i) {
    for (std::size_t j = 0; j < a.size; ++j)
      sums[norm == NormKind::l1 ? j : i] += i == j && signed_diagonal ? a(i, j) : Rational(abs(a(i, j)));
  }
  return std::ranges::max(sums);
}

/// Whether a symmetric matrix has no positive eigenvalue.
bool is_nonpositive(ExactTable a) {
  if (largest_line(a, NormKind::linf, true) <= 0) return true;
  if (a.size > largest_eliminated && logarithmic_norm_bound(a.value()).is_negative()) return true;
  for (std::size_t k = 0; k < a.size; ++k) {
    if (a(k, k) > 0) return false;
    for (std::size_t i = k + 1; i < a.size; ++i) {
      if (a(i, k) == 0) continue;
      if (a(k, k) == 0) return false;
      const Rational factor = a(i, k) / a(k, k);
      for (std::size_t j = k + 1; j <= i; ++j) a(i, j) -= factor * a(j, k);
    }
  }
  return true;
}

Rational rounded_up(const Real& bound, long bits) {
  const Rational x = to_rational(bound.upper());
  return rounded(x + abs(x) * power_of_two(-bits), bits);
}

ExactTable congruent(const ExactTable& q, const ExactTable& a) { return q * a * q.transposed(); }

}  // namespace

ExactTable ExactTable::of(std::size_t size, const std::function<Rational(long, long)>& entry) {
  ExactTable a{size};
  for (long i = 0; i < static_cast<long>(size * size); ++i)
    a.entries.push_back(entry(i / static_cast<long>(size), i % static_cast<long>(size)));
  return a;
}

ExactTable ExactTable::identity(std::size_t size) {
  return of(size, [](long i, long j) { return i == j ? 1 : 0; });
}

ExactTable ExactTable::transposed() const {
  return of(size, [this](long i, long j) { return (*this)(j, i); });
}

Rational ExactTable::largest() const {
  return std::ranges::max(transformed(entries, [](const Rational& x) { return Rational(abs(x)); }));
}

Matrix ExactTable::value() const {
  Matrix a(size, entries.size() / size);
  a.entries() = transformed(entries, to_real);
  return a;
}

ExactTable ExactTable::without(std::size_t coordinate) const {
  ExactTable rest{size - 1};
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (i % size != coordinate && (entries.size() == size || i / size != coordinate))
      rest.entries.push_back(entries[i]);
  }
  return rest;
}

ExactTable operator+(ExactTable a, const ExactTable& b) {
  for (std::size_t i = 0; i < a.entries.size(); ++i) a.entries[i] += b.entries[i];
  return a;
}

ExactTable operator*(const Rational& factor, ExactTable a) {
  for (Rational& entry : a.entries) entry *= factor;
  return a;
}

ExactTable operator*(const ExactTable& a, const ExactTable& b) {
  return ExactTable::of(a.size, [&](long i, long j) {
    Rational sum;
    for (std::size_t k = 0; k < a.size; ++k) {
      if (a(i, k) != 0 && b(k, j) != 0) sum += a(i, k) * b(k, j);
    }
    return sum;
  });
}

Rational rounded(const Rational& x, long bits) {
  if (x == 0) return x;
  const Rational unit = power_of_two(static_cast<long>(std::floor(log2_of(x))) + 1 - bits);
  return mpz_class(Rational(x / unit + Rational(sgn(x), 2))) * unit;
}

bool is_of_kind(const ExactTable& a, Variable::Kind kind, NormKind norm) {
  if (a.size == 0 || a.size > largest_dimension ||
      a.entries.size() != a.size * (kind == Variable::element ? 1 : a.size))
    return false;
  if (kind == Variable::element || kind == Variable::matrix) return true;
  const ContextScope uncounted(Context{});
  if (kind == Variable::skew) return a == Rational(-1) * a.transposed();
  if (kind == Variable::symmetric || kind == Variable::negative)
    return a == a.transposed() && (kind == Variable::symmetric || is_nonpositive(a));
  if (norm != NormKind::l2)
    return largest_line(a, norm, kind == Variable::dissipative) <= (kind == Variable::dissipative ? 0 : 1);
  if (kind == Variable::dissipative) return is_nonpositive(a + a.transposed());
  return std::max(largest_line(a, NormKind::l1, false), largest_line(a, NormKind::linf, false)) <= 1 ||
         (spectral_norm_bound(a.value()) - 1).is_negative() ||
         is_nonpositive(a.transposed() * a - ExactTable::identity(a.size));
}

ExactTable made_of_kind(ExactTable a, Variable::Kind kind, NormKind norm, long bits) {
  if (kind == Variable::skew) return Rational(1, 2) * (a - a.transposed());
  if (kind == Variable::symmetric || kind == Variable::negative) a = Rational(1, 2) * (a + a.transposed());
  if (is_of_kind(a, kind, norm)) return a;
  const ContextScope uncounted(Context{});
  if (norm == NormKind::l2 || kind == Variable::negative) {
    if (kind == Variable::contraction)
      return rounded(1 / rounded_up(spectral_norm_bound(a.value()) * (1 + ldexp(Real(1), -bits)), bits),
                     bits + 1) *
             a;
    return a - rounded_up(logarithmic_norm_bound(a.value()), bits) * ExactTable::identity(a.size);
  }
  // Each line by itself.
  if (norm == NormKind::l1) return made_of_kind(a.transposed(), kind, NormKind::linf, bits).transposed();
  for (std::size_t i = 0; i < a.size; ++i) {
    Rational others;
    for (std::size_t j = 0; j < a.size; ++j) others += i == j ? Rational(0) : Rational(abs(a(i, j)));
    const Rational sum = others + abs(a(i, i));
    if (kind == Variable::dissipative) a(i, i) = std::min(a(i, i), Rational(-others));
    for (std::size_t j = 0; j < a.size && kind == Variable::contraction && sum > 1; ++j) a(i, j) /= sum;
  }
  return a;
}

namespace {

ExactTable made_pattern(std::size_t pattern, std::size_t size, Variable::Kind kind, NormKind norm) {
  constexpr long bits = 12;
  const auto n = static_cast<long>(size);
  const auto entry = [&](long i, long j) -> Rational {
    switch (pattern) {
      case 0: return j == i + 1 ? 1 : 0;
      case 1: return i == j ? Rational(i + 1) / n : Rational(0);
      case 2: return i == j ? -2 : std::labs(i - j) == 1 ? 1 : 0;
      case 3: return j > i ? Rational(1, n) : Rational(0);
      case 4: return i == j ? Rational(0) : rounded(Rational(1) / (j - i), 2 * bits);
      case 5: return i == j ? power_of_two(-i) : Rational(0);
      case 6: return Rational(1, n);
      case 7: return j == 0 ? 1 : 0;
      case 8: return i == 0 ? 1 : 0;
      default: return j == (i + 1) % n ? 1 : 0;
    }
  };
  if (kind == Variable::element) {
    ExactTable x{size};
    for (long i = 0; i < n; ++i)
      x.entries.emplace_back(pattern % 4 == 0                      ? 1
                             : pattern % 4 == 1                    ? 1 - 2 * (i % 2)
                             : i == (pattern % 4 == 2 ? 0 : n - 1) ? 1
                                                                   : 0);
    return x;
  }
  ExactTable a = ExactTable::of(size, entry);
  const bool symmetric = a == a.transposed();
  if (kind == Variable::skew && symmetric)
    a = ExactTable::of(size, [&](long i, long j) { return j > i ? entry(i, j) : Rational(0); });
  if (kind == Variable::symmetric && pattern == 4)
    a = ExactTable::of(size, [](long i, long j) { return rounded(Rational(1, i + j + 1), 2 * bits); });
  if ((kind == Variable::negative || (kind == Variable::dissipative && symmetric && pattern != 9)) &&
      pattern != 2)
    a = Rational(-1) * a;
  // The textbook's matrices, such as the shift less I, have one number on the diagonal.
  if (kind == Variable::dissipative && (pattern == 0 || pattern == 9)) a = a - ExactTable::identity(size);
  return made_of_kind(a, kind, norm, bits);
}

}  // namespace

ExactTable pattern_of(std::size_t pattern, std::size_t size, Variable::Kind kind, NormKind norm) {
  static Cache<std::tuple<std::size_t, std::size_t, Variable::Kind, NormKind>, ExactTable> patterns(256);
  return *patterns.get({pattern, size, kind, norm}, [&] { return made_pattern(pattern, size, kind, norm); });
}

ExactTable resized(const ExactTable& a, Variable::Kind kind, const Rational& factor) {
  if (kind != Variable::contraction) return factor * a;
  return factor > 1 ? (1 / factor) * a : factor * a + (1 - factor) * ExactTable::identity(a.size);
}

ExactTable twisted(const ExactTable& a, Variable::Kind kind, NormKind norm, const Rational& h) {
  if (a.size < 2 || kind == Variable::element || (norm != NormKind::l2 && kind >= Variable::dissipative))
    return a;
  ExactTable turn = ExactTable::identity(a.size);
  turn(1, 0) = h;
  turn(0, 1) = -h;
  if (kind != Variable::contraction) return congruent(turn, a);
  turn(0, 0) = turn(1, 1) = (1 - h * h) / (1 + h * h);
  turn(1, 0) = 2 * h / (1 + h * h);
  turn(0, 1) = -turn(1, 0);
  return turn * a;
}

ExactTable graded(ExactTable a, Variable::Kind kind, NormKind norm, const Rational& h, bool shear) {
  if (kind == Variable::element) a.entries.back() *= shear ? 1 : h;
  if (kind == Variable::element || (shear && kind != Variable::matrix)) return a;
  const bool by_lines = kind == Variable::dissipative && norm != NormKind::l2;
  for (std::size_t i = 0; i < a.size; ++i) {
    if (!by_lines || norm == NormKind::linf) a(a.size - 1, i) *= h;
    if (!by_lines || norm == NormKind::l1) a(i, a.size - 1) *= shear ? Rational(1 / h) : h;
  }
  return a;
}

}  // namespace windermere
