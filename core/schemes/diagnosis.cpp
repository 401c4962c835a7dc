#include "core/schemes/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/language/resolve.hpp"
#include "core/schemes/probe.hpp"
#include "core/schemes/stepper.hpp"

namespace windermere {
namespace {

constexpr long small_step_bits = 80;    // τ = 2^-this stands for the limit τ → 0
constexpr double consistent_bits = 10;  // to which a slope is then right, even for the order 1/8
constexpr double equal_bits = 100;      // well within what the trace's finite rate leaves
constexpr double solving_bits = 200;
constexpr long squarings = 30;            // of the step's matrix; a Jordan block then adds under 2^-20
constexpr double least_growth = 0x1p-16;  // log2 of a factor for each step that counts as growth
/// The same where tau is next to 0: the last square is then above 2^20, as a double root of modulus 1 makes
/// it.
constexpr double least_linear_growth = 20 * 0x1p-30;
constexpr long lowest_octave = -4;  // of τ λ; below it a consistent step is near the flow
constexpr long highest_octave = 40;
/// dn(u) is modelled only up to a constant, so only a factor that is unbounded in the mode counts.
constexpr double least_flux_growth = 10;

Scalar small_step() { return Scalar(power_of_two(-small_step_bits)); }

/// The interior value, the trace and the surface.
Reals entries_of(const Fields& z) { return {z.bulk[0], z.bulk[1], z.surface[0]}; }

Fields unit_state(const ModeProbe& probe, std::size_t entry) {
  return probe.state(entry == 0 ? 1 : 0, entry == 1 ? 1 : 0, entry == 2 ? 1 : 0);
}

/// The matrix of one step on the entries of all states that it reads.
Matrix step_matrix(const ModeProbe& probe, const Scheme& scheme, const Scalar& tau, const ForcingSource& F) {
  const Stepper stepper(probe, {nullptr, scheme}, tau, solving_bits);
  const std::size_t size = 3 * (scheme.step->depth + 1);
  Matrix matrix(size, size);
  for (std::size_t column = 0; column < size; ++column) {
    States states(scheme.step->depth + 1);
    states[column / 3] = unit_state(probe, column % 3);
    matrix.set_block(0, column, Matrix::column(entries_of(stepper.once(1, states, F))));
    if (column + 3 < size) matrix(column + 3, column) = 1;
  }
  return matrix;
}

Matrix generic_split(const Scheme& scheme) {
  return step_matrix(ModeProbe(ModeProbe::generic()), scheme, typical_step(), constant_source({}));
}

bool vanishes(const Reals& entries) { return largest_magnitude(entries).log2_magnitude() < -equal_bits; }

/// `otherwise` if the probe cannot be computed.
template <class Compute>
auto probed_or(const Compute& compute, decltype(compute()) otherwise) try {
  const ContextScope scope(ModeProbe::context());
  return computed_or(compute, otherwise);
} catch (const NotFinite&) {
  return otherwise;
} catch (const std::domain_error&) {
  return otherwise;
}

/// An affine F with the given dependences, and the line that touches the solution at one state.
class Tangent {
 public:
  Tangent(const ForcingShape& F1, const ForcingShape& F2) : F1_(F1), F2_(F2) {
    const auto& [a, b, d, wavenumber] = probe_.numbers();
    const Real u = sqrt(Real(7));
    const Real v = log(Real(5));
    z_ = probe_.state(u, v, v);
    const Real surface_rate = b * v + term(F2_, 3, t_, z_);
    rate_ = probe_.state(a * (u - d * v) + term(F1_, 2, t_, z_), surface_rate, surface_rate);
  }

  /// The errors of (u_new − u)/τ in the interior, and of (v_new − v)/τ.
  [[nodiscard]] std::array<Real, 2> defects(const Scheme& scheme) const {
    const Stepper stepper(probe_, {nullptr, scheme}, small_step(), solving_bits);
    const Fields next = stepper.once(t_, history(scheme), forcing());
    const Reals errors = entries_of((1 / small_step().ball()) * (next - z_) - rate_);
    return {errors[0], errors[2]};
  }

  /// Whether L u − v grows by the same multiple of τ in every step.
  [[nodiscard]] bool loses_the_trace(const Scheme& scheme) const {
    constexpr long stretch = 24;  // steps: a multiple of the short periods, after which a start has died out
    constexpr double linear_bits = 8;
    const Setting setting(nullptr, scheme);
    const StepPlan plan = plan_step(setting, small_step());
    // The trace of Am u + F1 is v' only for the true solution, which the probe does not know.
    if (plan.result.known != StepSlots::carried || plan.needs_trace) return false;
    Stepper stepper(probe_, setting, small_step(), solving_bits);
    States states = history(scheme);
    Reals gaps;
    for (long n = 1; n <= 3 * stretch; ++n) {
      states.push_front(stepper.step(t_, states, forcing()).state);
      states.pop_back();
      if (n % stretch == 0) gaps.push_back((states[0].bulk[1] - states[0].surface[0]) / small_step().ball());
    }
    const double growth = (gaps[2] - gaps[1]).log2_magnitude();
    const double bend = (gaps[2] - 2 * gaps[1] + gaps[0]).log2_magnitude();
    return growth > -consistent_bits && bend < growth - linear_bits;
  }

 private:
  [[nodiscard]] States history(const Scheme& scheme) const {
    States states;
    for (long lag = 0; lag <= static_cast<long>(scheme.step->depth); ++lag)
      states.push_back(z_ - (lag * small_step().ball()) * rate_);
    return states;
  }

  /// The trace of F1 is such that Am u + F1 has the trace v'.
  [[nodiscard]] ForcingSource forcing() const {
    return [this](const ForcingRequest& at) {
      const Real trace = F1_.present ? rate_.surface[0] : 0;
      return Forcing{probe_.state(term(F1_, 2, at.t, at.z), trace, term(F2_, 3, at.t, at.z)), {}};
    };
  }

  static Real term(const ForcingShape& shape, long seed, const Scalar& t, const Fields& z) {
    const auto weight = [seed](bool used, long k) { return used ? sin(Real(seed * k)) : Real(); };
    if (!shape.present) return {};
    // A trace that is not carried is v on a mesh, and its faults are an instability elsewhere.
    const Real trace = z.trace_is_known ? z.bulk[1] : z.surface[0];
    return weight(true, 1) + weight(shape.time, 5) * t.ball() + weight(shape.surface, 13) * z.surface[0] +
           weight(shape.bulk, 7) * z.bulk[0] + weight(shape.bulk && seed == 3, 17) * trace;
  }

  ModeProbe probe_{ModeProbe::generic()};
  ForcingShape F1_;
  ForcingShape F2_;
  Scalar t_{Rational(1, 3)};
  Fields z_;
  Fields rate_;
};

std::string describe_defect(const Scheme& scheme, std::size_t part, const Real& defect) {
  const auto is_right = [&](const ForcingShape& shape) {
    return Tangent(shape, shape).defects(scheme).at(part).log2_magnitude() < -consistent_bits;
  };
  const char* name = part == 0 ? "u" : "v";
  const char* term = part == 0 ? "F1" : "F2";
  if (defect.log2_magnitude() > small_step_bits / 2.0)
    return fmt::format("as tau falls, {0}_new does not tend to {0}", name);
  const std::string hint =
      !is_right({.present = false}) ? "It is wrong even with F = 0: check the signs and the factors of tau"
      : !is_right({.time = false, .bulk = false, .surface = false})
          ? fmt::format("It is right with F = 0: the weights of {} must add up to tau", term)
          : "It is right with a constant F: the arguments of F must tend to t, u and v";
  return fmt::format("as tau falls, ({0}_new - {0})/tau does not tend to {1} + {2}. {3}", name,
                     part == 0 ? "Am u" : "B v", term, hint);
}

/// log2 of the spectral radius.
double log2_growth(Matrix power) {
  double growth = 0;
  for (long turn = 0; turn <= squarings; ++turn) {
    const double size = power.infinity_norm().log2_magnitude();
    if (!std::isfinite(size)) return size;
    const long octaves = std::lround(size);
    growth += std::ldexp(static_cast<double>(octaves), static_cast<int>(-turn));
    const Matrix scaled = ldexp(Real(1), -octaves) * power.midpoints();
    power = scaled * scaled;
  }
  return growth;
}

/// Of the step with F = 0 where τ A0 and τ B are −2^octaves, or next to 0 without them. `entries` must be a
/// block on the diagonal of its matrix.
double unforced_growth(const Scheme& scheme, std::optional<long> octaves,
                       const std::vector<std::size_t>& entries) {
  ModeProbe::Numbers numbers = ModeProbe::generic();
  if (octaves) {
    numbers.A0 = -ldexp(Real(1), small_step_bits + *octaves);
    numbers.B = numbers.A0 * sqrt(Real(2));
  }
  const Matrix whole = step_matrix(ModeProbe(numbers), scheme, small_step(), constant_source({}));
  const std::size_t size = whole.rows() / 3 * entries.size();
  const auto place = [&](std::size_t i) { return i / entries.size() * 3 + entries[i % entries.size()]; };
  Matrix part(size, size);
  for (std::size_t i = 0; i < size * size; ++i) part.entries()[i] = whole(place(i / size), place(i % size));
  return log2_growth(part);
}

std::string factor_text(double log2_factor) {
  return log2_factor < 0.1 ? fmt::format("1 + {:.1g}", std::exp2(log2_factor) - 1)
                           : real_power(2, Real(log2_factor)).to_string(2);
}

std::string high_mode_growth(const Scheme& scheme, Space space) {
  const bool bulk = space == Space::bulk;
  for (long octaves = lowest_octave; octaves <= highest_octave; octaves += 1 + std::max(0L, octaves) / 8) {
    const double growth =
        unforced_growth(scheme, octaves, bulk ? std::vector<std::size_t>{0} : std::vector<std::size_t>{2});
    if (!(growth > least_growth)) continue;
    return fmt::format(
        "the scheme is unstable in the high modes of the {}: each step magnifies a mode with tau*{} = -{} "
        "by "
        "{}. The model has such modes at every tau, so any result would depend on the grid. {}",
        bulk ? "bulk" : "surface", bulk ? "A0" : "B",
        (ldexp(bulk ? Real(1) : sqrt(Real(2)), octaves)).to_string(2), factor_text(growth),
        bulk ? "Take Am or A0 implicitly, as in (I - tau*A0)^-1, or through T0(tau)"
             : "Take B implicitly, as in (I - tau*B)^-1, or through S(tau)");
  }
  return "";
}

std::string growth_through_flux(const Scheme& scheme) {
  // Far enough out, the mode's τ dn is large too.
  const Real wavenumber = ldexp(Real(1), highest_octave);
  const ModeProbe probe({-2 * wavenumber * wavenumber, -wavenumber * wavenumber, 1 / Real::pi(), wavenumber});
  const ForcingSource F = [&probe](const ForcingRequest& at) {
    return Forcing{{{}, -probe.normal_derivative(at.z)}, {}};
  };
  if (!(log2_growth(step_matrix(probe, scheme, typical_step(), F)) > least_flux_growth)) return "";
  return "with dn(u) in f2, the scheme is unstable in the high modes: a step multiplies the angular mode m "
         "by a "
         "factor that grows like a power of m, so any result would depend on the grid. That happens where B, "
         "or dn(u) itself, reaches the new state without S(tau) or a resolvent to damp it";
}

}  // namespace

bool has_exact_diagonal(const Scheme& scheme) {
  return probed_or(
      [&] {
        const Matrix split = generic_split(scheme);
        const auto& [a, b, d, wavenumber] = ModeProbe::generic();
        const Real tau = typical_step().ball();
        return vanishes({split(0, 0) - exp(tau * a), split(0, 1), split(1, 0), split(1, 1), split(2, 0),
                         split(2, 1), split(2, 2) - exp(tau * b)});
      },
      false);
}

bool have_same_split(const Scheme& by_step, const Scheme& by_coupling) {
  const Scheme short_form{.step = short_form_lines(), .coupling = by_coupling.coupling, .short_form = true};
  return probed_or([&] { return vanishes((generic_split(by_step) - generic_split(short_form)).entries()); },
                   false);
}

std::optional<std::string> inconsistency(const Scheme& scheme, const ForcingShape& F1,
                                         const ForcingShape& F2) {
  return probed_or(
      [&]() -> std::optional<std::string> {
        const Tangent tangent(F1, F2);
        const std::array<Real, 2> defects = tangent.defects(scheme);
        // The bulk mostly takes its boundary values from the surface, and with them its faults.
        for (const std::size_t part : {1, 0}) {
          if (defects.at(part).log2_magnitude() >= -consistent_bits)
            return describe_defect(scheme, part, defects.at(part));
        }
        return tangent.loses_the_trace(scheme)
                   ? "the boundary values of u_new drift away from v_new. Set them, as in ... + D0*v_new"
                   : "";
      },
      std::nullopt);
}

double high_mode_lifetime(const Scheme& scheme) {
  if (scheme.has_V) return 1;
  const double kept = probed_or([&] { return std::exp2(unforced_growth(scheme, highest_octave, {0})); }, 0.0);
  return kept < 1 ? 1 / (1 - kept) : INFINITY;
}

std::string instability(const Scheme& scheme, const HighModes& modes) {
  if (scheme.short_form && uses_the_model(scheme.coupling)) return "";
  const StepLines& lines = *scheme.step;
  const auto found = [](const auto& probe) { return probed_or(probe, ""); };
  std::string cause;
  if (lines.depth > 0) {
    cause = found([&]() -> std::string {
      const double growth = std::max(unforced_growth(scheme, {}, {0}), unforced_growth(scheme, {}, {2}));
      if (!(growth > least_linear_growth)) return "";
      return "the scheme is not zero-stable: however small tau is, " +
             (growth > least_growth ? "each step multiplies a perturbation by " + factor_text(growth)
                                    : "a perturbation grows with the number of steps");
    });
  }
  // An eigenfunction of A0 reaches the surface only through dn, and the surface returns to itself through L.
  const bool triangular = !scheme.has_V && !lines.mention("dn");
  if (cause.empty() && triangular && modes.bulk)
    cause = found([&] { return high_mode_growth(scheme, Space::bulk); });
  if (cause.empty() && triangular && modes.surface && !lines.mention("L"))
    cause = found([&] { return high_mode_growth(scheme, Space::surface); });
  if (cause.empty() && modes.flux) cause = found([&] { return growth_through_flux(scheme); });
  return cause;
}

}  // namespace windermere
