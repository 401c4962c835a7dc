#include <doctest/doctest.h>

#include "core/language/generator_functions.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;

TEST_CASE("the forms of each function of a generator agree") {
  const PrecisionScope precision(200);
  for (const GeneratorFunction& f : generator_functions()) {
    for (const Complex& z :
         {Complex{-3}, Complex{number("-1e-9")}, Complex{number("0.7"), 2}, Complex{-900, -40}}) {
      CAPTURE(f.name);
      CAPTURE(z.re.to_double());
      const Complex value = f.value(z);
      const auto is_value = [&value](const Complex& other) {
        return holds_within(abs(other - value) / abs(value), 0, 1e-30);
      };
      Complex sum;
      for (const auto& [coefficient, degree, exponential] : f.terms) {
        Complex term = to_real(coefficient) * (exponential ? exp(z) : Complex{1});
        for (long n = 0; n < std::labs(degree); ++n) term = degree > 0 ? term * z : term / z;
        sum = sum - Real(-1) * term;
      }
      CHECK((f.terms.empty() || is_value(sum)));
      if (f.of_matrix == nullptr) continue;
      Matrix plane(2, 2);  // multiplies by z
      plane.entries() = {z.re, -z.im, z.im, z.re};
      const Matrix image = f.of_matrix(plane);
      CHECK(is_value({image(0, 0), image(1, 0)}));
    }
  }
}
