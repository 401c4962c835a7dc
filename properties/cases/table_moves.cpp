#include <algorithm>
#include <cmath>

#include "properties/cases/generator.hpp"

namespace windermere {
namespace {

constexpr long shift_bits = 3;

/// Every step of a shrinking lowers it.
std::size_t length_of(const ExactTable& a) {
  std::size_t bits = 0;
  for (const Rational& x : a.entries) {
    if (x != 0)
      bits +=
          2 * (mpz_sizeinbase(x.get_num_mpz_t(), 2) + mpz_sizeinbase(x.get_den_mpz_t(), 2)) + (x < 0 ? 1 : 0);
  }
  return bits;
}

/// To whole multiples of the unit.
ExactTable on_lattice(ExactTable a, const Rational& unit) {
  for (Rational& x : a.entries) x = mpz_class(Rational(x / unit + Rational(sgn(x), 2))) * unit;
  return a;
}

std::vector<ExactTable> simpler_tables(const ExactTable& a, Variable::Kind kind) {
  if (a.largest() == 0) return {};
  const auto octaves = static_cast<long>(std::floor(log2_of(a.largest())));
  std::vector<ExactTable> tables{Rational(0) * a};
  for (long shift = octaves; shift != 0; shift /= 2) tables.push_back(power_of_two(-shift) * a);
  for (const long bits : {0, 1, 2, 4, 8, 16}) {
    tables.push_back(on_lattice(a, power_of_two(octaves - bits)));
    for (Rational& x : tables.emplace_back(a).entries) x = rounded(x, bits + 1);
  }
  for (const Rational& factor : {Rational(-1), Rational(2), Rational(1, 2), Rational(1 / a.largest())})
    tables.push_back(factor * a);
  const bool mirrored = kind == Variable::symmetric || kind == Variable::negative || kind == Variable::skew;
  for (std::size_t i = 0; i < a.entries.size() && a.size <= largest_drawn_dimension; ++i) {
    const Rational& x = a.entries[i];
    if (x == 0 || (mirrored && i % a.size < i / a.size)) continue;
    for (const Rational& value : {Rational(0), Rational(sgn(x)), rounded(x, 1), rounded(x, 3),
                                  Rational(x / 2), Rational(2 * x), Rational(-x)}) {
      ExactTable& changed = tables.emplace_back(a);
      changed.entries[i] = value;
      if (mirrored) changed(i % a.size, i / a.size) = kind == Variable::skew ? Rational(-value) : value;
    }
  }
  return tables;
}

}  // namespace

std::vector<Case> cases_with_simpler_tables(const CaseSpace& space, const Case& given) {
  std::vector<Case> cases;
  const std::vector<std::size_t> drawn = space.drawn();
  const std::size_t size = drawn_space(space, given).dimension;
  // Half of the coordinates, and then each one.
  for (std::size_t first = size > 3 ? 0 : 1; first <= size && size > 1; ++first) {
    Case& smaller = cases.emplace_back(given);
    for (const std::size_t i : drawn) {
      ExactTable& a = smaller.data[i].table;
      do a = a.without(first == 0 ? a.size - 1 : size - first);
      while (first == 0 && a.size > size / 2);
    }
  }
  for (const std::size_t i : drawn) {
    const ExactTable& a = given.data[i].table;
    const Variable::Kind kind = space.variables[i].kind;
    for (const ExactTable& wanted : simpler_tables(a, kind)) {
      if (length_of(wanted) >= length_of(a)) continue;
      Case changed = given;
      changed.data[i].table = made_of_kind(wanted, kind, space.norm, shift_bits);
      if (length_of(changed.data[i].table) < length_of(a) && std::ranges::find(cases, changed) == cases.end())
        cases.push_back(std::move(changed));
    }
  }
  return cases;
}

}  // namespace windermere
