// Uses every public name of the headers of release 0.1.0. It stands for users' code, so it is never adapted.

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <windermere/check.hpp>
#include <windermere/model.hpp>
#include <windermere/real.hpp>

namespace {

using windermere::Constant;
using windermere::Real;
using windermere::Space;
using windermere::Vector;
using windermere::Verdict;

/// E = ℝ² and F = ℝ, with A0 = diag(−1, −4), B = −2 and D0 = (3, 4)ᵀ. It overrides the pure virtuals alone,
/// and keeps its vectors in a type of its own.
class Minimal : public windermere::Model {
 public:
  [[nodiscard]] std::string description() const override { return "two modes and a reservoir"; }
  [[nodiscard]] std::size_t dimension(Space space) const override { return space == Space::bulk ? 2 : 1; }
  [[nodiscard]] Vector from_coordinates(Space space, const std::vector<Real>& coordinates) const override {
    return of(coordinates[0], space == Space::bulk ? coordinates[1] : Real(0));
  }

  [[nodiscard]] Vector scale(Space /*space*/, const Real& factor, const Vector& x) const override {
    return of(factor * one(x), factor * two(x));
  }
  [[nodiscard]] Vector add(Space /*space*/, const Vector& x, const Vector& y) const override {
    return of(one(x) + one(y), two(x) + two(y));
  }
  [[nodiscard]] Real inner(Space /*space*/, const Vector& x, const Vector& y) const override {
    return one(x) * one(y) + two(x) * two(y);
  }

  [[nodiscard]] Vector A0(const Vector& x) const override { return of(-one(x), -4 * two(x)); }
  [[nodiscard]] Vector A0_inverse(const Vector& x) const override { return of(-one(x), -two(x) / 4); }
  [[nodiscard]] Vector B(const Vector& y) const override { return of(-2 * one(y), 0); }
  [[nodiscard]] Vector D0(const Vector& y) const override { return of(3 * one(y), 4 * one(y)); }
  [[nodiscard]] Vector T0(const Real& t, const Vector& x) const override {
    return of(exp(-t) * one(x), exp(-4 * t) * two(x));
  }
  [[nodiscard]] Vector S(const Real& t, const Vector& y) const override {
    return of(exp(-2 * t) * one(y), 0);
  }
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override {
    const Real common = t * exp(-2 * t) * one(y);
    return of(3 * common * phi1(t), 4 * common * phi1(-2 * t));
  }

  [[nodiscard]] Real constant(Constant which, const Real& /*t_max*/) const override {
    switch (which) {
      case Constant::M_T:
      case Constant::M_S: return 1;
      case Constant::N_T:
      case Constant::N_S: return exp(Real(-1));
    }
    return Real::unknown();
  }

 private:
  struct Entries {
    Real one, two;
  };
  static Vector of(const Real& one, const Real& two) { return Vector::holding(Entries{one, two}); }
  static const Real& one(const Vector& x) { return x.as<Entries>().one; }
  static const Real& two(const Vector& x) { return x.as<Entries>().two; }
};

/// E = ℝ² holds an inner value and a boundary value, which L reads. Am is their difference quotient. It
/// overrides every optional function.
class WithTrace : public windermere::CoordinateModel {
 public:
  [[nodiscard]] std::string description() const override { return "one node and its boundary"; }
  [[nodiscard]] std::size_t dimension(Space space) const override { return space == Space::bulk ? 2 : 1; }
  [[nodiscard]] Real norm(Space space, const Vector& x) const override { return Model::norm(space, x); }

  [[nodiscard]] Vector A0(const Vector& x) const override { return scale(Space::bulk, -1, x); }
  [[nodiscard]] Vector A0_inverse(const Vector& x) const override { return A0(x); }
  [[nodiscard]] Vector B(const Vector& /*y*/) const override { return {}; }
  [[nodiscard]] Vector D0(const Vector& y) const override { return bulk(at(y, 0), at(y, 0)); }
  [[nodiscard]] Vector T0(const Real& t, const Vector& x) const override {
    return scale(Space::bulk, exp(-t), x);
  }
  [[nodiscard]] Vector S(const Real& /*t*/, const Vector& y) const override { return y; }
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override {
    return scale(Space::bulk, t * phi1(-t), D0(y));
  }

  [[nodiscard]] bool has_trace() const override { return true; }
  [[nodiscard]] Vector L(const Vector& x) const override {
    return from_coordinates(Space::surface, {at(x, 1)});
  }
  [[nodiscard]] Vector Am(const Vector& x) const override { return bulk(at(x, 1) - at(x, 0), 0); }

  [[nodiscard]] Real constant(Constant which, const Real& /*t_max*/) const override {
    return which == Constant::N_S ? Real::unknown() : Real(1);
  }

 private:
  static const Real& at(const Vector& x, std::size_t i) { return x.as<Coordinates>()[i]; }
  [[nodiscard]] Vector bulk(const Real& inside, const Real& boundary) const {
    return from_coordinates(Space::bulk, {inside, boundary});
  }
};

constexpr long few_cases = 8;

template <class Model = Minimal>
windermere::CheckResult checked(const std::string& claim, const std::string& more = "",
                                const windermere::CheckOptions& options = {.cases = few_cases}) {
  const std::string variables = "\n[for_all]\nt = 'time'\nx = 'bulk'\ny = 'surface'\n";
  return windermere::check_text(std::make_shared<Model>(), "claim = '" + claim + "'\n" + more + variables,
                                options);
}

}  // namespace

TEST_CASE("Real: arithmetic and functions") {
  const auto is = [](const Real& value, double expected) {
    return value.to_double() == doctest::Approx(expected).epsilon(1e-14);
  };
  CHECK(windermere::working_bits() > 53);
  CHECK(exp(Real(1) / 3).to_string(20) == "1.3956124250860895286");
  CHECK(Real::pi().to_string(20) == "3.1415926535897932385");

  Real x(2.5);
  x += Real(3L);
  x -= 1;
  x *= 4;
  x /= 3;
  x.add_product(2, 5);
  CHECK(x.identical(16));
  Real copy(x);
  Real moved(std::move(copy));
  copy = moved;
  moved = std::move(copy);
  CHECK(is(-moved + x * 3 - x / 2, 24));

  CHECK(is(windermere::abs(-x), 16));
  CHECK(is(windermere::max(x, 3), 16));
  CHECK(is(windermere::min(x, 3), 3));
  CHECK(is(windermere::sqrt(x), 4));
  CHECK(is(windermere::sqrt_nonnegative(x), 4));
  CHECK(is(windermere::exp(x), std::exp(16)));
  CHECK(is(windermere::log(x), std::log(16)));
  CHECK(is(windermere::sin(x), std::sin(16)));
  CHECK(is(windermere::cos(x), std::cos(16)));
  CHECK(is(windermere::pow(x, -2), 1.0 / 256));
  CHECK(is(windermere::ldexp(x, 3), 128));
  CHECK(is(windermere::phi1(x), std::expm1(16) / 16));
  CHECK(is(windermere::phi1(Real()), 1));
}

TEST_CASE("Real: balls") {
  Real ball = 4;
  CHECK(ball.is_exact());
  CHECK(ball.log2_magnitude() == doctest::Approx(2));
  ball.widen(-1);
  CHECK_FALSE(ball.is_exact());
  CHECK_FALSE(ball.identical(4));
  CHECK(ball.midpoint().identical(4));
  CHECK(ball.radius().to_double() == doctest::Approx(1));
  CHECK(ball.lower().to_double() == doctest::Approx(3));
  CHECK(ball.upper().to_double() == doctest::Approx(5));
  CHECK(ball.contains(5));
  CHECK_FALSE(ball.contains(6));
  CHECK(ball.is_positive());
  CHECK((-ball).is_negative());
  CHECK((ball - 4).contains_zero());
  CHECK_FALSE((ball - 4).is_zero());
  CHECK(Real().is_zero());
  CHECK(sqrt_nonnegative(ball - 4).is_finite());
  CHECK_FALSE(sqrt(ball - 4).is_finite());
  CHECK_FALSE(Real::unknown().is_finite());
}

TEST_CASE("Vector, and what a model inherits") {
  CHECK(Vector().is_zero());
  CHECK_FALSE(Vector::holding(7).is_zero());
  CHECK(Vector::holding(7).as<int>() == 7);

  const Minimal minimal;
  const Vector x = minimal.from_coordinates(Space::bulk, {3, 4});
  CHECK(minimal.norm(Space::bulk, x).contains(5));
  CHECK_FALSE(minimal.has_trace());
  CHECK_THROWS(static_cast<void>(minimal.L(x)));
  CHECK_THROWS(static_cast<void>(minimal.Am(x)));

  const WithTrace lists;
  const Vector y = lists.from_coordinates(Space::bulk, windermere::CoordinateModel::Coordinates{1, 2});
  CHECK(lists.inner(Space::bulk, y, lists.add(Space::bulk, y, lists.scale(Space::bulk, 2, y))).contains(15));
}

TEST_CASE("each operator of a minimal model has its closed form") {
  for (const std::string claim : {
           "T0(t)*x == T0(t/2)^2*x",
           "norm(T0(t)*bulk([0, 1])) == exp(-4*t)",
           "S(t)*y == exp(-2*t)*y",
           "W(t)*surface(1) == bulk([3, 0])*(exp(-t) - exp(-2*t)) + bulk([0, 2])*(exp(-2*t) - exp(-4*t))",
           "Q0(t)*y == 2*W(t)*y",
           "Q(t)*surface(1) == bulk([3, 0])*(exp(-t) - exp(-2*t)) + bulk([0, 8])*(exp(-2*t) - exp(-4*t))",
           "A0^-1*bulk([1, 1]) == bulk([-1, -1/4])",
           "B^-1*y == -y/2",
           "V(t)*y == 2*t*exp(-2*t)*T0(t)*D0*y",
           "flow(t)*pair(x, y) == pair(T0(t)*x + Q(t)*y, exp(-2*t)*y)",
           "first(split(t)*pair(x, y)) == T0(t)*(x - D0*y) + V(t)*y + exp(-2*t)*D0*y",
           "second(split(t)^3*pair(x, y)) == exp(-6*t)*y",
           "norm(D0) == 5",
           "norm(A0) + norm(A0^-1) + norm(B^-1) == 11/2",
           "norm(T0(t)) + norm(S(t)) == exp(-t) + exp(-2*t)",
           "norm(Q0(t)) == 2*norm(W(t)*surface(1))",
           "norm(flow(t)) == max(exp(-t), norm(Q(t)) + exp(-2*t))",
           "M_T + M_S + N_T + N_S == 2 + 2/e",
       }) {
    const windermere::CheckResult result = checked(claim);
    INFO(claim, ": ", result.details);
    CHECK(result.verdict == Verdict::holds);
  }
  CHECK(checked("norm(D0) == 4").verdict == Verdict::refuted);
  CHECK(checked("B^-1*y == y/2").verdict == Verdict::refuted);
  CHECK(checked("flow(t)*pair(x, y) == split(t)*pair(x, y)").verdict == Verdict::refuted);
}

TEST_CASE("the built-in statements hold on a minimal model") {
  const std::vector<std::string> names = windermere::statement_names();
  const auto model = std::make_shared<Minimal>();
  for (const std::string name :
       {"dirichlet-operator", "flow-semigroup", "flow-coupling", "splitting-factors", "powers", "smoothing",
        "stability", "stability-log", "quadrature", "local-error", "propagated-error", "inverse-lipschitz",
        "convolution-lipschitz", "flow-difference-bulk", "flow-difference-surface",
        "propagated-flow-difference", "linear-convergence"}) {
    const windermere::CheckResult result = windermere::check(model, name, {.cases = few_cases});
    INFO(name, ": ", result.details);
    CHECK(std::ranges::count(names, name) == 1);
    CHECK(result.name == name);
    CHECK(result.verdict == (name == "dirichlet-operator" ? Verdict::not_applicable : Verdict::holds));
  }
  for (const std::string& name : names)
    CHECK(windermere::check(model, name, {.cases = 2}).verdict != Verdict::refuted);
}

TEST_CASE("the optional functions of a model are used") {
  CHECK(checked<WithTrace>("L*D0*y == y").verdict == Verdict::holds);
  CHECK(checked<WithTrace>("Am*D0*y == 0").verdict == Verdict::holds);
  CHECK(checked<WithTrace>("Am*x == 0").verdict == Verdict::refuted);
  CHECK(checked<WithTrace>("Q0(t)*y == 0").verdict == Verdict::holds);
  CHECK(checked<WithTrace>("N_S >= 0").verdict == Verdict::not_applicable);
  CHECK(checked("L*D0*y == y").verdict == Verdict::not_applicable);
}

TEST_CASE("options and results") {
  const windermere::CheckOptions defaults;
  CHECK((defaults.cases == 200 && defaults.seed == 1 && defaults.digits == 30));
  CHECK((defaults.t_max == "1" && defaults.scheme == "lie"));
  CHECK(windermere::CheckResult().verdict == Verdict::undecided);

  windermere::CheckOptions options{.cases = few_cases, .seed = 5, .digits = 20, .t_max = "1/2"};
  CHECK(checked("t <= 1/2", "", options).verdict == Verdict::holds);
  const windermere::CheckResult refuted = checked("t <= 1/2");
  CHECK(refuted.verdict == Verdict::refuted);
  CHECK_FALSE(refuted.details.empty());
  for (const auto& [scheme, coupling] : std::vector<std::pair<std::string, std::string>>{
           {"strang", "2*t*exp(-t)*T0(t/2)*D0"},
           {"weighted", "t*(exp(-2*t)*T0(t) + I)*D0"},
           {"corrected", "(1 - exp(-2*t))/t*A0^-1*(T0(t) - I)*D0"},
           {"-tau*D0*B", "2*t*D0"}}) {
    options.scheme = scheme;
    CAPTURE(options.scheme);
    CHECK(checked("V(t)*y == " + coupling + "*y", "", options).verdict == Verdict::holds);
  }

  const windermere::CheckResult bound = checked("norm(D0*y) <= 10*norm(y)");
  CHECK(bound.cases >= few_cases);
  CHECK(std::stod(bound.worst_ratio) == doctest::Approx(0.5));
  CHECK(std::stod(checked("norm(D0*y) <= C*norm(y)", "exists = ['C']").best_constant) == doctest::Approx(5));

  CHECK(windermere::to_string(Verdict::holds) == "holds");
  CHECK(windermere::to_string(Verdict::refuted) == "refuted");
  CHECK(windermere::to_string(Verdict::undecided) == "undecided");
  CHECK(windermere::to_string(Verdict::not_applicable) == "not-applicable");

  static_assert(std::is_base_of_v<std::runtime_error, windermere::InputError>);
  CHECK_THROWS_AS(windermere::check(std::make_shared<Minimal>(), "no-such-name"), windermere::InputError);
  CHECK_THROWS_AS(windermere::check_text(std::make_shared<Minimal>(), "claim = '1 <'"),
                  windermere::InputError);
  CHECK(std::string(windermere::InputError("cause").what()) == "cause");
}
