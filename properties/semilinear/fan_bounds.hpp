#pragma once

#include "properties/semilinear/fan_sum.hpp"

namespace windermere {

/// The constants of the lemmas. One that is infinite, or too costly to find, is `Real::unknown()`.
struct ProofConstants {
  explicit ProofConstants(const Setting& setting);

  Real M_T;
  Real M_S;
  Real N_T;
  Real N_S;  ///< unknown too for other schemes than `lie`, which `stability-log` does not cover
  Real d;    ///< ‖D0‖
  Real a;    ///< ‖A0⁻¹‖
};

/// What the lemmas say of the terms that one step adds, applied to that step's own vectors.
class FanBounds {
 public:
  FanBounds(const Grid& grid, const ProofConstants& constants, Real tau);

  /// `local-error` and Lemma 6 for the first two defects, and the size of the third.
  [[nodiscard]] Real local(const FanStep& step) const;
  /// δ1_j by Lemma 3, δ2_j by Lemma 7, and δ3_j by Lemma 1, with ‖A0 T0(jτ)‖ ≤ N_T/(jτ).
  [[nodiscard]] std::array<Real, 3> deltas(const FanStep& step, long j) const;
  /// The parts of these that have the factor 1/j or log j, and so sum to a logarithm.
  [[nodiscard]] std::array<Real, 3> logarithmic(const FanStep& step, long j) const;
  /// τ split(τ)^j (G − F(u)), by Lemma 1 in the form without a logarithm.
  [[nodiscard]] Real feedback(const FanStep& step, long j) const;
  /// ‖G − F(u)‖ + ‖B (G2 − F2(u))‖, which (A1) and (A2) bound by a multiple of the error.
  [[nodiscard]] Real mismatch(const FanStep& step) const;

 private:
  /// ‖x‖, ‖y‖, ‖By‖ and ‖B²y‖.
  struct Sizes {
    Real x;
    Real y;
    Real By;
    Real BBy;
  };

  [[nodiscard]] Sizes sizes(const Fields& z) const;
  [[nodiscard]] Real base(const Sizes& z) const;
  [[nodiscard]] Real stability(const Sizes& z, long j) const;

  const Grid& grid_;
  const ProofConstants& c_;
  Real tau_;
  Real coupling_;  ///< M_T M_S d
  BlockMap B_;
};

}  // namespace windermere
