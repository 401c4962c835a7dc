#pragma once

#include <memory>

#include "core/stepping/grid.hpp"
#include "core/stepping/problem.hpp"

namespace windermere {

/// The solution grew past all bounds. The message gives the time and place.
class BlowUp : public InputError {
 public:
  using InputError::InputError;
};

/// A problem on a grid: its initial value, its F and its exact solution. Safe to share between threads.
///
/// A formula outside its domain throws `InputError` with the time and place.
class Dynamics {
 public:
  /// The problem's constants are folded already, at no less than the grid's precision.
  Dynamics(std::shared_ptr<const Grid> grid, const Problem& problem);
  Dynamics(const Dynamics&) = delete;
  Dynamics(Dynamics&& other) noexcept;
  Dynamics& operator=(const Dynamics&) = delete;
  ~Dynamics();

  [[nodiscard]] const Grid& grid() const { return *grid_; }
  [[nodiscard]] Fields initial() const;
  [[nodiscard]] bool has_exact() const;
  [[nodiscard]] Fields exact(const Scalar& t) const;
  /// (f1, f2) as the user wrote them.
  [[nodiscard]] Fields reaction(const Scalar& t, const Fields& z) const;
  /// The reaction, and the sources that make `exact` a solution.
  [[nodiscard]] Fields F(const Scalar& t, const Fields& z) const;
  /// The same, for a caller that has `exact(t)` at hand.
  [[nodiscard]] Fields F(const Scalar& t, const Fields& z, const Fields& exact) const;
  /// F(t, exact(t)), which needs no evaluation of the reaction.
  [[nodiscard]] Fields along_exact(const Scalar& t) const;
  /// Throws `BlowUp` if z is past all bounds.
  void require_bounded(const Scalar& t, const Fields& z) const;

 private:
  struct Parts;
  std::shared_ptr<const Grid> grid_;
  std::unique_ptr<const Parts> parts_;
};

}  // namespace windermere
