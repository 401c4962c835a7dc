#include "core/kernels/table.hpp"

#include <algorithm>
#include <iterator>

#include "core/kernels/draft.hpp"
#include "core/kernels/simd.hpp"

namespace windermere {
namespace {

using simd::tile_rows;

/// The length of a vector without its trailing zeros, which cost nothing.
std::size_t used_columns(const double* x, std::size_t columns, std::size_t planes) {
  std::size_t end = columns * planes;
  while (end > 0 && x[end - 1] == 0) --end;
  return (end + planes - 1) / planes;
}

}  // namespace

PackedTable::PackedTable(const std::vector<Block>& matrices, std::size_t rows, std::size_t columns)
    : rows_(rows), columns_(columns) {
  for (const Block& matrix : matrices) matrices_.push_back(pack(matrix));
}

PackedTable::PackedTable(std::vector<PackedTable> parts)
    : rows_(parts.at(0).rows_), columns_(parts[0].columns_) {
  for (PackedTable& part : parts)
    std::move(part.matrices_.begin(), part.matrices_.end(), std::back_inserter(matrices_));
}

PackedTable::PackedTable(const Matrix& matrix, Arithmetic arithmetic)
    : PackedTable({Block(matrix.entries(), arithmetic)}, matrix.rows(), matrix.columns()) {}

PackedTable::Packed PackedTable::pack(const Block& matrix) const {
  Packed packed{.exponent = matrix.exponent()};
  if (matrix.is_zero()) return packed;
  const std::size_t planes = matrix.arithmetic().planes();
  const auto fill = [&]<class Number>(std::vector<Number>& tiles) {
    tiles.resize((rows_ + tile_rows - 1) / tile_rows * tile_rows * columns_ * planes + simd::read_ahead);
    for (std::size_t row = 0; row < rows_; ++row) {
      Number* start = tiles.data() + row / tile_rows * tile_rows * columns_ * planes + row % tile_rows;
      for (std::size_t l = 0; l < planes; ++l) {
        const double* entries = matrix.plane(l) + row * columns_;
        for (std::size_t column = 0; column < columns_; ++column)
          start[(column * planes + l) * tile_rows] = static_cast<Number>(entries[column]);
      }
    }
  };
  matrix.arithmetic().is_double() ? fill(packed.plain) : fill(packed.limbs);
  return packed;
}

Block PackedTable::product(const Packed& matrix, const Block& x, std::size_t first, std::size_t count) const {
  if (matrix.limbs.empty() && matrix.plain.empty()) return {};
  const std::size_t planes = x.arithmetic().planes();
  const bool plain = x.arithmetic().is_double();
  std::vector<double> vectors(count * columns_ * planes);
  for (std::size_t l = 0; l < planes; ++l) {
    const double* entries = x.plane(l) + first * columns_;
    for (std::size_t i = 0; i < count * columns_; ++i) vectors[i * planes + l] = entries[i];
  }
  const std::size_t levels = plain ? 1 : planes + 1;
  Draft result(count * rows_, x.arithmetic(), levels, matrix.exponent + x.exponent() + limb_bits);
  std::vector<double> sums(levels * tile_rows);
  for (std::size_t row = 0; row < rows_; row += tile_rows) {
    for (std::size_t v = 0; v < count; ++v) {
      const double* vector = &vectors[v * columns_ * planes];
      const std::size_t used = used_columns(vector, columns_, planes);
      std::fill(sums.begin(), sums.end(), 0.0);
      if (plain) {
        simd::plain_tile_product(sums.data(), &matrix.plain[row * columns_], vector, used);
      } else {
        simd::tile_product(&sums[tile_rows], &matrix.limbs[row * columns_ * planes], vector, used, planes);
      }
      for (std::size_t s = 0; s < levels; ++s)
        std::copy_n(&sums[s * tile_rows], std::min(tile_rows, rows_ - row),
                    result.level(s) + v * rows_ + row);
    }
  }
  return std::move(result).finish();
}

Block PackedTable::operator*(const Block& x) const {
  if (x.is_zero()) return {};
  const std::size_t count = x.size() / (matrices_.size() * columns_);
  if (count * matrices_.size() * columns_ != x.size()) throw std::logic_error("a table that does not fit");
  std::vector<Block> parts;
  parts.reserve(matrices_.size());
  for (std::size_t i = 0; i < matrices_.size(); ++i)
    parts.push_back(product(matrices_[i], x, i * count, count));
  return parts.size() == 1 ? parts[0] : joined(parts, count * rows_);
}

}  // namespace windermere
