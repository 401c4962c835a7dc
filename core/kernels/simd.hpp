#pragma once

// The inner loops, compiled for each instruction set and chosen at run time. Lengths and strides are
// multiples of 8. Limbs are whole numbers held in doubles, and plane l + 1 lies one stride after plane l.

#include <cstddef>

namespace windermere::simd {

constexpr std::size_t tile_rows = 16;
/// So many more entries must follow the last tile.
constexpr std::size_t read_ahead = 512;

/// sum += factor · x.
void add_scaled(double* sum, double factor, const double* x, std::size_t length);
/// The largest absolute value; NaN if an entry is not finite.
double largest(const double* x, std::size_t length);

/// Plane s of the product is Σ_{i+j=s} a_i b_j, for s < planes.
void multiply(double* product, const double* a, const double* b, std::size_t planes, std::size_t stride);
/// The same with one number b, whose limbs lie side by side.
void multiply_by_number(double* product, const double* a, const double* b, std::size_t planes,
                        std::size_t stride);

/// Balances the limbs of factor · x by carrying upwards, and writes the first `kept` of the `planes`.
/// The top plane keeps its carry. `result` may be x. Returns the size of the largest top limb.
double carry(double* result, std::size_t kept, const double* x, std::size_t planes, double factor,
             std::size_t stride);

/// factor · limbs, moved down by `drop` planes.
struct Term {
  const double* limbs;
  std::size_t drop;
  double factor;
};
/// Planes with their own stride, which `advance` along the other operand or else are one vector long.
struct Operand {
  const double* limbs;
  std::size_t stride;
  bool advance;
};
/// a + b, and 2^−23 factor · a b, with their carries in one pass. They return what `carry` does.
double balanced_sum(double* sum, Term a, Term b, std::size_t planes, std::size_t stride);
double balanced_product(double* product, const double* a, Operand b, double factor, std::size_t planes,
                        std::size_t stride);

/// Writes each of `count` entries `times` times, and up to one vector beyond.
void repeat(double* result, const double* x, std::size_t count, std::size_t times);

/// Adds tile · x to the planes 0 to `limbs` − 1 of `sums`, with carries into plane −1.
/// The tile is stored as [column][limb][row], x as [column][limb] and the sums as [plane][row].
void tile_product(double* sums, const float* tile, const double* x, std::size_t columns, std::size_t limbs);
/// sums = tile · x in plain double.
void plain_tile_product(double* sums, const double* tile, const double* x, std::size_t columns);

}  // namespace windermere::simd
