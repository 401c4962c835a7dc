#include "core/operators/multiplier.hpp"

#include <algorithm>
#include <map>

#include "core/support/context.hpp"

namespace windermere {
namespace {

// Past these, a norm takes minutes.
constexpr std::size_t most_terms = 2000;
constexpr long highest_degree = 500;
constexpr long highest_written_degree = 4096;  // each is a level of a tree, and so of the stack

long sum_of_degrees(long a, long b) {
  constexpr long largest = 1L << 61;  // so that the next sum cannot overflow
  if (std::labs(a + b) > largest) throw TooLarge("this power of a generator is too high");
  return a + b;
}

bool same_time(const Scalar& a, const Scalar& b) {
  if (a.exact() && b.exact()) return *a.exact() == *b.exact();
  if (!(a - b).ball().contains_zero()) return false;
  lower_trust(Trust::approximated, "two irrational times are taken as equal");
  return true;
}

/// Whether f(A0) x has zero trace for every x.
bool smooths(const Multiplier& f) {
  return std::ranges::all_of(f, [](const Monomial& term) { return term.degree < 0 || !term.time.is_zero(); });
}

std::optional<Multiplier> power_of(Multiplier base, long exponent) {
  Multiplier result{{}};
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = result * base;
    if (exponent == 1) break;
    const bool steep = std::ranges::any_of(
        base, [](const Monomial& term) { return std::labs(term.degree) > highest_degree; });
    if ((steep && base.size() > 1) || base.size() * base.size() > most_terms) return std::nullopt;
    base = base * base;
  }
  return result;
}

std::optional<Multiplier> leaf_image(const Leaf& leaf, const Multiplier& f) {
  switch (leaf.kind) {
    case Leaf::function:
      if (leaf.from == Space::surface) return Multiplier();
      return leaf.f->terms.empty() ? std::nullopt : std::optional(multiplier_of(leaf) * f);
    case Leaf::Am: return smooths(f) ? leaf_image(Leaf::generator(Space::bulk), f) : std::nullopt;
    case Leaf::L: return smooths(f) ? std::optional(Multiplier()) : std::nullopt;
    case Leaf::D0:
    case Leaf::W: return Multiplier();
    case Leaf::dn:
    case Leaf::dense: return leaf.from == Space::surface ? std::optional(Multiplier()) : std::nullopt;
  }
  unreachable();
}

/// The image of (f(A0) x, 0).
std::optional<Multiplier> image(const Operator& op, const Multiplier& f) {
  if (f.empty()) return f;
  if (f.size() > most_terms) return std::nullopt;
  switch (op.kind()) {
    case Operator::identity: return f;
    case Operator::single: return leaf_image(op.leaf(), f);
    case Operator::surface_inverse:
    case Operator::surface_function: return Multiplier();
    case Operator::adjoint: return std::nullopt;
    case Operator::scaled: return image(op.parts()[0], Multiplier{{op.number(), 0, 0}} * f);
    case Operator::product: {
      const std::optional<Multiplier> inner = image(op.parts()[1], f);
      return inner ? image(op.parts()[0], *inner) : std::nullopt;
    }
    case Operator::power: {
      const std::optional<Multiplier> base = bulk_multiplier(op.parts()[0]);
      const std::optional<Multiplier> raised =
          base ? power_of(*base, op.number().integer().value_or(0)) : std::nullopt;
      return raised ? std::optional(*raised * f) : std::nullopt;
    }
    case Operator::sum: {
      Multiplier total;
      for (const Operator& term : op.parts()) {
        const std::optional<Multiplier> part = image(term, f);
        if (!part) return std::nullopt;
        total = std::move(total) + *part;
      }
      return total;
    }
  }
  unreachable();
}

}  // namespace

Multiplier operator+(Multiplier a, const Multiplier& b) {
  charge(static_cast<double>(a.size() * b.size()), "this function of A0");
  for (const Monomial& term : b) {
    const auto like = std::ranges::find_if(a, [&term](const Monomial& other) {
      return other.degree == term.degree && same_time(other.time, term.time);
    });
    if (like == a.end()) {
      a.push_back(term);
      continue;
    }
    like->coefficient = like->coefficient + term.coefficient;
    if (!like->coefficient.ball().contains_zero()) continue;
    if (!like->coefficient.is_zero())
      lower_trust(Trust::approximated, "two irrational factors are taken to cancel");
    a.erase(like);
  }
  return a;
}

Multiplier operator*(const Multiplier& a, const Multiplier& b) {
  Multiplier result;
  for (const Monomial& left : a) {
    Multiplier row;
    for (const Monomial& right : b)
      row.push_back({left.coefficient * right.coefficient, left.time + right.time,
                     sum_of_degrees(left.degree, right.degree)});
    result = result.empty() ? std::move(row) : std::move(result) + row;
  }
  return result;
}

Multiplier multiplier_of(const Leaf& leaf) {
  const Scalar t = leaf.time.value_or(1);
  Multiplier result;
  for (const auto& [coefficient, degree, exponential] : leaf.f->terms)
    result.push_back({Scalar(coefficient) * pow(-t, degree), exponential ? t : 0, degree});
  return result;
}

Operator to_operator(const Multiplier& multiplier, Space space) {
  std::map<long, Operator> by_degree;  // so that like powers are taken once
  for (const auto& [coefficient, time, degree] : multiplier) {
    const Leaf flow = time.is_zero() ? Leaf::projection(space) : Leaf::semigroup(space, time);
    by_degree[degree] = by_degree[degree] + (degree % 2 == 0 ? coefficient : -coefficient) * flow;
  }
  Operator result;
  for (auto& [degree, term] : by_degree) {
    if (std::labs(degree) > highest_written_degree) throw TooLarge("this power of a generator is too high");
    for (long i = 0; i < std::labs(degree); ++i)
      term = power(Leaf::generator(space), degree > 0 ? 1 : -1, side_of(space), {}) * term;
    result = result + term;
  }
  return result;
}

Real multiplier_value(const Multiplier& multiplier, const Real& lambda) {
  charge(20 * static_cast<double>(multiplier.size()), "the norm of this function of A0");
  Real sum;
  for (const Monomial& term : multiplier)
    sum += term.coefficient.ball() * pow(lambda, term.degree) * exp(-lambda * term.time.ball());
  return sum;
}

std::optional<Multiplier> bulk_multiplier(const Operator& op) { return image(op, {{}}); }

}  // namespace windermere
