#pragma once

#include <map>
#include <string>

#include "core/schemes/plan.hpp"

namespace windermere {

/// The linear algebra of `StepSlots`. Each operation appends the instructions that the plan does not have
/// yet.
class PlanBuilder {
 public:
  /// `origin` is blamed for a plan that grows past its limit.
  PlanBuilder(StepPlan& plan, std::string origin) : plan_(plan), origin_(std::move(origin)) {}

  StepSlots state(Space space, std::size_t lag);
  StepSlots unknown(Side side, StepSlots::Trace known);
  StepSlots add(const StepSlots& a, const StepSlots& b) { return combine(Instruction::add, a, b); }
  StepSlots subtract(const StepSlots& a, const StepSlots& b) { return combine(Instruction::subtract, a, b); }
  StepSlots scale(const Scalar& factor, const StepSlots& x);
  /// `key` is the same for equal formulas.
  StepSlots scale_in_time(const Expr& formula, const std::string& key, const StepSlots& x);
  StepSlots apply(const Operator& op, const StepSlots& x);
  StepSlots forcing(Space space, const Expr& time, const std::string& key, const StepSlots& argument);

  /// For the equation x = g: x + (I − M)⁻¹ (g − x), where M x is what g holds of x through functions of its
  /// own generator. That takes the stiffness out of an equation such as x = v + τ B x + ….
  StepSlots preconditioned(const StepSlots& x, const StepSlots& g, const Place& place);

  /// The instructions that take L x for an Am x.
  [[nodiscard]] const std::map<StepSlot, Place>& traces_for_Am() const { return traces_for_Am_; }

 private:
  StepSlot append(Instruction instruction, const std::string& key);
  StepSlot combine(Instruction::Kind kind, StepSlot a, StepSlot b);
  StepSlots combine(Instruction::Kind kind, const StepSlots& a, const StepSlots& b);
  StepSlot scale(const Scalar& factor, StepSlot x);
  StepSlot scale_by(Instruction instruction, const std::string& key, StepSlot x);
  StepSlot map(const Operator& op, Space to, StepSlot x);
  StepSlot on_boundary(Instruction::Kind kind, const StepSlots& x, const Place& place);
  StepSlots apply_leaf(const Operator& op, const StepSlots& x);
  StepSlots function_of_A0(const Operator& op, const StepSlots& x);
  /// Nothing if the tree would be too large.
  [[nodiscard]] std::optional<Symbol> own_part(StepSlot x, StepSlot g);

  StepPlan& plan_;
  std::string origin_;
  std::map<std::string, StepSlot> known_;
  std::map<StepSlot, Place> traces_for_Am_;
};

}  // namespace windermere
