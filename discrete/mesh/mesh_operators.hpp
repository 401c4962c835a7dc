#pragma once

#include "discrete/mesh/generator.hpp"
#include "discrete/mesh/spectrum.hpp"
#include "discrete/mesh/triangulation.hpp"
#include "windermere/model.hpp"

namespace windermere {

/// Linear elements with lumped masses, on a mesh and on its boundary polygon.
struct Elements {
  explicit Elements(const Triangulation& mesh);

  Sparse stiffness;  ///< ∫ ∇φ_i·∇φ_j, over all nodes
  Column mass;       ///< ∫ φ_i, at the interior nodes
  Sparse surface_stiffness;
  Sparse surface_transport;  ///< ∫ φ_i ∂φ_j/∂s, which is skew-symmetric
  Column surface_mass;
};

/// Gershgorin's bound of the spectral radius of M⁻¹ A, where A is symmetric or skew-symmetric.
double spectral_radius_bound(const Sparse& a, const Column& mass);

/// Am = bulk_diffusion Δ and B = surface_diffusion ∂²/∂s² + speed ∂/∂s − decay.
struct MeshCoefficients {
  double bulk_diffusion = 1;
  double surface_diffusion = 1;
  double decay = 0;
  double speed = 0;
};

/// Values at the nodes of one space, with estimates of the error e that rounding has left in them.
struct Nodal {
  Column values;
  double norm = 0;
  double error = 0;  ///< ‖e‖
  double roughness = 0;  ///< ‖A0 e‖ or ‖B e‖, which is far below ‖A0‖ ‖e‖ after a smoothing operator
  bool careful = true;  ///< whether a solve with these values is corrected; the time stepper saves that
};

/// The operators of the mesh model in double. Each passes on the errors of its argument by its own norm, and
/// adds its rounding: a sparse product or solve with G acts like a change of ε ‖G‖ in G.
class MeshOperators {
 public:
  MeshOperators(const Triangulation& mesh, const MeshCoefficients& coefficients);

  [[nodiscard]] const Elements& elements() const { return elements_; }
  [[nodiscard]] const Column& mass(Space space) const;
  [[nodiscard]] const Generator& generator(Space space) const {
    return space == Space::bulk ? bulk_ : surface_;
  }
  [[nodiscard]] const MeshSpectrum& spectrum() const { return spectrum_; }
  [[nodiscard]] const Real& norm_of_D0() const { return norm_of_D0_; }

  /// Values that have just been rounded, and had these errors before. Throws if they overflow.
  [[nodiscard]] Nodal rounded(Space space, Column values, double error = 0,
                              double roughness = INFINITY) const;

  [[nodiscard]] Nodal generator_times(Space space, const Nodal& x) const;
  [[nodiscard]] Nodal A0_inverse(const Nodal& x) const;
  [[nodiscard]] Nodal D0(const Nodal& y) const;
  [[nodiscard]] Nodal semigroup(Space space, const Real& t, const Nodal& x) const;
  [[nodiscard]] Nodal W(const Real& t, const Nodal& y) const;
  /// Nothing where the general routes are sound: for A0 at long times, and for most functions under drift.
  [[nodiscard]] std::optional<Nodal> function_of(const GeneratorFunction& f, Space space, const Real& t,
                                                 const Nodal& x) const;

 private:
  [[nodiscard]] Nodal solve(const Column& load, double load_error, const Column& boundary,
                            bool careful) const;
  [[nodiscard]] Real largest_extension() const;

  Elements elements_;
  double diffusion_;
  Sparse stiffness_;  ///< K = −M A0
  Sparse load_;       ///< K D0, which is sparse
  ColumnMap solve_;   ///< K⁻¹
  MeshSpectrum spectrum_;
  Generator bulk_;
  Generator surface_;
  Generator coupled_;     ///< [[A0, −A0 D0], [0, B]], the generator of the flow
  Generator integrated_;  ///< [[B, I], [0, 0]]
  Real norm_of_D0_;
  double solve_work_;
};

}  // namespace windermere
