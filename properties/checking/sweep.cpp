#include "properties/checking/verify.hpp"

#include <algorithm>

#include "core/language/types.hpp"
#include "properties/cases/generator.hpp"
#include "properties/search/findings.hpp"

namespace windermere {
namespace {

constexpr std::uint64_t draws_for_a_case = 60;  // to meet `where`
constexpr int tries_for_a_case = 4;             // to find one that can be evaluated
constexpr std::size_t kept_worst = 3;

/// A function such as a resolvent needs ever more modes as its scale rises, and the profiles go there anyway.
double work_of_a_drawn_case(const Statement& statement) {
  constexpr double with_symbols = 4e6;
  const auto has_symbol = [](const Node& node) {
    if (node.type.sort != Type::linear_map || node.type.side != Side::bulk) return false;
    return node.op == Op::power ? node.args[0]->op != Op::name
                                : node.op == Op::call && is_operator_function(node.name);
  };
  const bool symbols = std::ranges::any_of(statement.claims, [&](const Claim& claim) {
    return find_node(claim.small, has_symbol) || find_node(claim.large, has_symbol);
  });
  return symbols ? with_symbols : Judge::work_of_a_case;
}

Sweep sweep_of(const Judge& judge, const Case& given, const Judgement& judgement) {
  constexpr double largest = 1e300;  // JSON has no infinity
  const std::string token = replay_token(judge.statement().name, given);
  const double size = judgement.accurate ? judgement.ratio.value_or(0).log2_magnitude() : -largest;
  Sweep one{.evaluated = 1,
            .residual = judgement.residual,
            .worst = {{std::clamp(size, -largest, largest), token}}};
  if (judgement.result == Judgement::violated) one.violation = token;
  for (const std::size_t slot : empty_slots(judge.space(), given))
    one.worst_without[slot] = one.worst.front();
  extend(one.reach, judge.space(), given);
  return one;
}

}  // namespace

void Sweep::append(const Sweep& later) {
  evaluated += later.evaluated;
  skipped += later.skipped;
  residual = std::max(residual, later.residual);
  if (skip_reason.empty()) skip_reason = later.skip_reason;
  if (doubt.empty()) doubt = later.doubt;
  if (violation.empty()) violation = later.violation;
  worst.insert(worst.end(), later.worst.begin(), later.worst.end());
  std::ranges::stable_sort(worst, [](const auto& a, const auto& b) { return a.first > b.first; });
  worst.resize(std::min(worst.size(), kept_worst));
  for (const auto& [slot, ranked] : later.worst_without) {
    Ranked& kept = worst_without.emplace(slot, ranked).first->second;
    if (ranked.first > kept.first) kept = ranked;
  }
  extend(reach, later.reach);
}

Sweep sweep(const Judge& judge, std::uint64_t seed, long first, long last) {
  Sweep all;
  const std::string& name = judge.statement().name;
  const double work = work_of_a_drawn_case(judge.statement());
  for (long index = first; index < last && all.violation.empty(); ++index) {
    int tries = 0;
    for (std::uint64_t attempt = 0; attempt < draws_for_a_case && tries < tries_for_a_case; ++attempt) {
      check_interrupt();
      const std::optional<Case> given =
          judge.repaired(draw_case(judge.space(), {seed, name, static_cast<std::uint64_t>(index), attempt}));
      if (!given) continue;
      Judgement judgement = judge.judge(*given, Judge::search, work);
      // A semilinear case is screened on a short ladder, which raises false alarms.
      if (judgement.result == Judgement::violated && judge.statement().semilinear != nullptr)
        judgement = judge.judge(*given, Judge::confirm);
      if (judgement.result == Judgement::skipped) {
        all.append(
            {.skipped = 1, .skip_reason = judgement.remark, .doubt = doubt_of(judge, {*given, judgement})});
        ++tries;
        continue;
      }
      all.append(sweep_of(judge, *given, judgement));
      break;
    }
  }
  return all;
}

}  // namespace windermere
