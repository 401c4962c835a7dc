// Claims that a search can get wrong, each with the reason for its truth.

#include "discrete/models.hpp"
#include "tests/properties/hard_claims.hpp"

using namespace windermere;
using namespace windermere::testing;

TEST_CASE("growth that where ends is no growth") {
  // On an eigenvalue the factor is below z/(e^z − 1), but it grows like k until k τ λ = 1.
  CHECK(best_of("norm(tau*A0*sum(j, 1, k, T0(j*tau)*x)) <= C*norm(x)", "Tkx") ==
        doctest::Approx(1).epsilon(1e-4));
  CHECK(best_of("norm(tau*A0*sum(j, 1, k, T0(j*tau))) <= C", "Tk") == doctest::Approx(1).epsilon(0.02));
  CHECK(best_of("sum(j, 1, k, tau*gradient_norm(T0(j*tau)*x)^2) <= C*norm(x)^2", "Tkx") ==
        doctest::Approx(0.5).epsilon(1e-4));
  expect(Verdict::holds, "k <= C", "k", "where = ['k <= 10^30']");
  // Along k = 1/t the sum grows as far as it can be computed.
  CHECK(tested(usual_claim("sum(j, 1, k, 1/j) <= C", "tk", "where = ['k*t <= 1', 'k <= 10^30']")).verdict !=
        Verdict::refuted);
  expect(Verdict::holds, "norm(x)^2 <= C*norm(x)", "x", "where = ['norm(x) <= 10^9']");
}

TEST_CASE("the worst family has powers of its own") {
  // The phase error τ² m³ of Crank–Nicolson reaches 1 at m = τ^(−2/3).
  const std::string error = "norm(((I + tau/2*B)*(I - tau/2*B)^-1)^k*y - S(k*tau)*y)";
  const Outcome second =
      expect(Verdict::refuted, error + " <= C*tau^2*norm(B^2*y)", "Tky", "", disk_with_drift());
  CHECK(exponent_text(second.growth.exponent) == "4/3");
  CHECK(second.growth.law == "tau^(-2/3)");
  CHECK(second.growth.family.find("m ~ h^(-2/3)") != std::string::npos);
  expect(Verdict::refuted, error + " <= 1000*tau^(3/2)*norm(B^2*y)", "Tky", "", disk_with_drift());
  CHECK(advised("norm(S(t)*y - y) <= C*t^(3/4)*sqrt(norm(y)*norm(B*y))", "ty", disk_with_drift()) == "1/2");
}

TEST_CASE("residues and special values are found") {
  expect(Verdict::refuted, "abs(1 - (-1)^k) <= C/sqrt(k)", "k");
  expect(Verdict::refuted, "k <= C", "k", "where = ['k > 2*floor(k/2)']");
  expect(Verdict::refuted, "k <= C", "k", "where = ['k - 7*floor(k/7) == 3']");
  expect(Verdict::refuted, "sum(j, 1, k, j^(-2*p)) <= C*k^max(0, 1 - 2*p)", "kp");  // harmonic at p = 1/2
}

TEST_CASE("a direction that was not examined leaves the claim undecided") {
  // Only the powers of 3 are admitted, and no family meets them.
  const Statement powers = usual_claim("k <= C", "k", "where = ['k == 3^floor(log(k)/log(3) + 1/2)']");
  CHECK(tested(powers).verdict != Verdict::holds);
  const Statement dear = usual_claim("norm(T0(t)*D0*y) <= C*norm(y)", "ty");
  for (const double effort : {1e-5, 1e-4, 3e-4})
    CHECK(verify({dear}, unit_disk(), {.cases = 10, .effort = effort}).front().verdict == Verdict::undecided);
  expect(Verdict::holds, "1 - t <= 1", "t", "where = ['t >= 1/1000']");
  expect(Verdict::undecided, "1/abs(sin(k)) <= C", "k");
  expect(Verdict::undecided, "sum(j, 1, k, 1/j) <= 1000", "k");  // false, from k = e^999 on
}

TEST_CASE("explicit constants are followed until they fail") {
  CHECK(expect(Verdict::refuted, "abs(sin(k)) >= 1/(10*k)", "k").counterexample.values.at(0).second == "355");
  CHECK(expect(Verdict::refuted, "sum(j, 1, k, 1/j) <= 7", "k").counterexample.values.at(0).second == "616");
  expect(Verdict::refuted, "norm(A0*T0(t)*D0*y) <= 20*t^(-1/2)*norm(y)", "ty");  // the power is −3/4
  expect(Verdict::refuted, "abs(exp(-t) - 1 + t) <= 1000*t^2.01", "t");
  expect(Verdict::refuted, "norm(T0(t)*x - x)*log(1/t) <= 200*norm(x)", "tx");
  expect(Verdict::refuted, "t*abs(log(t)) <= 36.7*t^0.99", "t");  // the peak is 100/e
  expect(Verdict::holds, "t*abs(log(t)) <= 36.8*t^0.99", "t");
}

TEST_CASE("the worst ratio stands beside the shrunk case") {
  const Outcome gross = expect(Verdict::refuted, "norm(T0(t)*x) <= norm(x)/1000", "tx");
  CHECK(gross.worst_ratio.value.to_double() == doctest::Approx(1000).epsilon(1e-3));
  CHECK(gross.counterexample.ratio.value.to_double() < 10);
}

TEST_CASE("late peaks are reached") {
  const double e = std::exp(1.0);
  CHECK(best_of("t*abs(log(t)) <= C*t^0.99", "t") == doctest::Approx(100 / e));
  CHECK(best_of("t*log(t)^2 <= C*t^0.99", "t") == doctest::Approx(40000 / e / e));
  CHECK(best_of("norm(t*A0*T0(t)*x)*t^0.01*abs(log(t)) <= C*norm(x)", "tx") == doctest::Approx(100 / e / e));
  CHECK(best_of("norm(t*B*S(t)*y)*t^0.01*abs(log(t)) <= C*norm(y)", "ty") == doctest::Approx(100 / e / e));
}

TEST_CASE("slow sums are told apart") {
  expect(Verdict::refuted, "sum(j, 2, k, 1/(j*log(j))) <= C", "k");
  expect(Verdict::holds, "sum(j, 2, k, 1/(j*log(j)^2)) <= C", "k");
  expect(Verdict::refuted, "sum(j, 1, k, norm(tau*B*S(j*tau))) <= C", "Tk");  // the terms are near 1/(e j)
}

TEST_CASE("the worst data may need many modes") {
  // The best constant is I0(1)/I1(1).
  const std::string energy = "*(norm(x)^2 + gradient_norm(x)^2)";
  CHECK(best_of("norm(L*x)^2 <= C" + energy, "x") ==
        doctest::Approx(1.2660658777520083 / 0.5651591039924850).epsilon(1e-6));
  expect(Verdict::refuted, "norm(L*x)^2 <= 2.24" + energy, "x");
  // n modes far apart give about √n.
  expect(Verdict::refuted, "sum(j, 1, k, tau*norm(B*S(j*tau)*y)) <= 1.2*norm(y)", "Tky");
  expect(Verdict::refuted, "sum(j, 1, k, tau*norm(B*S(j*tau)*y)) <= C*norm(y)", "Tky");
  expect(Verdict::refuted, "norm(y)*norm(B^2*y) <= C*(norm(y) + norm(B*y))^2", "y");
  // A network has no angular modes, so only a boundary layer shows this.
  expect(Verdict::refuted, "norm(L*x) <= C*norm(x)", "x", "",
         {lie_on(make_network(star_edges(), star_generator()))});
}

TEST_CASE("constants stand in the forms that papers use") {
  CHECK(advised("norm(A0*T0(t)*D0*y) <= (C + 100)*t^(-1/2)*norm(y)", "ty") == "-3/4");
  CHECK(advised("norm(T0(t)*D0*y - D0*y) <= C^2*t^(1/2)*norm(y)", "ty") == "1/4");
  CHECK(best_of("C*norm(A0^-1*x) <= gradient_norm(A0^-1*x)", "x") == doctest::Approx(2.404825557695773));
  expect(Verdict::refuted, "k*tau*sqrt(k) <= (1 + C*tau)^k", "Tk");  // the right side is at most e^C
  expect(Verdict::refuted, "k*tau*log(k) <= C*exp(omega*k*tau)", "Tk", "exists = ['C', 'omega']");
}

TEST_CASE("a case that is too large is skipped, and does not end the run") {
  expect(Verdict::holds, "norm(A0^k*T0(t)) <= (k*N_T/t)^k", "tk");
  CHECK(tested(usual_claim("norm((T0(t) + T0(t/3) + T0(t/7))^k) <= 3^k", "tk")).skipped > 0);
}

TEST_CASE("two vectors may need different modes") {
  // With v = 1 and y = cos mθ the ratio is m².
  expect(Verdict::refuted, "norm(B*y)*norm(v) <= C*norm(y)*norm((I - B)*v)", "yv");
}

TEST_CASE("equality is no margin for an open constant") {
  expect(Verdict::refuted, "norm(S(t)*y) <= exp(-C*t)*norm(y)", "ty");  // y = 1 does not decay
  expect(Verdict::refuted, "sin(p) < C*p", "p");
}

TEST_CASE("a ratio too large to print is still a refutation") {
  const Outcome outcome = expect(Verdict::refuted, "2^k <= C*k^2", "k");
  CHECK(outcome.growth.law == "faster than any power of k");
  CHECK(!outcome.worst_ratio.text().empty());
  for (const auto& sample : outcome.growth.samples) CHECK(!sample.second.text().empty());
}

TEST_CASE("growth is found where the cheapest family is not the steepest") {
  // D0 cos mθ gives m^(1/10).
  expect(Verdict::refuted, "norm(L*x) <= C*norm(x)^0.6*(norm(x) + gradient_norm(x))^0.4", "x");
  expect(Verdict::refuted, "sum(j, 1, k, tau*norm(B*S(j*tau)*y)) <= C*norm(y)", "Tky", "",
         {lie_on(make_disk({}, typed("3")))});
  expect(Verdict::refuted, "sum(j, 1, k, 1/j^2 + 10^-9/j) <= C", "k");
}

TEST_CASE("both ends of a finite spectrum are tried") {
  const TestSetup stiff{
      lie_on(make_matrix_model({square_matrix(2, {-1, 0, 0, -100'000'000}), square_matrix(2, {-1, 0, 0, -1}),
                                square_matrix(2, {1, 0, 0, 1})}))};
  expect(Verdict::refuted, "norm(A0*T0(t)*x) <= 0.9*10^8*norm(x)", "tx", "", stiff);
  const TestSetup mesh{lie_on(make_ring_mesh_model(8))};
  expect(Verdict::refuted, "norm(x + t*A0*x) <= norm(x)", "tx", "where = ['t*norm(A0) <= 2.2']", mesh);
}

TEST_CASE("what the search cannot follow does not hold, and is not refuted") {
  for (const auto& [claim, variables] :
       NamedTexts{{"k/(1 + (3*k - 7*n)^2) <= C", "kn"},
                  {"sqrt(k)*sin(log(k)) <= C", "k"},
                  {"abs(sum(j, 1, k, cos(10*j*t)))*t <= C", "tk"},  // t = π/5
                  {"sum(j, 1, k, j^(-1.01)) <= 100", "k"}}) {       // ζ(1.01) = 100.58
    CHECK(tested(usual_claim(claim, variables)).verdict != Verdict::holds);
  }
  CHECK(tested(usual_claim("sum(j, 1, k, 1/j) <= 60", "k", "where = ['k <= 10^30']")).verdict !=
        Verdict::holds);
  CHECK(tested(usual_claim("min(k, 10^700) <= C", "k")).verdict != Verdict::refuted);
}
