#pragma once

#include <vector>

#include "core/kernels/block.hpp"

namespace windermere {

/// Matrices of one shape, laid out for fast products.
class PackedTable {
 public:
  PackedTable() = default;
  /// Each block is one matrix, stored by rows.
  PackedTable(const std::vector<Block>& matrices, std::size_t rows, std::size_t columns);
  /// The matrices of several tables of one shape.
  explicit PackedTable(std::vector<PackedTable> parts);
  PackedTable(const Matrix& matrix, Arithmetic arithmetic);

  /// x holds equally many vectors for each matrix, one after another; so does the result.
  [[nodiscard]] Block operator*(const Block& x) const;

 private:
  struct Packed {
    long exponent = 0;
    std::vector<float> limbs;   ///< [tile][column][limb][row]; a float holds a limb exactly
    std::vector<double> plain;  ///< [tile][column][row]
  };

  [[nodiscard]] Packed pack(const Block& matrix) const;
  [[nodiscard]] Block product(const Packed& matrix, const Block& x, std::size_t first,
                              std::size_t count) const;

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<Packed> matrices_;
};

}  // namespace windermere
