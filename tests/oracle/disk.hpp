#pragma once

// The linear operators of the disk, in the eigenfunctions of A0 and B.
//
// On the angular mode m, a surface function is Re(y e^(imθ)) for a number y. A bulk function is
// Re(e^(imθ) Σ g_k d_k φ_k), where Σ d_k φ_k is the expansion of (r/R)^m. So D0 y has g_k = y, a function f
// of A0 multiplies g_k by f(eigenvalue), and the trace is the limit of g_k.

#include <functional>
#include <map>
#include <set>
#include <utility>

#include "tests/oracle/spectral_rule.hpp"

namespace oracle {

/// The eigenvalues of A0, at the points of a rule, and of B on one angular mode.
struct Mode {
  int m = 0;
  Array a0;
  Complex b;
};

/// [[bulk, coupling], [0, surface]] on one mode. An empty part is absent, and `surface` has one entry.
/// A vector (x, y) is the last column, so that applying an operator is a product of blocks too.
struct Block {
  Array bulk, coupling, surface;
};

/// An operator or a vector.
struct Linear {
  std::function<Block(const Mode&)> on;
  std::set<int> modes;  ///< of a vector; none for an operator
};

using ScalarFunction = std::function<Complex(const Complex&)>;

/// Σ c r^p e^(imθ), by (p, m), with real values.
using Polynomial = std::map<std::pair<int, int>, Complex>;

/// φ1(z) = (e^z − 1)/z.
Complex phi1(const Complex& z);

Linear operator+(const Linear& a, const Linear& b);
Linear operator*(const Linear& a, const Linear& b);
Linear operator*(const Complex& factor, const Linear& a);
Linear power(const Linear& a, long exponent);
/// f(X), for an X without a coupling, such as t A0 or μ I − B.
Linear function_of(const ScalarFunction& f, const Linear& x);

Linear identity();
Linear bulk_generator();
Linear surface_generator();
Linear harmonic_extension();
/// W(t) = ∫₀ᵗ T0(t − s) D0 S(s) ds.
Linear convolution(const Real& t);
Linear trace_of(const Linear& x);
Linear bulk_part(const Linear& z);
Linear surface_part(const Linear& z);

/// The rules of all modes, each made at its first use.
class Rules {
 public:
  explicit Rules(int digits) : digits_(digits) {}
  const SpectralRule& of(int m) { return rules_.try_emplace(m, m, digits_).first->second; }
  [[nodiscard]] Real tolerance() const { return pow(Real(10), -digits_); }

 private:
  int digits_;
  std::map<int, SpectralRule> rules_;
};

/// Am = bulk_diffusion Δ and B = surface_diffusion Δ_Γ + surface_drift ∂θ − surface_decay.
struct Disk {
  Rules& rules;
  Real radius = 1;
  Real bulk_diffusion = 1;
  Real surface_diffusion = 1;
  Real surface_decay = 0;
  Real surface_drift = 0;

  /// The formula must be a polynomial in x and y.
  [[nodiscard]] Linear bulk(const Polynomial& formula) const;
  [[nodiscard]] Linear surface(const Polynomial& formula) const;
  /// Of norm 1, with cos mθ, or with sin |m|θ for a negative m. It falls towards the boundary where that is
  /// positive.
  [[nodiscard]] Linear eigenfunction(int m, int k) const;

  /// Of a vector, the sum of its two L² norms. Of a function of A0 that peaks at a low eigenvalue, its norm.
  [[nodiscard]] Real norm(const Linear& z) const;

 private:
  [[nodiscard]] Mode mode(int m, const std::vector<Real>& zeros) const;
  [[nodiscard]] Real norm_of_function(const Linear& f) const;
};

}  // namespace oracle
