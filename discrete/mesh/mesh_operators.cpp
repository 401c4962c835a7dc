#include "discrete/mesh/mesh_operators.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double underflow = 1e-290;  // the error of values that double flushes to zero
constexpr double short_time =
    0.0625;  // of the slowest mode; above it, the terms of φ2 cancel by under 9 bits
constexpr double rounding_in_correction = 1e-6;  // the part of an error that a correction leaves

ColumnMap required(ColumnMap solve) {
  if (!solve) throw InputError("the stiffness matrix of this mesh is singular in double");
  return solve;
}

Sparse identity(Eigen::Index size) {
  Sparse matrix(size, size);
  matrix.setIdentity();
  return matrix;
}

Generator surface_generator(const Elements& elements, const MeshCoefficients& c) {
  const Column& mass = elements.surface_mass;
  const Sparse form = c.speed * elements.surface_transport - c.surface_diffusion * elements.surface_stiffness;
  return {Sparse(mass.cwiseInverse().asDiagonal() * form) - c.decay * identity(mass.size()),
          -c.decay - c.surface_diffusion * spectral_radius_bound(elements.surface_stiffness, mass),
          -c.decay,
          std::abs(c.speed) * spectral_radius_bound(elements.surface_transport, mass),
          false,
          true};
}

/// The first part of e^(tG) (0, y).
Column upper_right(const Generator& generator, double t, const Column& y) {
  Column start = Column::Zero(generator.matrix.rows());
  start.tail(y.size()) = y;
  return generator.exponential_times(t, start).head(start.size() - y.size());
}

/// A time in double, and how far off that is.
std::pair<double, double> time_in_double(const Real& t) {
  const double time = std::max(t.to_double(), underflow);
  if (!(time < 1 / underflow)) throw InputError("a time is beyond the range of double, in which meshes work");
  return {time, abs(t - Real(time)).upper().to_double()};
}

}  // namespace

MeshOperators::MeshOperators(const Triangulation& mesh, const MeshCoefficients& coefficients)
    : elements_(mesh),
      diffusion_(coefficients.bulk_diffusion),
      stiffness_(coefficients.bulk_diffusion *
                 elements_.stiffness.topLeftCorner(elements_.mass.size(), elements_.mass.size())),
      load_(-coefficients.bulk_diffusion *
            elements_.stiffness.topRightCorner(elements_.mass.size(), elements_.surface_mass.size())),
      solve_(required(factorise(stiffness_))),
      spectrum_(stiffness_, elements_.mass, solve_, spectral_radius_bound(stiffness_, elements_.mass)),
      bulk_{(-elements_.mass).cwiseInverse().asDiagonal() * stiffness_,
            -spectral_radius_bound(stiffness_, elements_.mass), -spectrum_.lowest().lower().to_double()},
      surface_(surface_generator(elements_, coefficients)),
      coupled_(coupled(bulk_, elements_.mass.cwiseInverse().asDiagonal() * load_, surface_)),
      integrated_(coupled(surface_, identity(surface_.matrix.rows()),
                          {Sparse(surface_.matrix.rows(), surface_.matrix.rows())})),
      solve_work_(static_cast<double>(mesh.interior) * std::log2(static_cast<double>(mesh.interior)) / 12) {
  if (!(bulk_.high < 0))
    throw InputError("this mesh is too unevenly graded for double: A0 is singular in it");
  norm_of_D0_ = largest_extension();
}

/// ‖D0‖² is the largest eigenvalue of D0* D0.
Real MeshOperators::largest_extension() const {
  const Column weights = elements_.surface_mass.cwiseSqrt().cwiseInverse();
  Real square = largest_eigenvalue(weights.size(), [&](const Column& y) {
    const Column image = elements_.mass.cwiseProduct(solve_(load_ * weights.cwiseProduct(y)));
    return Column(weights.cwiseProduct(load_.transpose() * solve_(image)));
  });
  square.widen(square * Real(2 * DBL_EPSILON * bulk_.norm() / bulk_.high));
  return sqrt_nonnegative(square);
}

const Column& MeshOperators::mass(Space space) const {
  return space == Space::bulk ? elements_.mass : elements_.surface_mass;
}

Nodal MeshOperators::rounded(Space space, Column values, double error, double roughness) const {
  charge(static_cast<double>(values.size()) / 20, "this expression");
  double norm = std::sqrt(values.cwiseAbs2().dot(mass(space)));
  if (!(norm > 1e-100 && norm < 1e100)) norm = values.cwiseProduct(mass(space).cwiseSqrt()).stableNorm();
  if (!std::isfinite(norm + error) || !values.allFinite())
    throw InputError("a vector grows beyond the range of double, in which meshes work");
  const double fresh = DBL_EPSILON / 2 * norm + underflow;
  const double stiffness = generator(space).norm();
  return {std::move(values), norm, error + fresh, std::min(roughness, stiffness * error) + stiffness * fresh};
}

Nodal MeshOperators::generator_times(Space space, const Nodal& x) const {
  const Generator& g = generator(space);
  return rounded(space, g.matrix * x.values, x.roughness + DBL_EPSILON * g.norm() * x.norm);
}

/// The solution of K u = load with these boundary values, where M⁻¹ load has this error.
///
/// A plain solve errs by ε cond(K). One correction, with a residual in long double that takes differences of
/// neighbours, leaves only the rounding of the edge weights, which is relative to the energy of u.
Nodal MeshOperators::solve(const Column& load, double load_error, const Column& boundary,
                           bool careful) const {
  charge(2 * solve_work_, "this expression");
  Column values = solve_(load + load_ * boundary);
  const double inverse = 1 / -bulk_.high;
  double fresh = 0;
  if (careful) {
    const Eigen::Index n = load.size();
    Column residual(n);
    long double energy = 0;
    for (Eigen::Index i = 0; i < n; ++i) {
      long double sum = 0;
      for (Sparse::InnerIterator entry(elements_.stiffness, i); entry; ++entry) {
        const long double neighbour = entry.col() < n ? values(entry.col()) : boundary(entry.col() - n);
        const long double rise = neighbour - values(i);
        sum += entry.value() * rise;
        energy += std::abs(entry.value()) * rise * rise;
      }
      residual(i) = static_cast<double>(load(i) - diffusion_ * sum);
    }
    values += solve_(residual);
    fresh = DBL_EPSILON * static_cast<double>(std::sqrt(diffusion_ * energy * inverse));
  }
  Nodal result = rounded(Space::bulk, std::move(values));
  const double backward = DBL_EPSILON * bulk_.norm() * result.norm;
  result.error += inverse * load_error +
                  (careful ? fresh + rounding_in_correction * inverse * backward : inverse * backward);
  result.roughness += load_error + backward;
  return result;
}

Nodal MeshOperators::A0_inverse(const Nodal& x) const {
  return solve(-elements_.mass.cwiseProduct(x.values), x.error + DBL_EPSILON * x.norm,
               Column::Zero(load_.cols()), x.careful);
}

Nodal MeshOperators::D0(const Nodal& y) const {
  Nodal result = solve(Column::Zero(load_.rows()), 0, y.values, y.careful);
  const double passed = norm_of_D0_.to_double() * y.error;
  result.error += passed;
  result.roughness += bulk_.norm() * (passed + DBL_EPSILON * norm_of_D0_.to_double() * y.norm);
  return result;
}

Nodal MeshOperators::semigroup(Space space, const Real& t, const Nodal& x) const {
  const auto [time, slip] = time_in_double(t);
  const Generator& g = generator(space);
  const double growth = std::exp(time * g.high);
  // About ‖G e^(tG)‖ / ‖e^(tG)‖.
  const double rate = std::min(g.norm(), std::abs(g.high) + g.imaginary + 0.5 / time);
  const double fresh = growth * x.norm * (g.rounding(time) + slip * rate);
  return rounded(space, g.exponential_times(time, x.values), growth * x.error + fresh,
                 growth * std::min(x.roughness, rate * x.error) + g.norm() * fresh);
}

/// W = −A0⁻¹ Q, where Q is a block of the flow. No difference is taken, so small times lose nothing.
Nodal MeshOperators::W(const Real& t, const Nodal& y) const {
  const auto [time, slip] = time_in_double(t);
  const double scale = norm_of_D0_.to_double() * std::exp(time * coupled_.high);
  const double norm_of_Q = scale * std::min(time * bulk_.norm(), 2 + std::log1p(time * surface_.norm()) +
                                                                     time * surface_.imaginary);
  const double fresh = norm_of_Q * y.norm * (coupled_.rounding(time) + slip / time);
  Nodal result = solve(elements_.mass.cwiseProduct(upper_right(coupled_, time, y.values)), fresh,
                       Column::Zero(load_.cols()), y.careful);
  result.error += y.error * std::min(time * scale, norm_of_Q / -bulk_.high);
  result.roughness += y.error * norm_of_Q;
  return result;
}

std::optional<Nodal> MeshOperators::function_of(const GeneratorFunction& f, Space space, const Real& t,
                                                const Nodal& x) const {
  const auto [time, slip] = time_in_double(t);
  const Generator& g = generator(space);
  if (space == Space::surface && f.name == "phi1") {  // the stepper needs it in every step, also under drift
    const double fresh = (integrated_.rounding(time) + slip * g.norm()) * x.norm;
    return rounded(space, upper_right(integrated_, time, x.values) / time,
                   std::exp(time * integrated_.high) * (x.error + fresh));
  }
  if (g.imaginary > 0 || (space == Space::bulk && !f.terms.empty() && time * g.high < -short_time))
    return std::nullopt;
  std::optional<Generator::Image> image = g.function_times(f, time, x.values);
  if (!image && x.values.size() > static_cast<Eigen::Index>(limits::matrix_size))
    throw Undetermined(
        "this function has a singularity in the range of the spectrum, or varies too fast there, for so "
        "large a mesh");
  if (!image) return std::nullopt;
  const double largest = image->largest;
  const double fresh = x.norm * (f.is_general() ? DBL_EPSILON * (4 * largest + 2 * image->steepest)
                                                : largest * (g.rounding(time) + slip * g.norm()));
  return rounded(space, std::move(image->values), largest * x.error + fresh,
                 largest * x.roughness + g.norm() * fresh);
}

}  // namespace windermere
