#pragma once

#include <string_view>
#include <vector>

#include "core/numbers/complex.hpp"
#include "windermere/model.hpp"

namespace windermere {

/// A function f, for the operators f(t A0) and f(t B) with t > 0. Each back end takes the form that suits it.
struct GeneratorFunction {
  /// coefficient · z^degree, times e^z if `exponential`.
  struct Term {
    Rational coefficient;
    long degree = 0;
    bool exponential = false;
  };

  /// In the language, unless it is no name.
  std::string name;
  /// For a diagonal generator.
  Complex (*value)(const Complex& z);
  /// For a dense one.
  Matrix (*of_matrix)(const Matrix& z);
  /// For a bulk of infinite or large dimension, and for operator norms there. Empty if f is no such sum.
  std::vector<Term> terms;
  /// Of those that the `Model` interface offers itself.
  Vector (*by_model)(const Model& model, Space space, const Real& t, const Vector& x) = nullptr;
};

const std::vector<GeneratorFunction>& generator_functions();
/// Null if there is none of this name.
const GeneratorFunction* find_generator_function(std::string_view name);

}  // namespace windermere
