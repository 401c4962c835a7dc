// The drawn matrices keep their kind, as Eigen sees it in double.

#include <doctest/doctest.h>

#include <Eigen/Dense>

#include "properties/cases/dice.hpp"
#include "properties/cases/tables.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

/// By how much it misses the kind, beside its size.
double excess_over_kind(const ExactTable& table, Variable::Kind kind, NormKind norm) {
  const auto size = static_cast<Eigen::Index>(table.size);
  Eigen::MatrixXd a(size, size);
  for (Eigen::Index i = 0; i < size * size; ++i) a(i / size, i % size) = table.entries[i].get_d();
  if (norm == NormKind::l1) a.transposeInPlace();
  const auto top = [](const Eigen::MatrixXd& symmetric) {
    return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(symmetric).eigenvalues().maxCoeff();
  };
  const Eigen::MatrixXd mirror = a.transpose();
  const double scale = a.norm() + 1e-300;
  const Eigen::VectorXd rows = a.cwiseAbs().rowwise().sum();
  if (kind == Variable::skew) return (a + mirror).norm() / scale;
  if (kind == Variable::symmetric) return (a - mirror).norm() / scale;
  if (kind == Variable::negative) return std::max((a - mirror).norm(), top(a)) / scale;
  if (kind == Variable::contraction) return (norm == NormKind::l2 ? top(mirror * a) : rows.maxCoeff()) - 1;
  return (norm == NormKind::l2 ? top(a + mirror)
                               : (rows - a.diagonal().cwiseAbs() + a.diagonal()).maxCoeff()) /
         scale;
}

}  // namespace

TEST_CASE("draws, patterns and the ways to escape keep each kind of matrix") {
  constexpr double rounding = 1e-12;
  const std::vector kinds{Variable::symmetric, Variable::negative, Variable::skew, Variable::dissipative,
                          Variable::contraction};
  for (const NormKind norm : {NormKind::l1, NormKind::l2, NormKind::linf}) {
    for (std::uint64_t seed = 0; seed < static_cast<std::uint64_t>(repetitions(40)); ++seed) {
      Dice dice(rc::Random::Key{{seed, 0, 0, 0}});
      const std::vector<ExactTable> tables = draw_tables(dice, kinds, norm);
      const Rational h(1, 1 + seed % 7);
      for (std::size_t i = 0; i < kinds.size(); ++i) {
        const Variable::Kind kind = kinds[i];
        const ExactTable& a = tables[i];
        for (const ExactTable& table :
             {a, resized(a, kind, h), twisted(a, kind, norm, h), graded(a, kind, norm, h, false),
              a.size > 1 ? a.without(0) : a, pattern_of(seed % pattern_count, 1 + seed % 9, kind, norm)}) {
          CAPTURE(seed);
          CAPTURE(i);
          CHECK(excess_over_kind(table, kind, norm) < rounding);
          CHECK(is_of_kind(table, kind, norm));
        }
        // The test of a kind refuses what is not of it.
        const ExactTable raised = a + (3 * a.largest() + 2) * ExactTable::identity(a.size);
        CHECK(is_of_kind(raised, kind, norm) == (kind == Variable::symmetric));
      }
    }
  }
}
