#include <doctest/doctest.h>
#include <hwy/targets.h>

#include "core/numbers/decimal.hpp"
#include "core/support/parallel.hpp"
#include "tests/spectral/examples.hpp"
#include "tests/support/problems.hpp"

namespace windermere::testing {
namespace {

// The sanitizers slow the products some twentyfold, which makes ten minutes of the longest test.
#ifdef __SANITIZE_ADDRESS__
constexpr bool sanitized = true;
#else
constexpr bool sanitized = false;
#endif

Problem paper_problem(const std::string& name) {
  const bool mixing = name.ends_with("mixing");
  const std::string dynamic = name.starts_with("dynamic") ? " - dn(u)" : "";
  return with_exact(mixing ? "u^2" : "0", (mixing ? "v*u" : "v - v^3") + dynamic, "exp(-t) * x^2 * y^2");
}

long steps_of(const std::string& tau) { return std::stol(tau.substr(2)); }

std::string failure_of(const Problem& problem, const Setting& setting = lie_on(make_disk())) {
  return error_of([&] { static_cast<void>(rung_of(setting, problem, 10, 6)); });
}

TEST_CASE("the paper's problems to 50 digits") {
  for (auto row : reference_rows("semilinear.tsv")) {
    if (steps_of(row["tau"]) > repetitions(10)) continue;
    CAPTURE(row["problem"]);
    const Rung rung = rung_of(lie_on(make_disk()), paper_problem(row["problem"]), steps_of(row["tau"]), 50);
    CHECK(rung.errors.trust == Trust::approximated);
    for (const std::size_t i : {0, 1})
      CHECK(agreeing_digits(rung.errors.values[i], number(row[rung.names[i]])) > 50);
  }
}

TEST_CASE("the ladders of the paper's problems") {
  for (auto row : reference_rows("ladders.tsv")) {
    if (steps_of(row["tau"]) > repetitions(40)) continue;
    CAPTURE(row["problem"] + " " + row["scheme"] + " " + row["tau"]);
    const bool lie = row["scheme"] == "lie";
    const Setting setting(make_disk(), builtin_scheme(lie ? Scheme::lie : Scheme::corrected));
    const Rung rung = rung_of(setting, paper_problem(row["problem"]), steps_of(row["tau"]), 9);
    for (const std::size_t i : {0, 1, 2})
      CHECK(agreeing_digits(rung.errors.values[i], number(row[rung.names[i]])) > (lie ? 7 : 6));
  }
}

TEST_CASE("the result depends neither on the instruction set nor on the threads") {
  const auto bulk_error = [] {
    return rung_of(lie_on(make_disk()), paper_problem("dynamic-mixing"), 5, 20).errors.values[0];
  };
  const Real first = bulk_error();
  set_thread_count(1);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    CHECK(bulk_error().identical(first));
  }
  hwy::SetSupportedTargetsForTest(0);
  set_thread_count(0);
}

TEST_CASE("turning a problem, which hides its symmetry, keeps its errors") {
  const std::string x = "(0.6*x + 0.8*y)";
  const std::string y = "(0.6*y - 0.8*x)";
  const auto errors = [](const std::string& a, const std::string& b) {
    return rung_of(
               lie_on(make_disk()),
               with_exact("sin(u)", "tanh(integral(u))*" + a + " - dn(u)", "cos(t + " + a + ")*" + b + "^2"),
               4, 12)
        .errors.values;
  };
  const Reals plain = errors("x", "y");
  const Reals turned = errors(x, y);
  for (std::size_t i = 0; i < plain.size(); ++i) CHECK(agreeing_digits(plain[i], turned[i]) > 12);
}

TEST_CASE("a ball at few digits holds the value at many") {
  for (const Problem& problem : {with_exact("u/(2 + u^2)", "exp(-v)", "sin(x + t)*y"),
                                 with_exact("asinh(u/9)", "v", "x + cos(t)*r^9*cos(9*theta)/50"),
                                 with_exact("u^2", "v^2", "1e-320*exp(-t)*x^2"),
                                 with_exact("u*exp(-300*r^2*t)*exp(300*r^2*t)", "0", "t*r^2")}) {
    const Rung coarse = rung_of(lie_on(make_disk()), problem, 3, 3);
    const Rung fine = rung_of(lie_on(make_disk()), problem, 3, 14);
    CHECK(correct_digits(coarse.errors.values[0], 3) == 3);
    CHECK(correct_digits(fine.errors.values[0], 14) == 14);
    for (std::size_t i = 0; i < fine.names.size(); ++i)
      CHECK(overlap(coarse.errors.values[i], fine.errors.values[i]));
  }
}

TEST_CASE("sources typed by hand give the same errors, within the reference's uncertainty" *
          doctest::skip(sanitized)) {
  const std::string u = "(exp(-t)*x*y)";
  const Rung known = rung_of(lie_on(make_disk()), with_exact("u^2", "v^3", u), 8, 20);
  const Rung found =
      rung_of(lie_on(make_disk()),
              with_start("u^2 - " + u + "^2 - " + u, "v^3 - " + u + "^3 + 3*" + u, "x*y"), 8, 20);
  CHECK(found.errors.trust == Trust::unresolved);
  for (std::size_t i = 0; i < known.names.size(); ++i) {
    CHECK(overlap(known.errors.values[i], found.errors.values[i]));
    CHECK(correct_digits(found.errors.values[i], 20) >= 12);
  }
}

TEST_CASE("a manufactured solution on a network has order one with corrected") {
  const Setting setting(make_network(star_edges(), star_generator()), builtin_scheme(Scheme::corrected));
  const Problem problem = with_exact("[u^2, sin(u), t*u]", "vertex*v/4 - dn(u)", "cos(t + edge*x)");
  const double ratio = (rung_of(setting, problem, 256, 6).errors.values[0] /
                        rung_of(setting, problem, 512, 6).errors.values[0])
                           .to_double();
  CHECK(ratio == doctest::Approx(2).epsilon(0.05));
  CHECK(failure_of(with_exact("0", "0", "edge + x"), setting).find("jumps between edges") !=
        std::string::npos);
}

TEST_CASE("solve gives the values of the exact model") {
  const Setting setting = lie_on(make_disk());
  const auto point = [] { return Site::cartesian(Real(3) / 5, Real(4) / 5); };
  const Simulation simulation(setting, with_start("0", "0", "x*y"));
  const Solution solution = simulation.solve(
      one_over(4), {{{Space::bulk, point}, {Space::surface, point}}, {one_over(2), 0}, true}, 25);
  const Snapshot& half = solution.snapshots[0];
  CHECK(agreeing_digits(half.values[0], number("0.48*exp(-2)")) > 25);
  CHECK(agreeing_digits(half.values[1], number("0.48*exp(-2)")) > 25);
  CHECK(agreeing_digits(
            half.bulk_norm,
            evaluate(setting, "norm(first(split(1/4)^2 * pair(bulk(x*y), surface(x*y))))").values[0]) > 25);
  CHECK(agreeing_digits(solution.snapshots[1].values[0], number("0.48")) > 25);
  CHECK(half.picture.has_value());
  CHECK(error_of([&] { static_cast<void>(simulation.solve(one_over(4), {.times = {one_over(3)}}, 5)); }) ==
        "the time 1/3 is no multiple of the step 1/4; the nearest are 1/4 and 1/2");
}

TEST_CASE("a start with a kink has all digits") {
  const Simulation simulation(lie_on(make_disk()), with_start("0", "0", "abs(x)"));
  const Solution solution = simulation.solve(1, {.times = {0}}, 30);
  CHECK(solution.trust == Trust::approximated);
  CHECK(agreeing_digits(solution.snapshots[0].bulk_norm, number("sqrt(pi)/2")) > 30);
}

TEST_CASE("rough data get the digits that were reached") {
  // One step from v = cos θ gives S(1) (cos θ + |cos θ|), whose modes 0, 1 and 2k are known.
  const Simulation simulation(lie_on(make_disk()), with_start("0", "abs(v)", "x"));
  const Solution solution = simulation.solve(1, {.times = {1}}, 30);
  CHECK(solution.trust == Trust::unresolved);
  CHECK(overlap(solution.snapshots[0].surface_norm,
                number("sqrt(8/pi + pi*exp(-2) + 16/pi*(exp(-8)/9 + exp(-32)/225))")));
  CHECK(correct_digits(solution.snapshots[0].surface_norm, 30) >= 2);
}

TEST_CASE("failures name the time and place") {
  CHECK(failure_of(with_exact("0", "sqrt(v)", "2.5 - 4*t + 0*x")).find("at t = 7/10, x = 1.000, y = 0") !=
        std::string::npos);
  CHECK(failure_of(with_start("log(u)", "0", "x + 0.5")).find("at t = 0, x = -0.") != std::string::npos);
  // v' = v² from 2 ends at t = 1/2.
  CHECK(failure_of(with_start("u^2", "v^2", "2")).find("blows up: by t = 0.5") != std::string::npos);
  CHECK_THROWS_AS(static_cast<void>(rung_of(lie_on(make_disk()), with_start("exp(exp(u))", "0", "3"), 10, 6)),
                  BlowUp);

  const Simulation simulation(lie_on(make_disk()), with_start("0", "v", "x", "2"));
  CHECK(simulation.notes().at(0).find("disagree on the boundary: at t = 0, x = -0.") != std::string::npos);
  CHECK(error_of([&] { static_cast<void>(simulation.steps(Scalar(Rational(3, 10)))); }) ==
        "the step 3/10 does not divide t_max = 1; the next smaller one that does is 1/4");
  CHECK_THROWS_AS(static_cast<void>(simulation.steps(one_over(100'000'000))), TooLarge);
}

}  // namespace
}  // namespace windermere::testing
