#include "discrete/mesh/mesh_model.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>

#include "core/language/calculus.hpp"
#include "core/operators/evaluator.hpp"
#include "core/support/files.hpp"
#include "discrete/models.hpp"

namespace windermere {
namespace {

constexpr long setup_bits = 124;  // twice those of double

/// sup s e^(−s) over 0 ≤ s ≤ most.
Real peak_up_to(const Real& most) {
  const Real s = min(most, 1);
  return s * exp(-s);
}

double coefficient(const Expr& formula, const char* name, bool may_vanish, bool may_be_negative) {
  const Real value = constant_value(formula).ball();
  if (may_vanish && value.contains_zero()) return 0;
  if (!may_be_negative && !value.is_positive())
    formula->place.fail(fmt::format("{} must {}", name, may_vanish ? "not be negative" : "be positive"));
  if (!(std::abs(value.log2_magnitude()) < 99))
    formula->place.fail(fmt::format("on a mesh, {} must lie between 1e-29 and 1e29 in size", name));
  return value.to_double();
}

std::shared_ptr<const Model> make_mesh_model(Coefficients given, const Expr& given_radius,
                                             const std::string& name,
                                             const std::function<RawMesh(double)>& mesh_of_radius) {
  const ContextScope scope(setup_bits);
  const double radius = coefficient(given_radius, "radius", false, false);
  const MeshCoefficients numbers{coefficient(given.bulk_diffusion, "bulk_diffusion", false, false),
                                 coefficient(given.surface_diffusion, "surface_diffusion", true, false),
                                 coefficient(given.surface_decay, "surface_decay", true, true),
                                 radius * coefficient(given.surface_drift, "surface_drift", true, true)};
  Triangulation mesh = triangulate(mesh_of_radius(radius), name);
  given.surface_drift = given.surface_drift * given_radius;
  return std::make_shared<MeshModel>(std::move(mesh), name, std::move(given), numbers);
}

}  // namespace

std::shared_ptr<const Model> make_gmsh_model(const std::filesystem::path& path,
                                             const Coefficients& coefficients) {
  return make_mesh_model(coefficients, make_number(1), path.string(), [&](double /*radius*/) {
    return parse_gmsh(read_bytes(path, limits::data_file_bytes), path.string());
  });
}

std::shared_ptr<const Model> make_ring_mesh_model(long rings, const Coefficients& coefficients,
                                                  const Expr& radius) {
  return make_mesh_model(coefficients, radius, fmt::format("the disk in {} rings", rings),
                         [rings](double size) { return ring_mesh(rings, size); });
}

std::vector<std::string> mesh_warnings(const Model& model) {
  const auto* mesh = capability<MeshModel>(model);
  return mesh != nullptr ? mesh->mesh().warnings : std::vector<std::string>();
}

MeshModel::MeshModel(Triangulation mesh, std::string name, Coefficients coefficients,
                     const MeshCoefficients& numbers)
    : mesh_(std::move(mesh)),
      name_(std::move(name)),
      coefficients_(std::move(coefficients)),
      numbers_(numbers),
      operators_(mesh_, numbers) {}

const MeshOperators& MeshModel::operators() const {
  static const std::string reason = "a mesh computes in double";
  lower_trust(Trust::double_only, reason);
  return operators_;
}

std::string MeshModel::description() const {
  return fmt::format("a mesh of {} nodes, {} of them on the boundary ({})", mesh_.points.size(),
                     dimension(Space::surface), std::filesystem::path(name_).filename().string());
}

std::size_t MeshModel::dimension(Space space) const {
  return space == Space::bulk ? mesh_.interior : mesh_.points.size() - mesh_.interior;
}

Vector MeshModel::from_coordinates(Space space, const Reals& coordinates) const {
  const Column& mass = operators().mass(space);
  Column values = Column::Zero(mass.size());
  Column radii = values;
  for (Eigen::Index i = 0; i < mass.size(); ++i) {
    const Real& value = coordinates.at(i);
    values(i) = value.to_double();
    if (!value.is_exact()) radii(i) = value.radius().to_double() * std::sqrt(mass(i));
  }
  return Vector::holding(operators_.rounded(space, std::move(values), radii.stableNorm()));
}

Vector MeshModel::scale(Space space, const Real& factor, const Vector& x) const {
  const auto& given = x.as<Nodal>();
  const double rounded = factor.to_double();
  if (!std::isfinite(rounded))
    throw InputError("a factor is beyond the range of double, in which meshes work");
  const double slip = abs(factor - Real(rounded)).upper().to_double();
  const double most = std::abs(rounded) + slip;
  return Vector::holding(
      operators().rounded(space, rounded * given.values, most * given.error + slip * given.norm,
                          most * given.roughness + slip * given.norm * operators_.generator(space).norm()));
}

Vector MeshModel::add(Space space, const Vector& x, const Vector& y) const {
  const auto& a = x.as<Nodal>();
  const auto& b = y.as<Nodal>();
  return Vector::holding(
      operators().rounded(space, a.values + b.values, a.error + b.error, a.roughness + b.roughness));
}

Real MeshModel::inner(Space space, const Vector& x, const Vector& y) const {
  const auto& a = x.as<Nodal>();
  const auto& b = y.as<Nodal>();
  const Column& mass = operators().mass(space);
  charge(static_cast<double>(mass.size()) / 50, "this expression");
  const double cosine = a.norm == 0 || b.norm == 0
                            ? 0
                            : (a.values * (1 / std::max(a.norm, DBL_MIN))).cwiseProduct(mass).dot(b.values);
  const double rounding = DBL_EPSILON * (2 + std::sqrt(static_cast<double>(mass.size())) / 2);
  return widened(Real(a.norm) * Real(cosine),
                 Real(a.error + rounding * a.norm) * Real(b.norm + b.error) + Real(a.norm) * Real(b.error));
}

Real MeshModel::norm(Space space, const Vector& x) const {
  const auto& a = x.as<Nodal>();
  const auto size = static_cast<double>(operators().mass(space).size());
  return widened(Real(a.norm), Real(a.error + DBL_EPSILON * (1 + std::sqrt(size) / 4) * a.norm));
}

Real MeshModel::max_norm(Space space, const Vector& x, long /*bits*/) const {
  const auto& a = x.as<Nodal>();
  return widened(Real(a.values.cwiseAbs().maxCoeff()),
                 Real(a.error / std::sqrt(operators().mass(space).minCoeff())));
}

Vector MeshModel::A0(const Vector& x) const {
  return Vector::holding(operators().generator_times(Space::bulk, x.as<Nodal>()));
}

Vector MeshModel::B(const Vector& y) const {
  return Vector::holding(operators().generator_times(Space::surface, y.as<Nodal>()));
}

Vector MeshModel::A0_inverse(const Vector& x) const {
  return Vector::holding(operators().A0_inverse(x.as<Nodal>()));
}

Vector MeshModel::D0(const Vector& y) const { return Vector::holding(operators().D0(y.as<Nodal>())); }

Vector MeshModel::T0(const Real& t, const Vector& x) const {
  return Vector::holding(operators().semigroup(Space::bulk, t, x.as<Nodal>()));
}

Vector MeshModel::S(const Real& t, const Vector& y) const {
  return Vector::holding(operators().semigroup(Space::surface, t, y.as<Nodal>()));
}

Vector MeshModel::W(const Real& t, const Vector& y) const {
  return Vector::holding(operators().W(t, y.as<Nodal>()));
}

std::optional<Vector> MeshModel::function_of_generator(const Leaf& leaf, const Vector& x) const {
  std::optional<Nodal> image = operators().function_of(*leaf.f, leaf.from, leaf.t(), x.as<Nodal>());
  return image ? std::optional(Vector::holding(std::move(*image))) : std::nullopt;
}

Real MeshModel::constant(Constant which, const Real& t_max) const {
  const Generator& bulk = operators().generator(Space::bulk);
  switch (which) {
    case Constant::M_T: return 1;
    case Constant::M_S: return max(1, exp(-constant_value(coefficients_.surface_decay).ball() * t_max));
    case Constant::N_T: return peak_up_to(t_max * Real(bulk.norm()));
    case Constant::N_S: return surface_smoothing(t_max);
  }
  unreachable();
}

/// With drift, B is not normal. Its numerical range has |Im| ≤ |speed| √p at Re = −diffusion p − decay, and
/// the norm of a function of B is at most 1 + √2 times its maximum there (Crouzeix and Palencia).
Real MeshModel::surface_smoothing(const Real& t_max) const {
  const Generator& surface = operators_.generator(Space::surface);
  const Real growth = constant(Constant::M_S, t_max);
  const Real decay = constant_value(coefficients_.surface_decay).ball();
  Real real_part = max(peak_up_to(t_max * Real(std::max(0.0, -surface.low))), -decay * t_max * growth);
  if (numbers_.speed == 0) return real_part;
  Real plain = t_max * Real(surface.norm()) * growth;
  if (numbers_.surface_diffusion == 0) return plain;
  const Real imaginary_part =
      Real(std::abs(numbers_.speed)) * sqrt(t_max / (2 * exp(Real(1)) * Real(numbers_.surface_diffusion)));
  return min(plain, (1 + sqrt(Real(2))) * (real_part + growth * imaginary_part));
}

Reals MeshModel::eigenvalues_around(const Real& lambda) const {
  const MeshSpectrum& spectrum = operators().spectrum();
  charge(20 * static_cast<double>(mesh_.interior), "an eigenvalue of this mesh");
  return spectrum.around(lambda.to_double());
}

/// B kills the constants unless it has a decay. A negative one meets another eigenvalue only by chance.
bool MeshModel::surface_invertible() const { return numbers_.decay != 0; }

bool MeshModel::bounded_analytic() const {
  return numbers_.decay > 0 ||
         (numbers_.decay == 0 && (numbers_.surface_diffusion > 0 || numbers_.speed == 0));
}

double MeshModel::stiffness() const {
  return std::max(operators_.generator(Space::bulk).norm(), operators_.generator(Space::surface).norm());
}

}  // namespace windermere
