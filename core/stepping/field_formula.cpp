#include "core/stepping/field_formula.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/stepping/separation.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

Indices first_contacts(const Indices& touched, const Nodes& surface) {
  Indices picks(surface.size, UINT32_MAX);
  for (std::size_t i = touched.size(); i-- > 0;) picks[touched[i]] = static_cast<std::uint32_t>(i);
  const auto alone = static_cast<std::size_t>(std::ranges::find(picks, UINT32_MAX) - picks.begin());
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

FieldFormula::FieldFormula(const Grid& grid, Space space, const Expr& formula, bool as_trace,
                           Projection projection)
    : grid_(grid), space_(space) {
  if (projection != Projection::none && grid.integrals()->covers(space)) integrals_ = grid.integrals();
  Nodes nodes = grid.nodes(space);
  if (as_trace) {
    auto [contacts, touched] = grid.contacts();
    picks_ = first_contacts(touched, nodes);
    nodes = std::move(contacts);
  }
  nodes.chart.check(formula);
  const Separation separation(formula, integrals_ != nullptr ? projection : Projection::none);
  for (const auto& [factor, shape] : separation.terms) {
    if (integrals_ != nullptr && shape->depends != 0) {
      const Block field = integrals_->projection(space, shape);
      terms_.push_back({factor, grid.values(space, field), field});
    } else {
      const Block values = at_nodes(NodalFormula(shape, nodes, grid.arithmetic())(0));
      terms_.push_back({factor, values, grid.project(space, values)});
    }
  }
  for (const auto& [factor, shape] : separation.weighted)
    weighted_.push_back(
        {{factor, nodes, grid.arithmetic()}, grid.values(space, integrals_->projection(space, shape))});
  if (!is_literal(separation.moving, 0)) moving_ = separation.moving;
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

Block FieldFormula::moving_field(const Scalar& t) const {
  if (!moving_) return {};
  try {
    return integrals_->projection(space_, substituted(moving_, "t", make_constant(t)));
  } catch (const OutsideDomain& error) {
    throw NoValue(error.place.describe(fmt::format("{}, at t = {}", error.cause, t.to_string())));
  }
}

FieldFormula::Parts FieldFormula::coupled_values(const Scalar& t, const Unknowns& unknowns) const {
  const Block others = others_ ? at_nodes((*others_)(t, unknowns)) : Block();
  Parts sum{others, others};
  for (const auto& [factor, weights] : weighted_) {
    if (weights.is_zero()) continue;
    const Block values = factor(t, unknowns);
    sum = {sum.total + weights * values, sum.sampled + ldexp(values, std::lround(weights.log2_magnitude()))};
  }
  return sum;
}

FieldFormula::Parts FieldFormula::from_nodes(const Parts& values) const {
  const Block total = grid_.project(space_, values.total);
  return {total, weighted_.empty() ? total : grid_.project(space_, values.sampled)};
}

FieldFormula::Parts FieldFormula::parts(const Scalar& t, const Unknowns& unknowns) const {
  const Parts coupled = from_nodes(coupled_values(t, unknowns));
  const Block total = separated(t, &Term::field) + moving_field(t) + coupled.total;
  return {total, integrals_ != nullptr ? coupled.sampled : total};
}

FieldFormula::Parts FieldFormula::change(const Scalar& t, const Unknowns& from, const Unknowns& to) const {
  const Parts before = coupled_values(t, from);
  const Parts after = coupled_values(t, to);
  return from_nodes(
      {after.total - before.total, weighted_.empty() ? Block() : after.sampled - before.sampled});
}

Block FieldFormula::values(const Scalar& t, const Unknowns& unknowns) const {
  const Block still = separated(t, &Term::values) + coupled_values(t, unknowns).total;
  return moving_ ? still + grid_.values(space_, moving_field(t)) : still;
}

}  // namespace windermere
