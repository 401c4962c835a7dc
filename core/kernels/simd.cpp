#include "core/kernels/simd.hpp"

#include <algorithm>
#include <type_traits>

// Arrays of vectors need a size that is known when compiling; such ARM machines use NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/simd.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace windermere::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);
/// As many levels of a product as have their sums in registers.
constexpr std::size_t group_levels = lanes == 8 ? 8 : 5;

HWY_INLINE Vec load(const double* x) { return hn::LoadU(tag, x); }
HWY_INLINE Vec load(const float* x) { return hn::PromoteTo(tag, hn::LoadU(hn::Rebind<float, Tag>(), x)); }
HWY_INLINE void store(Vec value, double* x) { hn::StoreU(value, tag, x); }
HWY_INLINE Vec all(double x) { return hn::Set(tag, x); }

/// The whole number nearest to x/2^23.
HWY_INLINE Vec carry_of(Vec x) { return hn::Sub(hn::MulAdd(x, all(0x1p-23), all(0x1.8p52)), all(0x1.8p52)); }
HWY_INLINE Vec without(Vec carried, Vec x) { return hn::NegMulAdd(carried, all(0x1p23), x); }

void add_scaled(double* sum, double factor, const double* x, std::size_t length) {
  for (std::size_t i = 0; i < length; i += lanes)
    store(hn::Add(load(sum + i), hn::Mul(all(factor), load(x + i))), sum + i);
}

double largest(const double* x, std::size_t length) {
  Vec most = all(0);
  Vec poison = all(0);
  for (std::size_t i = 0; i < length; i += lanes) {
    const Vec next = load(x + i);
    most = hn::Max(most, hn::Abs(next));
    poison = hn::Or(poison, hn::Abs(hn::Sub(next, next)));
  }
  return hn::GetLane(hn::MaxOfLanes(tag, most)) + hn::GetLane(hn::SumOfLanes(tag, poison));
}

template <bool one_number>
HWY_INLINE void convolve(double* product, const double* a, const double* b, std::size_t planes,
                         std::size_t stride) {
  for (std::size_t i = 0; i < stride; i += lanes) {
    const auto limb = [&](std::size_t l)
                          HWY_ATTR { return one_number ? all(b[l]) : load(b + l * stride + i); };
    for (std::size_t level = 0; level < planes; ++level) {
      Vec sum = hn::Mul(load(a + i), limb(level));
      for (std::size_t l = 1; l <= level; ++l)
        sum = hn::MulAdd(load(a + l * stride + i), limb(level - l), sum);
      store(sum, product + level * stride + i);
    }
  }
}

void multiply(double* product, const double* a, const double* b, std::size_t planes, std::size_t stride) {
  convolve<false>(product, a, b, planes, stride);
}

void multiply_by_number(double* product, const double* a, const double* b, std::size_t planes,
                        std::size_t stride) {
  convolve<true>(product, a, b, planes, stride);
}

/// Calls the loop with the number of planes as a constant where that is small, so that it is unrolled.
template <std::size_t fixed = 10, class Loop>
HWY_INLINE double unrolled(std::size_t planes, const Loop& loop) {
  if constexpr (fixed < 3) {
    return loop(planes);
  } else {
    return planes == fixed ? loop(std::integral_constant<std::size_t, fixed>())
                           : unrolled<fixed - 1>(planes, loop);
  }
}

/// Balances `level(l, i, carry from below)` for l from `levels` − 1 down to 0, and writes the first `kept`.
template <class Count, class Level>
HWY_INLINE double balance(double* result, Count kept, std::size_t levels, std::size_t stride,
                          const Level& level) {
  Vec most = all(0);
  for (std::size_t i = 0; i < stride; i += lanes) {
    Vec carried = all(0);
#pragma GCC unroll 10
    for (std::size_t l = levels - 1; l > 0; --l) {
      const Vec sum = level(l, i, carried);
      carried = carry_of(sum);
      if (l < kept) store(without(carried, sum), result + l * stride + i);
    }
    const Vec top = level(0, i, carried);
    store(top, result + i);
    most = hn::Max(most, hn::Abs(top));
  }
  return hn::GetLane(hn::MaxOfLanes(tag, most));
}

double carry(double* result, std::size_t kept, const double* x, std::size_t planes, double factor,
             std::size_t stride) {
  return balance(result, kept, planes, stride, [=](std::size_t l, std::size_t i, Vec carried) HWY_ATTR {
    return hn::MulAdd(load(x + l * stride + i), all(factor), carried);
  });
}

double balanced_sum(double* sum, Term a, Term b, std::size_t planes, std::size_t stride) {
  const auto part = [=](const Term& term, std::size_t l, std::size_t i) HWY_ATTR {
    return l - term.drop < planes ? load(term.limbs + (l - term.drop) * stride + i) : all(0);
  };
  return balance(sum, planes, planes + 1, stride, [=](std::size_t l, std::size_t i, Vec carried) HWY_ATTR {
    return hn::Add(hn::MulAdd(part(a, l, i), all(a.factor), hn::Mul(part(b, l, i), all(b.factor))), carried);
  });
}

double balanced_product(double* product, const double* a, Operand b, double factor, std::size_t planes,
                        std::size_t stride) {
  const std::size_t step = b.advance ? 1 : 0;
  return unrolled(planes, [=](auto count) HWY_ATTR {
    return balance(
        product, count, count + 1, stride, [=](std::size_t l, std::size_t i, Vec carried) HWY_ATTR {
          Vec sum = all(0);
#pragma GCC unroll 10
          for (std::size_t k = 0; k < l; ++k)
            sum =
                hn::MulAdd(load(a + k * stride + i), load(b.limbs + (l - 1 - k) * b.stride + step * i), sum);
          return hn::MulAdd(sum, all(factor), carried);
        });
  });
}

void repeat(double* result, const double* x, std::size_t count, std::size_t times) {
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < times; k += lanes) store(all(x[i]), result + i * times + k);
  }
}

/// The levels first, …, first + count − 1 of the product, for two vectors of rows.
template <std::size_t count>
void add_levels(double* sums, const float* tile, const double* x, std::size_t columns, std::size_t limbs,
                std::size_t first) {
  // Where registers allow, a level has two sums, so that fewer additions wait for each other.
  constexpr std::size_t second = lanes == 8 && count <= 6 ? count : 0;
  Vec low[count + second];   // NOLINT(modernize-avoid-c-arrays): std::array drops the vector's attributes
  Vec high[count + second];  // NOLINT(modernize-avoid-c-arrays)
#pragma GCC unroll 16
  for (std::size_t g = 0; g < count + second; ++g) low[g] = high[g] = all(0);
  for (std::size_t column = 0; column < columns; ++column, tile += limbs * tile_rows, x += limbs) {
    for (std::size_t l = 0; l < first; ++l) {
      const Vec a = load(tile + l * tile_rows);
      const Vec b = load(tile + l * tile_rows + lanes);
#pragma GCC unroll 8
      for (std::size_t g = 0; g < count; ++g) {
        low[g] = hn::MulAdd(a, all(x[first + g - l]), low[g]);
        high[g] = hn::MulAdd(b, all(x[first + g - l]), high[g]);
      }
    }
#pragma GCC unroll 8
    for (std::size_t l = 0; l < count; ++l) {
      hwy::Prefetch(tile + l * tile_rows + read_ahead);
      const Vec a = load(tile + (first + l) * tile_rows);
      const Vec b = load(tile + (first + l) * tile_rows + lanes);
#pragma GCC unroll 8
      for (std::size_t g = l; g < count; ++g) {
        const std::size_t sum = g + l % 2 * second;
        low[sum] = hn::MulAdd(a, all(x[g - l]), low[sum]);
        high[sum] = hn::MulAdd(b, all(x[g - l]), high[sum]);
      }
    }
  }
  const auto flush = [](Vec sum, double* level) HWY_ATTR {
    const Vec carried = carry_of(sum);
    store(hn::Add(load(level), without(carried, sum)), level);
    store(hn::Add(load(level - tile_rows), carried), level - tile_rows);
  };
#pragma GCC unroll 8
  for (std::size_t g = 0; g < count; ++g) {
    flush(second > 0 ? hn::Add(low[g], low[g + second]) : low[g], sums + (first + g) * tile_rows);
    flush(second > 0 ? hn::Add(high[g], high[g + second]) : high[g], sums + (first + g) * tile_rows + lanes);
  }
}

template <std::size_t most = group_levels, class... Arguments>
HWY_INLINE void add_some_levels(std::size_t count, Arguments... arguments) {
  if (count == most) {
    add_levels<most>(arguments...);
  } else if constexpr (most > 1) {
    add_some_levels<most - 1>(count, arguments...);
  }
}

void tile_product(double* sums, const float* tile, const double* x, std::size_t columns, std::size_t limbs) {
  // A double holds 512 products of two limbs exactly, and a level takes up to `limbs` from each column.
  const std::size_t run = 511 / limbs;
  for (std::size_t column = 0; column < columns; column += run) {
    for (std::size_t row = 0; row < tile_rows; row += 2 * lanes) {
      for (std::size_t first = 0; first < limbs; first += group_levels) {
        add_some_levels(std::min(group_levels, limbs - first), sums + row,
                        tile + column * limbs * tile_rows + row, x + column * limbs,
                        std::min(run, columns - column), limbs, first);
      }
    }
  }
}

void plain_tile_product(double* sums, const double* tile, const double* x, std::size_t columns) {
  // No fused multiply-add, which not every instruction set has.
  for (std::size_t row = 0; row < tile_rows; row += 2 * lanes) {
    Vec low = all(0);
    Vec high = all(0);
    for (std::size_t column = 0; column < columns; ++column) {
      low = hn::Add(low, hn::Mul(load(tile + column * tile_rows + row), all(x[column])));
      high = hn::Add(high, hn::Mul(load(tile + column * tile_rows + row + lanes), all(x[column])));
    }
    store(low, sums + row);
    store(high, sums + row + lanes);
  }
}

}  // namespace windermere::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace windermere::simd {

HWY_EXPORT(add_scaled);
HWY_EXPORT(largest);
HWY_EXPORT(multiply);
HWY_EXPORT(multiply_by_number);
HWY_EXPORT(carry);
HWY_EXPORT(balanced_sum);
HWY_EXPORT(balanced_product);
HWY_EXPORT(repeat);
HWY_EXPORT(tile_product);
HWY_EXPORT(plain_tile_product);

void add_scaled(double* sum, double factor, const double* x, std::size_t length) {
  HWY_DYNAMIC_DISPATCH(add_scaled)(sum, factor, x, length);
}

double largest(const double* x, std::size_t length) { return HWY_DYNAMIC_DISPATCH(largest)(x, length); }

void multiply(double* product, const double* a, const double* b, std::size_t planes, std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(multiply)(product, a, b, planes, stride);
}

void multiply_by_number(double* product, const double* a, const double* b, std::size_t planes,
                        std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(multiply_by_number)(product, a, b, planes, stride);
}

double carry(double* result, std::size_t kept, const double* x, std::size_t planes, double factor,
             std::size_t stride) {
  return HWY_DYNAMIC_DISPATCH(carry)(result, kept, x, planes, factor, stride);
}

double balanced_sum(double* sum, Term a, Term b, std::size_t planes, std::size_t stride) {
  return HWY_DYNAMIC_DISPATCH(balanced_sum)(sum, a, b, planes, stride);
}

double balanced_product(double* product, const double* a, Operand b, double factor, std::size_t planes,
                        std::size_t stride) {
  return HWY_DYNAMIC_DISPATCH(balanced_product)(product, a, b, factor, planes, stride);
}

void repeat(double* result, const double* x, std::size_t count, std::size_t times) {
  HWY_DYNAMIC_DISPATCH(repeat)(result, x, count, times);
}

void tile_product(double* sums, const float* tile, const double* x, std::size_t columns, std::size_t limbs) {
  HWY_DYNAMIC_DISPATCH(tile_product)(sums, tile, x, columns, limbs);
}

void plain_tile_product(double* sums, const double* tile, const double* x, std::size_t columns) {
  HWY_DYNAMIC_DISPATCH(plain_tile_product)(sums, tile, x, columns);
}

}  // namespace windermere::simd
#endif
