#include "core/kernels/draft.hpp"

#include <algorithm>
#include <cmath>

#include "core/kernels/simd.hpp"

namespace windermere {
namespace {

constexpr long largest_exponent = 1L << 40;

/// Not initialised, and aligned to a cache line.
std::shared_ptr<double> allocate(std::size_t count) {
  constexpr std::size_t line = 64;
  std::size_t bytes = count * sizeof(double) + line;
  const std::shared_ptr<void> owner(::operator new(bytes), [](void* memory) { ::operator delete(memory); });
  void* start = owner.get();
  return {owner, static_cast<double*>(std::align(line, count * sizeof(double), start, bytes))};
}

}  // namespace

Draft::Draft(std::size_t size, Arithmetic arithmetic, std::size_t levels, long exponent)
    : size_(size),
      stride_(Block::padded(size)),
      arithmetic_(arithmetic),
      headroom_(arithmetic.is_double() ? 0 : 2),
      levels_(arithmetic.is_double() ? 1 : levels),
      exponent_(arithmetic.is_double() ? 0 : exponent),
      data_(allocate((headroom_ + levels_) * stride_)) {
  std::fill_n(data_.get(), (headroom_ + levels_) * stride_, 0.0);
}

void Draft::add(const Block& x, double sign) {
  if (x.size() != size_ || x.arithmetic() != arithmetic_) throw std::logic_error("blocks that do not fit");
  const long gap = exponent_ - x.exponent();
  const long drop = (gap + limb_bits - 1) / limb_bits;
  const auto first = static_cast<std::size_t>(drop);
  if (first >= levels_) return;
  simd::add_scaled(level(first), std::ldexp(sign, static_cast<int>(drop * limb_bits - gap)), x.plane(0),
                   std::min(levels_ - first, arithmetic_.planes()) * stride_);
}

Block Draft::block_at(std::shared_ptr<const double> data, long exponent) const {
  if (exponent > largest_exponent) throw NotFinite(0);
  if (exponent < -largest_exponent) return {};
  Block block;
  block.data_ = std::move(data);
  block.size_ = size_;
  block.exponent_ = exponent;
  block.arithmetic_ = arithmetic_;
  return block;
}

Block Draft::finish_as_is() && { return block_at({data_, level(0)}, exponent_); }

Block Draft::finish() && {
  if (arithmetic_.is_double()) return block_at(data_, 0);
  const std::size_t planes = headroom_ + levels_;
  double* raw = data_.get();
  simd::carry(raw, planes, raw, planes, 1, stride_);
  for (std::size_t top = 0; top < planes; ++top) {
    const double most = simd::largest(raw + top * stride_, stride_);
    if (most == 0) continue;
    // The limbs below add at most a little over 1/2 to the top one, which must stay within 2^22.
    const int shift = std::max(0, limb_bits - 2 - std::ilogb(most));
    const std::size_t limbs = arithmetic_.planes();
    const std::size_t used = std::min(planes - top, limbs + 1);
    const std::shared_ptr<double> result = allocate(limbs * stride_);
    simd::carry(result.get(), limbs, raw + top * stride_, used, std::ldexp(1.0, shift), stride_);
    if (used < limbs) std::fill_n(result.get() + used * stride_, (limbs - used) * stride_, 0.0);
    const long levels_up = static_cast<long>(headroom_) - static_cast<long>(top);
    return block_at(result, exponent_ + limb_bits * levels_up - shift);
  }
  return {};
}

}  // namespace windermere
