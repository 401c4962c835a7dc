// The grids against the series of the exact models, which share no code with them.

#include <doctest/doctest.h>

#include "core/numbers/bessel.hpp"
#include "core/stepping/reference.hpp"
#include "spectral/grids/circle.hpp"
#include "spectral/grids/radial_basis.hpp"
#include "tests/spectral/examples.hpp"
#include "tests/support/problems.hpp"

namespace windermere::testing {
namespace {

std::shared_ptr<const Model> uneven_disk() {
  return make_disk({typed("0.7"), typed("0.4"), typed("-0.2"), typed("1.3")}, typed("1.5"));
}

std::shared_ptr<const Model> star() { return make_network(star_edges(), star_generator()); }

/// The errors at t = 1 of a linear problem must be those of the exact model.
void check_linear(const Setting& setting, const std::string& u0, const std::string& v0) {
  const Rung rung = rung_of(setting, with_start("0", "0", u0, v0), 4, 25, ErrorAt::end);
  const std::string error = "(flow(1) - split(1/4)^4) * pair(bulk(" + u0 + "), surface(" + v0 + "))";
  CHECK(rung.errors.trust == Trust::approximated);
  const Real expected = evaluate(setting, "norm(" + error + ")", {45}).values[0];
  CHECK(agreeing_digits(rung.errors.values[0], expected) > 25);
  CHECK(overlap(rung.errors.values[0], expected));
  CHECK(holds_within(rung.errors.values[1], 0, 1e-25));
}

TEST_CASE("the first radial functions are Bessel's") {
  const Arithmetic arithmetic{6};
  const PrecisionScope precision(200);
  for (const long m : {0, 3, 128}) {
    const RadialBasis basis(2 * m, 130, arithmetic);
    const Reals zeros = bessel_zeros(m, 1, 20);
    const Real r = number("0.83");
    const Block values = basis.functions_at({r});
    for (const std::size_t k : {0, 7, 19}) {
      CHECK(agreeing_digits(basis.wavenumbers()[k], zeros[k]) > 38);
      CHECK(agreeing_digits(values[k],
                            sqrt(Real(2)) * bessel_j(m, zeros[k] * r) / bessel_j(m + 1, zeros[k])) > 34);
    }
  }
}

TEST_CASE("every coupling on a disk with all coefficients") {
  const Scheme own =
      custom_scheme("own", parse("Q0(tau/2) * (I + S(tau/2)) + tau^2 * A0^-1 * D0 * (5*I - B)^-1", "test"));
  for (const Scheme& scheme : {builtin_scheme(Scheme::lie), builtin_scheme(Scheme::strang),
                               builtin_scheme(Scheme::weighted), builtin_scheme(Scheme::corrected), own}) {
    CAPTURE(scheme.name);
    check_linear({uneven_disk(), scheme}, "1 + x*y^2 - y", "1 + x*y^2 - y");
  }
  check_linear(lie_on(uneven_disk()), "x^2", "cos(3*theta)");
}

TEST_CASE("each function of a generator is the same on a grid and in a series") {
  for (const GeneratorFunction& f : generator_functions()) {
    if (f.name.starts_with("z^")) continue;
    CAPTURE(f.name);
    const Scheme scheme =
        custom_scheme("own", parse("-tau*" + f.name + "(tau*A0)*D0*B*" + f.name + "(tau*B)", "test"));
    check_linear({uneven_disk(), scheme}, "1 + x*y", "1 + x*y");
    check_linear({star(), scheme}, "x^3", "[1, 0, -1, 2]");
  }
}

TEST_CASE("a network with a defective B") {
  check_linear(lie_on(star()), "[1 - x, 1 - 4*x, 1 + x^2/4]", "[1, 0, -1, 2]");
  check_linear({star(), builtin_scheme(Scheme::corrected)}, "x^3", "[1, 0, -1, 2]");
}

/// u0 and v0 on the coarsest grid but with 30 radial modes.
std::pair<std::shared_ptr<Dynamics>, Fields> start_on(const Model& model, const Problem& problem,
                                                      bool trace_is_v) {
  const Grids grids = grids_of(model, {{problem.u0, problem.f2}, trace_is_v});
  auto dynamics = std::make_shared<Dynamics>(grids.make({30, grids.coarsest.angular + 2, {6}}), problem);
  return {dynamics, dynamics->initial()};
}

TEST_CASE("dn(u), integrals, gradients and point values on the disk") {
  const PrecisionScope precision(200);
  const auto disk = uneven_disk();
  for (const bool trace_is_v : {true, false}) {
    const auto [dynamics, z] =
        start_on(*disk, with_start("0", "dn(u) + integral(u^2) + integral(v*x)", "x^3 + y"), trace_is_v);
    const Grid& grid = dynamics->grid();
    const Site site = Site::cartesian(number("0.9"), number("1.2"));
    CHECK(agreeing_digits(grid.value_at(Space::surface, dynamics->F(0, z), site),
                          number("(3*0.9^3 + 1.2)/1.5 + pi*(5/64*1.5^8 + 1.5^4/4) + 3/4*pi*1.5^5")) > 30);
    CHECK(agreeing_digits(grid.value_at(Space::bulk, z, Site::cartesian(number("-0.3"), number("0.1"))),
                          number("0.073")) > 30);
    CHECK(agreeing_digits(grid.gradient_norm(Space::bulk, z).value_or(0),
                          number("sqrt(pi*(9/8*1.5^6 + 1.5^2))")) > 30);
    CHECK(agreeing_digits(grid.gradient_norm(Space::surface, z).value_or(0),
                          number("sqrt(pi*(9/8*1.5^5 + 1.5))")) > 30);
    const Drawing picture = grid.picture(z);
    double worst = 0;
    for (std::size_t i = 0; i < picture.points.size(); ++i)
      worst = std::max(
          worst, std::abs(std::pow(picture.points[i][0], 3) + picture.points[i][1] - picture.values[i]));
    CHECK(worst < 1e-13);
  }
}

TEST_CASE("dn(u) on a network adds the outward slopes") {
  const PrecisionScope precision(200);
  const auto network = star();
  for (const bool trace_is_v : {true, false}) {
    const auto [dynamics, z] =
        start_on(*network, with_start("0", "[dn(u), dn(u), u, integral(u)]", "sin(edge*x)"), trace_is_v);
    const Block f = dynamics->F(0, z).surface;
    CHECK(agreeing_digits(f[0], -6) > 28);
    CHECK(agreeing_digits(f[1], number("cos(1)")) > 28);
    CHECK(agreeing_digits(f[2], number("sin(1)")) > 28);
    CHECK(agreeing_digits(f[3], number("1.5*(1 - cos(1)) + (1 - cos(6))/3")) > 28);
    CHECK(agreeing_digits(dynamics->grid().value_at(Space::bulk, z, {.x = number("0.3"), .piece = 2}),
                          number("sin(0.9)")) > 28);
  }
}

TEST_CASE("the integral of the flow is what the exponential Euler step adds") {
  const PrecisionScope precision(200);
  const auto disk = uneven_disk();
  const auto [dynamics, z] = start_on(*disk, with_start("0", "0", "1 + x*y"), true);
  const Grid& grid = dynamics->grid();
  const Scalar t = one_over(3);
  // For z = (u, L u), flow(t) z − z is the integral of the flow on (Am u, B v).
  const Fields rate = prepare(grid, Leaf::maximal_operator() + Leaf::generator(Space::surface))(z);
  const Fields change = prepare(grid, lie_on(disk).at_time("flow", t))(z) - z;
  CHECK(norm(grid, change).to_double() > 0.1);
  CHECK(norm(grid, prepare_flow_integral(grid, t)(rate) - change).to_double() < 1e-30);
  CHECK(norm(grid, exponential_euler_step(grid, t)({}, rate) - change).to_double() < 1e-30);
}

TEST_CASE("symmetries are found, and none is invented") {
  const PrecisionScope precision(1000);
  const auto of = [](const std::string& text) {
    const Symmetry symmetry = find_symmetry({formula(text)});
    return std::pair(symmetry.period, symmetry.mirrored);
  };
  CHECK(of("exp(-t)*x^2*y^2") == std::pair(4L, true));
  CHECK(of("u*sin(x^2 + y^2)") == std::pair(0L, true));
  CHECK(of("sin(6*theta)") == std::pair(6L, false));
  CHECK(of("abs(x)") == std::pair(2L, true));
  CHECK(of("r^2 + 1e-200*y") == std::pair(1L, false));
  CHECK(of("max(-u, 0)*y") == std::pair(1L, false));
  CHECK(of("max(0, 0.001 - (x - 0.3)^2 - (y - 0.2)^2)") == std::pair(1L, false));
  CHECK(of("cos(6*theta - t) + abs(sin(3*theta))") == std::pair(6L, false));
  CHECK(of("sign(x)*sign(y)*x*y") == std::pair(2L, true));
  CHECK(of("max(0, 1 - abs(theta))") == std::pair(1L, true));
  CHECK(of("integral(x*u)") == std::pair(1L, true));
  // These vanish, to any precision, at nearly every point and time.
  CHECK(of("1 + y*exp(-1e6*(t - 25)^2)") == std::pair(1L, false));
  CHECK(of("1 + exp(-1e9*((x - 0.5)^2 + y^2))") == std::pair(1L, true));
}

}  // namespace
}  // namespace windermere::testing
