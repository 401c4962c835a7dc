#pragma once

// Functions of w in (0, 1] as sums of powers and logarithms, with a proven remainder. For a function of the
// eigenvalue λ ≥ Λ, w = Λ/λ.

#include <cmath>
#include <optional>

#include "core/symbols/symbol.hpp"

namespace windermere {

/// w^power log(1/w)^logs Σ terms_p w^p.
struct Strand {
  Scalar power;
  long logs = 0;
  Complexes terms;
};

/// The bound size · w^order.
struct Majorant {
  Real size;
  double order = HUGE_VAL;

  void operator+=(const Majorant& other);
};
Majorant operator*(const Majorant& a, const Majorant& b);

struct Asymptotic {
  /// No two have a like term, and none begins or ends with an exact zero.
  std::vector<Strand> strands;
  Majorant remainder;

  static Asymptotic term(const Complex& coefficient, const Scalar& power = 0);

  void add(Strand strand);
  [[nodiscard]] bool is_zero() const { return strands.empty() && remainder.size.is_zero(); }
  [[nodiscard]] Majorant majorant() const;
  /// Without the remainder.
  [[nodiscard]] Complex value(const Real& w) const;
  /// The function of v, where w = factor · v and the factor is at most 1.
  [[nodiscard]] Asymptotic rescaled(const Real& factor) const;
  /// The real or the imaginary part.
  [[nodiscard]] Asymptotic part(bool imaginary) const;

  /// Takes away the term that is the largest as w → 0. There must be one.
  Strand take_leading();
  /// Takes as zero the leading terms up to this power whose coefficients cancel, and lowers the trust if any
  /// do.
  void drop_cancelled(double last_power);
  /// Moves the last terms into the remainder, as far as they lie this many bits below the whole.
  void trim(double bits);
};

Asymptotic operator+(Asymptotic a, const Asymptotic& b);
Asymptotic operator*(const Asymptotic& a, const Asymptotic& b);
Asymptotic operator*(const Complex& factor, const Asymptotic& a);

/// A function grows faster than any power, or has no expansion of this form.
class NoExpansion : public std::runtime_error {
 public:
  explicit NoExpansion(bool is_unbounded)
      : std::runtime_error("this function of an operator has no expansion in powers at high eigenvalues"),
        unbounded(is_unbounded) {}
  bool unbounded;
};

/// F(c + u) for a function from `Symbol::power` on, and a small u.
Asymptotic composed(Symbol::Kind kind, const Scalar& index, const Complex& c, const Asymptotic& u,
                    double bits);

/// The expansion of f(−λ) for λ ≥ `from`, to so many bits. Nothing if it converges slowly there.
std::optional<Asymptotic> expansion_from(const Symbol& f, const Real& from, double bits);
/// About the least Λ ≥ `least` from which f(−λ) has one. Exponentials have then died out beside their values
/// at `least`, or if not `relative` beside 1.
Real expansion_start(const Symbol& f, const Real& least, bool relative = true);

}  // namespace windermere
