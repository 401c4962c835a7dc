#include <fmt/format.h>

#include "core/numbers/eigenvalues.hpp"
#include "core/support/context.hpp"
#include "discrete/matrices/matrix_model.hpp"

namespace windermere {
namespace {

constexpr long checking_bits = 252;  // a mass matrix too ill-conditioned for these counts as not definite
/// Of M_ij − M_ji over √(M_ii M_jj): a last place of six digits, as C and C++ print by default. The norm does
/// not depend on that difference, but a larger one shows that the matrix is not the one that was meant.
constexpr double mass_rounding = 1e-5;

[[noreturn]] void refuse(const ConstantMatrix& matrix, const std::string& cause) {
  throw InputError(matrix.origin.empty() ? cause : matrix.origin + ": " + cause);
}

void check_size(const ConstantMatrix& matrix, const std::string& name) {
  if (matrix.entries.empty()) refuse(matrix, name + " is empty");
  if (std::max(matrix.rows, matrix.columns) > limits::matrix_size)
    refuse(matrix, fmt::format("{} may have at most {} rows and columns", name, limits::matrix_size));
  if (!matrix.value().infinity_norm().is_finite()) refuse(matrix, name + " has an entry that is not finite");
}

void check_square(const ConstantMatrix& matrix, const std::string& name) {
  check_size(matrix, name);
  if (matrix.rows != matrix.columns)
    refuse(matrix, fmt::format("{} must be square, and is {} × {}", name, matrix.rows, matrix.columns));
}

void check_mass(const std::optional<ConstantMatrix>& given, std::size_t size, const std::string& name) {
  if (!given) return;
  check_size(*given, name);
  const bool weights = std::min(given->rows, given->columns) == 1 && given->entries.size() == size;
  if (!weights && (given->rows != size || given->columns != size)) {
    refuse(*given, fmt::format("{0} must be {1} × {1}, or a list of {1} weights, and is {2} × {3}", name,
                               size, given->rows, given->columns));
  }
  const Matrix mass = given->value();
  for (std::size_t i = 0; i < size && !weights; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Real allowed = Real(mass_rounding) * sqrt_nonnegative(abs(mass(i, i) * mass(j, j)));
      if ((abs(mass(i, j) - mass(j, i)) - allowed).is_positive()) {
        refuse(*given, fmt::format("{0} must be symmetric, and its entries ({1}, {2}) and ({2}, {1}) differ",
                                   name, i + 1, j + 1));
      }
    }
  }
  if (!cholesky(mass_matrix(*given)))
    refuse(*given, name + (weights ? " must be positive" : " must be positive definite"));
}

}  // namespace

std::shared_ptr<const Model> make_matrix_model(MatrixData data) {
  const ContextScope scope(checking_bits);
  check_square(data.A0, "A0");
  check_square(data.B, "B");
  check_size(data.D0, "D0");
  if (data.D0.rows != data.A0.rows || data.D0.columns != data.B.rows) {
    refuse(data.D0,
           fmt::format("D0 must be {} × {}, with the rows of A0 and the columns of B, and is {} × {}",
                       data.A0.rows, data.B.rows, data.D0.rows, data.D0.columns));
  }
  for (const auto& mass : {data.bulk_mass, data.surface_mass}) {
    if (mass && !data.norms.are_euclidean())
      refuse(*mass, "a mass needs the norm l2 in both spaces; scale the matrices instead");
  }
  check_mass(data.bulk_mass, data.A0.rows, "bulk_mass");
  check_mass(data.surface_mass, data.B.rows, "surface_mass");
  const MatrixSource a = [&data] { return data.A0.value(); };
  if (!is_invertible(a)) refuse(data.A0, "A0 is singular; the theory needs its inverse");
  if (!is_stable(a)) {
    refuse(data.A0,
           "A0 is unstable: an eigenvalue has a real part that is not negative. A0 is the generator, like "
           "the Laplacian; a stiffness matrix needs a minus sign");
  }
  return std::make_shared<MatrixModel>(std::move(data));
}

}  // namespace windermere
