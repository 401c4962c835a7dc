#pragma once

#include <deque>

#include "core/schemes/fixed_point.hpp"
#include "core/schemes/plan.hpp"
#include "core/stepping/grid.hpp"

namespace windermere {

/// The equations of a step were not solved.
class NoConvergence : public InputError {
 public:
  using InputError::InputError;
};

/// The states that a step reads, the newest first.
using States = std::deque<Fields>;

/// One evaluation of F that a step asks for.
struct ForcingRequest {
  Scalar t;
  Fields z;
  WantedParts wanted;
  bool provisional = false;  ///< whether z is an iterate, which no later step will ask for again
};
using ForcingSource = std::function<Forcing(const ForcingRequest&)>;
ForcingSource constant_source(const Fields& f);

/// A scheme's step on one grid and at one step size, with its operators prepared.
///
///     Stepper stepper(grid, setting, tau);
///     z = stepper.step(t, {z}, F).state;
class Stepper {
 public:
  struct Result {
    Fields state;
    std::vector<Forcing> forcings;     ///< those that went into it
    double log2_residual = -INFINITY;  ///< that its equations were left with
  };

  /// Equations are solved so many `bits` below the state, or as far as the arithmetic allows.
  Stepper(const GridOperators& grid, const Setting& setting, const Scalar& tau, double bits = INFINITY);

  /// The next of a run's steps, whose equations start from the earlier solutions. Throws `NoConvergence`.
  Result step(const Scalar& t, const States& states, const ForcingSource& F);
  /// A step that belongs to no run.
  [[nodiscard]] Fields once(const Scalar& t, const States& states, const ForcingSource& F) const;

 private:
  struct Registers;
  struct Task {
    StepSlot slot = zero_slot;
    StepSlot sibling = zero_slot;  ///< the F2 that is computed with an F1, or the reverse
    BlockMap map;
  };

  void schedule();
  void part_the_loop();
  [[nodiscard]] BlockMap prepared(const Instruction& instruction,
                                  std::map<std::string, BlockMap>& made) const;
  void run(const std::vector<Task>& tasks, Registers& registers, const ForcingSource& F) const;
  void evaluate_forcing(const Task& task, Registers& registers, const ForcingSource& F) const;
  [[nodiscard]] Block computed(const Task& task, Registers& registers) const;
  [[nodiscard]] Blocks sweep(const std::vector<Task>& tasks, Blocks x, Registers& registers,
                             const ForcingSource& F) const;
  [[nodiscard]] Blocks turn_of_coupled_stages(Blocks x, Registers& registers, const ForcingSource& F) const;
  [[nodiscard]] FixedPoint solve(Registers& registers, const ForcingSource& F, Blocks guess) const;
  [[nodiscard]] Result advance(const Scalar& t, const States& states, const ForcingSource& F,
                               Blocks& guess) const;
  [[nodiscard]] Blocks extrapolated() const;
  void remember(Blocks solution);

  const GridOperators& grid_;
  Scalar tau_;
  double bits_;
  std::string origin_;
  bool keeps_trace_;
  StepPlan plan_;
  std::vector<Task> before_;  ///< what the equations need, and what does not depend on them
  std::vector<Task> loop_;
  std::vector<Task> after_;
  /// The two parts of the loop, if stages are coupled by stiff terms; else empty.
  std::vector<Task> linear_loop_;
  std::vector<Task> forcing_loop_;
  std::vector<Blocks> differences_;  ///< ∇⁰, ∇¹, … of the solutions of the equations
};

}  // namespace windermere
