#include "core/schemes/plan_builder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/numbers/decimal.hpp"

namespace windermere {
namespace {

constexpr double largest_own_part = 2000;  // nodes of its symbol, which is evaluated at every eigenvalue

std::string key_of(const Scalar& number) {
  return number.exact() ? number.exact()->get_str() : exact_text(number.ball());
}

/// Equal only for equal operators. Each general function has a number of its own.
std::string key_of(const Operator& op) {
  const Leaf& leaf = op.leaf();
  std::string key = fmt::format("{} {} {} {} {} {} {}(", static_cast<int>(op.kind()), key_of(op.number()),
                                static_cast<int>(leaf.kind), leaf.from == Space::bulk,
                                leaf.f != nullptr ? leaf.f->name + leaf.f->identity : "",
                                leaf.time ? key_of(*leaf.time) : "", fmt::ptr(leaf.map.get()));
  for (const Operator& part : op.parts()) key += key_of(part);
  return key + ")";
}

/// The limit of zᵏ f(z) at −∞, for k = 0 or 1. Nothing if it does not settle as fast as the root of a
/// resolvent does.
std::optional<Real> value_at_infinity(const Leaf& leaf, bool times_z = false) try {
  if (leaf.is("z^1")) return std::nullopt;
  if (!leaf.general && !times_z) return Real(0);
  constexpr long beyond_all_scales = 4096;  // octaves
  const long bits = working_bits();
  const auto far = [&](long times) {
    const Real z = -ldexp(Real(1), times * (bits + beyond_all_scales));
    return leaf.f->value({leaf.t() * z}).re * (times_z ? z : Real(1));
  };
  return computed_or(
      [&]() -> std::optional<Real> {
        const Real limit = far(8);
        const double size = limit.log2_magnitude();
        if (size < static_cast<double>(-bits - beyond_all_scales)) return Real(0);
        constexpr double rounding_bits = 24;
        const bool settled =
            (limit - far(4)).log2_magnitude() < size - static_cast<double>(bits) + rounding_bits;
        return settled ? std::optional(limit) : std::nullopt;
      },
      std::nullopt);
} catch (const std::domain_error&) {
  return std::nullopt;  // it overflows there
}

}  // namespace

StepSlot PlanBuilder::append(Instruction instruction, const std::string& key) {
  const std::string whole =
      fmt::format("{} {} {} {} {}", static_cast<int>(instruction.kind), instruction.space == Space::bulk,
                  fmt::join(instruction.operands(), " "), static_cast<int>(instruction.argument.known), key);
  const auto [entry, is_new] = known_.emplace(whole, static_cast<StepSlot>(plan_.instructions.size()));
  instruction.key = key;
  if (is_new) plan_.instructions.push_back(std::move(instruction));
  if (plan_.instructions.size() > limits::step_operations)
    throw PastLimit(
        fmt::format("{}: the step has more than {} operations, the limit", origin_, limits::step_operations));
  return entry->second;
}

StepSlots PlanBuilder::state(Space space, std::size_t lag) {
  const StepSlot part = append({.kind = Instruction::state, .space = space, .lag = lag}, std::to_string(lag));
  if (space == Space::surface) return {.surface = part};
  return {.bulk = part,
          .trace = append({.kind = Instruction::state_trace, .space = Space::surface, .lag = lag},
                          std::to_string(lag))};
}

StepSlots PlanBuilder::unknown(Side side, StepSlots::Trace known) {
  const auto fresh = [this](Space space, bool wanted) {
    return wanted ? append({.kind = Instruction::unknown, .space = space}, std::to_string(known_.size()))
                  : zero_slot;
  };
  return {fresh(Space::bulk, side != Side::surface), fresh(Space::surface, side != Side::bulk),
          fresh(Space::surface, side != Side::surface && known == StepSlots::carried), known};
}

StepSlot PlanBuilder::combine(Instruction::Kind kind, StepSlot a, StepSlot b) {
  if (b == zero_slot) return a;
  if (kind == Instruction::add ? a == zero_slot : a == b) return kind == Instruction::add ? b : zero_slot;
  return append({.kind = kind, .space = plan_.instructions[b].space, .first = a, .second = b}, "");
}

StepSlots PlanBuilder::combine(Instruction::Kind kind, const StepSlots& a, const StepSlots& b) {
  const StepSlots::Trace known = std::max(a.known, b.known);
  const auto trace = [known](const StepSlots& x) { return x.known == known ? x.trace : zero_slot; };
  return {combine(kind, a.bulk, b.bulk), combine(kind, a.surface, b.surface),
          combine(kind, trace(a), trace(b)), known};
}

StepSlot PlanBuilder::scale_by(Instruction instruction, const std::string& key, StepSlot x) {
  if (x == zero_slot) return x;
  instruction.kind = Instruction::scale;
  instruction.space = plan_.instructions[x].space;
  instruction.first = x;
  return append(std::move(instruction), key);
}

StepSlot PlanBuilder::scale(const Scalar& factor, StepSlot x) {
  if (factor.is_zero()) return zero_slot;
  return factor.integer() == 1 ? x : scale_by({.factor = factor}, key_of(factor), x);
}

StepSlots PlanBuilder::scale(const Scalar& factor, const StepSlots& x) {
  if (factor.is_zero()) return {};
  return {scale(factor, x.bulk), scale(factor, x.surface), scale(factor, x.trace), x.known};
}

StepSlots PlanBuilder::scale_in_time(const Expr& formula, const std::string& key, const StepSlots& x) {
  const auto times = [&](StepSlot part) { return scale_by({.formula = formula}, key, part); };
  return {times(x.bulk), times(x.surface), times(x.trace), x.known};
}

StepSlot PlanBuilder::map(const Operator& op, Space to, StepSlot x) {
  return x == zero_slot ? x
                        : append({.kind = Instruction::map, .space = to, .first = x, .op = op}, key_of(op));
}

StepSlot PlanBuilder::on_boundary(Instruction::Kind kind, const StepSlots& x, const Place& place) {
  if (x.bulk == zero_slot) return zero_slot;
  if (x.known != StepSlots::carried && !plan_.needs_trace) plan_.needs_trace = place;
  return append({.kind = kind,
                 .space = Space::surface,
                 .argument = {x.bulk, zero_slot, x.trace, x.known},
                 .op = {kind == Instruction::flux ? Leaf::normal_derivative() : Leaf::trace(), place}},
                "");
}

StepSlots PlanBuilder::function_of_A0(const Operator& op, const StepSlots& x) {
  if (x.bulk == zero_slot) return {};
  StepSlots result{.bulk = map(op, Space::bulk, x.bulk)};
  if (op.leaf().is("exp")) return result;
  const Instruction inner = plan_.instructions[x.bulk];
  if (op.leaf().is("z^1") && inner.kind == Instruction::map && inner.op.leaf().kind == Leaf::W) {
    // −A0 W(t) y = Q(t) y, which has the trace S(t) y.
    const Operator S(Leaf::semigroup(Space::surface, inner.op.leaf().time.value_or(0)), op.place());
    result.trace = map(S, Space::surface, scale(-1, inner.first));
    return result;
  }
  if (op.leaf().is("z^1") && x.known == StepSlots::carried)
    return {result.bulk, zero_slot, x.trace, StepSlots::under_A0};
  // f(A0) multiplies a trace by f(−∞). If that is 0, f(A0) A0 is one function of A0.
  std::optional<Real> limit = value_at_infinity(op.leaf());
  const bool decays = limit && limit->is_zero();
  if (decays && x.known == StepSlots::under_A0) limit = value_at_infinity(op.leaf(), true);
  if (!limit || x.known == StepSlots::singular) {
    result.known = StepSlots::singular;
  } else {
    result.trace = limit->is_zero() ? zero_slot : scale(Scalar(*limit), x.trace);
    result.known = decays ? StepSlots::carried : x.known;
  }
  return result;
}

StepSlots PlanBuilder::apply_leaf(const Operator& op, const StepSlots& x) {
  const Leaf& leaf = op.leaf();
  switch (leaf.kind) {
    case Leaf::function:
      if (leaf.from == Space::surface)
        return {.surface = leaf.is("z^0") ? x.surface : map(op, Space::surface, x.surface)};
      return leaf.is("z^0") ? StepSlots{x.bulk, zero_slot, x.trace, x.known} : function_of_A0(op, x);
    case Leaf::D0: return {.bulk = map(op, Space::bulk, x.surface), .trace = x.surface};
    case Leaf::W: return {.bulk = map(op, Space::bulk, x.surface)};
    case Leaf::L: return {.surface = on_boundary(Instruction::trace, x, op.place())};
    case Leaf::dn: return {.surface = on_boundary(Instruction::flux, x, op.place())};
    case Leaf::Am: {  // A0 (x − D0 L x)
      if (x.bulk == zero_slot) return {};
      const StepSlot trace = on_boundary(Instruction::trace, x, op.place());
      traces_for_Am_.emplace(trace, op.place());
      const StepSlot lifted = map(Leaf::extension(), Space::bulk, trace);
      const StepSlot inner = combine(Instruction::subtract, x.bulk, lifted);
      return {.bulk = map({Leaf::generator(Space::bulk), op.place()}, Space::bulk, inner),
              .known = x.known <= StepSlots::lost ? StepSlots::lost : StepSlots::singular};
    }
    case Leaf::dense: op.place().fail("this operator cannot be stepped in time");
  }
  unreachable();
}

StepSlots PlanBuilder::apply(const Operator& op, const StepSlots& x) {
  const std::vector<Operator>& parts = op.parts();
  StepSlots result;
  switch (op.kind()) {
    case Operator::identity: return x;
    case Operator::single: return apply_leaf(op, x);
    case Operator::scaled: return apply(parts[0], scale(op.number(), x));
    case Operator::product: return apply(parts[0], apply(parts[1], x));
    case Operator::sum:
      for (const Operator& term : parts) result = add(result, apply(term, x));
      return result;
    case Operator::power:
      result = x;
      for (long turn = op.number().integer().value_or(0); turn > 0; --turn) {
        const StepSlots before = std::exchange(result, apply(parts[0], result));
        if (result == before) break;
      }
      return result;
    case Operator::surface_inverse: return {.surface = map(op, Space::surface, x.surface)};
    case Operator::surface_function:
    case Operator::adjoint: op.place().fail("this operator cannot be stepped in time");
  }
  unreachable();
}

StepSlots PlanBuilder::forcing(Space space, const Expr& time, const std::string& key,
                               const StepSlots& argument) {
  const StepSlot value =
      append({.kind = Instruction::forcing, .space = space, .argument = argument, .formula = time}, key);
  return space == Space::bulk ? StepSlots{.bulk = value, .known = StepSlots::lost}
                              : StepSlots{.surface = value};
}

std::optional<Symbol> PlanBuilder::own_part(StepSlot x, StepSlot g) {
  struct Share {
    Symbol symbol;
    double nodes = 0;      ///< 0 if the vector does not depend on x
    bool complete = true;  ///< whether the symbol is all that it holds of x
  };
  std::map<StepSlot, Share> shares{{x, {Complex{1}, 1}}};
  for (StepSlot slot = x + 1; slot <= g; ++slot) {
    const Instruction& step = plan_.instructions[slot];
    if (std::ranges::none_of(step.operands(), [&](StepSlot operand) { return shares[operand].nodes > 0; }))
      continue;
    const Share& a = shares[step.first];
    const Share& b = shares[step.second];
    Share share{{}, a.nodes + b.nodes + 1, a.complete && b.complete};
    const bool keeps_space =
        step.kind == Instruction::map && plan_.instructions[step.first].space == step.space;
    const std::optional<Symbol> f = keeps_space ? symbol_of(step.op, step.space) : std::nullopt;
    if (step.kind == Instruction::add || step.kind == Instruction::subtract) {
      share.symbol = step.kind == Instruction::add ? a.symbol + b.symbol : a.symbol - b.symbol;
    } else if (step.kind == Instruction::scale && !step.formula) {
      share.symbol = Complex{step.factor.ball()} * a.symbol;
    } else if (f) {
      share.symbol = *f * a.symbol;
    } else {
      share.complete = false;
    }
    shares[slot] = std::move(share);
  }
  const Share& whole = shares[g];
  plan_.solved = plan_.solved && whole.complete;
  return whole.nodes > largest_own_part ? std::nullopt : std::optional(whole.symbol);
}

StepSlots PlanBuilder::preconditioned(const StepSlots& x, const StepSlots& g, const Place& place) {
  Operator inverse;
  bool changes = false;
  for (const auto& [space, part] :
       {std::pair(Space::bulk, &StepSlots::bulk), {Space::surface, &StepSlots::surface}}) {
    if (x.*part == zero_slot) continue;
    const std::optional<Symbol> own = own_part(x.*part, g.*part);
    // At a point that is special to no scheme, 1 − M vanishes only if it does so everywhere.
    const Symbol rest = Complex{1} - own.value_or(Complex{1});
    const bool regular = !rest.value({-Real::pi(), 1}).contains_zero();
    plan_.solved = plan_.solved && regular;
    const bool inverts = regular && own && !own->is_zero();
    inverse = inverse + (inverts ? operator_of(pow(rest, -1), space, place).re : Leaf::projection(space));
    changes = changes || inverts;
  }
  plan_.eliminations += changes ? 1 : 0;
  return changes ? add(x, apply(inverse, subtract(g, x))) : g;
}

}  // namespace windermere
