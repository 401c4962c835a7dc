#include "properties/semilinear/drawn_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/language/resolve.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

enum Parameter : std::size_t {
  kind,
  first_shape,
  second_shape,
  first_motion,
  second_motion,
  bulk_law,
  surface_law,
  surface_shape,
  stretch
};

constexpr std::array plane_shapes{"X",       "X*Y", "1 - X^2",   "X^2*Y^2",
                                  "Y - X^3", "1",   "X^2 + Y^2", "Y*(1 - X^2 - Y^2)"};
constexpr std::array motions{"exp(-T)", "cos(T)", "(1 + T/4)", "sin(2*T)", "1"};
// P and Q stand for the means of u and v.
constexpr std::array bulk_laws{"0",  "sin(u)",     "tanh(u)", "u/(1 + u^2)", "cos(T)*cos(u)",
                               "-u", "sin(u + Q)", "tanh(P)"};
constexpr std::array surface_laws{"0", "tanh(P)", "sin(Q)", "cos(T)*cos(P)", "sin(P - Q)", "sin(v)"};

/// 2^exponent times the formula.
std::string scaled(long exponent, const std::string& formula) {
  if (exponent == 0 || formula == "0") return formula;
  const long size = std::abs(exponent);
  const std::string power = size <= 20 ? std::to_string(1L << size) : fmt::format("2^{}", size);
  return exponent > 0 ? fmt::format("{}*{}", power, formula) : fmt::format("{}/{}", formula, power);
}

std::string filled(const std::string& pattern, char letter, const std::string& formula) {
  const bool plain = formula.find_first_of("*/") == std::string::npos;
  return join(split(pattern, letter), plain ? formula : "(" + formula + ")");
}

/// Linear between whole values at the vertices, and for some parameters with a bump on each edge.
std::string network_shape(const Indices& ends, int parameter) {
  const auto value = [parameter](long vertex) {
    return (vertex * (vertex + 2 * parameter + 1) / 2 + parameter + 3) % 5 - 2;
  };
  std::vector<std::string> edges;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    edges.push_back(fmt::format("({} + {}*x/length)/2{}", value(ends[i]), value(ends[i + 1]) - value(ends[i]),
                                parameter % 3 == 2 ? " + x/length*(1 - x/length)" : ""));
  }
  return "[" + join(edges, ", ") + "]";
}

std::string shape(const Testbed& bed, Space space, int parameter) {
  if (bed.layout == Testbed::plane) {
    const std::string pattern = plane_shapes.at(static_cast<std::size_t>(parameter));
    return "(" + filled(filled(pattern, 'X', scaled(-bed.length, "x")), 'Y', scaled(-bed.length, "y")) + ")";
  }
  if (bed.layout == Testbed::network && space == Space::bulk) return network_shape(bed.edge_ends, parameter);
  return fmt::format("cos({}*{})", parameter + 1, bed.layout == Testbed::network ? "vertex" : "index");
}

Expr formula(const Setting& setting, const std::string& text) {
  const Scope scope{.unknowns = {"t", "u", "v"}, .kind = Scope::formula};
  return Evaluator(setting).freeze(resolve_as(parse(text, "a drawn problem"), scope, {}));
}

}  // namespace

const std::vector<int>& DrawnProblem::parameter_ranges() {
  static const std::vector<int> ranges{5,
                                       plane_shapes.size(),
                                       plane_shapes.size(),
                                       motions.size(),
                                       motions.size() + 1,
                                       bulk_laws.size(),
                                       surface_laws.size(),
                                       plane_shapes.size(),
                                       4};
  return ranges;
}

DrawnProblem::DrawnProblem(const Testbed& bed, const Setting& setting, const std::vector<int>& parameters)
    : horizon_(std::min(bed.time + parameters.at(stretch),
                        std::lround(std::floor(setting.t_max().ball().log2_magnitude() + 1e-6)))),
      solution_(shape(bed, Space::bulk, parameters.at(first_shape))),
      linear_(parameters.at(kind) == 0) {
  if (linear_) return;
  const auto pick = [&parameters](const auto& choices, Parameter parameter, std::size_t skip = 0) {
    return std::string(choices.at(static_cast<std::size_t>(parameters.at(parameter)) - skip));
  };
  // Everything changes on the scale of the horizon, and no loop through u and v has a gain far above 1.
  const auto fitted = [&](std::string text) {
    text = filled(text, 'P', scaled(-bed.bulk_measure - bed.gain, "integral(u)"));
    text = filled(text, 'Q', scaled(-bed.surface_measure, "integral(v)"));
    return filled(text, 'T', scaled(-horizon_, "t"));
  };
  solution_ = fitted(pick(motions, first_motion)) + "*" + solution_;
  if (parameters.at(second_motion) > 0)
    solution_ += " + " + fitted(pick(motions, second_motion, 1)) + "*" +
                 shape(bed, Space::bulk, parameters.at(second_shape));
  f1_ = scaled(-horizon_, fitted(pick(bulk_laws, bulk_law)));
  std::string law = pick(surface_laws, surface_law);
  if (bed.layout == Testbed::plane && law == "sin(v)") law = "Q";
  if (law != "0")
    f2_ = scaled(-horizon_, fitted(law)) + "*" + shape(bed, Space::surface, parameters.at(surface_shape));
}

Problem DrawnProblem::problem(const Setting& setting) const {
  Problem result{.f1 = formula(setting, f1_), .f2 = formula(setting, f2_), .discrete_sources = true};
  (linear_ ? result.u0 : result.exact) = formula(setting, solution_);
  return result;
}

std::string DrawnProblem::text(long step, long steps, int halvings) const {
  const Rational tau = power_of_two(step);
  return fmt::format(
      "[problem]\nt_max = \"{}\"\nf1 = \"{}\"\nf2 = \"{}\"\n{} = \"{}\"\n\n[study]\ntau = \"{}\"\nhalvings = "
      "{}\n",
      Rational(tau * steps).get_str(), f1_, f2_, linear_ ? "u0" : "exact", solution_, tau.get_str(),
      halvings);
}

}  // namespace windermere
