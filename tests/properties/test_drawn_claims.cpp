// Claims with a known sharp exponent, drawn on either side of it.

#include <fmt/format.h>

#include <random>

#include "tests/properties/hard_claims.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

/// True exactly for the exponents up to the sharp one, which stands at {}.
struct SharpClaim {
  std::string form;
  std::string variables;
  Rational sharp;
  bool drift = false;
};

class ClaimDrawer {
 public:
  static constexpr long kinds = 7;

  explicit ClaimDrawer(std::uint64_t seed) : random_(seed) {}

  long between(long least, long most) { return least + static_cast<long>(random_() % (most - least + 1)); }

  SharpClaim draw(long kind) {
    const long a = between(1, 3);
    const Rational p = fraction();
    const Rational q = fraction();
    const std::string ps = "(" + p.get_str() + ")";
    const std::string qs = "(" + q.get_str() + ")";
    switch (kind) {
      case 0: return under_drift();
      case 1:  // λ^a e^(−λt) peaks at λ = a/t
        return {fmt::format("norm(B^{}*S(t)*y)*t^{} <= C*t^({{}})*norm(y)", a, ps), "ty", p - a};
      case 2:  // Young's inequality: s^p ≤ C (s + t^e) t^−q exactly for e ≤ q/(1 − p)
        return {fmt::format("s^{}*t^{} <= C*(s + t^({{}}))", ps, qs), "ts", q / (1 - p)};
      case 3:  // the sum is about k^(1 − p)
        return {fmt::format("tau^{}*sum(j, 1, k, j^-{}) <= C*tau^({{}})", a, ps), "Tk", a - 1 + p};
      case 4:  // the boundary layer has the width √t
        return {fmt::format("norm(A0^{}*T0(t)*D0*y) <= C*t^({{}})*norm(y)", a), "ty", Rational(1, 4) - a};
      case 5:  // min(1, λt)/λ^p peaks at λ = 1/t
        return {fmt::format("norm(T0(t)*A0^-1*x - A0^-1*x) <= C*t^({{}})*norm(x)^{0}*norm(A0^-1*x)^(1 - {0})",
                            ps),
                "tx", p};
      default:  // |t^p − s^p| is Hölder continuous, at worst beside 0
        return {fmt::format("abs(t^{0} - s^{0}) <= C*abs(t - s)^({{}})", ps), "ts", p};
    }
  }

 private:
  Rational fraction() {
    const long denominator = between(2, 7);
    Rational value(between(1, denominator - 1), denominator);
    value.canonicalize();
    return value;
  }

  /// A method of order q has the error min(1, τ^q m^(q+1)), which is worst beside m^s where the two meet.
  SharpClaim under_drift() {
    const std::array<std::pair<const char*, long>, 3> methods{
        {{"(I - tau*B)^-1", 1},
         {"(I + tau/2*B)*(I - tau/2*B)^-1", 2},
         {"(I + tau/2*B + tau^2/12*B^2)*(I - tau/2*B + tau^2/12*B^2)^-1", 4}}};
    const auto [step, order] = methods.at(between(0, 2));
    const long s = between(1, order + 1);
    return {fmt::format("norm(({})^k*y - S(k*tau)*y) <= C*tau^({{}})*norm(B^{}*y)", step, s), "Tky",
            Rational(s * order) / (order + 1), true};
  }

  std::mt19937_64 random_;
};

}  // namespace

TEST_CASE("claims on either side of a sharp exponent get no wrong verdict and no wrong advice") {
  const int count = repetitions(2 * ClaimDrawer::kinds);
  int decided = 0;
  for (int index = 0; index < count; ++index) {
    ClaimDrawer drawer(index);
    const SharpClaim drawn = drawer.draw(index / 2 % ClaimDrawer::kinds);
    const bool truth = index % 2 == 0;
    const Rational distance =
        truth && drawer.between(0, 1) == 0 ? Rational(0) : Rational(1, drawer.between(3, 40));
    const Rational exponent = truth ? Rational(drawn.sharp - distance) : Rational(drawn.sharp + distance);
    const std::string claim = fmt::format(fmt::runtime(drawn.form), exponent.get_str());
    const Outcome outcome =
        verify({usual_claim(claim, drawn.variables)}, drawn.drift ? disk_with_drift() : unit_disk(),
               {.cases = 30, .seed = static_cast<std::uint64_t>(index)})
            .front();
    CAPTURE(claim);
    CHECK(outcome.verdict != (truth ? Verdict::refuted : Verdict::holds));
    WARN(outcome.verdict != Verdict::undecided);
    decided += outcome.verdict == Verdict::undecided ? 0 : 1;
    if (outcome.growth.exponent.is_finite())
      CHECK(std::abs(outcome.growth.exponent.to_double() - drawn.sharp.get_d()) < 0.002);
  }
  CHECK(10 * decided >= 9 * count);
}
