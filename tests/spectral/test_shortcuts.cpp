// The routes that a search takes, against closed forms and the exact routes.

#include <doctest/doctest.h>

#include "core/operators/capabilities.hpp"
#include "tests/spectral/examples.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

Real with_shortcuts(const Setting& setting, const std::string& text, const Shortcuts& shortcuts) {
  const ContextScope scope(Context{});
  Evaluator evaluator(setting);
  evaluator.allow(shortcuts);
  return evaluator.scalar(resolve(parse(text, "test"), {})).ball();
}

}  // namespace

TEST_CASE("a long sum by its rule holds the closed form") {
  const Setting disk = lie_on(make_disk());
  for (const auto& [sum, closed] : std::vector<std::pair<std::string, std::string>>{
           {"sum(j, 1, 10^15, 1/(j*(j + 1)))", "1 - 1/(10^15 + 1)"},
           {"sum(j, 1, 10^12, j^3)", "(10^12*(10^12 + 1)/2)^2"},
           {"sum(j, 0, 10^9 - 1, 1/((10^9 - j)*(10^9 - j + 1)))", "1 - 1/(10^9 + 1)"},
           {"sum(j, 1, 10^10, exp(-j/10^8))", "(1 - exp(-100))/(exp(1/10^8) - 1)"},
           {"norm(sum(j, 1, 10^10, S(j/10^9)*surface(cos(2*theta))))",
            "sqrt(pi)*(1 - exp(-40))/(exp(4/10^9) - 1)"},
           // These are not smooth, and are added term by term.
           {"sum(j, 1, 1001, (-1)^j*j)", "-501"},
           {"sum(j, 1, 5000, max(0, 1 - abs(j - 777)))", "1"},
           {"sum(j, 1, 5000, sin(j))", "sin(2500)*sin(5001/2)/sin(1/2)"}}) {
    const std::string& text = sum;
    CAPTURE(text);
    const Real value = with_shortcuts(disk, sum, {.longest_exact_sum = 64});
    CHECK(holds_within(value / number(closed), 1, 1e-8));
  }
}

TEST_CASE("partial sums are continued, and begun anew when the count falls") {
  const ContextScope scope(Context{});
  const Setting disk = lie_on(make_disk());
  const Expr sum = resolve(parse("sum(j, 1, k, j^2) + sum(j, 1, k, k)", "test"), {.variables = {{"k", {}}}});
  PartialSums sums{"k"};
  Evaluator evaluator(disk);
  evaluator.allow({.partial_sums = &sums});
  for (const long k : {1, 2, 10, 3, 40}) {
    evaluator.set("k", Scalar(k));
    CHECK(evaluator.scalar(sum).integer() == k * (k + 1) * (2 * k + 1) / 6 + k * k);
  }
  CHECK(sums.sums.size() == 1);
}

TEST_CASE("the shortcuts for norms and powers agree with the exact routes") {
  const Setting disk = lie_on(make_disk());
  const std::string many = "norm(A0/100*sum(j, 1, 12, (-1)^j*T0(j/100)))";
  CHECK(agreeing_digits(with_shortcuts(disk, many, {.norms = {.most_exact_monomials = 2}}),
                        evaluate(disk, many).values[0]) > 25);
  CHECK(holds_within(with_shortcuts(disk, "norm(A0*T0(2^-200))/2^200", {.norms = {.sparse_octaves = 24}}),
                     number("1/e"), 1e-15));
  const ContextScope scope(Context{.bits = 400});
  Evaluator evaluator(disk);
  evaluator.allow({.long_powers = true});
  const Expr power =
      resolve(parse("norm((I - B/(2^90 + 5))^-(2^90 + 5)*surface(cos(theta)))/sqrt(pi)", "test"), {});
  CHECK(agreeing_digits(evaluator.scalar(power).ball(), number("1/e")) > 25);
}

TEST_CASE("a mode's code keeps its order and its leading bits") {
  mpz_class mode = 3;
  for (long before = 0; mode < mpz_class(1) << 4000; mode = mode * 7 + 1) {
    const long code = code_of_mode(mode);
    CHECK(code > before);
    CHECK(mode_of_code(code) <= mode);
    CHECK(mpz_class((mode - mode_of_code(code)) << 40) < mode);
    before = code;
  }
  CHECK(code_of_mode(mpz_class(1) << 5000) > last_mode_code);
}

TEST_CASE("an isolated eigenfunction has the eigenvalue of its mode") {
  const ContextScope scope(Context{});
  const auto disk = make_disk({.bulk_diffusion = typed("3")}, typed("2"));
  const auto star = make_network(star_edges(), star_generator());
  const auto eigenvalue = [](const Model& model, const mpz_class& k) {
    const Vector x = capability<Continuum>(model)->isolated_eigenfunction(code_of_mode(k));
    CHECK(agreeing_digits(model.norm(Space::bulk, x), 1) > 30);
    return model.norm(Space::bulk, model.A0(x));
  };
  CHECK(agreeing_digits(eigenvalue(*disk, 3), number("3/4*8.653727912911012216954^2")) > 20);
  CHECK(agreeing_digits(eigenvalue(*disk, mpz_class(1) << 59), number("3/4*(pi*(2^59 - 1/4))^2")) > 30);
  CHECK(agreeing_digits(eigenvalue(*disk, mpz_class(5) << 70), number("3/4*(pi*(5*2^70 - 1/4))^2")) > 30);
  CHECK(agreeing_digits(eigenvalue(*star, 6), number("36*pi^2")) > 30);
  const Continuum& continuum = *capability<Continuum>(*disk);
  CHECK(agreeing_digits(continuum.gradient_norm(continuum.isolated_eigenfunction(3)),
                        number("8.653727912911012216954/2")) > 20);
}
