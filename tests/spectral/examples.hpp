#pragma once

#include "core/language/resolve.hpp"
#include "spectral/models.hpp"
#include "tests/support/helpers.hpp"

namespace windermere::testing {

inline Expr typed(const std::string& text) { return parse_constant(text, "test"); }

inline Setting lie_on(std::shared_ptr<const Model> model) {
  return {std::move(model), builtin_scheme(Scheme::lie)};
}

inline ConstantMatrix square_matrix(std::size_t size, const std::vector<long>& entries) {
  ConstantMatrix matrix{size, size, {}, "test"};
  for (const long entry : entries) matrix.entries.push_back(make_number(entry));
  return matrix;
}

/// The network of examples/star.toml.
inline std::vector<Edge> star_edges() {
  return {{0, 1, typed("1")}, {0, 2, typed("0.5")}, {0, 3, typed("2")}};
}
inline ConstantMatrix star_generator() {
  return square_matrix(4, {-3, 1, 1, 0, 2, -2, 0, 0, 0, 0, -1, 4, 0, 0, 0, -1});
}

/// The digits to which an expression, asked for at `digits`, agrees with a constant.
inline double digits_of(const Setting& setting, const std::string& text, const std::string& expected,
                        int digits = 30) {
  return agreeing_digits(evaluate(setting, text, {digits}).values[0], number(expected));
}

}  // namespace windermere::testing
