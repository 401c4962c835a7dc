#include <doctest/doctest.h>

#include <set>

#include "core/language/resolve.hpp"
#include "properties/rates/fit.hpp"
#include "properties/rates/linear_ladder.hpp"
#include "properties/rates/probes.hpp"
#include "properties/rates/stiffness.hpp"
#include "tests/spectral/examples.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

Fit fit_of(const std::string& text, long rungs = 15) {
  const Expr expression = resolve(parse(text, "test"), {.variables = {{"tau", {}}}});
  const Setting setting = lie_on(make_disk());
  Reals values;
  for (long n = 0; n < rungs; ++n) {
    Evaluator evaluator(setting);
    evaluator.set("tau", Scalar(power_of_two(-4 - n)));
    values.push_back(evaluator.scalar(expression).ball());
  }
  return fit_ladder(Real(0.0625), values);
}

Problem from(const std::string& u0) { return {.u0 = resolve(parse(u0, "test"), {.kind = Scope::formula})}; }

std::string shown(const Real& x) { return x.to_string(6) + " +- " + x.radius().to_string(2); }

/// Fifteen rungs of 37 digits give each part of a law to far more digits than this.
constexpr double sharp_share = 1e-10;

bool is_sharp_around(const Real& fitted, const std::string& truth) {
  const Real value = number(truth);
  return holds_within(fitted, value, sharp_share * (value.is_zero() ? 1 : abs(value).to_double()));
}

/// One column of ladders.tsv, from τ = 1/5 on.
Reals stored_ladder(const std::string& problem, const std::string& scheme, const std::string& norm) {
  Reals values;
  for (const auto& row : reference_rows("ladders.tsv")) {
    if (row.at("problem") != problem || row.at("scheme") != scheme) continue;
    values.push_back(number(row.at(norm)));
    values.back().widen(values.back() * Real(1e-9));
  }
  return values;
}

/// The orders 1/2, 3/4 and 1 are told apart by an uncertainty below half their distance.
constexpr double telling_uncertainty = 1.0 / 8;

}  // namespace

TEST_CASE("the uncertainty of a fit covers the true law") {
  struct Law {
    std::string text, order, log_power, constant;
  };
  for (const Law& law : std::vector<Law>{{"3*tau^2", "2", "0", "3"},
                                         {"sin(tau)", "1", "0", "1"},
                                         {"tau^1.3*(2 + tau^0.7)", "1.3", "0", "2"},
                                         {"tau^1.01*(1 + sqrt(tau))", "1.01", "0", "1"},
                                         {"tau^sqrt(2)*exp(tau)", "sqrt(2)", "0", "1"},
                                         {"-5/sqrt(tau) + 1", "-1/2", "0", "-5"},
                                         {"1 + tau^(1/4)", "0", "0", "1"},
                                         {"tau*sum(j, 1, 1/tau, 1/j)", "1", "1", "1"},
                                         {"tau*(3 - 2*log(tau))*(1 + sqrt(tau))", "1", "1", "2"},
                                         {"tau^2*log(tau)^2", "2", "2", "1"},
                                         {"tau*(log(tau)^2 + 1)", "1", "2", "1"},
                                         {"tau*sqrt(-log(tau))", "1", "1/2", "1"},
                                         {"-tau/log(tau)", "1", "-1", "1"},
                                         {"-log(tau)", "0", "1", "1"},
                                         {"tau*sqrt(1 + log(tau)^2)", "1", "1", "1"},
                                         {"tau*(1 - log(tau)/100)", "1", "1", "1/100"}}) {
    const Fit fit = fit_of(law.text);
    INFO(law.text, ": ", shown(fit.order), ", ", shown(fit.log_power), ", ", shown(fit.constant));
    REQUIRE(fit.status == Fit::fitted);
    CHECK(fit.has_log == (law.log_power != "0"));
    CHECK(is_sharp_around(fit.order, law.order));
    CHECK(is_sharp_around(fit.log_power, law.log_power));
    CHECK(is_sharp_around(fit.constant, law.constant));
  }
}

TEST_CASE("a floor or a slower term that the observed orders hardly show decides the order") {
  struct Law {
    std::string text, order, constant;
  };
  for (const Law& law : std::vector<Law>{{"tau + 1e-5*sqrt(tau)", "1/2", "1e-5"},
                                         {"tau^2 + 1e-5*tau", "1", "1e-5"},
                                         {"tau + 0.01*tau^(3/4)", "3/4", "0.01"},
                                         {"3*tau^2 - tau^3 + 4e-14", "0", "4e-14"},
                                         {"sqrt(4*tau^3 + 9e-18)", "0", "3e-9"},
                                         {"tau^1.2 + 7e-9/tau^0.3", "-0.3", "7e-9"}}) {
    const Fit fit = fit_of(law.text);
    INFO(law.text, ": ", shown(fit.order), ", ", shown(fit.constant));
    REQUIRE(fit.status == Fit::fitted);
    CHECK(is_sharp_around(fit.order, law.order));
    CHECK(is_sharp_around(fit.constant, law.constant));
  }
}

TEST_CASE("probes stay within their budget, and a few far ones test the ladder's law") {
  const auto step = [] { return Scalar(power_of_two(-4)); };
  const auto fitted = [&](long halvings_to_floor, double budget) {
    double spent = 0;
    double spent_between_rungs = 0;
    // Steps from 2^−12 to 2^−20 cannot be had, so the ladder cannot be continued.
    const ErrorFunction error = [&](const Scalar& tau) {
      const double halvings = -tau.ball().log2_magnitude();
      if (halvings > 11.5 && halvings < 20.5) throw Undetermined("a gap");
      charge(100, "a probe");
      (halvings < 12 ? spent_between_rungs : spent) += 100;
      return max(tau.ball(), ldexp(Real(1), -halvings_to_floor));
    };
    Reals values;
    for (long n = 4; n < 12; ++n) values.push_back(ldexp(Real(1), -n));
    Fit fit = fit_with_probes(step, values, error, budget);
    CHECK(spent <= budget);
    CHECK(spent_between_rungs <= budget);
    return fit;
  };
  CHECK(fitted(40, 0).fraction == Rational(1));
  CHECK_FALSE(fitted(40, 0).probed_to);
  CHECK(fitted(400, 500).fraction == Rational(1));
  CHECK(fitted(40, 500).status == Fit::too_short);
  CHECK(fitted(400, 1e4).fraction == Rational(0));
}

TEST_CASE("the time scale of a problem is that of its fastest data") {
  const auto rate = [](const std::shared_ptr<const Model>& model, const Problem& problem) {
    return 1 / shortest_time_scale(lie_on(model), problem).value_or(0).to_double();
  };
  // The square of the first zero of J_1 is the least rate of x in the bulk.
  const double bulk = rate(make_disk({.bulk_diffusion = typed("700")}), from("x"));
  CHECK((bulk > 700 * 14.68 && bulk < 2 * 700 * 14.68));
  const double surface = rate(make_disk({.surface_diffusion = typed("900")}), from("x*y"));
  CHECK((surface > 900 * 2 && surface <= 900 * 4));
  const double drift = rate(make_disk({.surface_drift = typed("512*pi")}), from("x"));
  CHECK((drift > 512 * 3.14 / 2 && drift < 512 * 3.15 * 2));
  // Each has a pole, or has grown eightfold, about 1/pace off the real axis.
  for (const auto& [text, pace] : {std::pair("exp(-300*t)*x", 300.0),
                                   {"t + tanh(1e5*(t - 0.3))", 1e5},
                                   {"x*sech(1e4*(t - 0.7))", 1e4},
                                   {"1/(1 + 1e12*(t - 0.3)^2)", 1e6}}) {
    const Expr exact = resolve(parse(text, "test"), {.unknowns = {"t"}, .kind = Scope::formula});
    const double found = rate(make_disk(), {.exact = exact});
    CHECK((found > pace / 3 && found < 8 * pace));
  }
  CHECK_FALSE(shortest_time_scale(lie_on(make_disk()), from("0")));
}

TEST_CASE("what has no law gets none") {
  CHECK(fit_of("tau", 3).status == Fit::too_short);
  CHECK(fit_of("tau*(2 + sin(2*log(tau)))").status == Fit::no_law);
  CHECK(fit_of("tau - tau").status == Fit::zero);
  CHECK(fit_of("exp(-1/tau)").status == Fit::no_law);
  CHECK(fit_of("tau*sin(1/tau)").status != Fit::fitted);
}

TEST_CASE("the semilinear tables give the known orders") {
  for (const std::string problem : {"allen-cahn", "mixing", "dynamic-allen-cahn", "dynamic-mixing"}) {
    for (const std::string scheme : {"lie", "corrected"}) {
      for (const std::string norm : {"bulk", "surface", "bulk_gradient"}) {
        const bool dynamic = problem.starts_with("dynamic");
        const double expected = scheme == "corrected"     ? 1
                                : dynamic                 ? 0.5
                                : norm == "bulk_gradient" ? 0.75
                                                          : 1;
        const Reals all = stored_ladder(problem, scheme, norm);
        REQUIRE(all.size() == (scheme == "lie" ? 10 : 7));
        for (const std::size_t rungs : std::set<std::size_t>{7, all.size()}) {
          const Fit fit = fit_ladder(Real(1) / 5, Reals(all.begin(), all.begin() + static_cast<long>(rungs)));
          INFO(problem, " ", scheme, " ", norm, " ", rungs, ": ", shown(fit.order));
          // The observed orders of this ladder rise, fall below 1/2, and turn again only after seven rungs.
          const bool turns_later =
              problem == "dynamic-allen-cahn" && scheme == "lie" && norm == "bulk_gradient" && rungs == 7;
          REQUIRE(fit.status == (turns_later ? Fit::too_short : Fit::fitted));
          if (turns_later) continue;
          CHECK(holds_within(fit.order, Real(expected), telling_uncertainty));
          CHECK_FALSE(fit.has_log);
        }
      }
    }
  }
}

TEST_CASE("the linear ladder matches its reference, and gives the limit") {
  const auto rows = reference_rows("linear_rate.tsv");
  REQUIRE(rows.back().at("tau").starts_with("limit"));
  for (const auto& row : rows) {
    const LinearLadder ladder(
        {make_disk(), builtin_scheme(row.at("scheme") == "lie" ? Scheme::lie : Scheme::strang)},
        from("r^2*cos(2*theta)"));
    const auto error = [&](const Expr& tau, bool certify) {
      return ladder.rung(tau, ErrorAt::end, {50, certify}).errors.values[0];
    };
    if (!row.at("tau").starts_with("limit")) {
      CHECK(agreeing_digits(error(typed(row.at("tau")), row.at("tau").size() < 6), number(row.at("bulk"))) >
            50);
      continue;
    }
    Reals values;
    for (long n = 4; n <= 18; ++n) values.push_back(error(make_number(power_of_two(-n)), false));
    const Fit fit = fit_ladder(Real(0.0625), values);
    CHECK(fit.fraction == Rational(1));
    CHECK(fit.log_term.value_or(1).to_double() < 1e-15);
    CHECK(fit.constant.contains(number(row.at("bulk"))));
    CHECK(fit.constant.radius().to_double() < 1e-17);
  }
}

TEST_CASE("the search for the largest error finds what a visit of every step does") {
  const LinearLadder ladder(lie_on(make_disk({.surface_drift = typed("20")})),
                            from("x + 3*r^9*cos(9*theta)"));
  const Reals searched = ladder.rung(typed("1/300"), ErrorAt::max, {20}).errors.values;
  const Reals visited = ladder.rung(typed("1/300"), ErrorAt::max, {20, true}).errors.values;
  CHECK(agreeing_digits(searched[0], visited[0]) > 20);
  CHECK(agreeing_digits(searched[2], visited[2]) > 20);
  CHECK(doctest::String(error_of([&] { static_cast<void>(ladder.steps(typed("0.3"))); }).c_str()) ==
        doctest::Contains("does not divide"));
}
