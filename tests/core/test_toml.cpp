#include <doctest/doctest.h>

#include "core/files/toml.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using doctest::Contains;

namespace {

Rational exact_entry(const std::string& value) {
  return constant_value(parse_toml("x = " + value, "f").at("x").constant()).exact().value_or(-999);
}

std::string refusal(const std::string& text) {
  return testing::error_of([&] { parse_toml(text, "f.toml").allow_only({"tau", "t_max"}); });
}

}  // namespace

TEST_CASE("numbers are exact, however they are typed") {
  CHECK(exact_entry("0.1") == Rational(1, 10));
  CHECK(exact_entry(".5 # half") == Rational(1, 2));
  CHECK(exact_entry("1.") == 1);
  CHECK(exact_entry("−2.5D+1\u00A0") == -25);
  CHECK(exact_entry("1_000") == 1000);
  CHECK(exact_entry("\"1/16\"") == Rational(1, 16));
  CHECK(exact_entry("“1/16”") == Rational(1, 16));
  CHECK(exact_entry("1e-400") == Rational("1/1" + std::string(400, '0')));
  CHECK(exact_entry("123456789012345678901234567890") == Rational("123456789012345678901234567890"));
}

TEST_CASE("a backslash of LaTeX is not taken for white space") {
  const auto formula = [](const std::string& value) {
    return testing::error_of(
        [&] { static_cast<void>(parse_toml("f = " + value, "f.toml").at("f").expression()); });
  };
  CHECK(formula(R"("\nu*u")").starts_with(R"(f.toml:1: f: '\nu' is LaTeX)"));
  for (const char* typed :
       {R"("2*\theta")", R"("""1 + \nu""")", R"("\beta")", R"("\frac{u}{2}")", R"('\rho')", R"(“\nu”)"})
    CHECK(formula(typed).c_str() == Contains("is LaTeX"));
  for (const char* plain :
       {"\"\"\"1 +\nu\"\"\"", "\"\"\"1 + \\\n  u\"\"\"", R"("1 +\n u\t*\tv +\nexp(t) + 1")"})
    CHECK(formula(plain) == "no error");
  CHECK(parse_toml(R"(t = "\theta, \\nu and \"\n")", "f").at("t").text() == "\\theta, \\nu and \"\n");
}

TEST_CASE("tables keep their order, and keys match in any case") {
  const Entry file = parse_toml(R"([For-All]
z = 'a # 1'
τ = """2,5"""
Z = [[1,5], [{ n = 7, m = .5 }]]
)",
                                "f.toml");
  const std::vector<Entry>& members = file.at("for_all").members();
  REQUIRE(members.size() == 3);
  CHECK(members[0].text() == "a # 1");
  CHECK(members[1].key() == "τ");
  CHECK(members[1].text() == "2,5");
  CHECK(members[2].origin() == "f.toml:4: Z");
  CHECK(members[2].items()[0].items()[1].whole_number(0, 9) == 5);
  CHECK(members[2].items()[1].items()[0].at("N").whole_number(0, 9) == 7);
}

TEST_CASE("a fault is named with its place and the accepted spelling") {
  CHECK(refusal("tau = 0,25").c_str() == Contains("f.toml:1: a decimal comma"));
  CHECK(refusal("\ntau = 1/16").c_str() == Contains("f.toml:2: '1/16' is not a plain number"));
  CHECK(refusal("tau = [1 2; 3 4]").c_str() == Contains("[[1, 2], [3, 4]]"));
  CHECK(refusal("tau = 1e99999").c_str() == Contains("exponent"));
  CHECK(refusal("tmax = 1").c_str() == Contains("did you mean 't_max'"));
  CHECK(refusal("tau = 1\nTau = 2").c_str() == Contains("f.toml:2: Tau: is given twice"));
  CHECK(refusal("tau = \"1").c_str() == Contains("closing quote"));
  CHECK(refusal("tau 1").c_str() == Contains("f.toml:1:"));
  CHECK(refusal("tau = " + std::string(100000, '[')).c_str() == Contains("nesting"));
  std::string dotted;
  for (int i = 0; i < 100000; ++i) dotted += "a.";
  CHECK(refusal(dotted + "a = 1").c_str() == Contains("nesting"));
}
