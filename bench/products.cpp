// A 200 × 500 matrix times a vector.

#include <benchmark/benchmark.h>

#include "bench/contest.hpp"
#include "core/kernels/table.hpp"
#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere::bench {
namespace {

constexpr std::size_t rows = 200;
constexpr std::size_t columns = 500;
constexpr int repeats = 10;  // so that reading the clock does not count

Matrix sines(std::size_t height, long bits) {
  const PrecisionScope precision(bits);
  Matrix matrix(height, columns);
  long count = 0;
  for (Real& entry : matrix.entries()) entry = sin(Real(++count)).midpoint();
  return matrix;
}

std::function<void()> with_limbs(long bits) {
  const Arithmetic arithmetic = Arithmetic::with_bits(static_cast<double>(bits));
  return
      [table = PackedTable(sines(rows, bits), arithmetic), x = Block(sines(1, bits).entries(), arithmetic)] {
        for (int turn = 0; turn < repeats; ++turn) benchmark::DoNotOptimize((table * x).top());
      };
}

std::function<void()> with_arb(long bits) {
  return [bits, matrix = sines(rows, bits), x = sines(1, bits), y = Reals(rows)]() mutable {
    for (std::size_t i = 0; i < repeats * rows; ++i)
      arb_approx_dot(raw(y[i % rows]), nullptr, 0, raw(matrix(i % rows, 0)), 1, raw(x(0, 0)), 1, columns,
                     bits);
  };
}

}  // namespace

std::vector<Contest> product_contests() {
  std::vector<Contest> contests;
  for (const long bits : {106, 170, 333}) {
    contests.push_back({"10_products_" + std::to_string(bits) + "_bits", "arb_approx_dot",
                        bits == 106 ? 15.0 : 5.0, [bits] { return with_limbs(bits); },
                        [bits] { return with_arb(bits); }});
  }
  return contests;
}

}  // namespace windermere::bench
