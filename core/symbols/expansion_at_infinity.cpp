// The expansion of a symbol at high eigenvalues, from the inside out. docs/calculus.md has the bounds.

#include <algorithm>
#include <numbers>

#include "core/support/context.hpp"
#include "core/symbols/asymptotic.hpp"

namespace windermere {
namespace {

constexpr double small_octaves = 4;  // each term of a series gains at least so many bits
constexpr double probing_bits = 8;   // enough to tell where a series converges
constexpr std::size_t fewest_outer_terms = 5;
constexpr double most_octaves = 1e6;
constexpr int most_probes = 200;  // each settles one part of the symbol
constexpr long far_decay = 4;  // an exponential that need only be small beside 1 has so many times the bits

Asymptotic only(const Majorant& remainder) { return {{}, remainder}; }

/// At which the terms that decay add up to at most 2^-small_octaves over the rate.
double octaves_until_small(const Asymptotic& u, double log2_rate) {
  const double wanted = -small_octaves - log2_rate - 1;
  double octaves = 1;
  const auto note = [&](const Real& size, double order) {
    if (order > 0) octaves = std::max(octaves, (size.log2_magnitude() - wanted) / order);
  };
  for (const Strand& strand : u.strands) {
    for (std::size_t p = 0; p < strand.terms.size(); ++p)
      note(abs(strand.terms[p]), strand.power.ball().to_double() + static_cast<double>(p));
  }
  note(u.remainder.size, u.remainder.order);
  return octaves;
}

class Expander {
 public:
  /// Exponentials must have died out beside their values at `lowest`; without one, far below 1.
  Expander(Real from, std::optional<Real> lowest, double bits)
      : from_(std::move(from)), lowest_(std::move(lowest)), bits_(bits) {}

  Asymptotic of(const Symbol& f) {
    Asymptotic result = untrimmed(f);
    result.trim(bits_);
    return result;
  }

  /// By which it must start further out to converge well; 0 if it does.
  [[nodiscard]] double missing_octaves() const { return missing_octaves_; }

 private:
  Asymptotic untrimmed(const Symbol& f) {
    if (f.kind() == Symbol::constant) return Asymptotic::term(f.number());
    if (f.kind() == Symbol::identity) return Asymptotic::term({-from_}, -1);
    const std::vector<Asymptotic> parts{of(f.parts()[0]),
                                        f.parts().size() > 1 ? of(f.parts()[1]) : Asymptotic()};
    if (missing_octaves_ > 0) return {};
    if (f.kind() == Symbol::sum) return parts[0] + parts[1];
    if (f.kind() == Symbol::product) return parts[0] * parts[1];
    if (f.kind() == Symbol::power) return power(parts[0], f.index());
    if (f.kind() == Symbol::logarithm) return logarithm(parts[0]);
    return entire(f.kind(), f.index(), parts[0]);
  }

  Asymptotic too_early(double octaves) {
    missing_octaves_ = std::max({missing_octaves_, octaves, 1.0});
    return {};
  }

  Asymptotic around(Symbol::Kind kind, const Scalar& index, const Complex& c, const Asymptotic& u) {
    const Majorant bound = u.majorant();
    if (bound.order <= 0) {
      // Of a part that oscillates for ever, only the size is known.
      if (bound.order < 0 || Asymptotic{u.strands}.majorant().order <= 0) throw NoExpansion(false);
      const Asymptotic decaying{u.strands};
      if (decaying.majorant().size.log2_magnitude() > -small_octaves)
        return too_early(octaves_until_small(decaying, 0));
      const Complex range{widened(c.re, bound.size), widened(c.im, bound.size)};
      const Real size = abs(outer_coefficients(kind, index, range, 1)[0]);
      if (!size.is_finite()) throw NoExpansion(false);
      return only({size.upper(), 0});
    }
    const double log2_rate = kind == Symbol::power ? std::max(0.0, index.ball().log2_magnitude()) : 0;
    if (bound.size.log2_magnitude() + log2_rate > -small_octaves)
      return too_early(octaves_until_small(u, log2_rate));
    return composed(kind, index, c, u, bits_);
  }

  /// Takes the leading term away, and divides the rest by it.
  static Strand factor_out(Asymptotic& a) {
    a.drop_cancelled(HUGE_VAL);
    if (a.strands.empty()) throw NoExpansion(a.remainder.order > 0);
    Strand leading = a.take_leading();
    if (leading.logs > 0) throw NoExpansion(false);
    a = Asymptotic::term(Complex{1} / leading.terms[0], -leading.power) * a;
    return leading;
  }

  /// Of a function that decays. Its series would converge only from k times further out, but where the base
  /// has fallen by `small_octaves`, the power has lost all its bits. So a bound will do, as for an
  /// exponential.
  Asymptotic high_power(const Asymptotic& base, const Real& k) {
    const Majorant bound = base.majorant();
    const double past_lowest =
        lowest_ && lowest_->is_positive() ? (from_ / *lowest_).log2_magnitude() : HUGE_VAL;
    const double missing = std::max((bound.size.log2_magnitude() + small_octaves) / bound.order,
                                    small_octaves / bound.order - past_lowest);
    if (missing > 0) return too_early(missing);
    return only({real_power(bound.size, k).upper(), std::min(bound.order * k.to_double(), most_octaves)});
  }

  Asymptotic power(Asymptotic a, const Scalar& exponent) {
    constexpr long longest_product = 8;  // needs no expansion, and so no small rest
    if (const long k = exponent.integer().value_or(0); k > 0 && k <= longest_product) {
      Asymptotic result = a;
      for (long n = 1; n < k; ++n) (result = result * a).trim(bits_);
      return result;
    }
    if (a.strands.empty() && exponent.ball().is_positive()) {
      const Majorant& bound = a.remainder;
      if (bound.size.is_zero()) return {};
      return only({real_power(bound.size, exponent.ball()).upper(),
                   std::min(bound.order * std::min(exponent.ball().lower().to_double(), most_octaves),
                            most_octaves)});
    }
    if (exponent.is_whole() &&
        (small_octaves - 1) * std::abs(exponent.ball().to_double()) >= static_cast<double>(working_bits())) {
      const Asymptotic base = exponent.ball().is_negative() ? power(a, -1) : a;
      if (missing_octaves_ > 0) return {};
      if (base.majorant().order > 0) return high_power(base, abs(exponent.ball()));
    }
    const Strand leading = factor_out(a);
    const Complex scale = Symbol::outer(Symbol::power, Symbol::variable(), exponent).value(leading.terms[0]);
    return Asymptotic::term(scale, leading.power * exponent) * around(Symbol::power, exponent, {1}, a);
  }

  Asymptotic logarithm(Asymptotic a) {
    const Strand leading = factor_out(a);
    Asymptotic result = Asymptotic::term(Symbol::outer(Symbol::logarithm, leading.terms[0]).number());
    result.add({0, 1, {{-leading.power.ball()}}});
    return result + around(Symbol::logarithm, 0, {1}, a);
  }

  static bool grows(const Strand& term) {
    return term.power.ball().is_negative() || (term.power.is_zero() && term.logs > 0);
  }

  Asymptotic entire(Symbol::Kind kind, const Scalar& index, Asymptotic a) {
    a.drop_cancelled(-1 / most_octaves);
    if (std::ranges::none_of(a.strands, grows)) {
      const auto is_level = [](const Strand& strand) { return strand.power.is_zero(); };
      const Complex c = std::ranges::any_of(a.strands, is_level) ? a.take_leading().terms[0] : Complex();
      return around(kind, index, c, a);
    }
    if (kind == Symbol::exponential) return exponential(a);
    if (kind == Symbol::phi_function) {
      // φ_(j+1) = (φ_j − 1/j!)/z
      Asymptotic result = exponential(a);
      const Asymptotic inverse = power(a, -1);
      for (long j = 0; j < index.integer().value_or(1); ++j)
        (result = (result + Asymptotic::term({-1 / factorial(j)})) * inverse).trim(bits_);
      return result;
    }
    const Complex weight = kind == Symbol::sine ? Complex{0, Real(-0.5)} : Complex{Real(0.5)};
    return weight * exponential(Complex{0, 1} * a) + conjugate(weight) * exponential(Complex{0, -1} * a);
  }

  /// Of a growing exponent.
  Asymptotic exponential(const Asymptotic& a) {
    Asymptotic rest = a;
    const Strand leading = rest.take_leading();
    const Complex& c = leading.terms[0];
    if (leading.power.is_zero() && leading.logs == 1 && c.im.is_zero())
      return Asymptotic::term({1}, Scalar(-c.re)) * entire(Symbol::exponential, 0, rest);
    if (!a.part(true).strands.empty()) return only(entire(Symbol::exponential, 0, a.part(false)).majorant());
    if (c.re.is_positive()) throw NoExpansion(true);
    // The exponent is at most −γ w^(−α), and w^(−α) ≥ 1 + α log(1/w).
    const double alpha = -leading.power.ball().upper().to_double();
    rest = Asymptotic::term({1 / c.re}, -leading.power) * rest;
    const Majorant share = rest.majorant();
    if (leading.logs > 0 || share.order < 0) throw NoExpansion(false);
    if (share.size.log2_magnitude() > -1) return too_early(octaves_until_small(rest, 2 - small_octaves));
    const Real gamma = (-c.re * (1 - share.size)).lower();
    const Real needed =
        Real(static_cast<double>(working_bits()) * std::numbers::ln2) * (lowest_ ? 1 : far_decay) +
        (lowest_ ? -c.re * real_power(*lowest_ / from_, Real(alpha)) : 0);
    if (is_below(gamma, needed)) return too_early((needed / gamma).log2_magnitude() / alpha);
    return only({exp(-gamma).upper(), std::min(alpha * gamma.to_double() - 1, most_octaves)});
  }

  Real from_;
  std::optional<Real> lowest_;
  double bits_;
  double missing_octaves_ = 0;
};

}  // namespace

Asymptotic composed(Symbol::Kind kind, const Scalar& index, const Complex& c, const Asymptotic& u,
                    double bits) {
  const Majorant bound = u.majorant();
  if (bound.size.is_zero()) return Asymptotic::term(outer_coefficients(kind, index, c, 1)[0]);
  const double log2_rate = kind == Symbol::power ? std::max(0.0, index.ball().log2_magnitude()) : 0;
  const double gain = std::max(1.0, -bound.size.log2_magnitude() - log2_rate);
  const std::size_t count = fewest_outer_terms + static_cast<std::size_t>(bits / gain);
  const Complexes a = outer_coefficients(kind, index, c, count);
  Asymptotic result = Asymptotic::term(a.back());
  for (std::size_t n = count - 1; n-- > 0;) {
    result = result * u;
    result.add({0, 0, {a[n]}});
    // What stands here is multiplied by u another n times.
    result.trim(bits + small_octaves - (kind == Symbol::power ? 0 : gain * static_cast<double>(n)));
  }
  // Lagrange's form of the rest.
  const Complex range{widened(c.re, bound.size), widened(c.im, bound.size)};
  const Real last = abs(outer_coefficients(kind, index, range, count + 1).back());
  result.remainder += Majorant{(last * pow(bound.size, static_cast<long>(count))).upper(),
                               std::min(bound.order * static_cast<double>(count), most_octaves)};
  return result;
}

std::optional<Asymptotic> expansion_from(const Symbol& f, const Real& from, double bits) {
  Expander expander(from, Real(0), bits);
  Asymptotic result = expander.of(f);
  if (expander.missing_octaves() > 0) return std::nullopt;
  return result;
}

Real expansion_start(const Symbol& f, const Real& least, bool relative) {
  Real from = least;
  for (int probe = 0; probe < most_probes; ++probe) {
    Expander expander(from, relative ? std::optional(least) : std::nullopt, probing_bits);
    expander.of(f);
    if (expander.missing_octaves() == 0) return from;
    if (!(expander.missing_octaves() < most_octaves)) break;
    from = ldexp(from, static_cast<long>(std::ceil(expander.missing_octaves())));
  }
  throw NoExpansion(false);
}

}  // namespace windermere
