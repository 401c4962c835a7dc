#include "spectral/grids/circle.hpp"

#include <algorithm>
#include <set>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/language/formula.hpp"
#include "core/support/limits.hpp"
#include "core/support/transformed.hpp"
#include "spectral/formulas/trigonometric.hpp"

namespace windermere {
namespace {

/// θ ↦ −θ, or else θ ↦ θ + 2π/period, where the period 0 stands for every angle.
struct Motion {
  bool mirror = false;
  long period = 1;
};

/// The factor by which a motion multiplies a formula: 1, −1, or `unknown`.
using Sign = int;
constexpr Sign unknown = 0;

/// A formula with its polynomials multiplied out.
struct Shape {
  Expr operation;  ///< on the parts; null for the sum of the waves and the parts
  std::vector<Wave> waves;
  std::vector<Shape> parts;
  std::optional<long> mode;  ///< of an operation that is a travelling wave
};

Shape shape_of(const Expr& formula);

Shape by_operation(const Expr& formula) {
  return {.operation = formula, .parts = transformed(formula->args, shape_of), .mode = mode_of_wave(formula)};
}

Shape shape_of(const Expr& formula) {
  if ((formula->depends & on_position) == 0) return {.waves = {Wave()}};
  Shape sum;
  Expr in_space = make_number(0);
  for (const Expr& term : terms_of(formula)) {
    if (term->depends == on_position) {
      in_space = in_space + term;
    } else {
      sum.parts.push_back((term->depends & on_position) == 0 ? shape_of(term) : by_operation(term));
    }
  }
  const SortedTerms sorted = plane_terms(in_space).value_or(SortedTerms{.others = terms_of(in_space)});
  for (const auto& [wave, coefficient] : sorted.waves) sum.waves.push_back(wave);
  for (const Expr& other : sorted.others) sum.parts.push_back(by_operation(other));
  return sum;
}

Sign sign_of_turn(long mode, long period) {
  if (period == 0) return mode == 0 ? 1 : unknown;
  return mode % period == 0 ? 1 : 2 * mode % period == 0 ? -1 : unknown;
}

/// Of f(a), where a changes its sign.
Sign parity(const std::string& function) {
  static const std::set<std::string> even{"cos", "sec", "cosh", "sech", "abs"};
  static const std::set<std::string> odd{"sin",  "tan",  "cot",  "csc",  "asin",  "atan", "sinh",
                                         "tanh", "coth", "csch", "sign", "asinh", "atanh"};
  return even.contains(function) ? 1 : odd.contains(function) ? -1 : unknown;
}

Sign sign_of_operation(const Node& node, const std::vector<Sign>& args, const Motion& motion) {
  if (node.op == Op::coordinate) {
    if (node.name == "r" || (node.name == "x" && motion.mirror)) return 1;
    return motion.mirror ? -1 : node.name == "theta" ? unknown : sign_of_turn(1, motion.period);
  }
  if (std::ranges::all_of(args, [](Sign sign) { return sign == 1; })) return 1;
  if (node.op == Op::negate) return args[0];
  if (node.op == Op::multiply || node.op == Op::divide) return args[0] * args[1];
  if (node.op == Op::power && node.args[1]->depends == 0) {
    const std::optional<long> exponent = node.args[1]->value.integer();
    return !exponent ? unknown : *exponent % 2 == 0 ? args[0] * args[0] : args[0];
  }
  if (node.is_call("atan2") && args[1] == 1) return args[0];
  return node.op == Op::call && args.size() == 1 && args[0] == -1 ? parity(node.name) : unknown;
}

Sign sign_of(const Shape& shape, const Motion& motion) {
  if (shape.mode && !motion.mirror) return sign_of_turn(*shape.mode, motion.period);
  std::vector<Sign> signs =
      transformed(shape.parts, [&](const Shape& part) { return sign_of(part, motion); });
  if (shape.operation) return sign_of_operation(*shape.operation, signs, motion);
  for (const Wave& wave : shape.waves)
    signs.push_back(!motion.mirror ? sign_of_turn(wave.mode, motion.period) : wave.sine ? -1 : 1);
  const bool alike = std::adjacent_find(signs.begin(), signs.end(), std::not_equal_to()) == signs.end();
  return signs.empty() ? 1 : alike ? signs[0] : unknown;
}

/// A period divides twice some mode.
void collect_primes(const Shape& shape, std::set<long>& primes) {
  std::set<long> modes{std::labs(shape.mode.value_or(0))};
  for (const Wave& wave : shape.waves) modes.insert(wave.mode);
  for (long mode : modes) {
    for (long factor = 2; factor <= std::min(mode, limits::angular_mode); ++factor) {
      for (; mode % factor == 0; mode /= factor) primes.insert(factor);
    }
  }
  for (const Shape& part : shape.parts) collect_primes(part, primes);
}

}  // namespace

Symmetry find_symmetry(const std::vector<Expr>& formulas) {
  std::vector<Shape> shapes;
  std::set<long> primes{2};
  for (const Expr& formula : formulas) {
    Chart::plane().check(formula);
    shapes.push_back(shape_of(with_exact_constants(with_time_factors_first(formula))));
    collect_primes(shapes.back(), primes);
  }
  const auto holds = [&shapes](const Motion& motion) {
    return std::ranges::all_of(shapes, [&motion](const Shape& shape) { return sign_of(shape, motion) == 1; });
  };
  if (holds({.period = 0})) return {.period = 0, .mirrored = true};
  Symmetry symmetry{.mirrored = holds({.mirror = true})};
  for (const long prime : primes) {
    while (symmetry.period * prime <= limits::angular_mode && holds({.period = symmetry.period * prime}))
      symmetry.period *= prime;
  }
  return symmetry;
}

}  // namespace windermere
