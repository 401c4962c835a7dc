#include <algorithm>

#include "core/support/context.hpp"
#include "core/symbols/supremum.hpp"

namespace windermere {
namespace {

constexpr std::size_t compared_terms = 10;

/// The value at z, and about the largest change within the radius, or that of the imaginary part.
std::pair<Real, Real> value_and_change(const Symbol& f, const Complex& z, const Real& radius,
                                       bool imaginary) {
  const Complexes c = f.taylor({z, Complex{radius}}, compared_terms);
  Real change;
  for (std::size_t n = 1; n < c.size(); ++n) change += imaginary ? abs(c[n].im) : abs(c[n]);
  return {c.empty() ? Real(0) : abs(c[0]), change};
}

}  // namespace

bool is_sharp_near(const Symbol& f, const Complex& z, const Real& radius) {
  if (std::ranges::any_of(f.parts(), [&](const Symbol& part) { return is_sharp_near(part, z, radius); }))
    return true;
  if (f.kind() < Symbol::power || (f.kind() == Symbol::power && f.index().integer().value_or(-1) >= 0))
    return false;
  charge(static_cast<double>(compared_terms), "the norm of this operator");
  const bool singular = f.kind() == Symbol::power || f.kind() == Symbol::logarithm;
  const bool exponential = f.kind() == Symbol::exponential || f.kind() == Symbol::phi_function;
  const auto [value, change] = value_and_change(f.parts()[0], z, radius, exponential);
  // By Rouché's theorem, an argument that changes by less than its size has no zero in the disk.
  return !((singular ? value : Real(1)) - change).is_positive();
}

}  // namespace windermere
