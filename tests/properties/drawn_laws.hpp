#pragma once

// Errors whose law is known by construction.

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <functional>
#include <random>

#include "core/support/context.hpp"
#include "properties/rates/fit.hpp"

namespace windermere::testing {

/// The error is constant · τ^order · L^log_power · shape(L), where L = −log τ and the shape tends to 1.
struct DrawnLaw {
  enum Kind { series, sum, norm, wavy, rough, logarithm, slower_term, kinds };
  Kind kind = series;
  double order = 0;
  double log_power = 0;
  double constant = 1;
  std::function<Real(const Real& depth)> shape;
  std::string shape_text;

  [[nodiscard]] Real operator()(const Real& tau) const {
    const Real depth = -log(tau);
    return Real(constant) * exp(Real(log_power) * log(depth) - Real(order) * depth) * shape(depth);
  }

  /// Whether each part of the law that the fit gives lies within its ±.
  [[nodiscard]] bool is_covered_by(const Fit& fit) const {
    return fit.order.contains(Real(order)) && fit.log_power.contains(Real(log_power)) &&
           (!fit.constant.is_finite() || fit.constant.contains(Real(constant)));
  }

  [[nodiscard]] std::string text() const {
    return fmt::format("{:.6g}*tau^{:.6g}*L^{}*({})", constant, order, log_power, shape_text);
  }
};

/// It uses the generator's own numbers alone, which are the same in every standard library.
class LawDrawer {
 public:
  explicit LawDrawer(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * std::ldexp(engine_(), -32); }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[engine_() % choices.size()];
  }

  /// A slower term has between `faintest` and all of the error at the step e^−`depth`.
  DrawnLaw law(DrawnLaw::Kind kind, double depth, double faintest) {
    DrawnLaw law{kind, quarters_or_any(0.25, 3), 0, std::exp(between(-4, 4))};
    const double a = one_of({-0.3, 1.0}) * std::exp(between(-2, 1));
    const double b = between(-1, 2);
    const double s = quarters_or_any(0.25, 1.25);
    const double r = s + quarters_or_any(0.25, 1);
    const auto power = [](double factor, double order, const Real& L) {
      return Real(factor) * exp(-Real(order) * L);
    };
    const auto set = [&law](std::string text, std::function<Real(const Real&)> shape) {
      law.shape_text = std::move(text);
      law.shape = std::move(shape);
    };
    const std::string first = fmt::format("{:.4g}*tau^{:.4g}", a, s);
    const std::string second = fmt::format("{:.4g}*tau^{:.4g}", b, r);
    if (kind == DrawnLaw::series) {
      set("exp(" + first + ")/(1 + " + second + ")",
          [=](const Real& L) { return exp(power(a, s, L)) / (1 + power(b, r, L)); });
    } else if (kind == DrawnLaw::sum) {
      set("1 + " + first + " + " + second,
          [=](const Real& L) { return 1 + power(a, s, L) + power(b, r, L); });
    } else if (kind == DrawnLaw::norm) {
      set("hypot(1 + " + first + ", " + second + ")",
          [=](const Real& L) { return sqrt(pow(1 + power(a, s, L), 2) + pow(power(b, r, L), 2)); });
    } else if (kind == DrawnLaw::wavy) {
      const double pace = between(0.5, 4);
      set(fmt::format("1 + {}*cos({:.4g}*L + {:.4g})/2", first, pace, b),
          [=](const Real& L) { return 1 + power(a / 2, s, L) * cos(Real(pace) * L + Real(b)); });
    } else if (kind == DrawnLaw::rough) {
      // A maximum over the steps misses the peak in time by a part of τ that follows no pattern.
      const double peak = between(0, 1);
      set(fmt::format("exp({} - {:.4g}*(tau*sin({:.4g}/tau))^2)", first, 2 + b, peak), [=](const Real& L) {
        const Real wave = L.to_double() < 100 ? sin(Real(peak) * exp(L)) : Real();
        return exp(power(a, s, L) - power(2 + b, 2, L) * wave * wave);
      });
    } else if (kind == DrawnLaw::logarithm) {
      const double q = law.log_power = one_of({-1.0, -0.5, 0.5, 1.0, 1.0, 1.5, 2.0});
      const double shift = one_of({0.0, between(-1, 3)});
      const double plain = q > 0 ? one_of({0.0, between(0, 2)}) : 0;
      set(fmt::format("(1 + {:.4g}/L)^{} + ({:.4g} + {})/L^{}", shift, q, plain, first, q),
          [=](const Real& L) {
            return exp(Real(q) * log(1 + Real(shift) / L)) +
                   (Real(plain) + power(a, s, L)) / exp(Real(q) * log(L));
          });
    } else {
      if (one_of({true, false})) law.order = 0;
      const double gap = quarters_or_any(0.25, 2);
      const bool quadrature = one_of({false, false, true});
      const double faster = std::exp(gap * depth - between(0, quadrature ? 0.5 : 1) * std::log(faintest));
      const bool endless = one_of({false, true});
      set(fmt::format("{}(1, {:.4g}*tau^{:.4g}*{}{}))", quadrature ? "hypot" : "sum", faster, gap,
                      endless ? "exp(" : "(1 + ", first),
          [=](const Real& L) {
            const Real main = power(faster, gap, L) * (endless ? exp(power(a, s, L)) : 1 + power(a, s, L));
            return quadrature ? sqrt(1 + main * main) : 1 + main;
          });
    }
    return law;
  }

  /// The value as it would be measured to so many digits: off by up to its radius.
  Real measured(const Real& value, int digits) {
    const Real error = value.midpoint() * pow(Real(10), -digits);
    Real result = (value + Real(between(-1, 1)) * error).midpoint();
    result.widen(error);
    return result;
  }

 private:
  double quarters_or_any(double low, double high) {
    const double any = between(low, high);
    return engine_() % 3 == 0 ? any : std::round(4 * any) / 4;
  }

  std::mt19937 engine_;
};

}  // namespace windermere::testing
