#pragma once

// The models that are exact in space.

#include <memory>
#include <vector>

#include "core/operators/model_data.hpp"

namespace windermere {

namespace limits {
constexpr long radial_modes = 500'000;
constexpr std::size_t network_edges = 1000;
}  // namespace limits

/// The drift is by the angle. Throws `InputError` for a radius or bulk diffusion that is not positive, or a
/// negative surface diffusion.
std::shared_ptr<const Model> make_disk(const Coefficients& coefficients = {},
                                       const Expr& radius = make_number(1));

struct Edge {
  std::size_t from = 0;  ///< vertices count from 0 here, and from 1 in files
  std::size_t to = 0;
  Expr length;
};

/// A metric graph whose vertices are the rows of B. Throws `InputError` if the edges and B do not fit.
std::shared_ptr<const Model> make_network(std::vector<Edge> edges, ConstantMatrix surface_operator);

}  // namespace windermere
