#include "spectral/formulas/trigonometric.hpp"

#include <algorithm>

#include "core/language/calculus.hpp"
#include "core/language/formula.hpp"
#include "core/language/functions.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

void add_wave(Waves& sum, Wave wave, const Scalar& coefficient) {
  if (wave.sine && wave.mode == 0) return;
  const bool flips = wave.sine && wave.mode < 0;
  wave.mode = std::labs(wave.mode);
  if (wave.mode > limits::angular_mode)
    throw TooLarge("the angular mode " + std::to_string(wave.mode) + " is past the limit of " +
                   std::to_string(limits::angular_mode));
  if (std::labs(wave.power) > limits::angular_mode + limits::polynomial_degree)
    throw TooLarge("the power " + std::to_string(wave.power) + " of a coordinate is past the limit");
  Scalar& entry = sum[wave];
  entry = flips ? entry - coefficient : entry + coefficient;
  if (entry.is_zero()) sum.erase(wave);
}

Waves combined(Waves a, const Scalar& factor, const Waves& b) {
  for (const auto& [wave, coefficient] : b) add_wave(a, wave, factor * coefficient);
  return a;
}

Waves product(const Waves& a, const Waves& b) {
  charge(400 * static_cast<double>(a.size() * b.size()), "a polynomial with this many terms");
  Waves result;
  for (const auto& [p, left] : a) {
    for (const auto& [q, right] : b) {
      const Scalar half = left * right / 2;
      const bool sine = p.sine != q.sine;
      add_wave(result, {p.power + q.power, p.mode + q.mode, sine}, p.sine && q.sine ? -half : half);
      add_wave(result, {p.power + q.power, p.mode - q.mode, sine}, !p.sine && q.sine ? -half : half);
    }
  }
  return result;
}

std::optional<Waves> reciprocal(const Waves& a) {
  if (a.size() != 1 || a.begin()->first.mode != 0 || a.begin()->second.ball().contains_zero())
    return std::nullopt;
  return Waves{{{-a.begin()->first.power}, 1 / a.begin()->second}};
}

std::optional<Scalar> constant_of(const std::optional<Waves>& a) {
  if (!a || a->size() > 1 || (!a->empty() && a->begin()->first != Wave{})) return std::nullopt;
  return a->empty() ? Scalar(0) : a->begin()->second;
}

struct WaveReader {
  const CoordinateWaves& coordinates;
  std::size_t piece;

  [[nodiscard]] std::optional<Waves> expand(const Expr& formula) const {
    if (formula->op == Op::coordinate) return coordinates(formula->name);
    if (formula->op == Op::list) return expand(formula->args.at(piece));
    if (formula->is_call("cos") || formula->is_call("sin")) {
      if (std::optional<Waves> wave = angular_wave(formula)) return wave;
    }
    if ((formula->depends & on_unknown) != 0) return std::nullopt;
    std::vector<Waves> args;
    std::vector<Scalar> constants;
    for (const Expr& arg : formula->args) {
      std::optional<Waves> waves = expand(arg);
      if (!waves) return std::nullopt;
      if (const std::optional<Scalar> constant = constant_of(waves)) constants.push_back(*constant);
      args.push_back(std::move(*waves));
    }
    if (constants.size() == args.size())
      return combined({}, scalar_operation(*formula, constants), {{{}, 1}});
    return operation(formula->op, args);
  }

  static std::optional<Waves> operation(Op op, const std::vector<Waves>& args) {
    switch (op) {
      case Op::negate: return combined({}, -1, args[0]);
      case Op::add: return combined(args[0], 1, args[1]);
      case Op::subtract: return combined(args[0], -1, args[1]);
      case Op::multiply: return product(args[0], args[1]);
      case Op::divide: {
        const std::optional<Waves> inverse = reciprocal(args[1]);
        return inverse ? std::optional(product(args[0], *inverse)) : std::nullopt;
      }
      case Op::power: return power(args[0], constant_of(args[1]));
      case Op::number:
      case Op::constant:
      case Op::name:
      case Op::variable:
      case Op::index:
      case Op::coordinate:
      case Op::call:
      case Op::list:
      case Op::compare: break;
    }
    return std::nullopt;
  }

  static std::optional<Waves> power(const Waves& given, const std::optional<Scalar>& exponent) {
    const std::optional<long> whole = exponent ? exponent->integer() : std::nullopt;
    std::optional<Waves> base = whole && *whole < 0 ? reciprocal(given) : given;
    if (!whole || !base) return std::nullopt;
    Waves result{{{}, 1}};
    for (long rest = std::labs(*whole); rest > 0; rest /= 2) {
      if (rest % 2 == 1) result = product(result, *base);
      if (rest > 1) base = product(*base, *base);
    }
    return result;
  }

  /// cos or sin of m θ + phase, for a whole m.
  [[nodiscard]] std::optional<Waves> angular_wave(const Expr& call) const {
    const Expr& angle = call->args[0];
    const auto other = [](const Node& node) {
      return node.op == Op::list || node.op == Op::call ||
             (node.op == Op::coordinate && node.name != "theta");
    };
    if (angle->depends == 0 || find_node(angle, other)) return std::nullopt;
    const std::optional<Scalar> slope = constant_of(expand(derivative(angle, "theta")));
    const std::optional<long> mode = slope ? slope->integer() : std::nullopt;
    if (!mode) return std::nullopt;
    const Real phase = formula_value(angle, {}).ball();
    const bool sine = call->name == "sin";
    Waves result;
    add_wave(result, {0, *mode, sine}, Scalar(cos(phase)));
    add_wave(result, {0, *mode, !sine}, Scalar(sine ? sin(phase) : -sin(phase)));
    return result;
  }
};

}  // namespace

SortedTerms sort_terms(const Expr& formula, const CoordinateWaves& coordinates, std::size_t piece,
                       const std::function<bool(const Wave&)>& accept) {
  const WaveReader reader{coordinates, piece};
  SortedTerms sorted;
  const std::function<void(const Expr&, long)> visit = [&](const Expr& term, long sign) {
    if (term->op == Op::list) return visit(term->args.at(piece), sign);
    if (term->op == Op::negate) return visit(term->args[0], -sign);
    if (term->op == Op::add || term->op == Op::subtract) {
      visit(term->args[0], sign);
      return visit(term->args[1], term->op == Op::add ? sign : -sign);
    }
    const std::optional<Waves> waves = reader.expand(term);
    if (waves && std::ranges::all_of(*waves, [&accept](const auto& entry) { return accept(entry.first); })) {
      sorted.waves = combined(std::move(sorted.waves), sign, *waves);
    } else {
      sorted.others.push_back(sign > 0 ? term : -term);
    }
  };
  visit(formula, 1);
  return sorted;
}

CoordinateWaves plane_waves(const Scalar& radius, long power) {
  return [radius, power](const std::string& name) -> std::optional<Waves> {
    if (name != "x" && name != "y" && name != "r") return std::nullopt;
    return Waves{{{power, name == "r" ? 0 : 1, name == "y"}, radius}};
  };
}

std::optional<SortedTerms> plane_terms(const Expr& formula) {
  constexpr double most_work = 2e7;  // a fraction of a second
  const ContextScope scope(Context{.bits = working_bits(), .work_limit = most_work});
  try {
    return sort_terms(formula, plane_waves(1, 1), 0, [](const Wave&) { return true; });
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const Undetermined&) {
    return std::nullopt;
  }
}

std::optional<long> mode_of_wave(const Expr& call) {
  if (!call->is_call("cos") && !call->is_call("sin")) return std::nullopt;
  const Expr& angle = call->args[0];
  const auto other = [](const Node& node) {
    return (node.op == Op::call && (node.depends & ~on_time) != 0) ||
           (node.op == Op::coordinate && node.name != "theta" && node.name != "t");
  };
  if (find_node(angle, other)) return std::nullopt;
  const Expr slope = derivative(angle, "theta");
  return slope->depends == 0 ? formula_value(slope, {}).integer() : std::nullopt;
}

}  // namespace windermere
