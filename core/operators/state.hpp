#pragma once

#include "core/numbers/matrix.hpp"
#include "windermere/model.hpp"

namespace windermere {

/// An element of E × F. A bulk or surface vector is one whose other part is zero.
struct State {
  Vector bulk;
  Vector surface;

  static State in(Space space, Vector x) {
    return space == Space::bulk ? State{std::move(x), {}} : State{{}, std::move(x)};
  }
  [[nodiscard]] const Vector& part(Space space) const { return space == Space::bulk ? bulk : surface; }
  [[nodiscard]] bool is_zero() const { return bulk.is_zero() && surface.is_zero(); }
};

State scale(const Model& model, const Real& factor, const State& z);
State add(const Model& model, const State& a, const State& b);
State subtract(const Model& model, const State& a, const State& b);
/// Of the parts in one space.
Real inner(const Model& model, Space space, const State& a, const State& b);
/// ‖x‖ + ‖y‖.
Real norm(const Model& model, const State& z);
/// The inner products of the parts in one space.
Matrix gram_matrix(const Model& model, Space space, const std::vector<State>& states);

}  // namespace windermere
