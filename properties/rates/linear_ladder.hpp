#pragma once

#include "core/stepping/simulation.hpp"

namespace windermere {

/// Whether a `LinearLadder` applies: there is no F, the model is not a mesh, and the scheme has a V.
bool has_exact_flow(const Setting& setting, const Problem& problem);

/// The errors of a problem without F. Powers are taken by squaring, so a rung costs about τ^(-1/2).
class LinearLadder {
 public:
  LinearLadder(Setting setting, Problem problem)
      : setting_(std::move(setting)), problem_(std::move(problem)) {}

  /// Throws if τ does not divide t_max.
  [[nodiscard]] long steps(const Expr& tau) const;
  /// Says so if u0 and v0 disagree on the boundary.
  [[nodiscard]] std::vector<std::string> notes() const;
  [[nodiscard]] Rung rung(const Expr& tau, ErrorAt at, const Goal& goal) const;

 private:
  [[nodiscard]] State initial() const;
  /// Without the modes of a kinked v0 that leave no trace at the time t.
  [[nodiscard]] Vector surviving(const Vector& v0, const Scalar& t) const;
  /// The bulk error after n steps, and its gradient on a model that has one.
  [[nodiscard]] Reals errors(const State& start, const Scalar& tau, long n) const;
  [[nodiscard]] Reals largest_by_marching(const State& start, const Scalar& tau, long steps) const;
  /// The steps at which an error has a local maximum that may be the largest.
  [[nodiscard]] std::vector<long> peaks(const Expr& tau, long steps) const;
  [[nodiscard]] Reals norms(const State& error) const;

  Setting setting_;
  Problem problem_;
};

}  // namespace windermere
