// Sums, products and rearrangements of blocks.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/kernels/block.hpp"
#include "core/kernels/draft.hpp"
#include "core/kernels/simd.hpp"

namespace windermere {
namespace {

Block combination(const Block& a, const Block& b, double sign) {
  Draft sum(a.size(), a.arithmetic(), a.arithmetic().planes() + 1, std::max(a.exponent(), b.exponent()));
  sum.add(a, 1);
  sum.add(b, sign);
  return std::move(sum).finish();
}

/// A draft whose planes `write(plane of x, plane of the draft)` fills.
template <class Write>
Draft plane_by_plane(const Block& x, std::size_t size, const Write& write) {
  Draft result(size, x.arithmetic(), x.arithmetic().planes(), x.exponent());
  for (std::size_t l = 0; l < x.arithmetic().planes(); ++l) write(x.plane(l), result.level(l));
  return result;
}

double sum_of(const double* x, std::size_t length) {
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + 4 <= length; i += 4)
    sums = {sums[0] + x[i], sums[1] + x[i + 1], sums[2] + x[i + 2], sums[3] + x[i + 3]};
  for (; i < length; ++i) sums[0] += x[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

Block operator-(const Block& x) {
  if (x.is_zero()) return {};
  Draft result(x.size(), x.arithmetic(), x.arithmetic().planes(), x.exponent());
  result.add(x, -1);
  return std::move(result).finish_as_is();
}

Block operator+(const Block& a, const Block& b) {
  return a.is_zero() ? b : b.is_zero() ? a : combination(a, b, 1);
}

Block operator-(const Block& a, const Block& b) {
  return a.is_zero() ? -b : b.is_zero() ? a : combination(a, b, -1);
}

Block operator*(const Block& a, const Block& b) {
  if (a.is_zero() || b.is_zero()) return {};
  if (a.size() != b.size() || a.arithmetic() != b.arithmetic())
    throw std::logic_error("blocks that do not fit");
  const std::size_t planes = a.arithmetic().planes();
  Draft product(a.size(), a.arithmetic(), planes, a.exponent() + b.exponent());
  simd::multiply(product.level(0), a.plane(0), b.plane(0), planes, a.stride());
  return std::move(product).finish();
}

Block operator*(const Real& factor, const Block& x) {
  if (x.is_zero()) return {};
  const Block number(Reals{factor}, x.arithmetic());
  if (number.is_zero()) return {};
  std::vector<double> limbs(x.arithmetic().planes());
  for (std::size_t l = 0; l < limbs.size(); ++l) limbs[l] = *number.plane(l);
  Draft product(x.size(), x.arithmetic(), limbs.size(), x.exponent() + number.exponent());
  simd::multiply_by_number(product.level(0), x.plane(0), limbs.data(), limbs.size(), x.stride());
  return std::move(product).finish();
}

Block ldexp(Block x, long exponent) {
  if (x.arithmetic().is_double()) return ldexp(Real(1), exponent) * x;
  x.exponent_ += exponent;
  return x;
}

Real total(const Block& x) { return run_sums(x, x.size())[0]; }

Real euclidean_norm(const Block& x) { return sqrt_nonnegative(total(x * x)).midpoint(); }

Block run_sums(const Block& x, std::size_t length) {
  if (x.is_zero()) return {};
  const std::size_t runs = x.size() / length;
  return plane_by_plane(x, runs,
                        [&](const double* from, double* to) {
                          for (std::size_t i = 0; i < runs; ++i) to[i] = sum_of(from + i * length, length);
                        })
      .finish();
}

Block repeated(const Block& x, std::size_t times) {
  if (x.is_zero()) return {};
  return plane_by_plane(x, x.size() * times,
                        [&](const double* from, double* to) {
                          for (std::size_t i = 0; i < x.size(); ++i)
                            std::fill_n(to + i * times, times, from[i]);
                        })
      .finish_as_is();
}

Block gathered(const Block& x, const Indices& indices) {
  if (x.is_zero()) return {};
  return plane_by_plane(x, indices.size(),
                        [&](const double* from, double* to) {
                          for (const std::uint32_t index : indices) *to++ = from[index];
                        })
      .finish_as_is();
}

Block sliced(const Block& x, std::size_t first, std::size_t count) {
  if (x.is_zero()) return {};
  return plane_by_plane(x, count,
                        [&](const double* from, double* to) { std::copy_n(from + first, count, to); })
      .finish();
}

Block joined(const std::vector<Block>& parts, std::size_t length) {
  const Block* largest = nullptr;
  for (const Block& part : parts) {
    if (!part.is_zero() && (largest == nullptr || part.exponent() > largest->exponent())) largest = &part;
  }
  if (largest == nullptr) return {};
  const Arithmetic arithmetic = largest->arithmetic();
  const std::size_t levels = arithmetic.is_double() ? 1 : arithmetic.planes() + 1;
  Draft whole(parts.size() * length, arithmetic, levels, largest->exponent());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].is_zero()) continue;
    Draft aligned(length, arithmetic, levels, largest->exponent());
    aligned.add(parts[i], 1);
    for (std::size_t s = 0; s < levels; ++s)
      std::copy_n(aligned.level(s), length, whole.level(s) + i * length);
  }
  return std::move(whole).finish();
}

Indices transposition(std::size_t rows, std::size_t columns) {
  Indices indices;
  indices.reserve(rows * columns);
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t row = 0; row < rows; ++row)
      indices.push_back(static_cast<std::uint32_t>(row * columns + column));
  }
  return indices;
}

}  // namespace windermere
