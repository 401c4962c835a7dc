#include "properties/semilinear/fan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "core/operators/capabilities.hpp"
#include "core/operators/evaluator.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

// Slopes are taken at ±2^k: for |k| up to the first of these they are usual, and past twice that extreme.
constexpr long usual_exponent = 40;
constexpr long last_exponent = 3 * usual_exponent;
constexpr long slope_bits = 640;  // for a difference quotient there

bool is_unknown(const Node& node) {
  return node.op == Op::coordinate && (node.name == "u" || node.name == "v");
}

/// Whether u or v stands in the formula outside every integral and dn().
bool is_pointwise(const Expr& formula) {
  if (formula->is_call("integral") || formula->is_call("dn")) return false;
  return is_unknown(*formula) || std::ranges::any_of(formula->args, is_pointwise);
}

Expr find_jump(const Expr& formula, unsigned what) {
  return find_node(formula, [what](const Node& node) {
    return (node.is_call("sign") || node.is_call("floor") || node.is_call("ceil")) &&
           (node.depends & what) != 0;
  });
}

/// A kink in r alone does not show along the surface.
Expr find_surface_kink(const Expr& formula) {
  const Expr kink = find_kink(formula, on_position);
  const auto turns = [](const Node& node) {
    return node.op == Op::coordinate && (node.name == "x" || node.name == "y" || node.name == "theta");
  };
  return kink && find_node(kink, turns) ? kink : nullptr;
}

std::string quoted(const Expr& part) { return excerpt(part->place.source ? part->place.text() : part->name); }

/// The formula as a function of one number, which stands for u and v and is called t.
Expr as_function_of_unknown(const Expr& formula) {
  if (is_unknown(*formula)) return make_coordinate("t");
  const bool time = formula->op == Op::coordinate && formula->name == "t";
  if (time || formula->is_call("integral") || formula->is_call("dn")) return make_number(Rational(37, 101));
  return map_args(formula, as_function_of_unknown);
}

enum class Slope { bounded, unbounded, undefined };

/// Whether |g'(s)|/(1 + |s|)^growth still rises as s goes to 0 or ±∞. A function acts as a Lipschitz map on a
/// ball of L² only if g' is bounded; under an integral, g' may grow linearly.
Slope slope_at(const Expr& g, const Site& site, long growth) {
  const Real h = ldexp(Real(1), -slope_bits / 2);
  double inner = -INFINITY;
  double outer = -INFINITY;
  for (long k = -last_exponent; k <= last_exponent; k += std::abs(k) < 8 ? 1 : 2) {
    for (const double sign : {1.0472, -1.0472}) {
      const Real s = ldexp(Real(sign), k);
      try {
        const Scalar rise = formula_value(g, site, Scalar(s + h)) - formula_value(g, site, Scalar(s));
        if (rise.ball().contains_zero()) continue;
        const double size = (rise.ball() / h / pow(1 + abs(s), growth)).log2_magnitude();
        if (std::abs(k) <= usual_exponent) inner = std::max(inner, size);
        if (std::abs(k) > 2 * usual_exponent) outer = std::max(outer, size);
      } catch (const OutsideDomain&) {
        return Slope::undefined;
      } catch (const Undetermined&) {
        continue;
      }
    }
  }
  return outer > inner + 1 || inner > slope_bits ? Slope::unbounded : Slope::bounded;
}

class Examiner {
 public:
  Examiner(const Model& model, const Problem& problem)
      : model_(model), problem_(problem), discretised_(capability<Discretised>(model) != nullptr) {}

  std::vector<std::string> sentences() {
    lipschitz("f1", problem_.f1, is_function_space(Space::bulk));
    lipschitz("f2", problem_.f2, is_function_space(Space::surface));
    if (B_is_unbounded()) surface_regularity();
    time_regularity();
    return sentences_;
  }

 private:
  [[nodiscard]] bool is_function_space(Space space) const {
    return discretised_ || model_.dimension(space) == 0;
  }

  [[nodiscard]] bool B_is_unbounded() const {
    const auto* facts = capability<KnownFacts>(model_);
    return facts != nullptr && facts->surface_unbounded();
  }

  void add(const std::string& assumption, const std::string& cause) {
    sentences_.push_back(fmt::format("{} fails: {}.", assumption, cause));
  }

  /// For what cannot fail in finite dimensions.
  void add_in_the_limit(const std::string& assumption, const std::string& cause) {
    if (!discretised_) return add(assumption, cause);
    sentences_.push_back(
        fmt::format("{} holds on one mesh, but its constant grows under refinement: {}.", assumption, cause));
  }

  [[nodiscard]] Slope slope(const Expr& formula, long growth) const {
    if (!is_pointwise(formula)) return Slope::bounded;
    const ContextScope scope(slope_bits);
    const Setting setting({std::shared_ptr<const Model>(), &model_}, builtin_scheme(Scheme::lie));
    const Expr g = as_function_of_unknown(Evaluator(setting).freeze(formula));
    const Expr list = find_node(g, [](const Node& node) { return node.op == Op::list; });
    Site site = Site::polar(Real(0.2718), Real(0.9131));
    site.length = 1;
    for (; site.piece < (list ? static_cast<long>(list->args.size()) : 1); ++site.piece) {
      if (const Slope found = slope_at(g, site, growth); found != Slope::bounded) return found;
    }
    return Slope::bounded;
  }

  void lipschitz(const std::string& name, const Expr& f, bool on_functions) {
    if (const Expr jump = find_jump(f, on_unknown))
      add("(A1)", fmt::format("{} jumps, so {} is not Lipschitz near the jump", quoted(jump), name));
    if (mentions(f, "dn") && is_function_space(Space::bulk))
      add_in_the_limit("(A1)", "dn(u) is unbounded on L², so " + name + " is not Lipschitz on any strip");
    const Slope found = on_functions ? slope(f, 0) : Slope::bounded;
    if (found != Slope::bounded) {
      add_in_the_limit(
          "(A1)", fmt::format("a strip in L² holds functions with arbitrarily large values, and {} {}", name,
                              found == Slope::undefined ? "is not defined for all of them"
                                                        : "has no bounded slope in its unknown"));
    }
    const Expr integral = find_node(f, [this](const Node& node) {
      if (!node.is_call("integral")) return false;
      const auto is_v = [](const Node& part) { return part.op == Op::coordinate && part.name == "v"; };
      return is_function_space(find_node(node.args[0], is_v) ? Space::surface : Space::bulk) &&
             slope(node.args[0], 1) != Slope::bounded;
    });
    if (integral) add_in_the_limit("(A1)", quoted(integral) + " is not Lipschitz on a strip in L²");
  }

  void surface_regularity() {
    const Expr& f2 = problem_.f2;
    const auto outside_integrals = [](const auto& self, const Expr& part) -> Expr {
      if (part->is_call("integral")) return make_coordinate("u");
      return map_args(part, [&](const Expr& arg) { return self(self, arg); });
    };
    const Expr shape = outside_integrals(outside_integrals, f2);
    if (is_pointwise(f2) || mentions(shape, "dn"))
      add_in_the_limit("(A2)",
                       "f2 takes its unknown point by point, so it does not map L² into the domain of B");
    // With `exact`, the sources cancel every term of f2 along the solution.
    if (const Expr kink = problem_.exact ? nullptr : find_surface_kink(shape))
      add_in_the_limit("(A4)", "B² f2 is unbounded if the kink of " + quoted(kink) + " shows on the surface");
    const Expr& v = problem_.exact ? problem_.exact : problem_.v0 ? problem_.v0 : problem_.u0;
    if (const Expr kink = v ? find_surface_kink(v) : nullptr)
      add_in_the_limit("(A3)", "B² v is unbounded if the kink of " + quoted(kink) + " shows on the surface");
  }

  /// A kink of F in time has an integrable derivative. One of `exact` makes the sources jump.
  void time_regularity() {
    const auto* facts = capability<KnownFacts>(model_);
    const bool analytic = facts == nullptr || facts->bounded_analytic() || !B_is_unbounded();
    const Expr in_f2 = problem_.exact ? find_kink(problem_.exact, on_time) : find_jump(problem_.f2, on_time);
    const Expr jump = in_f2 || problem_.exact ? in_f2 : find_jump(problem_.f1, on_time);
    if (!jump) return;
    add("(A5)", "F jumps in time if the break of " + quoted(jump) + " comes before t_max");
    if (in_f2 && !analytic) add("(A5′)", "S is not analytic, and B f2 then jumps in time too");
  }

  const Model& model_;
  const Problem& problem_;
  bool discretised_;
  std::vector<std::string> sentences_;
};

}  // namespace

std::vector<std::string> broken_assumptions(const Model& model, const Problem& problem) {
  std::vector<std::string> sentences = Examiner(model, problem).sentences();
  std::ranges::sort(sentences);
  sentences.erase(std::unique(sentences.begin(), sentences.end()), sentences.end());
  return sentences;
}

}  // namespace windermere
