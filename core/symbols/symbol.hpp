#pragma once

#include <memory>
#include <vector>

#include "core/numbers/matrix_functions.hpp"

namespace windermere {

/// A scalar function f(z) as a tree, which stands for the operator f(G).
///
///     const Symbol z = Symbol::variable();
///     const Symbol euler = pow(Complex{1} - Complex{tau} * z, -k);  // (I − τG)^−k
class Symbol {
 public:
  enum Kind { constant, identity, sum, product, power, exponential, logarithm, sine, cosine, phi_function };

  Symbol(Complex value = {});  // NOLINT(google-explicit-constructor)
  static Symbol variable() { return {identity, {}, 0}; }
  /// A function of a constant becomes one.
  static Symbol outer(Kind kind, const Symbol& argument, const Scalar& index = 0);

  [[nodiscard]] Kind kind() const { return data_->kind; }
  [[nodiscard]] const std::vector<Symbol>& parts() const { return data_->parts; }
  /// Of a constant.
  [[nodiscard]] const Complex& number() const { return data_->number; }
  /// The exponent of a power, or the k of φ_k.
  [[nodiscard]] const Scalar& index() const { return data_->index; }
  [[nodiscard]] bool is_zero() const { return kind() == constant && number().is_zero(); }
  /// Whether all its constants are real.
  [[nodiscard]] bool is_real() const { return data_->real; }
  [[nodiscard]] bool is_same(const Symbol& other) const { return data_ == other.data_; }

  /// Throws `std::domain_error` where there certainly is none, and is not finite where that is in doubt.
  /// `sizes` gets log2 of the size of each part that is no constant, innermost first; −∞ around zero.
  [[nodiscard]] Complex value(const Complex& z, std::vector<double>* sizes = nullptr) const;
  /// The same, which is finite or throws.
  [[nodiscard]] Complex value_at_eigenvalue(const Complex& z) const;
  [[nodiscard]] ComplexMatrix value(const ComplexMatrix& z) const;
  /// The first `count` Taylor coefficients of f(z(h)), from those of z(h). They are not finite at a
  /// singularity.
  [[nodiscard]] Complexes taylor(const Complexes& z, std::size_t count) const;

  /// f(inner(z)).
  [[nodiscard]] Symbol after(const Symbol& inner) const;
  /// The function with the conjugate values on the real axis.
  [[nodiscard]] Symbol conjugated() const;

  friend Symbol operator+(const Symbol& a, const Symbol& b);
  friend Symbol operator*(const Symbol& a, const Symbol& b);

 private:
  struct Data {
    Kind kind;
    std::vector<Symbol> parts;
    Complex number;
    Scalar index;
    bool real;
  };
  Symbol(Kind kind, std::vector<Symbol> parts, Scalar index);
  [[nodiscard]] Symbol with_leaves(const std::function<Symbol(const Symbol&)>& replace) const;

  std::shared_ptr<const Data> data_;
};

Symbol operator+(const Symbol& a, const Symbol& b);
Symbol operator*(const Symbol& a, const Symbol& b);
inline Symbol operator-(const Symbol& a, const Symbol& b) { return a + Symbol(Complex{-1}) * b; }
inline Symbol pow(const Symbol& base, const Scalar& exponent) {
  return Symbol::outer(Symbol::power, base, exponent);
}
/// φ_0 is the exponential.
inline Symbol phi(long k, const Symbol& z) {
  return Symbol::outer(k == 0 ? Symbol::exponential : Symbol::phi_function, z, k);
}

/// The first `count` Taylor coefficients at c of a function from `power` on.
Complexes outer_coefficients(Symbol::Kind kind, const Scalar& index, const Complex& c, std::size_t count);

}  // namespace windermere
