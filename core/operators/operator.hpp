#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/language/expression.hpp"
#include "core/language/generator_functions.hpp"
#include "core/operators/state.hpp"

namespace windermere {

/// A map between spaces of finite dimension, in orthonormal bases.
struct DenseMap {
  std::vector<Vector> from;
  std::vector<Vector> to;
  Matrix matrix;
};

/// What a model offers: a function of the generator of one space, or a map.
struct Leaf {
  enum Kind { function, Am, D0, L, W, dn, dense };

  Kind kind = function;
  Space from = Space::bulk;
  Space to = Space::bulk;
  const GeneratorFunction* f = nullptr;
  std::optional<Scalar> time;                        ///< t > 0, of f(tG) and W(t); none for a power of G
  std::shared_ptr<const GeneratorFunction> general;  ///< keeps an f that is not in the table
  std::shared_ptr<const DenseMap> map;

  /// f(tG), where f has this name in the table and G is A0 or B.
  static Leaf of(std::string_view f, Space space, std::optional<Scalar> t = std::nullopt) {
    return {function, space, space, find_generator_function(f), std::move(t)};
  }
  /// The real or the imaginary part of f(G).
  static Leaf of(const Symbol& f, Space space, bool imaginary = false);
  static Leaf projection(Space space) { return of("z^0", space); }
  static Leaf generator(Space space) { return of("z^1", space); }
  static Leaf A0_inverse() { return of("z^-1", Space::bulk); }
  static Leaf semigroup(Space space, const Scalar& t) { return of("exp", space, t); }
  static Leaf maximal_operator() { return {Am}; }
  static Leaf extension() { return {D0, Space::surface, Space::bulk}; }
  static Leaf trace() { return {L, Space::bulk, Space::surface}; }
  static Leaf normal_derivative() { return {dn, Space::bulk, Space::surface}; }
  static Leaf convolution(const Scalar& t) { return {W, Space::surface, Space::bulk, nullptr, t}; }

  [[nodiscard]] bool is(std::string_view name) const { return f != nullptr && f->name == name; }
  [[nodiscard]] Real t() const { return time ? time->ball() : 1; }
};

/// A linear map on E × F, as a tree of leaves. Each leaf reads and writes only its own parts: D0 takes
/// (x, y) to (D0 y, 0). So a block matrix is the sum of its entries.
class Operator {
 public:
  /// The last three act through the matrix of their operand, on each subspace that it keeps.
  enum Kind { identity, single, scaled, sum, product, power, surface_inverse, surface_function, adjoint };

  /// Zero, the empty sum.
  Operator() : Operator(sum) {}
  /// `place` is blamed if a vector is outside the operator's domain.
  Operator(Leaf leaf, Place place = {});  // NOLINT(google-explicit-constructor)
  explicit Operator(Kind kind, std::vector<Operator> parts = {}, Scalar number = 0, Place place = {},
                    Leaf leaf = {});

  [[nodiscard]] Kind kind() const { return data_->kind; }
  /// Of a `single`; or the f of a `surface_function`; or the space that the operand of an `adjoint` reads.
  [[nodiscard]] const Leaf& leaf() const { return data_->leaf; }
  /// The factor or the exponent.
  [[nodiscard]] const Scalar& number() const { return data_->number; }
  /// The terms of a sum; the two factors of a product, of which the last acts first; or the one operand.
  [[nodiscard]] const std::vector<Operator>& parts() const { return data_->parts; }
  [[nodiscard]] const Place& place() const { return data_->place; }
  [[nodiscard]] bool is_zero() const { return kind() == sum && parts().empty(); }
  /// Whether it holds a function that is not in the table.
  [[nodiscard]] bool is_general() const { return data_->general; }

  /// The tree with each `single` replaced.
  [[nodiscard]] Operator with_leaves(const std::function<Operator(const Operator&)>& replace) const;

 private:
  struct Data {
    Kind kind;
    std::vector<Operator> parts;
    Scalar number;
    Place place;
    Leaf leaf;
    bool general;
  };
  std::shared_ptr<const Data> data_;
};

Operator operator+(const Operator& a, const Operator& b);
Operator operator-(const Operator& a, const Operator& b);
Operator operator*(const Operator& a, const Operator& b);
Operator operator*(const Scalar& factor, const Operator& a);
/// Whether it is an operator on the surface, or a product of powers of A0.
bool has_plain_inverse(const Operator& op, Side side);
/// A negative exponent needs a plain inverse.
Operator power(const Operator& base, long exponent, Side side, const Place& place);
/// The operator on the vectors of one space, and zero on those of the other.
Operator restricted(const Operator& op, Space space);

/// Whether it is zero on the other space, by its form.
bool reads_only(const Operator& op, Space space);

/// The f for which the operator acts as f(A0) on the bulk, or as f(B) on the surface; nothing if its form
/// shows none.
std::optional<Symbol> symbol_of(const Operator& op, Space space);

/// In the inner products of the model. `place` is blamed if there is none.
Operator adjoint_of(const Model& model, const Operator& op, const Place& place);

struct ComplexOperator {
  Operator re;
  Operator im;
};
std::optional<Symbol> symbol_of(const ComplexOperator& op, Space space);
ComplexOperator operator_of(const Symbol& f, Space space, const Place& place);

/// The spaces of a side; the surface for multiples of I.
std::vector<Space> spaces_of(Side side);

State apply(const Model& model, const Operator& op, const State& z);

/// The matrix of an operator in an orthonormal basis of a subspace that it keeps.
Matrix matrix_in_basis(const Model& model, const Operator& op, Space space, const std::vector<Vector>& basis);

/// Cheaper routes to the norm of a function of A0, which do not enclose it.
struct NormShortcuts {
  /// The peaks of a function with more are looked for on a grid.
  std::size_t most_exact_monomials = SIZE_MAX;
  /// So far above its first eigenvalue, an infinite spectrum counts as dense.
  double sparse_octaves = HUGE_VAL;
};

/// The norm of an operator on the bulk, the surface or pairs; `Real::unknown()` if it is unbounded.
Real operator_norm(const Model& model, const ComplexOperator& op, Side domain,
                   const NormShortcuts& shortcuts = {});
inline Real operator_norm(const Model& model, const Operator& op, Side domain) {
  return operator_norm(model, {op, {}}, domain, {});
}

}  // namespace windermere
