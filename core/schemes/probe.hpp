#pragma once

#include "core/stepping/grid.hpp"

namespace windermere {

/// A model of one mode, on which the algebra of a step shows without any error in space.
///
/// The surface is one number. The bulk is two: an interior value, and the trace. A0 acts on the trace as a
/// rate beyond all others, so that a function of A0 multiplies it by its value at −∞, as in a real model.
class ModeProbe final : public GridOperators {
 public:
  struct Numbers {
    Real A0;  ///< on the interior value
    Real B;
    Real D0;          ///< the interior value of D0 1
    Real wavenumber;  ///< dn(D0 1)
  };

  /// A `ContextScope` in which probes are built and used.
  static Context context();
  /// Numbers that are special to no scheme.
  static Numbers generic();

  explicit ModeProbe(Numbers numbers);

  [[nodiscard]] const Numbers& numbers() const { return numbers_; }
  [[nodiscard]] Fields state(const Real& interior, const Real& trace, const Real& surface) const;

  [[nodiscard]] std::size_t size(Space space) const override { return space == Space::bulk ? 2 : 1; }
  [[nodiscard]] BlockMap leaf(const Leaf& leaf) const override;
  [[nodiscard]] Block trace(const Fields& z) const override { return sliced(z.bulk, 1, 1); }
  [[nodiscard]] bool has_normal_derivative() const override { return true; }
  [[nodiscard]] Block normal_derivative(const Fields& z) const override;

 private:
  [[nodiscard]] Block block(const Reals& values) const { return {values, arithmetic()}; }

  Numbers numbers_;
};

}  // namespace windermere
