#include "core/schemes/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/schemes/plan_builder.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

/// Equal for equal expressions.
std::string tree_key(const Node& node) {
  std::string key = node.name + (node.op == Op::number ? number_text(*node.value.exact()) : "");
  key += fmt::format("#{}(", static_cast<int>(node.op));
  for (const Expr& arg : node.args) key += tree_key(*arg) + ",";
  return key + ")";
}

/// What is taken to be known of the trace of each line that is an unknown.
using Assumptions = std::map<std::string, StepSlots::Trace>;

/// Turns the lines that the result needs into instructions. A line that is met within itself is an unknown.
class LineCompiler {
 public:
  LineCompiler(const Setting& setting, const Scalar& tau, bool forced, Assumptions& assumed)
      : lines_(*setting.scheme().step),
        forced_(forced),
        assumed_(assumed),
        without_model_(nullptr, {}),
        evaluator_(without_model_) {
    evaluator_.set("tau", tau);
    if (setting.scheme().short_form) evaluator_.set("V", setting.at_time("V", tau));
  }

  /// Nothing if an equation gives less of its unknown's trace than was assumed; the assumption is then
  /// lowered.
  std::optional<StepPlan> compiled() && {
    const Assumptions before = assumed_;
    plan_.result = line("u_new", Side::bulk);
    plan_.result.surface = line("v_new", Side::surface).surface;
    if (assumed_ != before) return std::nullopt;
    require_boundary_conditions();
    return std::move(plan_);
  }

 private:
  StepSlots line(const std::string& name, Side side) {
    if (const auto found = done_.find(name); found != done_.end()) return found->second;
    const Expr& definition = lines_.vectors.at(name);
    if (const auto [entry, is_new] = open_.try_emplace(name); !is_new) {
      if (entry->second == StepSlots()) entry->second = build_.unknown(side, assumption(name));
      return entry->second;
    }
    StepSlots value = vector(definition);
    const StepSlots unknown = open_.extract(name).mapped();
    if (unknown != StepSlots()) {
      value = equate(unknown, value, definition->place);
      if (value.known > unknown.known)
        assumed_[name] = value.known == StepSlots::lost ? StepSlots::lost : StepSlots::singular;
    }
    return done_[name] = value;
  }

  [[nodiscard]] StepSlots::Trace assumption(const std::string& name) const {
    const auto found = assumed_.find(name);
    return found == assumed_.end() ? StepSlots::carried : found->second;
  }

  StepSlots equate(const StepSlots& unknown, const StepSlots& given, const Place& place) {
    const StepSlots value = build_.preconditioned(unknown, given, place);
    for (const auto part : {&StepSlots::bulk, &StepSlots::surface, &StepSlots::trace}) {
      if (unknown.*part != zero_slot) plan_.equations.push_back({unknown.*part, value.*part});
    }
    if (unknown.trace != zero_slot && value.trace == unknown.trace) open_traces_.insert(unknown.trace);
    return value;
  }

  /// x − τ Am x = b has a solution for every trace of x, and a grid would silently pick one.
  void require_boundary_conditions() {
    const std::vector<bool> implicit = implicit_slots(plan_);
    const std::vector<bool> in_equations = needed_for(plan_, transformed(plan_.equations, &Equation::value));
    for (StepSlot slot = 0; slot < std::ssize(implicit); ++slot) {
      const Instruction& step = plan_.instructions[slot];
      const bool is_open = open_traces_.contains(step.first) || open_traces_.contains(step.second);
      if (is_open && step.space == Space::surface) open_traces_.insert(slot);
    }
    for (const auto& [slot, place] : build_.traces_for_Am()) {
      const StepSlots& x = plan_.instructions[slot].argument;
      if (!implicit[slot] || !in_equations[slot]) continue;
      if (x.known == StepSlots::carried && !open_traces_.contains(x.trace)) continue;
      place.fail(
          "Am of an unknown leaves its boundary values open, so the equation has many solutions; name "
          "them, as in A0*(u_new - D0*v_new)");
    }
  }

  StepSlots vector(const Expr& expression) {
    if (++depth_ > limits::formula_depth) {
      expression->place.fail(
          fmt::format("the lines chain more than {} operations, the limit", limits::formula_depth));
    }
    if (expression->type.complex)
      expression->place.fail("a vector of a step is real; take re() or im() of the operator");
    const StepSlots result = expression->type.sort == Type::zero ? StepSlots() : operation(*expression);
    --depth_;
    return result;
  }

  StepSlots operation(const Node& node) {
    if (node.op == Op::variable) {
      const std::optional<StateName> state = state_named(node.name);
      return state ? build_.state(state->space, state->lag) : line(node.name, node.type.side);
    }
    if (node.op == Op::call) return call(node);
    if (node.op == Op::negate) return build_.scale(-1, vector(node.args[0]));
    if (node.op == Op::divide) {
      const Expr inverse =
          make_node({.op = Op::divide, .args = {make_number(1), node.args[1]}, .place = node.place});
      return times(inverse, vector(node.args[0]));
    }
    if (node.op == Op::multiply) {
      const std::size_t factor = node.args[0]->type.sort == Type::vector ? 1 : 0;
      return times(node.args[factor], vector(node.args[1 - factor]));
    }
    const StepSlots first = vector(node.args[0]);
    const StepSlots second = vector(node.args[1]);
    return node.op == Op::add ? build_.add(first, second) : build_.subtract(first, second);
  }

  /// A number or an operator, applied to a vector.
  StepSlots times(const Expr& factor, const StepSlots& x) {
    require_no_vector(factor);
    const bool number = factor->type.is_number();
    if (!uses_variable(factor, "t"))
      return number ? build_.scale(evaluator_.scalar(factor), x) : apply(factor, x);
    if (number) return build_.scale_in_time(factor, tree_key(*factor), x);
    if (factor->op != Op::multiply)
      factor->place.fail("an operator of a step is prepared once, so it may depend on tau, but not on t");
    return times(factor->args[0], times(factor->args[1], x));
  }

  StepSlots apply(const Expr& op, const StepSlots& x) {
    const auto [entry, is_new] = operators_.try_emplace(tree_key(*op));
    if (is_new) entry->second = evaluator_.linear_map(op);
    return build_.apply(entry->second, x);
  }

  /// A vector can stand in a number only behind a factor 0.
  static void require_no_vector(const Expr& factor) {
    if (const Expr found = find_node(factor, [](const Node& node) { return node.type.sort == Type::vector; }))
      found->place.fail("a vector cannot stand inside a number or an operator");
  }

  StepSlots call(const Node& node) {
    if (node.name == "F1" || node.name == "F2") return forced_ ? forcing(node) : StepSlots();
    if (node.name == "sum") return sum(node);
    if (node.name == "im") return {};
    const StepSlots x = vector(node.args[0]);
    if (node.name == "pair") return build_.add(x, vector(node.args[1]));
    if (node.name == "dn") return build_.apply({Leaf::normal_derivative(), node.place}, x);
    if (node.name == "first" || node.name == "second")
      return build_.apply(Leaf::projection(node.name == "first" ? Space::bulk : Space::surface), x);
    if (node.name != "re" && node.name != "conj")
      node.place.fail(node.name + "() cannot take a vector in a step");
    return x;
  }

  StepSlots forcing(const Node& node) {
    require_no_vector(node.args[0]);
    StepSlots argument = vector(node.args[1]);
    argument.surface = vector(node.args[2]).surface;
    return build_.forcing(node.name == "F1" ? Space::bulk : Space::surface, node.args[0],
                          tree_key(*node.args[0]), argument);
  }

  StepSlots sum(const Node& node) {
    const auto end = [this](const Expr& bound) {
      require_no_vector(bound);
      const std::optional<long> whole =
          uses_variable(bound, "t") ? std::nullopt : evaluator_.scalar(bound).integer();
      if (!whole) bound->place.fail("the ends of a sum must be whole numbers");
      return *whole;
    };
    const long last = end(node.args[2]);
    StepSlots total;
    for (long j = end(node.args[1]); j <= last; ++j) {
      if (++terms_ > limits::step_operations)
        node.place.fail(fmt::format("the sums have more than {} terms, the limit", limits::step_operations));
      total = build_.add(total, vector(with_index(node.args[3], node.args[0]->name, make_number(j))));
    }
    return total;
  }

  const StepLines& lines_;
  bool forced_;
  Assumptions& assumed_;
  Setting without_model_;
  Evaluator evaluator_;
  StepPlan plan_;
  PlanBuilder build_{plan_, lines_.origin};
  std::map<std::string, StepSlots> done_;
  std::map<std::string, StepSlots>
      open_;  ///< the lines being compiled, with their unknowns if they need them
  std::map<std::string, Operator> operators_;
  std::set<StepSlot> open_traces_;  ///< of unknowns, which their equations do not fix
  int depth_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace

StepPlan plan_step(const Setting& setting, const Scalar& tau, bool forced) {
  for (Assumptions assumed;;) {
    if (std::optional<StepPlan> plan = LineCompiler(setting, tau, forced, assumed).compiled())
      return *std::move(plan);
  }
}

std::vector<bool> needed_for(const StepPlan& plan, const std::vector<StepSlot>& slots) {
  std::vector<bool> needed(plan.instructions.size());
  const auto mark = [&needed](const auto& some) {
    for (const StepSlot slot : some) {
      if (slot != zero_slot) needed[slot] = true;
    }
  };
  mark(slots);
  for (std::size_t i = needed.size(); i-- > 0;) {
    if (needed[i]) mark(plan.instructions[i].operands());
  }
  return needed;
}

bool has_nested_equations(const StepPlan& plan) {
  return std::ranges::any_of(plan.equations, [&plan](const Equation& equation) {
    const std::vector<bool> inside = needed_for(plan, {equation.value});
    return std::ranges::any_of(plan.equations, [&](const Equation& other) {
      return inside[other.unknown] && other.value > equation.value;
    });
  });
}

std::vector<bool> implicit_slots(const StepPlan& plan) {
  std::vector<bool> implicit;
  for (const Instruction& step : plan.instructions) {
    implicit.push_back(step.kind == Instruction::unknown ||
                       std::ranges::any_of(step.operands(), [&](StepSlot slot) {
                         return slot != zero_slot && implicit[slot];
                       }));
  }
  return implicit;
}

}  // namespace windermere
