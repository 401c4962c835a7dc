#include "properties/search/blind_spots.hpp"

#include <algorithm>

#include "properties/cases/generator.hpp"

namespace windermere {
namespace {

constexpr std::array<long, 2> compared_spikes{24, 96};
constexpr double level_share = 0.93;  // of the wide spike's ratio in the narrow one's: the power −1/20
constexpr std::uint64_t drawn_bases = 6;

/// Only commuting matrices are drawn on purpose.
bool is_rare_equation(const CaseSpace& space, const Expr& condition) {
  if (condition->name != "==" || !has_table(space, condition)) return false;
  const auto factor = [&](std::size_t side, std::size_t place) {
    const Expr& product = condition->args[side];
    return product->op == Op::multiply && product->args[place]->op == Op::variable
               ? product->args[place]->name
               : std::string();
  };
  const bool commutes = !factor(0, 0).empty() && !factor(0, 1).empty() && factor(0, 0) == factor(1, 1) &&
                        factor(0, 1) == factor(1, 0);
  const bool of_dimension = condition->args[0]->name == "dim" || condition->args[1]->name == "dim";
  return !commutes && !of_dimension;
}

bool takes_of_vector(const CaseSpace& space, const Expr& side, const char* function) {
  return find_node(side, [&](const Node& node) {
           return node.is_call(function) && has_vector(space, node.args[0]);
         }) != nullptr;
}

/// Whether narrow spikes do as well as wide ones, at the same times and numbers. The octaves of a mixture
/// then add up on the smaller side, and only in the mean square in a norm on the larger one.
bool is_critical(const Judge& judge, const Claim& claim, const Case& base) {
  const CaseSpace& space = judge.space();
  const auto is_product = [&space](const Node& node) {
    return node.op == Op::multiply && node.type.is_number() && has_vector(space, node.args[0]) &&
           has_vector(space, node.args[1]);
  };
  if (find_node(claim.large, is_product)) return false;
  const Setting setting = judge.setting_of(base);
  for (auto [slot, spike] : spikes_for(judge, claim, setting.model())) {
    Case given = base;
    for (const Slot& other : space.slots()) other.in(given).clear();
    std::vector<Judgement> seen;
    for (const long modes : compared_spikes) {
      spike.index = modes;
      slot.in(given) = {{1, spike}};
      if (judge.admits(given)) seen.push_back(judge.judge(given, Judge::follow));
    }
    if (seen.size() == compared_spikes.size() && std::ranges::all_of(seen, &Judgement::has_positive_ratio) &&
        is_below(Real(level_share) * seen[0].height(), seen[1].height()))
      return true;
  }
  return false;
}

/// With numbers near 1, at which a heat flow damps the spikes.
std::optional<Case> plain_case(const Judge& judge) {
  const CaseSpace& space = judge.space();
  for (std::uint64_t number = 0; number < drawn_bases; ++number) {
    Case given = draw_case(space, {0, judge.statement().name, number, 0});
    for (std::size_t i = 0; i < given.data.size(); ++i) {
      if (space.variables[i].is_number())
        given.data[i].number = space.variables[i].kind == Variable::count ? 1 : Rational(1, 2 + i + number);
    }
    if (std::optional<Case> admitted = judge.repaired(given)) return admitted;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::pair<Slot, Sample>> spikes_for(const Judge& judge, const Claim& claim, const Model& model) {
  std::vector<std::pair<Slot, Sample>> spikes;
  for (const Slot& slot : judge.space().slots()) {
    const bool bulk = slot.space == Space::bulk;
    if (bulk ? capability<Continuum>(model) == nullptr : capability<SurfaceModes>(model) == nullptr) continue;
    if (takes_of_vector(judge.space(), claim.small, "max_norm"))
      spikes.emplace_back(slot, Sample{Sample::spike});
    if (bulk && takes_of_vector(judge.space(), claim.small, "dn"))
      spikes.emplace_back(slot, Sample{Sample::spike, 0, 1, true});
  }
  return spikes;
}

std::string blind_spot(const Judge& judge) {
  const CaseSpace& space = judge.space();
  if (std::ranges::any_of(judge.statement().conditions,
                          [&space](const Expr& condition) { return is_rare_equation(space, condition); }))
    return "no counterexample was found, but few of the matrices that meet an equation in where are ever "
           "drawn";
  for (const std::size_t i : judge.claims()) {
    const Claim& claim = judge.statement().claims[i];
    if (claim.identity || judge.statement().semilinear != nullptr ||
        !(takes_of_vector(space, claim.small, "max_norm") || takes_of_vector(space, claim.small, "dn")))
      continue;
    const std::optional<Case> base = plain_case(judge);
    if (!base || spikes_for(judge, claim, judge.setting_of(*base).model()).empty()) continue;
    if (takes_of_vector(space, claim.large, "max_norm"))
      return "no counterexample was found, but the worst vectors under max_norm are steps, which are not "
             "searched";
    if (is_critical(judge.of_claim(i), claim, *base))
      return "narrow spikes do as well as wide ones, and a mixture of all widths may do far better";
  }
  return "";
}

}  // namespace windermere
