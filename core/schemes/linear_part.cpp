#include "core/schemes/linear_part.hpp"

#include <algorithm>
#include <map>

#include "core/schemes/plan.hpp"

namespace windermere {
namespace {

/// An operator is a tree, in which a stage stands as often as it is used.
constexpr double largest_split = 20'000;

std::vector<bool> needed_for_result(const StepPlan& plan) {
  return needed_for(plan, {plan.result.bulk, plan.result.surface});
}

/// Whether the equations can be solved one after the other.
bool has_sequential_equations(StepPlan plan) {
  for (Instruction& step : plan.instructions) step.argument.trace = zero_slot;  // `split` takes L itself
  return plan.solved && !has_nested_equations(plan);
}

/// u_new + v_new, where `compose` makes the value of an instruction from a list of the earlier ones. The
/// value of an equation does not depend on its unknown. What was computed from that is then computed again.
template <class Value, class Compose>
Value folded(const StepPlan& plan, const Compose& compose) {
  std::vector<Value> values;
  std::map<StepSlot, Value> solved;
  while (values.size() < plan.instructions.size()) {
    const auto slot = static_cast<StepSlot>(values.size());
    const auto known = solved.find(slot);
    values.push_back(known != solved.end() ? known->second : compose(plan.instructions[slot], values));
    if (known != solved.end()) continue;
    StepSlot again = slot + 1;
    for (const Equation& equation : plan.equations) {
      if (equation.value != slot) continue;
      solved[slot] = solved[equation.unknown] = values.back();
      again = std::min(again, equation.unknown);
    }
    values.resize(again);
  }
  const auto at = [&values](StepSlot slot) { return slot == zero_slot ? Value() : values[slot]; };
  return at(plan.result.bulk) + at(plan.result.surface);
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
  return folded<double>(plan, [](const Instruction& step, const std::vector<double>& sizes) {
    const auto size = [&sizes](StepSlot slot) { return slot == zero_slot ? 0 : sizes[slot]; };
    return 1 + size(step.first) + size(step.second) + size(step.argument.bulk);
  });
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
  if (!plan.equations.empty() && !has_sequential_equations(plan))
    return "even with F = 0 its lines are coupled equations";
  return tree_size(plan) > largest_split ? "it has too many stages to be written as one operator" : "";
} catch (const Undetermined&) {
  return "its coefficients could not be evaluated";
}

Operator split_of_step(const Setting& setting, const Scalar& tau) {
  const StepPlan plan = plan_step(setting, tau, false);
  const auto compose = [](const Instruction& step, const std::vector<Operator>& maps) -> Operator {
    const auto from_state = [&maps](StepSlot slot) { return slot == zero_slot ? Operator() : maps[slot]; };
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
  return folded<Operator>(plan, compose);
}

}  // namespace windermere
