#include "core/stepping/start.hpp"

#include "core/formulas/rewriting.hpp"
#include "core/stepping/field_formula.hpp"
#include "core/stepping/separation.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

Expr at_start(const Expr& formula) { return substituted(formula, "t", make_number(0)); }

FieldFormula projection_of(const Grid& grid, Space space, const Expr& formula, bool as_trace = false) {
  return {grid, space, formula, as_trace, Projection::fixed};
}

}  // namespace

Start::Start(const Grid& grid, const Problem& problem)
    : grid_(grid), integrals_(*grid.integrals()), u_(at_start(problem.u0)) {
  projected_.bulk = projection_of(grid, Space::bulk, u_).field(0);
  projected_.surface =
      projection_of(grid, Space::surface, problem.v0 ? at_start(problem.v0) : u_, !problem.v0).field(0);
  v_ = problem.v0 ? at_start(problem.v0) : integrals_.trace_formula(u_);
}

Expr Start::inserted(const Expr& f, Space space) const {
  return replaced(f, [&](const Node& node) -> Expr {
    if (node.is_call("integral")) {
      const Space over = space_of_integrand(node.args[0]);
      const Block values = projection_of(grid_, over, inserted(node.args[0], over)).values(0);
      return make_constant(Scalar(grid_.integral(over, values).midpoint()));
    }
    if (node.is_call("dn")) return integrals_.flux_formula(u_);
    if (is_coordinate(node, "u")) return space == Space::bulk ? u_ : integrals_.trace_formula(u_);
    return is_coordinate(node, "v") ? v_ : is_coordinate(node, "t") ? make_number(0) : nullptr;
  });
}

Fields Start::forcing(const Problem& problem) const {
  const auto field = [this](Space space, const Expr& f) {
    return projection_of(grid_, space, inserted(f, space)).field(0);
  };
  return {field(Space::bulk, problem.f1), field(Space::surface, problem.f2)};
}

Real Start::norm(Space space) const {
  return integrals_.covers(space) ? integrals_.formula_norm(space, formula(space))
                                  : grid_.norm(space, projected_.part(space));
}

Real Start::value_at(Space space, const Site& site) const {
  if (!integrals_.covers(space)) return grid_.value_at(space, projected_, site);
  return formula_value_in(grid_.nodes(space).chart, formula(space), integrals_.completed(space, site));
}

Drawing Start::picture() const {
  Drawing drawing = grid_.picture(projected_);
  std::vector<Site> sites;
  for (const auto& [x, y] : drawing.points) sites.push_back({.x = Real(x), .y = Real(y)});
  for (std::size_t edge = 0; edge < drawing.curves.size(); ++edge) {
    for (const std::size_t i : drawing.curves[edge])
      sites[i] = {.x = Real(drawing.distances[i]), .piece = static_cast<long>(edge)};
  }
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Space space = i < drawing.bulk_points ? Space::bulk : Space::surface;
    try {
      if (integrals_.covers(space)) drawing.values[i] = value_at(space, sites[i]).to_double();
    } catch (const InputError&) {
      continue;  // a pole is drawn as high as its projection is
    } catch (const Undetermined&) {
      continue;
    }
  }
  return drawing;
}

}  // namespace windermere
