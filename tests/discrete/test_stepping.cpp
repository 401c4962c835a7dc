#include <doctest/doctest.h>

#include <algorithm>

#include "core/numbers/decimal.hpp"
#include "tests/discrete/fixtures.hpp"
#include "tests/support/problems.hpp"

namespace windermere::testing {
namespace {

TEST_CASE("a matrix model follows the recursion written out by hand") {
  const Setting setting(make_matrix_model({matrix_of("-3"), matrix_of("-1/2"), matrix_of("2")}),
                        builtin_scheme(Scheme::lie));
  const Solution solution = Simulation(setting, with_start("sin(u) + t", "integral(u) - v^3", "1", "1/3"))
                                .solve(one_over(5), {.times = {1}}, 60);
  const PrecisionScope precision(300);
  const Real tau = Real(1) / 5;
  Real u = 1;
  Real v = Real(1) / 3;
  for (long n = 0; n < 5; ++n) {
    const Real kicked = v + tau * (u - v * v * v);
    v = exp(-tau / 2) * kicked;
    u = exp(-3 * tau) * (u + tau * (sin(u) + n * tau) - 2 * (kicked - tau * v / 2)) + 2 * v;
  }
  CHECK(agreeing_digits(solution.snapshots[0].bulk_norm, abs(u)) > 60);
  CHECK(agreeing_digits(solution.snapshots[0].surface_norm, abs(v)) > 60);
}

TEST_CASE("linear errors on defective matrices with masses are those of the model") {
  const auto model =
      make_matrix_model({matrix_of("-2 30; 0 -2"), matrix_of("-1 4 0; 0 -1 1; 0 0 0"),
                         matrix_of("1 2 0; 0 -1 1"), matrix_of("2 1; 1 3"), matrix_of("1 2 3")});
  for (const Scheme::Kind kind : {Scheme::lie, Scheme::weighted, Scheme::corrected}) {
    const Setting setting(model, builtin_scheme(kind));
    const Rung rung = rung_of(setting, with_start("0", "0", "[1, -1]", "index"), 8, 40, ErrorAt::end);
    const Refined expected =
        evaluate(setting, "norm((flow(1) - split(1/8)^8) * pair(bulk([1, -1]), surface(index)))", {50});
    CHECK(agreeing_digits(rung.errors.values[0], expected.values[0]) > 40);
    CHECK(rung.names.size() == 2);
  }
  const Setting setting(model, builtin_scheme(Scheme::lie));
  CHECK(has(error_of([&] { static_cast<void>(rung_of(setting, with_exact("0", "dn(u)", "t"), 2, 5)); }),
            "no normal derivative"));
}

TEST_CASE("errors on meshes tend to those of the disk") {
  const auto rows = reference_rows("semilinear.tsv");
  const auto row = std::ranges::find_if(
      rows, [](const auto& one) { return one.at("problem") == "mixing" && one.at("tau") == "1/10"; });
  REQUIRE(row != rows.end());
  const auto distance = [&](long rings) {
    const Rung rung = rung_of({make_ring_mesh_model(rings), builtin_scheme(Scheme::lie)},
                              with_exact("u^2", "v*u", "exp(-t)*x^2*y^2"), 10, 10);
    CHECK(rung.errors.trust == Trust::double_only);
    CHECK(correct_digits(rung.errors.values[1], 20) >= 6);
    return std::abs((rung.errors.values[1] - number(row->at("surface"))).to_double());
  };
  CHECK(distance(8) / distance(16) == doctest::Approx(4).epsilon(0.1));
}

TEST_CASE("corrected has the order 1 on a mesh with a hole") {
  const Setting setting(model_of(plate_with_hole(6)), builtin_scheme(Scheme::corrected));
  const Problem problem = with_start("-u^3", "sin(v)", "cos(r)");
  const double ratio = (rung_of(setting, problem, 16, 4, ErrorAt::end).errors.values[1] /
                        rung_of(setting, problem, 32, 4, ErrorAt::end).errors.values[1])
                           .to_double();
  CHECK(ratio == doctest::Approx(2).epsilon(0.05));
}

TEST_CASE("a polar formula, whose Laplacian divides by zero at the centre, has the errors of its recursion") {
  // One ring is a hexagon of unit sides. Its centre has the mass √3/2 and the stiffness 2√3, so A0 = −4, and
  // D0 takes the mean. The boundary nodes have the mass 1, and B is the second difference, so B cos 2θ = −3
  // cos 2θ. For U = t r² (1 + cos 2θ), u and the means and amplitudes of v therefore follow three scalar
  // recursions.
  const long steps = 4;
  const Rung rung = rung_of({make_ring_mesh_model(1), builtin_scheme(Scheme::lie)},
                            with_exact("0", "0", "t*r^2*(1 + cos(2*theta))"), steps, 8, ErrorAt::end);
  const double tau = 1.0 / steps;
  double u = 0;
  double mean = 0;
  double amplitude = 0;
  for (long n = 0; n < steps; ++n) {
    const double t = n * tau;
    mean += tau;
    amplitude = std::exp(-3 * tau) * (amplitude + tau * (1 + 4 * t));
    u = std::exp(-4 * tau) * (u - tau * 4 * t - mean) + mean;
  }
  CHECK(agreeing_digits(rung.errors.values[0], Real(std::abs(u) * std::sqrt(std::sqrt(3) / 2))) > 8);
  CHECK(agreeing_digits(rung.errors.values[1], Real(std::abs(amplitude - 1) * std::sqrt(3))) > 8);
}

}  // namespace
}  // namespace windermere::testing
