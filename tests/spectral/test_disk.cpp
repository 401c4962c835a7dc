#include <doctest/doctest.h>

#include "core/numbers/decimal.hpp"
#include "tests/spectral/examples.hpp"

using namespace windermere;
using namespace windermere::testing;
using doctest::Contains;

namespace {

Setting disk_of(const std::map<std::string, std::string>& row) {
  return lie_on(make_disk({.surface_diffusion = typed(row.at("surface_diffusion")),
                           .surface_decay = typed(row.at("surface_decay"))}));
}

}  // namespace

TEST_CASE("every reference row comes out to 60 digits") {
  for (const auto& row : reference_rows("disk_linear.tsv")) {
    CAPTURE(row.at("expression"));
    CHECK(digits_of(disk_of(row), row.at("expression"), row.at("value"), 60) > 60);
  }
}

TEST_CASE("every reference row lies in its enclosure at 50 digits") {
  for (const auto& row : reference_rows("disk_linear.tsv")) {
    CAPTURE(row.at("expression"));
    Real enclosure = evaluate(disk_of(row), row.at("expression"), {50, true}).values[0];
    CHECK(correct_digits(enclosure, 50) == 50);
    enclosure.widen(number(row.at("value") + "*1e-60"));  // the table's own uncertainty
    CHECK(enclosure.contains(number(row.at("value"))));
  }
}

TEST_CASE("norms of polynomials are their integrals") {
  const Setting disk = lie_on(make_disk());
  CHECK(digits_of(disk, "norm(surface(1))", "sqrt(2*pi)") > 30);
  CHECK(digits_of(disk, "norm(bulk(1 - r^2))", "sqrt(pi/3)") > 30);
  CHECK(digits_of(disk, "norm(bulk(x^2*y^2))", "sqrt(3*pi/640)") > 30);
  CHECK(digits_of(disk, "norm(bulk(r^200*sin(4*theta + 1)))", "sqrt(pi/402)") > 30);
  CHECK(digits_of(disk, "norm(A0*bulk(0.1*(1 - r^2)))", "0.4*sqrt(pi)") > 30);
  CHECK(digits_of(disk, "gradient_norm(bulk(x^2*y))", "sqrt(7*pi/24)") > 30);
  CHECK(digits_of(disk, "norm(eigenfunction(-7, 40))", "1") > 30);
}

TEST_CASE("analytic formulas converge, and rough ones have all digits of their norms") {
  const Setting disk = lie_on(make_disk());
  CHECK(digits_of(disk, "norm(bulk(exp(-r^2)))", "sqrt(pi*(1 - exp(-2))/2)", 50) > 50);
  CHECK(digits_of(disk, "norm(bulk(1/(1 + r^2)))", "sqrt(pi/2)") > 30);
  CHECK(digits_of(disk, "norm(bulk(exp(x)))",
                  "sqrt(pi*1.59063685463732906338225442499966624795447815949553664713)") > 30);  // π I_1(2)
  CHECK(digits_of(disk, "norm(surface(1/(2 + cos(16*theta))))", "sqrt(4*pi/sqrt(27))", 10) > 10);
  const std::string mode = "bulk(besselj(2, besselj_zero(2, 3)*r)*cos(2*theta))";
  CHECK(digits_of(disk, "norm(A0*T0(1/100)*" + mode + ")/norm(" + mode + ")",
                  "besselj_zero(2, 3)^2*exp(-besselj_zero(2, 3)^2/100)") > 30);
  for (const auto& [formula, value] :
       std::map<std::string, std::string>{{"bulk(r)", "sqrt(pi/2)"},
                                          {"bulk(abs(x))", "sqrt(pi/4)"},
                                          {"bulk(cos(theta))", "sqrt(pi/2)"},
                                          {"surface(theta)", "sqrt(2*pi^3/3)"}}) {
    const std::string text = "norm(" + formula + ")";
    CAPTURE(text);
    CHECK(digits_of(disk, text, value) > 30);
  }
}

TEST_CASE("what sampling drops is not taken for zero") {
  const Setting disk = lie_on(make_disk());
  CHECK(digits_of(disk, "norm(B*surface(exp(1e-60*x)))", "1e-60*sqrt(pi)", 10) > 10);
  CHECK(digits_of(disk, "norm(Am^14*bulk(exp(x)))/norm(bulk(exp(x)))", "1", 3) > 3);
  CHECK(digits_of(disk, "norm(bulk(max(0, 0.002 - r^2)))", "sqrt(pi*0.002^3/3)") > 30);
}

TEST_CASE("the coefficients scale the operators") {
  const Setting disk = lie_on(make_disk({typed("0.7"), typed("2"), typed("-1/2"), typed("5")}, typed("3")));
  CHECK(digits_of(disk, "norm(D0)", "sqrt(3/2)") > 30);
  CHECK(digits_of(disk, "norm(A0^-1)", "9/(0.7*besselj_zero(0, 1)^2)") > 30);
  CHECK(digits_of(disk, "M_S", "exp(1/2)") > 30);
  CHECK(digits_of(disk, "norm(Am*bulk(r^2))", "2.8*3*sqrt(pi)") > 30);
  // B cos 2θ = −(8/9 − 1/2) cos 2θ − 10 sin 2θ, and S turns the wave against θ.
  CHECK(digits_of(disk, "norm(B*surface(cos(2*theta)) + surface(10*sin(2*theta)))", "7/18*sqrt(3*pi)") > 30);
  CHECK(evaluate(disk, "norm(S(1/4)*surface(cos(2*theta)) - exp(-7/72)*surface(cos(2*theta + 10/4)))")
            .values[0]
            .log2_magnitude() < -100);
}

TEST_CASE("W is the integral that defines it, with drift and at resonance too") {
  // Simpson's rule, after two inverses have smoothed the integrand.
  const std::string panel =
      "(T0(1/8 - (j - 1)/800)*D0*S((j - 1)/800) + 4*T0(1/8 - (j - 1/2)/800)*D0*S((j - 1/2)/800) + T0(1/8 - "
      "j/800)*D0*S(j/800))";
  for (const Coefficients& coefficients :
       {Coefficients{.surface_drift = typed("3")},
        Coefficients{.surface_decay = typed("besselj_zero(1, 1)^2 - 1")}}) {
    const std::string y = "*surface(x + 2*y)";
    const Refined miss = evaluate(
        lie_on(make_disk(coefficients)),
        "norm(A0^-3*(W(1/8)" + y + " - sum(j, 1, 100, " + panel + y + ")/4800))/norm(A0^-3*W(1/8)" + y + ")",
        {5});
    CHECK(miss.values[0].to_double() < 1e-7);
  }
}

TEST_CASE("operator norms look at all modes") {
  const Setting disk = lie_on(make_disk());
  CHECK(digits_of(disk, "norm(T0(1/10) - I)", "1") > 30);
  CHECK(digits_of(disk, "norm(S(1)*B)", "exp(-1)") > 30);
  CHECK(digits_of(disk, "norm(B*S(1/10000))", "10000*exp(-1)") > 30);
  CHECK(digits_of(disk, "norm(D0*S(1/3))", "sqrt(1/2)") > 30);
  CHECK(digits_of(disk, "norm(B^200*S(1))", "196^200*exp(-196)", 10) > 10);
  CHECK(digits_of(disk, "norm((B + 10000.5*I)^-1 + (B + 40000.01*I)^-1)", "100 - 1/29999.5", 10) > 10);
  const Setting turning = lie_on(make_disk({.surface_diffusion = typed("0"), .surface_drift = typed("1")}));
  CHECK(holds_within(evaluate(turning, "norm(S(1) - I)", {5}).values[0], 2, 0.1));  // two digits settle
  CHECK(doctest::String(error_of([&] { evaluate(disk, "norm(D0*B)"); }).c_str()) == Contains("unbounded"));
  CHECK(holds_within(evaluate(disk, "norm(A0*T0(1/30000))").values[0],
                     evaluate(disk, "norm(A0*T0(1/30000))", {40, true}).values[0].midpoint(), 1e-25));
}

TEST_CASE("what cannot be done is refused with its cause") {
  const Setting disk = lie_on(make_disk());
  const auto complaint = [&](const std::string& text) {
    return doctest::String(error_of([&] { evaluate(disk, text); }).c_str());
  };
  CHECK(complaint("norm(A0*bulk(1))") == Contains("not in the domain of A0"));
  CHECK(complaint("norm(T0(-1)*bulk(1))") == Contains("negative"));
  CHECK(complaint("norm(T0(1e-30)*bulk(1))") == Contains("limit"));
  CHECK(complaint("norm(surface(cos(10^9*theta)))") == Contains("limit"));
  CHECK(complaint("norm(bulk(log(x)))") == Contains("at x ="));
  CHECK(doctest::String(error_of([] { make_disk({}, typed("0")); }).c_str()) == Contains("positive"));
}
