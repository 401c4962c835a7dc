#include "properties/cases/dice.hpp"
#include "properties/cases/tables.hpp"

namespace windermere {
namespace {

constexpr long drawn_bits = 5;        // of a shift or a divisor
constexpr long widest_scale = 12;     // octaves
constexpr long closest_octaves = 12;  // of two matrices that nearly commute

class TableDrawer {
 public:
  TableDrawer(Dice& dice, NormKind norm) : dice_(dice), norm_(norm) {
    const std::size_t pick = dice.choice({5, 42, 28, 16, 9});
    size_ = pick < 4 ? pick + 1 : static_cast<std::size_t>(dice.between(5, largest_drawn_dimension));
    common_scale_ = scale();
  }

  ExactTable draw(Variable::Kind kind) {
    if (kind == Variable::element) return scale() * vector();
    const bool related = !earlier_.empty() && dice_.choice({70, 30}) == 1;
    const ExactTable a = made_of_kind(related ? relative(kind) : fresh(kind), kind, norm_, drawn_bits);
    earlier_.push_back(a);
    if (kind == Variable::contraction) return dice_.choice({75, 25}) == 0 ? a : resized(a, kind, scale());
    return (dice_.choice({1, 1}) == 0 ? common_scale_ : scale()) * a;
  }

 private:
  Rational scale() {
    const std::size_t pick = dice_.choice({40, 35, 25});
    return power_of_two(pick == 0   ? 0
                        : pick == 1 ? dice_.between(-3, 3)
                                    : dice_.between(-widest_scale, widest_scale));
  }

  Rational entry() {
    return dice_.choice({3, 1}) == 0 ? Rational(dice_.between(-3, 3)) : Rational(dice_.between(-24, 24)) / 8;
  }

  ExactTable vector() {
    if (dice_.choice({3, 1}) == 1)
      return pattern_of(dice_.between(0, pattern_count - 1), size_, Variable::element, norm_);
    ExactTable x{size_};
    for (std::size_t i = 0; i < size_; ++i) x.entries.push_back(entry());
    return x;
  }

  /// Dense, sparse, triangular, nilpotent, diagonal or of rank one.
  ExactTable plain() {
    const std::size_t shape = dice_.choice({40, 12, 14, 10, 10, 14});
    const ExactTable left = vector();
    const ExactTable right = dice_.choice({1, 1}) == 0 ? left : vector();
    return ExactTable::of(size_, [&](long i, long j) -> Rational {
      if (shape == 5) return left.entries[i] * right.entries[j];
      const bool kept = shape == 0 || (shape == 1 && dice_.choice({1, 1}) == 0) || (shape == 2 && j >= i) ||
                        (shape == 3 && j > i) || (shape == 4 && j == i);
      return kept ? entry() : Rational(0);
    });
  }

  ExactTable signed_permutation() {
    ExactTable a = ExactTable::identity(size_);
    for (std::size_t i = 0; i < size_; ++i) {
      const auto other =
          static_cast<std::size_t>(dice_.between(static_cast<long>(i), static_cast<long>(size_) - 1));
      const long sign = dice_.sign();
      for (std::size_t j = 0; j < size_; ++j) {
        std::swap(a(i, j), a(other, j));
        a(i, j) *= sign;
      }
    }
    return a;
  }

  ExactTable fresh(Variable::Kind kind) {
    if (kind == Variable::matrix && dice_.choice({3, 1}) == 1)
      return fresh(
          std::array{Variable::skew, Variable::symmetric, Variable::dissipative}.at(dice_.choice({2, 1, 1})));
    const std::size_t way = dice_.choice({45, 25, 18, 10, 2});
    if (way == 4) return Rational(0) * ExactTable::identity(size_);
    if (way == 3) return pattern_of(dice_.between(0, pattern_count - 1), size_, kind, norm_);
    if (kind == Variable::contraction && way == 1)
      return twisted(signed_permutation(), kind, norm_,
                     dice_.between(0, 3) * power_of_two(-dice_.between(1, closest_octaves)));
    ExactTable a = plain();
    // The boundary of the kind, where bounds are tight: singular, or nearly skew.
    const bool round = kind == Variable::negative || (kind == Variable::dissipative && norm_ == NormKind::l2);
    if (round && (way > 0 || kind == Variable::negative)) a = Rational(-1) * (a * a.transposed());
    if (round && way > 0 && kind == Variable::dissipative) {
      const ExactTable turn = plain();
      a = (dice_.choice({1, 2}) == 0 ? Rational(0) : scale()) * a + turn - turn.transposed();
    }
    a = made_of_kind(a, kind, norm_, drawn_bits);
    if (way != 2) return a;
    const Rational h = power_of_two(-dice_.between(1, widest_scale));
    return graded(a, kind, norm_, h, kind == Variable::matrix && dice_.choice({1, 1}) == 0);
  }

  /// One that commutes with an earlier matrix, or nearly does.
  ExactTable relative(Variable::Kind kind) {
    const ExactTable other = earlier_[dice_.between(0, std::ssize(earlier_) - 1)];
    const std::size_t way = dice_.choice({30, 30, 15, 25});
    ExactTable a = way == 1   ? Rational(dice_.sign()) * (other * other) + entry() * other
                   : way == 2 ? other.transposed()
                              : other;
    a = made_of_kind(a, kind, norm_, drawn_bits);
    const Rational h = power_of_two(-dice_.between(1, closest_octaves));
    if (way == 3) return twisted(a, kind, norm_, h);
    return dice_.choice({2, 3}) == 0 ? a : a + h * (fresh(kind) - a);
  }

  Dice& dice_;
  NormKind norm_;
  std::size_t size_ = 0;
  Rational common_scale_;
  std::vector<ExactTable> earlier_;
};

}  // namespace

std::vector<ExactTable> draw_tables(Dice& dice, const std::vector<Variable::Kind>& kinds, NormKind norm) {
  TableDrawer drawer(dice, norm);
  std::vector<ExactTable> tables;
  tables.reserve(kinds.size());
  for (const Variable::Kind kind : kinds) tables.push_back(drawer.draw(kind));
  return tables;
}

}  // namespace windermere
