#include <doctest/doctest.h>

#include "properties/rates/probes.hpp"
#include "tests/properties/drawn_laws.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

struct Tally {
  int drawn = 0;
  int fitted = 0;
  int covered = 0;
  int with_constant = 0;  ///< a fit without one counts as covering it
  int denied = 0;         ///< said to have no law

  void count(const DrawnLaw& law, const Fit& fit) {
    ++drawn;
    denied += fit.status == Fit::no_law || fit.status == Fit::zero ? 1 : 0;
    fitted += fit.status == Fit::fitted ? 1 : 0;
    with_constant += fit.status == Fit::fitted && fit.constant.is_finite() ? 1 : 0;
    covered += fit.status == Fit::fitted && law.is_covered_by(fit) ? 1 : 0;
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{} drawn, {} fitted, {} within the uncertainty", drawn, fitted, covered);
  }
};

/// Ladders of 7 to 20 rungs with 6 to 30 digits. On the last rung, a slower term is no fainter than a third
/// of those digits; with probes, it may be far out of the ladder's sight.
Tally fit_drawn_laws(int each, bool probed) {
  const PrecisionScope precision(256);
  LawDrawer drawer(1);
  Tally all;
  for (int kind = 0; kind < DrawnLaw::kinds; ++kind) {
    Tally alike;
    for (int n = 0; n < each; ++n) {
      const int rungs = drawer.one_of({7, 8, 10, 12, 15, 15, 20});
      const int digits = drawer.one_of({6, 10, 16, 30});
      const long first = drawer.one_of({2, 3, 4});
      const DrawnLaw law = drawer.law(static_cast<DrawnLaw::Kind>(kind),
                                      static_cast<double>(first + rungs - 1) * std::log(2.0),
                                      std::pow(10.0, probed ? 40 : digits / 3.0));
      Reals values;
      for (long k = 0; k < rungs; ++k)
        values.push_back(drawer.measured(law(ldexp(Real(1), -first - k)), digits));
      const auto step = [first] { return Scalar(power_of_two(-first)); };
      const Fit fit =
          probed ? fit_with_probes(step, values, [&law](const Scalar& tau) { return law(tau.ball()); })
                 : fit_ladder(step().ball(), values);
      alike.count(law, fit);
      all.count(law, fit);
    }
    MESSAGE("kind ", kind, ": ", alike.text());
  }
  MESSAGE("all: ", all.text());
  return all;
}

}  // namespace

TEST_CASE("from a ladder alone, most drawn laws are fitted, and 99% of those within their uncertainty") {
  const Tally tally = fit_drawn_laws(repetitions(70), false);
  CHECK(100 * tally.fitted >= 85 * tally.drawn);
  CHECK(100 * tally.with_constant >= 85 * tally.fitted);
  CHECK(100 * tally.covered >= 99 * tally.fitted);
  CHECK(tally.denied == 0);
}

TEST_CASE("with probes, so are laws that begin far beyond the ladder") {
  const Tally tally = fit_drawn_laws(repetitions(15), true);
  CHECK(100 * tally.fitted >= 95 * tally.drawn);
  CHECK(100 * tally.with_constant >= 95 * tally.fitted);
  CHECK(100 * tally.covered >= 99 * tally.fitted);
  CHECK(tally.denied == 0);
}
