#include "core/language/generator_functions.hpp"

#include <algorithm>
#include <atomic>

namespace windermere {

const std::vector<GeneratorFunction>& generator_functions() {
  static const Symbol variable = Symbol::variable();
  static const std::vector<GeneratorFunction> table{
      // The three powers are used with t = 1 alone, and the last only of A0.
      {"z^0",
       [](const Complex&) { return Complex{1}; },
       nullptr,
       {{1}},
       [](const Model&, Space, const Real&, const Vector& x) { return x; },
       Complex{1}},
      {"z^1",
       [](const Complex& z) { return z; },
       [](const Matrix& z) { return z; },
       {{1, 1}},
       [](const Model& model, Space space, const Real&, const Vector& x) {
         return space == Space::bulk ? model.A0(x) : model.B(x);
       },
       variable},
      {"z^-1",
       [](const Complex& z) { return Complex{1} / z; },
       nullptr,
       {{1, -1}},
       [](const Model& model, Space, const Real&, const Vector& x) { return model.A0_inverse(x); },
       pow(variable, -1)},
      {"exp",
       [](const Complex& z) { return exp(z); },
       [](const Matrix& z) { return exp(z); },
       {{1, 0, true}},
       [](const Model& model, Space space, const Real& t, const Vector& x) {
         return space == Space::bulk ? model.T0(t, x) : model.S(t, x);
       },
       phi(0, variable)},
      {"phi1",
       [](const Complex& z) { return phi(1, z); },
       [](const Matrix& z) { return phi(1, z); },
       {{1, -1, true}, {-1, -1}},
       nullptr,
       phi(1, variable)},
      {"phi2",
       [](const Complex& z) { return phi(2, z); },
       [](const Matrix& z) { return phi(2, z); },
       {{1, -2, true}, {-1, -2}, {-1, -1}},
       nullptr,
       phi(2, variable)},
  };
  return table;
}

GeneratorFunction part_of(const Symbol& f, bool imaginary) {
  const auto value = [f, imaginary](const Complex& z) {
    Complex own = f.value_at_eigenvalue(z);
    if (z.im.is_zero()) return Complex{imaginary ? own.im : own.re};
    if (f.is_real()) return own;
    const Complex mirrored = conjugate(f.value_at_eigenvalue(conjugate(z)));
    return imaginary ? Complex{0, Real(-0.5)} * (own - mirrored) : Real(0.5) * (own + mirrored);
  };
  const auto of_matrix = [f, imaginary](const Matrix& z) {
    const ComplexMatrix whole = f.value(complexified(z));
    return imaginary ? whole.im : whole.re;
  };
  static std::atomic<long> made{0};
  return {.value = value,
          .of_matrix = of_matrix,
          .symbol = f,
          .imaginary = imaginary,
          .identity = std::to_string(++made)};
}

const GeneratorFunction* find_generator_function(std::string_view name) {
  const auto found = std::ranges::find(generator_functions(), name, &GeneratorFunction::name);
  return found == generator_functions().end() ? nullptr : &*found;
}

}  // namespace windermere
