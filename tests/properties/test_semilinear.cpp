#include <doctest/doctest.h>

#include <random>

#include "core/language/resolve.hpp"
#include "discrete/models.hpp"
#include "properties/semilinear/fan.hpp"
#include "properties/semilinear/property.hpp"
#include "tests/spectral/examples.hpp"

namespace windermere::testing {
namespace {

/// u' = −2 (u − v), v' = −v, with W multiplied by a factor.
class TwoNumbers final : public CoordinateModel {
 public:
  explicit TwoNumbers(double factor) : factor_(factor) {}

  [[nodiscard]] std::string description() const override { return "two numbers"; }
  [[nodiscard]] std::size_t dimension(Space /*space*/) const override { return 1; }
  [[nodiscard]] Vector A0(const Vector& x) const override { return times(-2, x); }
  [[nodiscard]] Vector A0_inverse(const Vector& x) const override { return times(Real(-0.5), x); }
  [[nodiscard]] Vector B(const Vector& y) const override { return times(-1, y); }
  [[nodiscard]] Vector D0(const Vector& y) const override { return y; }
  [[nodiscard]] Vector T0(const Real& t, const Vector& x) const override { return times(exp(-2 * t), x); }
  [[nodiscard]] Vector S(const Real& t, const Vector& y) const override { return times(exp(-t), y); }
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override {
    return times(Real(factor_) * (exp(-t) - exp(-2 * t)), y);
  }
  [[nodiscard]] Real constant(Constant /*which*/, const Real& /*t_max*/) const override { return 1; }

 private:
  [[nodiscard]] Vector times(const Real& factor, const Vector& x) const {
    return scale(Space::bulk, factor, x);
  }

  double factor_;
};

std::vector<int> draw(const std::vector<int>& ranges, std::mt19937& random) {
  std::vector<int> parameters;
  parameters.reserve(ranges.size());
  for (const int range : ranges)
    parameters.push_back(static_cast<int>(random() % static_cast<unsigned>(range)));
  return parameters;
}

const SemilinearProperty& convergence() { return semilinear_properties().at(0); }
const SemilinearProperty& fan_identity() { return semilinear_properties().at(1); }

/// Within the 200 cases of a default `verify`.
bool is_refuted(const SemilinearProperty& property, const Setting& setting, std::mt19937& random) {
  for (int turn = 0; turn < 200; ++turn) {
    const std::vector<int> parameters = draw(property.parameter_ranges, random);
    if (property.run(setting, parameters, false).result == Trial::violated)
      return property.run(setting, parameters, true).result == Trial::violated;
  }
  return false;
}

std::vector<std::shared_ptr<const Model>> models() {
  return {make_disk(),
          make_disk({.bulk_diffusion = typed("1e8"), .surface_diffusion = typed("1e-4")}),
          make_disk({.surface_diffusion = typed("0"), .surface_drift = typed("3")}, typed("50")),
          make_network(star_edges(), star_generator()),
          make_ring_mesh_model(3),
          std::make_shared<TwoNumbers>(1)};
}

/// The names of the assumptions, such as "(A1)(A2)".
std::string broken(const Model& model, const std::string& f1, const std::string& f2,
                   const std::string& exact = "x") {
  const auto formula = [](const std::string& text) {
    return resolve_as(parse(text, "test"), {.unknowns = {"t", "u", "v"}, .kind = Scope::formula}, {});
  };
  std::string names;
  for (const std::string& sentence : broken_assumptions(model, {formula(f1), formula(f2), formula(exact)})) {
    const std::string name = sentence.substr(0, sentence.find(' '));
    if (!names.ends_with(name)) names += name;
  }
  return names;
}

}  // namespace

TEST_CASE("the semilinear properties hold for the built-in schemes") {
  std::seed_seq seed{1};
  std::mt19937 random(seed);
  const auto family = make_random_family(4);
  std::vector<std::shared_ptr<const Model>> all = models();
  for (int turn = 0; turn < repetitions(8); ++turn)
    all.push_back(family->model(draw(family->parameter_ranges(), random)));
  for (const auto& model : all) {
    for (const Scheme::Kind kind : {Scheme::lie, Scheme::strang, Scheme::weighted, Scheme::corrected}) {
      const Setting setting(model, builtin_scheme(kind));
      CHECK(convergence().inapplicable(setting).empty());
      CHECK(fan_identity().inapplicable(setting).empty() == (kind != Scheme::corrected));
      for (const SemilinearProperty& property : semilinear_properties()) {
        for (int turn = 0; turn < repetitions(2) && property.inapplicable(setting).empty(); ++turn) {
          const Trial trial = property.run(setting, draw(property.parameter_ranges, random), false);
          INFO(model->description(), ", ", setting.scheme().name, ": ", trial.detail, "\n",
               trial.problem_text);
          CHECK(trial.result == Trial::holds);
        }
      }
    }
  }
}

TEST_CASE("convergence refutes inconsistent couplings") {
  std::seed_seq seed{2};
  std::mt19937 random(seed);
  for (const auto& model : models()) {
    for (const std::string factor : {"0", "1", "-1/2"}) {
      INFO(model->description(), ", factor ", factor);
      const Scheme scheme =
          custom_scheme("wrong", parse(factor + " * tau * T0(tau) * D0 * B * S(tau)", "test"));
      CHECK(is_refuted(convergence(), {model, scheme}, random));
    }
  }
}

TEST_CASE("convergence does not refute a coupling that is consistent only for tiny steps") {
  std::seed_seq seed{3};
  std::mt19937 random(seed);
  const Scheme late = custom_scheme("late", parse("-tau * exp(-10^6 * tau) * D0 * B", "test"));
  CHECK_FALSE(is_refuted(convergence(), {std::make_shared<TwoNumbers>(1), late}, random));
}

TEST_CASE("the fan identity refutes a model whose W is slightly wrong") {
  std::seed_seq seed{4};
  std::mt19937 random(seed);
  CHECK(is_refuted(fan_identity(), lie_on(std::make_shared<TwoNumbers>(1.0001)), random));
}

TEST_CASE("broken assumptions are named, and only they") {
  const auto disk = make_disk();
  CHECK(broken(*disk, "sin(u) + u/(1 + u^2) + abs(u) + abs(t - 1/2)", "tanh(integral(u^2)) * cos(2*theta)")
            .empty());
  for (const char* f1 : {"u^2", "u*sin(u)", "exp(u)", "log(u)", "sqrt(abs(u))", "sign(u)", "integral(u^3)",
                         "sum(j, 1, 2, u^j)"}) {
    INFO(f1);
    CHECK(broken(*disk, f1, "0") == "(A1)");
  }
  CHECK(broken(*disk, "0", "sin(v)") == "(A2)");
  CHECK(broken(*disk, "0", "v - v^3") == "(A1)(A2)");
  CHECK(broken(*disk, "0", "dn(u)") == "(A1)(A2)");
  CHECK(broken(*disk, "0", "0", "abs(x)") == "(A3)");
  CHECK(broken(*disk, "0", "0", "abs(t - 1/2) * x") == "(A5)");
  CHECK(broken(*make_disk({.surface_diffusion = typed("0")}), "0", "sin(v)").empty());
  const auto star = make_network(star_edges(), star_generator());
  CHECK(broken(*star, "0", "v - v^3").empty());
  CHECK(broken(*star, "[u, 0, u^2]", "0") == "(A1)");
  CHECK(broken(*star, "0", "dn(u)") == "(A1)");
  CHECK(broken(TwoNumbers(1), "u^2", "v^3", "t").empty());
  CHECK(broken(*make_ring_mesh_model(3), "u^2", "0") == "(A1)");
}

TEST_CASE("a trend tells a logarithm from a limit") {
  const auto trend = [](Real (*over_tau)(const Real&), long count = 6) {
    Reals sizes;
    for (long k = 3; k < 3 + count; ++k) sizes.push_back(ldexp(over_tau(ldexp(Real(1), -k)), -k));
    return trend_of(sizes);
  };
  CHECK(trend([](const Real& tau) { return 5 - log(tau) + tau; }) == Trend::logarithm);
  CHECK(trend([](const Real& tau) { return 5 - log(tau); }, 3) == Trend::unclear);
  CHECK(trend([](const Real& tau) { return 1 - sqrt(sqrt(tau)); }) == Trend::levels_off);
  CHECK(trend([](const Real& tau) { return 1 + tau; }) == Trend::falls);
  CHECK(trend([](const Real& tau) { return 1 / sqrt(tau); }) == Trend::faster);
  CHECK(trend([](const Real& /*tau*/) { return Real(); }) == Trend::zero);
}

}  // namespace windermere::testing
