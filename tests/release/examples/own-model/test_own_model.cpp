#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>

#include <windermere/check.hpp>

#include "rod.hpp"

using windermere::Verdict;

TEST_CASE("the paper's statements hold for the rod") {
  const auto rod = std::make_shared<Rod>(4);
  for (const char* name : {"flow-semigroup", "flow-coupling", "powers", "smoothing", "stability"}) {
    const windermere::CheckResult result = windermere::check(rod, name, {.cases = 50});
    INFO(result.name, ": ", result.details);
    CHECK(result.verdict == Verdict::holds);
  }
}

TEST_CASE("the rod cools like exp(-t), and no faster") {
  const auto rod = std::make_shared<Rod>(4);
  const std::string variables = "\n[for_all]\nt = 'time'\nx = 'bulk'";
  const auto verdict = [&](const std::string& claim) {
    return windermere::check_text(rod, "claim = '" + claim + "'" + variables).verdict;
  };
  CHECK(verdict("norm(T0(t)*x) <= exp(-t) * norm(x)") == Verdict::holds);
  CHECK(verdict("norm(T0(t)*x) <= exp(-2*t) * norm(x)") == Verdict::refuted);
}
