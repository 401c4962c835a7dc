#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/symbols/symbol.hpp"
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

  /// In the language, unless it is no name. Empty outside the table.
  std::string name;
  /// For a diagonal generator.
  std::function<Complex(const Complex& z)> value;
  /// For a dense one.
  std::function<Matrix(const Matrix& z)> of_matrix;
  /// For a bulk of infinite or large dimension, and for operator norms there. Empty if f is no such sum.
  std::vector<Term> terms;
  /// Of those that the `Model` interface offers itself.
  Vector (*by_model)(const Model& model, Space space, const Real& t, const Vector& x) = nullptr;
  /// As a tree. A function that is not in the table is the real part of this, or else the imaginary part.
  std::optional<Symbol> symbol;
  bool imaginary = false;
  /// Of a function outside the table: a text that no other has, for caches.
  std::string identity;

  [[nodiscard]] bool is_general() const { return name.empty(); }
};

/// The real or the imaginary part of any f(G), for a real G.
GeneratorFunction part_of(const Symbol& f, bool imaginary);

const std::vector<GeneratorFunction>& generator_functions();
/// Null if there is none of this name.
const GeneratorFunction* find_generator_function(std::string_view name);

}  // namespace windermere
