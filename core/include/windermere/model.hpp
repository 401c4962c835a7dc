#pragma once

#include <any>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "windermere/real.hpp"

namespace windermere {

/// Bad input. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The bulk space E and the surface space F.
enum class Space { bulk, surface };

/// M_T = sup ‖T0(t)‖, M_S = sup ‖S(t)‖, N_T = sup ‖t A0 T0(t)‖, N_S = sup ‖t B S(t)‖, over [0, t_max].
enum class Constant { M_T, M_S, N_T, N_S };

/// An immutable element of E or F, in whatever form its model keeps it. Copies are cheap.
class Vector {
 public:
  /// The zero of any space. A model is never handed one, and may return one.
  Vector() = default;

  template <class Data>
  static Vector holding(Data data) {
    Vector result;
    result.data_ = std::make_shared<const std::any>(std::move(data));
    return result;
  }

  template <class Data>
  [[nodiscard]] const Data& as() const {
    return std::any_cast<const Data&>(*data_);
  }

  [[nodiscard]] bool is_zero() const { return data_ == nullptr; }

 private:
  std::shared_ptr<const std::any> data_;
};

/// The operators of u' = Am u, v' = B v, L u = v on real Hilbert spaces E and F.
///
/// Functions are called from several threads at once, and at changing precisions: compute with `Real` on
/// each call, and keep only exact data. examples/own-model has a complete implementation.
class Model {
 public:
  Model() = default;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  virtual ~Model() = default;

  [[nodiscard]] virtual std::string description() const = 0;

  /// The number of coordinates, or 0 for an infinite-dimensional space.
  [[nodiscard]] virtual std::size_t dimension(Space space) const = 0;
  [[nodiscard]] virtual Vector from_coordinates(Space space, const std::vector<Real>& coordinates) const = 0;

  [[nodiscard]] virtual Vector scale(Space space, const Real& factor, const Vector& x) const = 0;
  [[nodiscard]] virtual Vector add(Space space, const Vector& x, const Vector& y) const = 0;
  [[nodiscard]] virtual Real inner(Space space, const Vector& x, const Vector& y) const = 0;
  [[nodiscard]] virtual Real norm(Space space, const Vector& x) const;

  [[nodiscard]] virtual Vector A0(const Vector& x) const = 0;
  [[nodiscard]] virtual Vector A0_inverse(const Vector& x) const = 0;
  [[nodiscard]] virtual Vector B(const Vector& y) const = 0;
  [[nodiscard]] virtual Vector D0(const Vector& y) const = 0;
  /// The semigroups of A0 and B, for t > 0.
  [[nodiscard]] virtual Vector T0(const Real& t, const Vector& x) const = 0;
  [[nodiscard]] virtual Vector S(const Real& t, const Vector& y) const = 0;
  /// W(t) y = ∫₀ᵗ T0(t−s) D0 S(s) y ds, for t > 0.
  [[nodiscard]] virtual Vector W(const Real& t, const Vector& y) const = 0;

  /// Whether L and Am exist. Without them, the clauses that use them are not applicable.
  [[nodiscard]] virtual bool has_trace() const { return false; }
  [[nodiscard]] virtual Vector L(const Vector& x) const;
  [[nodiscard]] virtual Vector Am(const Vector& x) const;

  /// The constant or an upper bound of it; `Real::unknown()` if it is infinite.
  [[nodiscard]] virtual Real constant(Constant which, const Real& t_max) const = 0;
};

/// A model whose vectors are lists of coordinates, by default with the Euclidean inner product.
class CoordinateModel : public Model {
 public:
  using Coordinates = std::vector<Real>;

  [[nodiscard]] Vector from_coordinates(Space space, const Coordinates& coordinates) const override;
  [[nodiscard]] Vector scale(Space space, const Real& factor, const Vector& x) const override;
  [[nodiscard]] Vector add(Space space, const Vector& x, const Vector& y) const override;
  [[nodiscard]] Real inner(Space space, const Vector& x, const Vector& y) const override;
};

}  // namespace windermere
