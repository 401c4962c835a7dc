#include "spectral/models/disk.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/language/calculus.hpp"
#include "core/numbers/bessel.hpp"
#include "core/operators/evaluator.hpp"
#include "spectral/formulas/jumps.hpp"
#include "spectral/formulas/sampling.hpp"
#include "spectral/models.hpp"

namespace windermere {
namespace {

constexpr double beyond_reach = 1e9;  // angular modes: more than memory holds

void require_sign(const Expr& coefficient, const std::string& name, bool zero_allowed) {
  const Scalar value = constant_value(coefficient);
  if (value.ball().is_positive() || (zero_allowed && value.is_zero())) return;
  coefficient->place.fail(name + (zero_allowed ? " cannot be negative" : " must be positive") + ", and is " +
                          value.to_string());
}

}  // namespace

std::shared_ptr<const Model> make_disk(const Coefficients& coefficients, const Expr& radius) {
  return std::make_shared<Disk>(coefficients, radius);
}

Disk::Disk(Coefficients coefficients, Expr radius, double head_share)
    : ChannelModel(head_share), coefficients_(std::move(coefficients)), radius_(std::move(radius)) {
  require_sign(radius_, "radius", false);
  require_sign(coefficients_.bulk_diffusion, "bulk_diffusion", false);
  require_sign(coefficients_.surface_diffusion, "surface_diffusion", true);
}

std::shared_ptr<const Disk::Numbers> Disk::numbers() const {
  return numbers_.get(working_bits(), [this] {
    const ContextScope uncounted(working_bits());
    const Scalar radius = constant_value(radius_);
    return Numbers{radius,
                   constant_value(coefficients_.bulk_diffusion) / (radius * radius),
                   constant_value(coefficients_.surface_diffusion) / (radius * radius),
                   constant_value(coefficients_.surface_decay),
                   constant_value(coefficients_.surface_drift),
                   Real::pi() * radius.ball(),
                   Real::pi() * radius.ball() * radius.ball()};
  });
}

std::string Disk::description() const {
  std::string text = numbers()->radius.integer() == 1 ? "the unit disk"
                                                      : "the disk of radius " + numbers()->radius.to_string();
  const auto mention = [&text](const char* name, const Expr& coefficient, long usual) {
    const Scalar value = constant_value(coefficient);
    if (value.integer() != usual) text += fmt::format(", {} = {}", name, value.to_string());
  };
  mention("bulk_diffusion", coefficients_.bulk_diffusion, 1);
  mention("surface_diffusion", coefficients_.surface_diffusion, 1);
  mention("surface_decay", coefficients_.surface_decay, 0);
  mention("surface_drift", coefficients_.surface_drift, 0);
  return text;
}

Vector Disk::from_coordinates(Space /*space*/, const Reals& /*coordinates*/) const {
  throw InputError("the disk takes a formula, not a list of coordinates");
}

ChannelModel::Channel Disk::channel(long id) const {
  const auto known = numbers();
  const long factor = id == 0 ? 2 : 1;
  return {{id / 2 * 2}, known->rate.ball(), known->half_disk * factor, Real::pi() * factor};
}

Real Disk::surface_weight(long coordinate) const {
  return numbers()->half_circle * (coordinate == 0 ? 2 : 1);
}

std::shared_ptr<const ChannelModel::Sector> Disk::sector_of(long coordinate) const {
  const auto known = numbers();
  const long m = coordinate / 2;
  const Real mode = m <= last_plain_mode ? Real(m) : to_real(mode_of_code(m));
  Real diagonal = -(known->spread.ball() * mode * mode + known->decay.ball());
  if (diagonal.contains_zero() && (known->spread * Scalar(mode) * Scalar(mode) + known->decay).is_zero())
    diagonal = 0;
  if (m == 0 || known->drift.is_zero())
    return std::make_shared<Sector>(Sector{{coordinate}, Matrix::column({diagonal}), {{coordinate, {1}}}});
  Matrix generator(2, 2);
  generator.entries() = {diagonal, known->drift.ball() * mode, -known->drift.ball() * mode, diagonal};
  return std::make_shared<Sector>(
      Sector{{2 * m, 2 * m + 1}, generator, {{2 * m, {1, 0}}, {2 * m + 1, {0, 1}}}});
}

Matrix Disk::surface_flow(const Sector& sector, const Real& t) const {
  const Real size = exp(t * sector.generator(0, 0));
  if (sector.coordinates.size() == 1) return Matrix::column({size});
  const Real angle = t * sector.generator(0, 1);
  Matrix rotation(2, 2);
  rotation.entries() = {cos(angle), sin(angle), -sin(angle), cos(angle)};
  return size * rotation;
}

Matrix Disk::surface_function(const Sector& sector, const GeneratorFunction& f) const {
  if (sector.coordinates.size() == 1) return Matrix::column({f.value({sector.generator(0, 0)}).re});
  const Complex value = f.value({sector.generator(0, 0), sector.generator(0, 1)});
  Matrix turn(2, 2);
  turn.entries() = {value.re, value.im, -value.im, value.re};
  return turn;
}

Vector Disk::modes_under(const Vector& x) const {
  Surface modes;
  for (const auto& entry : expanded(x.as<Bulk>())) modes[entry.first] = 1;
  return vector_of(std::move(modes));
}

Vector Disk::spike(const Sample& sample) const {
  return sum_of_eigenfunctions(0, sample.index, sample.sine ? 1 : -1, Real(0.5));
}

Region Disk::region(Space space, std::size_t /*index*/) const {
  return {space == Space::bulk ? Region::disk : Region::circle, numbers()->radius.ball().midpoint()};
}

Vector Disk::B(const Vector& y) const {
  Surface series = y.as<Surface>();
  const auto known = numbers();
  const bool differentiates = surface_is_smoothing() || !known->drift.is_zero();
  const bool singular = series.singular ||
                        (differentiates && !series.formulas.empty() &&
                         is_broken(surface_is_smoothing(), series.formulas.at(0), region(Space::surface, 0)));
  const Formulas formulas = singular ? Formulas() : std::exchange(series.formulas, {});
  const Vector image = ChannelModel::B(Vector::holding(std::move(series)));
  Surface result = image.is_zero() ? Surface() : image.as<Surface>();
  result.singular = singular;
  for (const auto& [index, formula] : formulas) {
    const auto times = [](const Scalar& factor, const Expr& f) {
      return factor.is_zero() ? make_number(0) : make_constant(factor) * f;
    };
    const Expr slope = derivative(formula, "theta");
    result.formulas[index] = times(known->spread, derivative(slope, "theta")) + times(known->drift, slope) -
                             times(known->decay, formula);
  }
  return vector_of(std::move(result));
}

Vector Disk::with_formulas_up_to(long last_mode, const Vector& y) const {
  constexpr long most_modes = 8192;  // of a formula's exact projection, which then takes some seconds
  if (y.is_zero() || y.as<Surface>().formulas.empty() || last_mode > most_modes) return y;
  Surface series = y.as<Surface>();
  const Expr formula = std::exchange(series.formulas, {}).at(0);
  for (const auto& [id, value] : fourier_series(formula, region(Space::surface, 0), last_mode))
    series[id] += value;
  return Vector::holding(std::move(series));
}

Vector Disk::surviving(const Real& t, const Vector& y) const {
  return surface_is_smoothing() ? with_formulas_up_to(settled_mode(t.to_double()), y) : y;
}

std::optional<long> Disk::derivatives_before_jump(const Vector& y) const {
  if (!surface_is_smoothing() || y.is_zero() || y.as<Surface>().formulas.empty()) return std::nullopt;
  const auto jumps = [&](bool in_slope_too) {
    return is_broken(in_slope_too, y.as<Surface>().formulas.at(0), region(Space::surface, 0));
  };
  return jumps(true) ? std::optional(jumps(false) ? 0L : 1L) : std::nullopt;
}

Vector Disk::S(const Real& t, const Vector& y) const {
  if (y.as<Surface>().formulas.empty() || !surface_is_smoothing()) return ChannelModel::S(t, y);
  const double last_mode = std::sqrt(static_cast<double>(working_bits()) * std::numbers::ln2 /
                                     (t * numbers()->spread.ball()).to_double());
  return ChannelModel::S(t,
                         last_mode < beyond_reach ? with_formulas_up_to(std::lround(last_mode) + 1, y) : y);
}

Vector Disk::L(const Vector& x) const {
  Surface trace;
  for (const auto& entry : x.as<Bulk>().formulas) trace = disk_surface(entry.second, numbers()->radius);
  for (const auto& [id, series] : x.as<Bulk>()) trace[id] += series.trace();
  return vector_of(std::move(trace));
}

Real Disk::surface_smoothing(const Real& t_max) const {
  const auto known = numbers();
  if (known->spread.is_zero() && !known->drift.is_zero()) return Real::unknown();
  const Real limit = exp(Real(-1));
  Real best = known->spread.is_zero() ? Real(0) : limit;
  const bool only_first = known->drift.is_zero();  // then |μ| = Re μ, or mode 0 grows fastest
  for (long m = 0;; ++m) {
    charge(100, "N_S for so weak a surface diffusion");
    const Real spread = known->spread.ball() * m * m;
    const Real real_part = spread + known->decay.ball();
    const Real size = sqrt_nonnegative(real_part * real_part + pow(known->drift.ball() * m, 2));
    // t |μ| e^(−t Re μ) rises until t = 1/Re μ.
    const Real t = real_part.is_positive() ? min(t_max, 1 / real_part) : t_max;
    best = max(best, t * size * exp(-t * real_part));
    // From here on the peak lies inside the range, and |μ|/Re μ falls.
    if (only_first || ((real_part * t_max - 1).is_positive() && (spread - known->decay.ball()).is_positive()))
      return best;
  }
}

Real Disk::constant(Constant which, const Real& t_max) const {
  switch (which) {
    case Constant::M_T: return 1;
    case Constant::M_S: return max(1, exp(-numbers()->decay.ball() * t_max));
    case Constant::N_T: return exp(Real(-1));
    case Constant::N_S: return surface_smoothing(t_max);
  }
  unreachable();
}

Vector Disk::from_formula(Space space, const Expr& formula) const {
  if (space == Space::surface) return vector_of(disk_surface(formula, numbers()->radius));
  return sum_of(disk_bulk(formula, numbers()->radius));
}

std::string Disk::sample_text(Space space, const Sample& sample) const {
  const long m = sample.family;
  const bool sine = sample.sine && m > 0;
  const std::string factor =
      m == 0 ? "1" : fmt::format("{}({}theta)", sine ? "sin" : "cos", m == 1 ? "" : mode_text(m) + "*");
  if (space == Space::surface && sample.is_spike())
    return fmt::format("surface(sum(j, 1, {}, cos(j*theta)))", mode_text(sample.index));
  if (space == Space::surface) return "surface(" + factor + ")";
  if (sample.shape == Sample::harmonic) return "D0*surface(" + factor + ")";
  if (sample.is_spike())
    return fmt::format("sum(j, 1, {}, {}sqrt(j)*eigenfunction(0, j))", mode_text(sample.index),
                       sample.sine ? "" : "(-1)^j*");
  if (sample.shape == Sample::eigenfunction)
    return fmt::format("eigenfunction({}, {})", sine ? -m : m, mode_text(sample.index));
  const Scalar radius = numbers()->radius;
  const std::string r = radius.integer() == 1 ? "r" : "(r/" + radius.ball().to_string(6) + ")";
  return fmt::format("bulk({}^{}{})", r, m + 2 * (1 + (sample.index - 1) % 4), m == 0 ? "" : "*" + factor);
}

Vector Disk::eigenfunction(long family, long k) const {
  if (std::labs(family) > limits::angular_mode)
    throw TooLarge("the angular mode is past the limit of " + std::to_string(limits::angular_mode));
  return channel_eigenfunction(disk_channel(std::labs(family), family < 0), k - 1, 1);
}

Real Disk::eigenvalue_ratio(long k) const {
  const Real first = spectrum({0}, 1)->z[0];
  if (k < last_plain_mode) return pow(bessel_zeros(0, k, 1)[0], 2) / first;
  // McMahon: j = β + 1/(8β) − 31/(384 β³) + …, with β = (k − 1/4)π. The error is below the first term left
  // out.
  const Real beta = Real::pi() * to_real(mode_of_code(k) - Rational(1, 4));
  return pow(widened(beta + 1 / (8 * beta), pow(beta, -3)), 2) / first;
}

Vector Disk::wave(const Sample& sample) const {
  if (sample.is_spike()) {
    if (sample.index > limits::angular_mode)
      throw PastLimit("the angular mode is past the limit of " + std::to_string(limits::angular_mode));
    charge(10 * static_cast<double>(sample.index), "this expression");
    Surface kernel;
    for (long m = 1; m <= sample.index; ++m) kernel[disk_channel(m, false)] = 1;
    return vector_of(std::move(kernel));
  }
  return vector_of(Surface{{disk_channel(sample.family, sample.sine && sample.family > 0), 1}});
}

Reals Disk::eigenvalues_around(const Real& lambda) const {
  const Real rate = numbers()->rate.ball();
  return scaled(rate, disk_eigenvalues_around(lambda / rate));
}

Real Disk::norm_of_D0() const { return sqrt(ldexp(numbers()->radius.ball(), -1)); }

bool Disk::surface_invertible() const {
  const auto known = numbers();
  if (known->decay.ball().contains_zero()) return false;
  if (known->decay.ball().is_positive() || known->spread.is_zero() || !known->drift.is_zero()) return true;
  const Real nearest(std::round(sqrt(-known->decay.ball() / known->spread.ball()).to_double()));
  return !(known->spread.ball() * nearest * nearest + known->decay.ball()).contains_zero();
}

bool Disk::bounded_analytic() const {
  const auto known = numbers();
  return !known->decay.ball().is_negative() && (surface_is_smoothing() || known->drift.is_zero());
}

Vector Disk::unit_wave(long coordinate) const {
  return vector_of(Surface{{coordinate, 1 / sqrt(surface_weight(coordinate))}});
}

std::vector<std::vector<Vector>> Disk::invariant_bases(const Vector& y) const {
  std::vector<std::vector<Vector>> bases;
  long done = -1;
  for (const auto& entry : expanded(y.as<Surface>())) {
    if (entry.first <= done) continue;
    const auto sector = sector_of(entry.first);
    bases.emplace_back();
    for (const long coordinate : sector->coordinates) bases.back().push_back(unit_wave(coordinate));
    done = sector->coordinates.back();
  }
  return bases;
}

long Disk::settled_mode(double t) const {
  const auto known = numbers();
  const double rate = known->rate.ball().to_double();
  const double slowest = surface_is_smoothing() ? std::min(rate, known->spread.ball().to_double()) : rate;
  // Negligible beside the lowest mode, whose eigenvalue is below 6 · rate.
  const double exponent = static_cast<double>(working_bits()) * std::numbers::ln2 / t + 6 * rate +
                          std::abs(known->decay.ball().to_double());
  return static_cast<long>(std::min(std::sqrt(exponent / slowest), 1e17)) + 1;
}

}  // namespace windermere
