#include "core/stepping/field_formula.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

/// Σ factor(t) · shape(position) + rest.
struct Separation {
  std::vector<std::pair<Expr, Expr>> terms;
  Expr rest = make_number(0);

  void add(const Expr& factor, const Expr& formula) {
    const std::vector<Expr>& args = formula->args;
    if (is_literal(formula, 0)) return;
    if ((formula->depends & ~on_position) == 0) {
      terms.emplace_back(factor, formula);
    } else if (formula->depends == on_time) {
      terms.emplace_back(factor * formula, make_number(1));
    } else if (formula->op == Op::negate) {
      add(-factor, args[0]);
    } else if (formula->op == Op::add || formula->op == Op::subtract) {
      add(factor, args[0]);
      add(formula->op == Op::add ? factor : -factor, args[1]);
    } else if (formula->op == Op::multiply && (args[0]->depends & ~on_time) == 0 &&
               (formula->depends & on_unknown) == 0) {
      add(factor * args[0], args[1]);
    } else {
      rest = is_literal(factor, -1) ? rest - formula : rest + factor * formula;
    }
  }
};

Indices first_contacts(const Indices& touched, const Nodes& surface) {
  Indices picks(surface.size, UINT32_MAX);
  for (std::size_t i = touched.size(); i-- > 0;) picks[touched[i]] = static_cast<std::uint32_t>(i);
  const auto alone =
      static_cast<std::size_t>(std::find(picks.begin(), picks.end(), UINT32_MAX) - picks.begin());
  if (alone < picks.size()) {
    throw InputError(fmt::format("u has no trace at {}, which touches no edge; give u0 and v0",
                                 surface.chart.describe(surface.site(alone))));
  }
  return picks;
}

Real factor_at(const Expr& factor, const Scalar& t) {
  try {
    return formula_value(factor, {}, t).ball();
  } catch (const OutsideDomain& error) {
    throw NoValue(error.place.describe(fmt::format("{}, at t = {}, everywhere", error.cause, t.to_string())));
  } catch (const Undetermined& error) {
    throw NoValue(fmt::format("at t = {}: {}", t.to_string(), error.what()));
  }
}

}  // namespace

FieldFormula::FieldFormula(const Grid& grid, Space space, const Expr& formula, bool as_trace)
    : grid_(grid), space_(space) {
  Nodes nodes = grid.nodes(space);
  if (as_trace) {
    auto [contacts, touched] = grid.contacts();
    picks_ = first_contacts(touched, nodes);
    nodes = std::move(contacts);
  }
  nodes.chart.check(formula);
  Separation separation;
  separation.add(make_number(1), with_time_factors_first(formula));
  for (const auto& [factor, shape] : separation.terms) {
    const Block values = at_nodes(NodalFormula(shape, nodes, grid.arithmetic())(0));
    terms_.push_back({factor, values, grid.project(space, values)});
  }
  if (!is_literal(separation.rest, 0)) others_.emplace(separation.rest, nodes, grid.arithmetic());
}

Block FieldFormula::at_nodes(const Block& evaluated) const {
  return picks_.empty() ? evaluated : gathered(evaluated, picks_);
}

Block FieldFormula::separated(const Scalar& t, Block Term::*part) const {
  Block sum;
  for (const Term& term : terms_) sum = sum + factor_at(term.factor, t) * (term.*part);
  return sum;
}

Block FieldFormula::other_values(const Scalar& t, const Unknowns& unknowns) const {
  return others_ ? at_nodes((*others_)(t, unknowns)) : Block();
}

Block FieldFormula::field(const Scalar& t, const Unknowns& unknowns) const {
  return separated(t, &Term::field) + grid_.project(space_, other_values(t, unknowns));
}

Block FieldFormula::values(const Scalar& t, const Unknowns& unknowns) const {
  return separated(t, &Term::values) + other_values(t, unknowns);
}

}  // namespace windermere
