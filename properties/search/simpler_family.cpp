// The worst matrices of a climb have long entries. A family that grows from them is shrunk like a
// counterexample, as long as it keeps its growth.

#include <algorithm>

#include "properties/cases/generator.hpp"
#include "properties/search/search.hpp"

namespace windermere {
namespace {

constexpr int compared_depths = 4;       // between the two cases that show the growth
constexpr double kept_share = 0.95;      // of its octaves
constexpr double ample_octaves = 64;     // more is faster than any power, and need not be kept
constexpr double shrinking_share = 0.2;  // of the work for the pursuit

/// By how many octaves the family would rise at its last depths, on another branch.
double octaves_gained(const Judge& judge, const EscapeFamily& family, const Branch& branch, double& work) {
  const int depth = family.near.rbegin()->first;
  Maximiser maximiser(judge, branch, family.direction.coordinate);
  maximiser.allow(depth, 0, Judge::work_of_a_case / 100);
  std::array<std::optional<Visit>, 2> visits;
  if (maximiser.offer(visits[0], family.at(depth - compared_depths)))
    maximiser.offer(visits[1], family.at(depth));
  work += maximiser.findings().work + Judge::work_of_admitting;
  if (!visits[0] || !visits[1] || !visits[0]->judged.judgement.has_positive_ratio()) return 0;
  return (visits[1]->judged.judgement.height() / visits[0]->judged.judgement.height()).log2_magnitude();
}

}  // namespace

void simplify_family(const Judge& judge, const Budget& budget, Search& search) {
  const EscapeFamily family = search.family.value();
  const auto is_of_tables = [&judge](const Expr& condition) { return has_table(judge.space(), condition); };
  if (family.near.empty() || std::ranges::any_of(judge.statement().conditions, is_of_tables) ||
      family.branch->coordinates[family.direction.coordinate].kind == Coordinate::dimension)
    return;
  double work = 0;
  Branch branch = *family.branch;
  const double wanted = std::min(kept_share * octaves_gained(judge, family, branch, work), ample_octaves);
  for (bool shrunk = wanted > 0; shrunk;) {
    shrunk = false;
    for (const Case& base : cases_with_simpler_tables(judge.space(), branch.base)) {
      if (work > shrinking_share * budget.pursuit) break;
      Branch simpler = branch;
      simpler.base = base;
      shrunk = octaves_gained(judge, family, simpler, work) >= wanted;
      if (!shrunk) continue;
      branch = simpler;
      break;
    }
  }
  if (branch.base == family.branch->base) return;
  // Its law is measured afresh, and must be the same.
  const auto branches = std::make_shared<const std::vector<Branch>>(1, branch);
  EscapeFamily simpler = family;
  simpler.branch = branches->data();
  Maximiser maximiser(judge, branch, family.direction.coordinate);
  maximiser.allow(0, 0, Judge::work_of_a_case);
  for (std::map<int, Judged>* cases : {&simpler.near, &simpler.far}) {
    for (auto& [depth, judged] : *cases) {
      const std::optional<Position> position = maximiser.with_admitted_offsets(family.at(depth));
      const std::optional<Visit> point = position ? maximiser.evaluate(*position) : std::nullopt;
      if (!point || !point->judged.judgement.has_positive_ratio()) return;
      judged = point->judged;
    }
  }
  simpler.growth = simpler.growth_in(&Judgement::height);
  if (simpler.growth.kind != family.growth.kind ||
      !(simpler.growth.exponent - family.growth.exponent).contains_zero())
    return;
  search.family = simpler;
  search.branches = branches;
}

}  // namespace windermere
