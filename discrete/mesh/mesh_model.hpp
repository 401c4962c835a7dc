#pragma once

#include "core/operators/capabilities.hpp"
#include "core/operators/model_data.hpp"
#include "core/stepping/grid.hpp"
#include "discrete/mesh/mesh_operators.hpp"

namespace windermere {

/// The paper's discretisation: E holds the interior nodes and F the boundary nodes.
class MeshModel final : public Model,
                        public Geometry,
                        public SelfAdjointBulk,
                        public KnownFacts,
                        public Discretised,
                        public SparseModel,
                        public DoublePrecision,
                        public OrthogonalCoordinates,
                        public OwnFunctions,
                        public PointValues,
                        public OwnGrids {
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
  [[nodiscard]] bool surface_unbounded() const override {
    return numbers_.surface_diffusion != 0 || numbers_.speed != 0;
  }
  [[nodiscard]] double stiffness() const override;

  [[nodiscard]] std::optional<Vector> function_of_generator(const Leaf& leaf, const Vector& x) const override;
  [[nodiscard]] Real max_norm(Space space, const Vector& x, long bits) const override;
  [[nodiscard]] Grids grids(const GridRequest& request) const override;

  [[nodiscard]] const Triangulation& mesh() const { return mesh_; }
  /// The drift is by the arc length.
  [[nodiscard]] const Coefficients& coefficients() const { return coefficients_; }
  /// Records that the result is only good to double.
  [[nodiscard]] const MeshOperators& operators() const;

 private:
  [[nodiscard]] Real surface_smoothing(const Real& t_max) const;

  Triangulation mesh_;
  std::string name_;
  Coefficients coefficients_;
  MeshCoefficients numbers_;
  MeshOperators operators_;
};

}  // namespace windermere
