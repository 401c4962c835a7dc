// Narrow features that the operators of a term make, and that no formula of numbers shows.

#include <algorithm>

#include "core/formulas/pieces.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/ranges/ranges.hpp"

namespace windermere {
namespace {

constexpr long approach_octaves = 4;  // from one probe to the next
constexpr double smooth_fall = 3.5;   // octaves by which a change then falls, at least, if it is smooth
constexpr double neumann_ratio = 0.7;  // ‖X⁻¹ΔX‖ of a step, which keeps the inverse within a factor 1/0.3
constexpr double longest_gain = 4;     // from one step to the next
constexpr double sparse_octaves = 40;  // of a norm that only sets a step, and needs no proof
constexpr long rough_bits = 16;
constexpr std::size_t most_steps = 20'000;

class ScaleFinder {
 public:
  ScaleFinder(Evaluator& evaluator, const Node& node, const Real& from, const Real& to)
      : evaluator_(evaluator),
        node_(node),
        index_(node.args[0]->name),
        algebra_(evaluator.algebra(node)),
        from_(from),
        to_(to),
        least_(ldexp(to - from, -evaluator.sampled_bits())) {}

  Reals run() {
    visit(node_.args[3], false);
    return points_;
  }

 private:
  void visit(const Expr& part, bool in_function) {
    if (!uses_index(part, index_) || part->binds_index()) return;
    if (is_formula_in(part, index_)) {
      if (in_function) approach_turns(part);
      return;
    }
    const bool of_operators = !part->type.is_number() && (part->op == Op::call || part->op == Op::power);
    if (of_operators && is_singular(*part) && uses_index(part->args[0], index_)) {
      for (const Real& end : {from_, to_}) {
        computed_or([&] { return walk(part->args[0], end); }, false);
        if (steps_ > most_steps)
          throw TooLarge(part->place.describe("this passes too many singularities over the range"));
      }
    }
    for (const Expr& arg : part->args) visit(arg, in_function || of_operators);
  }

  static bool is_singular(const Node& part) {
    if (part.op == Op::call) return part.name == "sqrt" || part.name == "log" || part.name == "ln";
    return part.args[1]->op != Op::number || !part.args[1]->value.integer();
  }

  [[nodiscard]] bool is_inside(const Real& x) const {
    return is_below(from_ + least_, x) && is_below(x, to_ - least_);
  }

  /// A time or a factor runs through all scales where it vanishes, and through many where it turns.
  void approach_turns(const Expr& formula) {
    const Expr local = formula_along(evaluator_, formula, index_, from_);
    Reals turns;
    for (const Expr& watched : {local, derivative(local, "r")}) {
      if (watched->depends == 0) continue;
      const PrecisionScope precision(locating_bits(evaluator_.sampled_bits()));
      for (const Piece& piece : pieces_of(make_call("abs", {watched}), box_along(from_, to_)))
        turns.push_back((piece.box[radial].upper + min(from_, 0)).midpoint());
    }
    for (const Real& turn : turns) {
      const auto is_it = [&](const Real& seen) { return is_below(abs(seen - turn), least_); };
      if (!is_inside(turn) || std::ranges::any_of(turns_, is_it)) continue;
      turns_.push_back(turn);
      for (const Real& end : {from_, to_}) approach(turn, end);
    }
  }

  /// Keeps the probes down to the last one at which the term is not yet smooth.
  void approach(const Real& turn, const Real& end) {
    const auto at = [&](const Real& x) {
      return computed_or([&] { return std::optional(evaluator_.term_at(node_, Scalar(x))); }, {});
    };
    Reals probes{turn};
    std::size_t needed = 0;
    std::optional<Parts> outer = at(end);
    Real before = Real(HUGE_VAL);
    for (Real distance = ldexp(end - turn, -approach_octaves); is_below(least_, abs(distance));
         distance = ldexp(distance, -approach_octaves)) {
      probes.push_back((turn + distance).midpoint());
      std::optional<Parts> inner = at(probes.back());
      if (!inner) {
        needed = probes.size() - 1;
        break;
      }
      const Real change = outer ? evaluator_.norm(algebra_.subtract(*inner, *outer), node_.args[3]->type) : 0;
      if (change.is_positive() && change.log2_magnitude() > before.log2_magnitude() - smooth_fall)
        needed = probes.size();
      std::tie(outer, before) = std::pair(std::move(inner), change);
    }
    points_.insert(points_.end(), probes.begin(), probes.begin() + static_cast<long>(needed));
  }

  /// From the middle to an end, in steps over which Neumann's series for the inverse of the operand
  /// converges. They close in on each pole and resonance.
  bool walk(const Expr& operand, const Real& end) {
    constexpr double off_middle = 0.4876543;
    Real s = (from_ + Real(off_middle) * (to_ - from_)).midpoint();
    const auto at = [&](const Real& x) { return with_index(operand, index_, make_constant(Scalar(x))); };
    Evaluator rough = evaluator_;
    rough.allow({.norms = {.sparse_octaves = sparse_octaves}, .most_sampled_bits = rough_bits});
    const Real sign = is_below(s, end) ? 1 : -1;
    for (Real step = ldexp(to_ - from_, -2); is_inside(s) && ++steps_ <= most_steps;) {
      const Parts here = evaluator_.parts(at(s));
      const Parts inverse = evaluator_.parts(make_node({.op = Op::power,
                                                        .args = {at(s), make_number(-1)},
                                                        .place = operand->place,
                                                        .type = operand->type}));
      const Real room = abs(end - s);
      step = min(Real(longest_gain) * step, room).midpoint();
      const Parts change = algebra_.subtract(evaluator_.parts(at((s + sign * step).midpoint())), here);
      const Real ratio =
          rough.norm(algebra_.fused(algebra_.multiply(inverse, change), operand->type), operand->type);
      if (!ratio.is_finite()) return false;
      if (is_below(Real(neumann_ratio), ratio))
        step = max(step * Real(neumann_ratio) / ratio, least_).midpoint();
      // Longer steps are those of a term that is singular at an end, where it is probed anyway.
      if (is_below(2 * step, min(s - from_, to_ - s))) points_.push_back(s);
      s = (s + sign * step).midpoint();
    }
    return true;
  }

  Evaluator& evaluator_;
  const Node& node_;
  const std::string& index_;
  Algebra algebra_;
  Real from_;
  Real to_;
  Real least_;  ///< of the distances that are told apart
  Reals turns_;
  Reals points_;
  std::size_t steps_ = 0;
};

}  // namespace

Reals hidden_scales(Evaluator& evaluator, const Node& node, const Real& from, const Real& to) {
  return ScaleFinder(evaluator, node, from, to).run();
}

}  // namespace windermere
