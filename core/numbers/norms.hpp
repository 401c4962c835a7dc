#pragma once

// The norms of coordinates, and of matrices between such spaces.

#include <string>
#include <vector>

#include "core/numbers/matrix_functions.hpp"

namespace windermere {

enum class NormKind { l2, l1, linf };

/// In the order of `NormKind`.
const std::vector<std::string>& norm_names();

Real vector_norm(const Reals& x, NormKind norm);

/// Rows of a matrix that map into one space.
struct MatrixPart {
  Matrix matrix;
  NormKind norm = NormKind::l2;
};

/// The supremum of the sum of the norms of at most two images, over the unit ball of the domain.
Real induced_norm(const std::vector<MatrixPart>& parts, NormKind domain);
/// On complex vectors. Throws `InputError` for the pairs of norms that have no finite formula.
Real induced_norm(const ComplexMatrix& a, NormKind domain, NormKind target);

/// sup √(xᵀ a x) + √(xᵀ b x) over unit x.
Real largest_sum_of_norms(const Matrix& a, const Matrix& b);

/// Proven upper bounds of ‖a‖, and of the μ with ‖e^(ta)‖ ≤ e^(tμ).
Real norm_bound(const Matrix& a, NormKind norm);
Real logarithmic_norm_bound(const Matrix& a, NormKind norm);

}  // namespace windermere
