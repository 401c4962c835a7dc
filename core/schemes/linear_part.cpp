#include "core/schemes/linear_part.hpp"

#include <algorithm>

#include "core/schemes/plan.hpp"

namespace windermere {
namespace {

/// An operator is a tree, in which a stage stands as often as it is used.
constexpr double largest_split = 20'000;

std::vector<bool> needed_for_result(const StepPlan& plan) {
  return needed_for(plan, {plan.result.bulk, plan.result.surface});
}

/// Whether each unknown is used only on the way to its own value, which then does not depend on it.
bool has_independent_equations(const StepPlan& plan) {
  StepPlan cut = plan;
  for (Instruction& step : cut.instructions) step.argument.trace = zero_slot;  // `split` takes L itself
  if (has_nested_equations(cut)) return false;
  const std::vector<bool> implicit = implicit_slots(cut);
  const auto is_value = [&](StepSlot slot) {
    return std::ranges::find(plan.equations, slot, &Equation::value) != plan.equations.end();
  };
  // With the values cut off from their operands, nothing else may lead to an unknown.
  for (StepSlot slot = 0; slot < std::ssize(cut.instructions); ++slot) {
    if (is_value(slot) && implicit[slot]) cut.instructions[slot] = {};
  }
  const std::vector<bool> rest = needed_for_result(cut);
  return std::ranges::none_of(plan.equations,
                              [&](const Equation& equation) { return rest[equation.unknown]; });
}

/// Whether A0 is the last factor of one of its terms.
bool ends_in_A0(const Operator& x) {
  if (x.kind() == Operator::single) return x.leaf().is("z^1") && x.leaf().from == Space::bulk;
  if (x.kind() == Operator::product) return ends_in_A0(x.parts()[0]);
  return std::ranges::any_of(x.parts(), ends_in_A0);
}

/// f(A0) x. Where x holds A0 y, f(A0) A0 becomes one function, since y need not lie in the domain of A0.
Operator function_after(const Operator& f, const Operator& x) {
  if (!ends_in_A0(x)) return f * x;
  const std::vector<Operator>& parts = x.parts();
  if (x.kind() == Operator::sum) return function_after(f, parts[0]) + function_after(f, parts[1]);
  if (x.kind() == Operator::scaled) return x.number() * function_after(f, parts[0]);
  if (x.kind() == Operator::product) return function_after(f, parts[0]) * parts[1];
  const std::optional<Symbol> whole = symbol_of(f * x, Space::bulk);
  return whole ? operator_of(*whole, Space::bulk, f.place()).re : f * x;
}

double tree_size(const StepPlan& plan) {
  std::vector<double> sizes;
  const auto size = [&sizes](StepSlot slot) { return slot == zero_slot ? 0 : sizes[slot]; };
  for (const Instruction& step : plan.instructions)
    sizes.push_back(1 + size(step.first) + size(step.second) + size(step.argument.bulk));
  return size(plan.result.bulk) + size(plan.result.surface);
}

}  // namespace

std::string why_without_split(const Scheme& scheme) try {
  if (scheme.step->depth > 0) return "it uses earlier states";
  const ContextScope scope(Context{});
  const StepPlan plan = plan_step({nullptr, scheme}, typical_step(), false);
  const std::vector<bool> needed = needed_for_result(plan);
  for (std::size_t i = 0; i < needed.size(); ++i) {
    if (needed[i] && plan.instructions[i].formula) return "its coefficients depend on t";
  }
  if (!plan.equations.empty() && !(plan.solved && has_independent_equations(plan)))
    return "even with F = 0 its lines are coupled equations";
  return tree_size(plan) > largest_split ? "it has too many stages to be written as one operator" : "";
} catch (const Undetermined&) {
  return "its coefficients could not be evaluated";
}

Operator split_of_step(const Setting& setting, const Scalar& tau) {
  const StepPlan plan = plan_step(setting, tau, false);
  std::vector<Operator> maps;
  const auto from_state = [&maps](StepSlot slot) { return slot == zero_slot ? Operator() : maps[slot]; };
  const auto compose = [&](const Instruction& step) -> Operator {
    switch (step.kind) {
      case Instruction::state: return Leaf::projection(step.space);
      case Instruction::add: return from_state(step.first) + from_state(step.second);
      case Instruction::subtract: return from_state(step.first) - from_state(step.second);
      case Instruction::scale: return step.factor * from_state(step.first);
      case Instruction::map: {
        const Operator x = from_state(step.first);
        if (x.leaf().is("z^0") && x.kind() == Operator::single) return step.op;
        const bool of_A0 = step.op.leaf().kind == Leaf::function && step.space == Space::bulk;
        return of_A0 && !step.op.leaf().is("z^1") ? function_after(step.op, x) : step.op * x;
      }
      case Instruction::trace:
      case Instruction::flux: return step.op * from_state(step.argument.bulk);
      case Instruction::state_trace:
      case Instruction::unknown:
      case Instruction::forcing: return {};
    }
    unreachable();
  };
  for (const Instruction& step : plan.instructions) maps.push_back(compose(step));
  return from_state(plan.result.bulk) + from_state(plan.result.surface);
}

}  // namespace windermere
