#pragma once

// Functions of a mesh's generators that a run applies in every step, with their factorisations made once.

#include <complex>

#include "core/operators/operator.hpp"
#include "discrete/mesh/mesh_operators.hpp"

namespace windermere {

using ComplexColumnMap = std::function<Eigen::VectorXcd(const Eigen::VectorXcd&)>;

/// (I − h G)⁻¹. Throws `std::domain_error` if there is none.
ComplexColumnMap sparse_resolvent(const Generator& generator, std::complex<double> h);

/// Takes a function apart into resolvents, and under drift into the φ_k. `plain` prepares all other parts.
ColumnMap prepared_leaf(const MeshOperators& operators, const Leaf& leaf,
                        const std::function<ColumnMap(const Leaf&)>& plain);

}  // namespace windermere
