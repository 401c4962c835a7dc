#pragma once

#include "core/operators/capabilities.hpp"
#include "core/stepping/nodal_model.hpp"
#include "discrete/mesh/mesh_operators.hpp"

namespace windermere {

/// The paper's discretisation: E holds the interior nodes and F the boundary nodes.
class MeshModel final : public Model,
                        public Geometry,
                        public SelfAdjointBulk,
                        public KnownFacts,
                        public SparseModel,
                        public NodalModel {
 public:
  MeshModel(Triangulation mesh, std::string name, Coefficients coefficients, const MeshCoefficients& numbers);

  [[nodiscard]] std::string description() const override;
  [[nodiscard]] std::size_t dimension(Space space) const override;
  [[nodiscard]] Vector from_coordinates(Space space, const Reals& coordinates) const override;
  [[nodiscard]] Vector scale(Space space, const Real& factor, const Vector& x) const override;
  [[nodiscard]] Vector add(Space space, const Vector& x, const Vector& y) const override;
  [[nodiscard]] Real inner(Space space, const Vector& x, const Vector& y) const override;
  [[nodiscard]] Real norm(Space space, const Vector& x) const override;

  [[nodiscard]] Vector A0(const Vector& x) const override;
  [[nodiscard]] Vector A0_inverse(const Vector& x) const override;
  [[nodiscard]] Vector B(const Vector& y) const override;
  [[nodiscard]] Vector D0(const Vector& y) const override;
  [[nodiscard]] Vector T0(const Real& t, const Vector& x) const override;
  [[nodiscard]] Vector S(const Real& t, const Vector& y) const override;
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override;
  [[nodiscard]] Real constant(Constant which, const Real& t_max) const override;

  [[nodiscard]] Chart chart(Space /*space*/) const override { return Chart::plane(); }
  [[nodiscard]] Vector from_formula(Space space, const Expr& formula) const override;
  [[nodiscard]] std::string sample_text(Space space, const Sample& sample) const override;

  [[nodiscard]] Reals eigenvalues_around(const Real& lambda) const override;
  [[nodiscard]] Real norm_of_D0() const override { return operators().norm_of_D0(); }
  [[nodiscard]] bool surface_invertible() const override;
  [[nodiscard]] bool bounded_analytic() const override;
  [[nodiscard]] double stiffness() const override;

  [[nodiscard]] Values values_of(Space space, const Vector& x) const override;
  [[nodiscard]] Vector from_values(Space space, Values values) const override;
  [[nodiscard]] Values masses(Space space) const override;
  [[nodiscard]] Vector surface_phi1(const Real& t, const Vector& y) const override;
  [[nodiscard]] Values normal_derivative(const Values& u, const Values& v) const override;
  [[nodiscard]] double gradient_norm(Space space, const Values& u, const Values& v) const override;
  [[nodiscard]] double full_norm(const Values& u, const Values& v) const override;
  [[nodiscard]] std::vector<Point> node_positions() const override;
  [[nodiscard]] std::vector<Triangle> node_triangles() const override { return mesh_.triangles; }
  [[nodiscard]] std::vector<BoundarySide> boundary_sides() const override { return mesh_.sides; }
  [[nodiscard]] const Coefficients& coefficients() const override { return coefficients_; }

  [[nodiscard]] const std::vector<std::string>& warnings() const { return mesh_.warnings; }

 private:
  /// Records that the result is only good to double.
  [[nodiscard]] const MeshOperators& operators() const;
  [[nodiscard]] Real surface_smoothing(const Real& t_max) const;

  Triangulation mesh_;
  std::string name_;
  Coefficients coefficients_;
  MeshCoefficients numbers_;
  MeshOperators operators_;
};

}  // namespace windermere
