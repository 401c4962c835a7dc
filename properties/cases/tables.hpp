#pragma once

// The exact matrices and vectors of the drawn space H.

#include <vector>

#include "properties/claims/statement.hpp"

namespace windermere {

/// A square matrix by rows, or a vector.
struct ExactTable {
  std::size_t size = 0;
  std::vector<Rational> entries;

  static ExactTable of(std::size_t size, const std::function<Rational(long row, long column)>& entry);
  static ExactTable identity(std::size_t size);

  Rational& operator()(std::size_t row, std::size_t column) { return entries[row * size + column]; }
  const Rational& operator()(std::size_t row, std::size_t column) const {
    return entries[row * size + column];
  }
  bool operator==(const ExactTable& other) const = default;

  [[nodiscard]] ExactTable transposed() const;
  [[nodiscard]] Rational largest() const;
  /// A vector is a column.
  [[nodiscard]] Matrix value() const;
  /// Without one coordinate, which keeps every kind.
  [[nodiscard]] ExactTable without(std::size_t coordinate) const;
};

ExactTable operator+(ExactTable a, const ExactTable& b);
ExactTable operator*(const Rational& factor, ExactTable a);
inline ExactTable operator-(const ExactTable& a, const ExactTable& b) { return a + Rational(-1) * b; }
/// Of square ones.
ExactTable operator*(const ExactTable& a, const ExactTable& b);

/// To so many leading bits.
Rational rounded(const Rational& x, long bits);

/// Decided exactly.
bool is_of_kind(const ExactTable& a, Variable::Kind kind, NormKind norm);
/// The table itself if it is of the kind. Else one that is: its symmetric or skew part, lowered by a multiple
/// of I or divided by a number, which lies within so many bits of the least that does.
ExactTable made_of_kind(ExactTable a, Variable::Kind kind, NormKind norm, long bits);

/// Classical matrices of every size, such as the shift, second differences and the Hilbert transform.
inline constexpr std::size_t pattern_count = 10;
ExactTable pattern_of(std::size_t pattern, std::size_t size, Variable::Kind kind, NormKind norm);

// Changes that keep the kind. A factor h lies in (0, 1].

/// A contraction nears I instead as the factor falls, and 0 as it rises.
ExactTable resized(const ExactTable& a, Variable::Kind kind, const Rational& factor);
/// Its first two coordinates turned by about the angle h, where the norm allows that.
ExactTable twisted(const ExactTable& a, Variable::Kind kind, NormKind norm, const Rational& h);
/// Its last coordinate made smaller: stiff, or with `shear` by a similarity, and so far from normal.
ExactTable graded(ExactTable a, Variable::Kind kind, NormKind norm, const Rational& h, bool shear);

class Dice;
/// For each variable that is drawn, in their order: plain, stiff, far from normal, nearly commuting, and of
/// very different sizes.
std::vector<ExactTable> draw_tables(Dice& dice, const std::vector<Variable::Kind>& kinds, NormKind norm);
inline constexpr std::size_t largest_drawn_dimension = 8;
inline constexpr std::size_t largest_dimension = 128;

}  // namespace windermere
