#include "core/schemes/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace windermere {
namespace {

constexpr std::size_t most_differences = 10;  // each doubles the errors of the solutions in the guess
constexpr double trace_rounding_bits = 6;     // what the cancellation in an equation's trace may cost

bool is_sibling(const Instruction& a, const Instruction& b) {
  return a.kind == Instruction::forcing && b.kind == Instruction::forcing && a.space != b.space &&
         a.argument == b.argument && a.key == b.key;
}

const Setting& setting_without_model() {
  static const Setting setting(nullptr, {});
  return setting;
}

}  // namespace

ForcingSource constant_source(const Fields& f) {
  return [f](const ForcingRequest& /*request*/) { return Forcing{f, {}}; };
}

struct Stepper::Registers {
  Registers(const Stepper& stepper, const Scalar& time, const States& given)
      : t(time),
        states(given),
        values(stepper.plan_.instructions.size()),
        traces_hold(std::ranges::all_of(states, &Fields::trace_is_known)),
        numbers(setting_without_model(), false) {
    numbers.set("t", t);
    numbers.set("tau", stepper.tau_);
  }

  const Block& operator[](StepSlot slot) const {
    static const Block zero;
    return slot == zero_slot ? zero : values[slot];
  }

  /// Where no trace is carried, a grid that has none of its own takes the surface part for it.
  [[nodiscard]] Fields fields(const StepSlots& slots, bool carries) const {
    Fields z{(*this)[slots.bulk], (*this)[slots.surface]};
    z.trace_is_known = traces_hold && slots.known == StepSlots::carried;
    if (carries && slots.known == StepSlots::carried && !(*this)[slots.trace].is_same(z.surface))
      z.own_trace = (*this)[slots.trace];
    return z;
  }

  const Scalar& t;
  const States& states;
  Blocks values;
  bool traces_hold;
  Evaluator numbers;
  std::vector<Forcing> forcings;
};

Stepper::Stepper(const GridOperators& grid, const Setting& setting, const Scalar& tau, double bits)
    : grid_(grid),
      tau_(tau),
      bits_(bits),
      origin_(setting.scheme().step->origin),
      keeps_trace_(!setting.scheme().short_form),
      plan_(plan_step(setting, tau)) {
  schedule();
  part_the_loop();
}

BlockMap Stepper::prepared(const Instruction& instruction, std::map<std::string, BlockMap>& made) const {
  if (instruction.kind == Instruction::flux && !grid_.has_normal_derivative())
    instruction.op.place().fail("this model has no normal derivative");
  if (instruction.kind != Instruction::map) return nullptr;
  BlockMap& map = made[instruction.key];
  if (map) return map;
  try {
    map = prepare_part(grid_, instruction.op);
  } catch (const std::domain_error& error) {
    instruction.op.place().fail(fmt::format("at tau = {}: {}", tau_.to_string(), error.what()));
  }
  return map;
}

void Stepper::schedule() {
  std::vector<StepSlot> wanted;
  for (const Equation& equation : plan_.equations) wanted.push_back(equation.value);
  const std::vector<bool> in_equations = needed_for(plan_, wanted);
  wanted.insert(wanted.end(), {plan_.result.bulk, plan_.result.surface});
  if (keeps_trace_) wanted.push_back(plan_.result.trace);
  const std::vector<bool> needed = needed_for(plan_, wanted);
  const std::vector<bool> implicit = implicit_slots(plan_);
  std::map<std::string, BlockMap> made;
  for (StepSlot slot = 0; slot < std::ssize(needed); ++slot) {
    const Instruction& instruction = plan_.instructions[slot];
    if (!needed[slot] || instruction.kind == Instruction::unknown) continue;
    std::vector<Task>& tasks = !implicit[slot] ? before_ : in_equations[slot] ? loop_ : after_;
    const auto partner = std::ranges::find_if(
        tasks, [&](const Task& task) { return is_sibling(plan_.instructions[task.slot], instruction); });
    if (partner != tasks.end()) {
      partner->sibling = slot;
    } else {
      tasks.push_back({slot, zero_slot, prepared(instruction, made)});
    }
  }
}

void Stepper::part_the_loop() {
  // The elimination knows only constant functions of A0 and B.
  const auto is_foreign = [this](const Task& task) {
    const Instruction& step = plan_.instructions[task.slot];
    return step.kind == Instruction::trace || step.kind == Instruction::flux ||
           (step.kind == Instruction::scale && step.formula);
  };
  if (plan_.eliminations < 2 || std::ranges::any_of(loop_, is_foreign)) return;
  StepPlan linear = plan_;
  for (Instruction& step : linear.instructions) {
    if (step.kind == Instruction::forcing) step.argument = {};
  }
  if (!has_nested_equations(linear)) return;
  for (const Task& task : loop_)
    (plan_.instructions[task.slot].kind == Instruction::forcing ? forcing_loop_ : linear_loop_)
        .push_back(task);
}

void Stepper::evaluate_forcing(const Task& task, Registers& registers, const ForcingSource& F) const {
  const Instruction& instruction = plan_.instructions[task.slot];
  const bool both = task.sibling != zero_slot;
  const Forcing& f = registers.forcings.emplace_back(
      F({registers.numbers.scalar(instruction.formula),
         registers.fields(instruction.argument, true),
         {both || instruction.space == Space::bulk, both || instruction.space == Space::surface}}));
  registers.values[task.slot] = f.total.part(instruction.space);
  if (both) registers.values[task.sibling] = f.total.part(plan_.instructions[task.sibling].space);
}

Block Stepper::computed(const Task& task, Registers& registers) const {
  const Instruction& instruction = plan_.instructions[task.slot];
  const Block& x = registers[instruction.first];
  switch (instruction.kind) {
    case Instruction::state: return registers.states.at(instruction.lag).part(instruction.space);
    case Instruction::state_trace: return registers.states.at(instruction.lag).carried_trace();
    case Instruction::add: return x + registers[instruction.second];
    case Instruction::subtract: return x - registers[instruction.second];
    case Instruction::scale:
      return instruction.formula ? registers.numbers.scalar(instruction.formula).ball() * x
                                 : instruction.factor.ball() * x;
    case Instruction::map: return x.is_zero() ? x : task.map(x);
    case Instruction::trace: return grid_.trace(registers.fields(instruction.argument, true));
    case Instruction::flux: return grid_.normal_derivative(registers.fields(instruction.argument, true));
    case Instruction::unknown:
    case Instruction::forcing: break;
  }
  unreachable();
}

void Stepper::run(const std::vector<Task>& tasks, Registers& registers, const ForcingSource& F) const {
  for (const Task& task : tasks) {
    if (plan_.instructions[task.slot].kind == Instruction::forcing) {
      evaluate_forcing(task, registers, F);
    } else {
      registers.values[task.slot] = computed(task, registers);
    }
  }
}

/// The tasks, with the first entries of x for the unknowns. Their values take their places.
Blocks Stepper::sweep(const std::vector<Task>& tasks, Blocks x, Registers& registers,
                      const ForcingSource& F) const {
  for (std::size_t i = 0; i < plan_.equations.size(); ++i)
    registers.values[plan_.equations[i].unknown] = x[i];
  run(tasks, registers, F);
  for (std::size_t i = 0; i < plan_.equations.size(); ++i) x[i] = registers[plan_.equations[i].value];
  return x;
}

/// Nested equations are Gauss's elimination, and sweeps with F held fixed are its back substitution. Before
/// that is done, A0 magnifies the errors of the stages, and F must not see them. x ends with the values of F.
Blocks Stepper::turn_of_coupled_stages(Blocks x, Registers& registers, const ForcingSource& F) const {
  std::vector<StepSlot> slots;
  for (const Task& task : forcing_loop_) slots.insert(slots.end(), {task.slot, task.sibling});
  std::erase(slots, zero_slot);
  const std::size_t first = plan_.equations.size();
  x.resize(first + slots.size());
  for (std::size_t i = 0; i < slots.size(); ++i) registers.values[slots[i]] = x[first + i];
  for (int done = 0; done <= plan_.eliminations; ++done) x = sweep(linear_loop_, std::move(x), registers, F);
  run(forcing_loop_, registers, F);
  for (std::size_t i = 0; i < slots.size(); ++i) x[first + i] = registers[slots[i]];
  return x;
}

/// Without a guess, it starts from one pass with F = 0, which is near the state for stages and zero for
/// slopes.
FixedPoint Stepper::solve(Registers& registers, const ForcingSource& F, Blocks guess) const {
  const std::size_t explicit_forcings = registers.forcings.size();
  const auto pass = [&](const Blocks& x, const ForcingSource& source) {
    registers.forcings.resize(explicit_forcings);
    return linear_loop_.empty() ? sweep(loop_, x, registers, source)
                                : turn_of_coupled_stages(x, registers, source);
  };
  const ForcingSource provisional = [&F](ForcingRequest request) {
    request.provisional = true;
    return F(request);
  };
  if (guess.empty()) guess = pass(Blocks(plan_.equations.size()), constant_source({}));
  const Fields& z = registers.states.front();
  FixedPoint found =
      solve_fixed_point([&](const Blocks& x) { return pass(x, provisional); }, std::move(guess),
                        {bits_, log2_largest({z.bulk, z.surface}), grid_.arithmetic()});
  if (found.converged) return found;
  throw NoConvergence(
      fmt::format("{}: the iteration for the implicit equations does not converge in the step from t = {}: "
                  "after {} turns "
                  "their two sides still differ by {}. They may have no solution at this step size, or be "
                  "too stiff; try a "
                  "smaller step, and write each stiff linear term with its resolvent, as in (I - tau*A0)^-1",
                  origin_, registers.t.to_string(), found.iterations,
                  ldexp(Real(1), std::lround(found.log2_residual)).to_string(1)));
}

Stepper::Result Stepper::advance(const Scalar& t, const States& states, const ForcingSource& F,
                                 Blocks& guess) const {
  Registers registers(*this, t, states);
  Result result;
  run(before_, registers, F);
  if (!plan_.equations.empty()) {
    FixedPoint found = solve(registers, F, guess);
    result.log2_residual = found.log2_residual;
    guess = std::move(found.value);
    run(after_, registers, F);
  }
  result.state = registers.fields(plan_.result, keeps_trace_);
  // An equation gives the trace v only up to rounding, which a step with |r(−∞)| > 1 would magnify.
  if (Fields& z = result.state; z.own_trace) {
    const double noise = log2_largest({states.front().surface, z.surface}) + trace_rounding_bits -
                         static_cast<double>(grid_.arithmetic().bits());
    if ((*z.own_trace - z.surface).log2_magnitude() < noise) z.own_trace.reset();
  }
  result.forcings = std::move(registers.forcings);
  return result;
}

/// Newton's backward formula, for as long as its terms fall.
Blocks Stepper::extrapolated() const {
  if (differences_.empty()) return {};
  Blocks guess = differences_.front();
  for (std::size_t k = 1; k < differences_.size(); ++k) {
    if (log2_largest(differences_[k]) > log2_largest(differences_[k - 1]) - 1) break;
    for (std::size_t i = 0; i < guess.size(); ++i) guess[i] = guess[i] + differences_[k][i];
  }
  return guess;
}

void Stepper::remember(Blocks solution) {
  for (Blocks& older : differences_) {
    std::swap(older, solution);
    for (std::size_t i = 0; i < solution.size(); ++i) solution[i] = older[i] - solution[i];
  }
  if (differences_.size() < most_differences) differences_.push_back(std::move(solution));
}

Stepper::Result Stepper::step(const Scalar& t, const States& states, const ForcingSource& F) {
  Blocks guess = extrapolated();
  try {
    Result result = advance(t, states, F, guess);
    if (!guess.empty()) remember(std::move(guess));
    return result;
  } catch (const InputError&) {
    if (differences_.empty()) throw;
  }
  differences_.clear();  // the guess may have been at fault
  return step(t, states, F);
}

Fields Stepper::once(const Scalar& t, const States& states, const ForcingSource& F) const {
  Blocks no_guess;
  return advance(t, states, F, no_guess).state;
}

}  // namespace windermere
