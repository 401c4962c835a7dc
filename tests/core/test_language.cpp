#include <doctest/doctest.h>

#include "core/language/resolve.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;
using doctest::Contains;

namespace {

std::string exact(const std::string& text) {
  return constant_value(parse_constant(text, "test")).to_string();
}

doctest::String complaint(const std::string& text) {
  return error_of([&] { resolve(parse(text, "test"), {}); }).c_str();
}

}  // namespace

TEST_CASE("typed numbers are exact, and powers bind as in print") {
  CHECK(exact("0.1") == "1/10");
  CHECK(exact(".5 + 1.") == "3/2");
  CHECK(exact("1e-3") == "1/1000");
  CHECK(exact("-2^2") == "-4");
  CHECK(exact("2^3^2") == "512");
  CHECK(exact("2**-2") == "1/4");
  CHECK(exact("1/2/4") == "1/8");
  CHECK(exact("1 - 2 - 3") == "-4");
  CHECK(exact("sum(j, 1, 4, 1/j)") == "25/12");
}

TEST_CASE("formulas pasted from a paper or from Matlab mean the same") {
  CHECK(exact("−3·2²") == "-12");
  CHECK(exact("2.^3.*4./8") == "4");
  CHECK(exact("2⁻¹⁰") == "1/1024");
  CHECK(agreeing_digits(number("π/4"), number("atan(1)")) > 100);
}

TEST_CASE("faults are named, with a caret") {
  CHECK(complaint("norm(D0*bulk(1))") == Contains("cannot act on"));
  CHECK(complaint("norm(D0*bulk(1))") == Contains("^"));
  CHECK(complaint("nrom(D0)") == Contains("did you mean 'norm'"));
  CHECK(complaint("2x") == Contains("2*x"));
  CHECK(complaint("0,5") == Contains("0.5"));
  CHECK(complaint("(1 + 2") == Contains(")"));
  CHECK(complaint(std::string(5000, '(') + "1" + std::string(5000, ')')) == Contains("limit"));
}
