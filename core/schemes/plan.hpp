#pragma once

// A step at one step size, as a list of operations on single vectors. It knows no grid.

#include <optional>
#include <vector>

#include "core/operators/evaluator.hpp"

namespace windermere {

/// The number of the instruction that computes a vector.
using StepSlot = int;
constexpr StepSlot zero_slot = -1;

/// An element of E × F. A mesh stores no boundary values of the bulk, and a modal grid knows them less well
/// than the algebra does, so the trace is carried beside it.
struct StepSlots {
  /// What `trace` says.
  enum Trace {
    carried,   ///< it is the trace
    lost,      ///< nothing, but a function of A0 that decays will make the trace zero
    under_A0,  ///< the vector is A0 w and a part whose trace is at worst lost; it is the trace of w
    singular,  ///< nothing, and the vector may have a part on the boundary itself, as A0 D0 y has
  };
  StepSlot bulk = zero_slot;
  StepSlot surface = zero_slot;
  StepSlot trace = zero_slot;
  Trace known = carried;

  auto operator<=>(const StepSlots& other) const = default;
};

struct Instruction {
  enum Kind {
    state,        ///< the part in `space` of the state `lag` steps back
    state_trace,  ///< the trace of that state
    unknown,      ///< of an equation
    add,
    subtract,
    scale,    ///< by `factor`, or if there is a `formula` by its value at the time t
    map,      ///< `op`, which is one leaf or acts on the surface alone
    trace,    ///< L of `argument`
    flux,     ///< dn of `argument`
    forcing,  ///< F1 or F2 of `argument`, at the time that `formula` gives
  };
  Kind kind = state;
  Space space = Space::bulk;  ///< of the result
  StepSlot first = zero_slot;
  StepSlot second = zero_slot;
  StepSlots argument;
  std::size_t lag = 0;
  Scalar factor;
  Expr formula;
  Operator op;
  std::string key;  ///< equal for equal factors, formulas or operators

  [[nodiscard]] std::array<StepSlot, 5> operands() const {
    return {first, second, argument.bulk, argument.surface, argument.trace};
  }
};

/// The vector in `unknown` must equal the one in `value`.
struct Equation {
  StepSlot unknown = zero_slot;
  StepSlot value = zero_slot;
};

struct StepPlan {
  /// Each stands after its operands, and no two do the same.
  std::vector<Instruction> instructions;
  std::vector<Equation> equations;
  StepSlots result;
  /// An L, Am or dn of a vector whose trace is lost. Only a model with a trace of its own can take it.
  std::optional<Place> needs_trace;
  /// Whether each equation is linear in its own unknown alone, so that `value` solves it from any start.
  bool solved = true;
  /// The lines that are unknowns, and have a stiff term that was inverted.
  int eliminations = 0;
};

/// A step that is special to no scheme, for questions that do not depend on its size.
inline Scalar typical_step() { return Scalar(Rational(7, 113)); }

/// With `forced` false, F is zero. Only the coupling of a short form asks anything of the setting's model.
StepPlan plan_step(const Setting& setting, const Scalar& tau, bool forced = true);

/// Marks these slots, and all that they are computed from.
std::vector<bool> needed_for(const StepPlan& plan, const std::vector<StepSlot>& slots);
/// Whether the value of one equation is computed from the unknown of a later one.
bool has_nested_equations(const StepPlan& plan);
/// Marks all that are computed from an unknown.
std::vector<bool> implicit_slots(const StepPlan& plan);

}  // namespace windermere
