#include "core/language/generator_functions.hpp"

#include <algorithm>

namespace windermere {

const std::vector<GeneratorFunction>& generator_functions() {
  static const std::vector<GeneratorFunction> table{
      // The three powers are used with t = 1 alone, and the last only of A0.
      {"z^0",
       [](const Complex&) { return Complex{1}; },
       nullptr,
       {{1}},
       [](const Model&, Space, const Real&, const Vector& x) { return x; }},
      {"z^1",
       [](const Complex& z) { return z; },
       [](const Matrix& z) { return z; },
       {{1, 1}},
       [](const Model& model, Space space, const Real&, const Vector& x) {
         return space == Space::bulk ? model.A0(x) : model.B(x);
       }},
      {"z^-1",
       [](const Complex& z) { return Complex{1} / z; },
       nullptr,
       {{1, -1}},
       [](const Model& model, Space, const Real&, const Vector& x) { return model.A0_inverse(x); }},
      {"exp",
       exp,
       exp,
       {{1, 0, true}},
       [](const Model& model, Space space, const Real& t, const Vector& x) {
         return space == Space::bulk ? model.T0(t, x) : model.S(t, x);
       }},
      {"phi1",
       [](const Complex& z) { return phi(1, z); },
       [](const Matrix& z) { return phi(1, z); },
       {{1, -1, true}, {-1, -1}}},
      {"phi2",
       [](const Complex& z) { return phi(2, z); },
       [](const Matrix& z) { return phi(2, z); },
       {{1, -2, true}, {-1, -2}, {-1, -1}}},
  };
  return table;
}

const GeneratorFunction* find_generator_function(std::string_view name) {
  const auto found = std::ranges::find(generator_functions(), name, &GeneratorFunction::name);
  return found == generator_functions().end() ? nullptr : &*found;
}

}  // namespace windermere
