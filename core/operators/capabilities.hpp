#pragma once

// What a model can offer beyond the Model interface. Each is optional, and has a general fall-back.

#include <optional>
#include <string>
#include <vector>

#include "core/language/formula.hpp"
#include "core/numbers/matrix.hpp"

namespace windermere {

template <class Capability>
const Capability* capability(const Model& model) {
  return dynamic_cast<const Capability*>(&model);
}

/// Thrown by a model for A0 x, where x is not in the domain of A0.
class NotInDomain : public InputError {
 public:
  using InputError::InputError;
};

/// One member of the families from which test vectors are mixed.
struct Sample {
  enum Shape {
    harmonic,       ///< a surface mode, or its harmonic extension
    eigenfunction,  ///< of A0
    polynomial,     ///< neither harmonic nor zero on the boundary
  };
  Shape shape = harmonic;
  long angular = 0;  ///< the angular mode, edge, vertex or component, from 0; taken modulo their number
  long radial = 1;
  bool sine = false;

  auto operator<=>(const Sample& other) const = default;
};

/// A model with coordinates.
class Geometry {
 public:
  virtual ~Geometry() = default;
  [[nodiscard]] virtual Chart chart(Space space) const = 0;
  /// Every part of the formula that has no coordinate is a constant node.
  [[nodiscard]] virtual Vector from_formula(Space space, const Expr& formula) const = 0;
  /// An expression of the language.
  [[nodiscard]] virtual std::string sample_text(Space space, const Sample& sample) const = 0;
};

/// A model that is exact in space.
class Continuum {
 public:
  virtual ~Continuum() = default;
  /// The k-th eigenfunction of A0, of norm 1, in one angular mode or on one edge.
  [[nodiscard]] virtual Vector eigenfunction(long family, long k) const = 0;
  [[nodiscard]] virtual Real gradient_norm(const Vector& x) const = 0;
};

/// A self-adjoint A0, so that ‖f(A0)‖ is the supremum of |f| on the spectrum.
class SelfAdjointBulk {
 public:
  virtual ~SelfAdjointBulk() = default;
  /// Eigenvalues of −A0: those in the ball, and the nearest below and above it, where there are such.
  [[nodiscard]] virtual Reals eigenvalues_around(const Real& lambda) const = 0;
};

/// A surface that splits into the planes spanned by cos mθ and sin mθ, on which all operators act as
/// complex numbers do.
class AngularModes {
 public:
  virtual ~AngularModes() = default;
  /// An orthonormal basis of mode m.
  [[nodiscard]] virtual std::vector<Vector> mode_basis(long m) const = 0;
  /// Orthonormal bases of subspaces that B keeps, and that together hold y.
  [[nodiscard]] virtual std::vector<std::vector<Vector>> invariant_bases(const Vector& y) const = 0;
  /// A mode from which on T0(t), and S(t) if it is smoothing, are negligible.
  [[nodiscard]] virtual long settled_mode(double t) const = 0;
  /// y with the formulas that have no series of their own projected on the modes up to this one.
  [[nodiscard]] virtual Vector with_formulas_up_to(long last_mode, const Vector& y) const = 0;
  /// Whether the formula of y jumps along the surface; with `in_slope_too`, also whether its slope does.
  [[nodiscard]] virtual bool jumps(const Vector& y, bool in_slope_too) const = 0;
  [[nodiscard]] virtual bool surface_is_smoothing() const = 0;
  /// The angle by which S(1) turns the surface.
  [[nodiscard]] virtual double drift() const = 0;
};

/// Facts that would be slow or impossible to find from the operators alone.
class KnownFacts {
 public:
  virtual ~KnownFacts() = default;
  [[nodiscard]] virtual Real norm_of_D0() const = 0;
  [[nodiscard]] virtual bool surface_invertible() const = 0;
  [[nodiscard]] virtual bool bounded_analytic() const = 0;
};

/// A large model in double, on which powers are repeated products.
class SparseModel {
 public:
  virtual ~SparseModel() = default;
  /// An upper bound of ‖A0‖ and ‖B‖.
  [[nodiscard]] virtual double stiffness() const = 0;
};

/// The vector of a formula, and the text of a sample, on any model.
Vector vector_from_formula(const Model& model, Space space, const Expr& formula);
std::string sample_text(const Model& model, Space space, const Sample& sample);
Chart chart_of(const Model& model, Space space);

/// For a finite-dimensional space.
std::vector<Vector> orthonormal_basis(const Model& model, Space space);
/// Orthonormal bases of subspaces that every surface operator keeps, and that together hold y.
std::vector<std::vector<Vector>> surface_bases(const Model& model, const Vector& y);

}  // namespace windermere
