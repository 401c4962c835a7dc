#include "core/stepping/dynamics.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/calculus.hpp"
#include "core/stepping/field_formula.hpp"

namespace windermere {
namespace {

/// Growth by 2^400, about 10^120, counts as blow-up.
constexpr double log2_unbounded = 400;

bool is_unknown(const Node& node, std::string_view name) {
  return node.op == Op::coordinate && node.name == name;
}

/// Whether an integrand uses v or dn(u), outside the integrals within it.
bool lives_on_surface(const Expr& integrand) {
  if (integrand->is_call("integral")) return false;
  return is_unknown(*integrand, "v") || integrand->is_call("dn") ||
         std::any_of(integrand->args.begin(), integrand->args.end(), lives_on_surface);
}

/// A formula in the bulk, and one on the surface or else the trace of the first.
struct FormulaPair {
  FormulaPair(const Grid& grid, const Expr& u, const Expr& v)
      : bulk(grid, Space::bulk, u), surface(grid, Space::surface, v ? v : u, !v) {}
  [[nodiscard]] Fields at(const Scalar& t) const { return {bulk.field(t), surface.field(t)}; }

  FieldFormula bulk;
  FieldFormula surface;
};

/// The continuous operator on the exact solution; nothing if the grid has none, or it has no value at a node.
std::optional<FieldFormula> continuous(const Grid& grid, Space space, const Expr& exact,
                                       const std::function<Expr(const Expr&)>& linear) {
  if (!linear || find_kink(exact, on_position)) return std::nullopt;
  try {
    FieldFormula formula(grid, space, apply_to_terms(with_time_factors_first(exact), linear));
    static_cast<void>(formula.values(0));
    return formula;
  } catch (const NoValue&) {
    return std::nullopt;
  }
}

/// A manufactured solution U, and U' − (Am U, B L U).
struct Manufactured {
  Manufactured(const Grid& grid, const Expr& u, const Expr& v, const Calculus& calculus)
      : value(grid, u, v),
        rate(grid, derivative(u, "t"), v ? derivative(v, "t") : nullptr),
        Am(continuous(grid, Space::bulk, u, calculus.Am)),
        B(continuous(grid, Space::surface, v ? v : u, calculus.B)),
        dn(continuous(grid, Space::surface, u, calculus.dn)),
        grid_A0(grid.leaf(Operator(Operator::A0))),
        grid_B(grid.leaf(Operator(Operator::B))),
        lift(grid.leaf(Operator(Operator::D0))) {}

  [[nodiscard]] Fields defect(const Scalar& t, const Fields& exact) const {
    return rate.at(t) - Fields{Am ? Am->field(t) : grid_A0(exact.bulk - lift(exact.surface)),
                               B ? B->field(t) : grid_B(exact.surface)};
  }

  FormulaPair value;
  FormulaPair rate;
  std::optional<FieldFormula> Am;
  std::optional<FieldFormula> B;
  std::optional<FieldFormula> dn;
  BlockMap grid_A0;
  BlockMap grid_B;
  BlockMap lift;
};

struct Integrand {
  Space space;
  FieldFormula formula;
};

/// The formula with each integral replaced by a call without arguments, whose value is its number in the
/// list.
Expr with_numbered_integrals(const Grid& grid, const Expr& formula, std::vector<Integrand>& integrands) {
  if (formula->is_call("dn") && !grid.has_normal_derivative())
    formula->place.fail("this model has no normal derivative");
  Expr result =
      map_args(formula, [&](const Expr& arg) { return with_numbered_integrals(grid, arg, integrands); });
  if (!formula->is_call("integral")) return result;
  const Space space = lives_on_surface(formula->args[0]) ? Space::surface : Space::bulk;
  integrands.push_back({space, FieldFormula(grid, space, result->args[0])});
  const Scalar number(static_cast<long>(integrands.size()) - 1);
  return make_node({.op = Op::call, .name = "integral", .place = formula->place, .value = number});
}

/// The unknowns of one state at the nodes, each computed when it is first asked for.
class StateAtNodes {
 public:
  /// `exact` is given if the state is the exact solution, whose formulas are then used.
  StateAtNodes(const Grid& grid, const std::vector<Integrand>& integrands, const Scalar& t, const Fields& z,
               const Manufactured* exact = nullptr)
      : grid_(grid), integrands_(integrands), t_(t), z_(z), exact_(exact) {}

  Unknowns on(Space space) {
    return [this, space](const Node& node) {
      const long integral = node.is_call("integral") ? node.value.integer().value_or(0) : -1;
      const std::string name = node.name == "u" && space == Space::surface ? "trace" : node.name;
      const auto key = std::pair(name, integral);
      if (!known_.contains(key))
        known_[key] = integral >= 0 ? integrated(integral) : NodalValue(values(name));
      return known_[key];
    };
  }

 private:
  NodalValue integrated(long number) {
    const auto& [space, formula] = integrands_[static_cast<std::size_t>(number)];
    return Scalar(grid_.integral(space, formula.values(t_, on(space))).midpoint());
  }

  [[nodiscard]] Block values(const std::string& name) const {
    if (name == "dn") {
      if (exact_ != nullptr && exact_->dn) return exact_->dn->values(t_);
      return grid_.values(Space::surface, grid_.normal_derivative(z_));
    }
    if (exact_ != nullptr) return (name == "u" ? exact_->value.bulk : exact_->value.surface).values(t_);
    if (name == "u") return grid_.values(Space::bulk, z_.bulk);
    return grid_.values(Space::surface, name == "v" ? z_.surface : grid_.trace(z_));
  }

  const Grid& grid_;
  const std::vector<Integrand>& integrands_;
  const Scalar& t_;
  const Fields& z_;
  const Manufactured* exact_;
  std::map<std::pair<std::string, long>, NodalValue> known_;
};

[[noreturn]] void blow_up(const Grid& grid, const Scalar& t, const Fields& z) {
  const Space space = z.surface.log2_magnitude() > z.bulk.log2_magnitude() - 1 ? Space::surface : Space::bulk;
  const Nodes nodes = grid.nodes(space);
  const Site site = nodes.site(grid.values(space, z.part(space)).index_of_largest());
  throw BlowUp(fmt::format(
      "the computed solution blows up: by t = {} it has grown past all bounds, most of all in the {} at {}. "
      "Either the true solution ends a little earlier, or the scheme is unstable at this step size",
      t.ball().to_string(6), space == Space::bulk ? "bulk" : "surface", nodes.chart.describe(site)));
}

/// Computes a pair of fields, and blames an overflow on the state.
template <class Compute>
Fields in_both_spaces(const Grid& grid, const Scalar& t, const Fields& z, const Compute& compute) {
  try {
    return {compute(Space::bulk), compute(Space::surface)};
  } catch (const NotFinite&) {
    blow_up(grid, t, z);
  }
}

}  // namespace

struct Dynamics::Parts {
  Parts(const Grid& grid, const Problem& problem)
      : reaction(grid, with_numbered_integrals(grid, problem.f1, integrands),
                 with_numbered_integrals(grid, problem.f2, integrands)),
        feedback{(problem.f1->depends & on_unknown) != 0, (problem.f2->depends & on_unknown) != 0} {
    if (problem.exact)
      exact.emplace(grid, problem.exact, problem.exact_surface,
                    problem.discrete_sources ? Calculus() : grid.calculus());
    initial = exact ? exact->value.at(0) : FormulaPair(grid, problem.u0, problem.v0).at(0);
    log2_bound =
        log2_unbounded + std::max({0.0, initial.bulk.log2_magnitude(), initial.surface.log2_magnitude()});
  }

  [[nodiscard]] const FieldFormula& f(Space space) const {
    return space == Space::bulk ? reaction.bulk : reaction.surface;
  }

  std::vector<Integrand> integrands;
  FormulaPair reaction;
  std::array<bool, 2> feedback;  ///< whether f1 and f2 depend on the state
  std::optional<Manufactured> exact;
  Fields initial;
  double log2_bound = 0;
};

Dynamics::Dynamics(std::shared_ptr<const Grid> grid, const Problem& problem)
    : grid_(std::move(grid)), parts_(std::make_unique<const Parts>(*grid_, problem)) {}

Dynamics::Dynamics(Dynamics&& other) noexcept = default;
Dynamics::~Dynamics() = default;

Fields Dynamics::initial() const { return parts_->initial; }
bool Dynamics::has_exact() const { return parts_->exact.has_value(); }

Fields Dynamics::exact(const Scalar& t) const {
  const auto& exact = parts_->exact;
  return exact ? exact->value.at(t) : Fields();
}

Fields Dynamics::reaction(const Scalar& t, const Fields& z) const {
  StateAtNodes state(*grid_, parts_->integrands, t, z);
  return in_both_spaces(*grid_, t, z,
                        [&](Space space) { return parts_->f(space).field(t, state.on(space)); });
}

Fields Dynamics::F(const Scalar& t, const Fields& z) const { return F(t, z, exact(t)); }

Fields Dynamics::F(const Scalar& t, const Fields& z, const Fields& exact) const {
  const auto& manufactured = parts_->exact;
  if (!manufactured) return reaction(t, z);
  StateAtNodes state(*grid_, parts_->integrands, t, z);
  StateAtNodes solution(*grid_, parts_->integrands, t, exact, &*manufactured);
  // f(z) − f(U), in which every term without an unknown cancels.
  const Fields change = in_both_spaces(*grid_, t, z, [&](Space space) {
    if (!parts_->feedback[space == Space::bulk ? 0 : 1]) return Block();
    const FieldFormula& f = parts_->f(space);
    const Block at_solution = f.other_values(t, solution.on(space));
    return grid_->project(space, f.other_values(t, state.on(space)) - at_solution);
  });
  return change + manufactured->defect(t, exact);
}

Fields Dynamics::along_exact(const Scalar& t) const {
  const auto& manufactured = parts_->exact;
  return manufactured ? manufactured->defect(t, exact(t)) : Fields();
}

void Dynamics::require_bounded(const Scalar& t, const Fields& z) const {
  if (std::max(z.bulk.log2_magnitude(), z.surface.log2_magnitude()) > parts_->log2_bound)
    blow_up(*grid_, t, z);
}

}  // namespace windermere
