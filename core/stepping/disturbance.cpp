#include "core/stepping/disturbance.hpp"

#include <cmath>
#include <random>

namespace windermere {
namespace {

constexpr long disturbance_bits = 3;  // above the last bit, so that rounding does not undo it

}  // namespace

Fields rough_state(const Grid& grid) {
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the standard fixes this sequence
  const auto rough = [&](Space space) {
    Reals entries(grid.size(space));
    for (Real& entry : entries) entry = Real(std::ldexp(static_cast<double>(random()), -30) - 1);
    return Block(entries, grid.arithmetic());
  };
  return {rough(Space::bulk), rough(Space::surface)};
}

Disturbance::Disturbance(const Grid& grid)
    : shares_(ldexp(Real(1), disturbance_bits - grid.arithmetic().bits()) * rough_state(grid)) {}

Fields Disturbance::operator()(Fields z) const {
  z.bulk = z.bulk + shares_.bulk * z.bulk;
  z.surface = z.surface + shares_.surface * z.surface;
  return z;
}

}  // namespace windermere
