#include "properties/checking/verify.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "properties/cases/generator.hpp"

namespace windermere {
namespace {

constexpr std::uint64_t draws_for_a_case = 60;  // to meet `where`
constexpr int tries_for_a_case = 4;             // to find one that can be evaluated
constexpr std::size_t kept_worst = 3;

}  // namespace

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sweep, evaluated, skipped, skip_reason, doubt, residual, violation, worst)

std::string Sweep::serialised() const {
  return nlohmann::json(*this).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}
Sweep Sweep::from(const std::string& text) { return nlohmann::json::parse(text).get<Sweep>(); }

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
}

Sweep sweep(const Judge& judge, std::uint64_t seed, long first, long last) {
  Sweep all;
  const std::string& name = judge.statement().name;
  for (long index = first; index < last && all.violation.empty(); ++index) {
    int tries = 0;
    for (std::uint64_t attempt = 0; attempt < draws_for_a_case && tries < tries_for_a_case; ++attempt) {
      check_interrupt();
      const std::optional<Case> given =
          judge.repaired(draw_case(judge.space(), {seed, name, static_cast<std::uint64_t>(index), attempt}));
      if (!given) continue;
      Judgement judgement = judge.judge(*given);
      // A semilinear case is screened on a short ladder, which raises false alarms.
      if (judgement.result == Judgement::violated && judge.statement().semilinear != nullptr)
        judgement = judge.judge(*given, Judge::confirm);
      if (judgement.result == Judgement::skipped) {
        const std::string doubt = judgement.remark + " in the case " + replay_token(name, *given);
        all.append({.skipped = 1, .skip_reason = judgement.remark, .doubt = judgement.doubtful ? doubt : ""});
        ++tries;
        continue;
      }
      Sweep one{.evaluated = 1, .residual = judgement.residual};
      if (judgement.result == Judgement::violated) one.violation = replay_token(name, *given);
      if (judgement.worse_than({}))
        one.worst.emplace_back(std::clamp(judgement.ratio->log2_magnitude(), -1e300, 1e300),
                               replay_token(name, *given));
      all.append(one);
      break;
    }
  }
  return all;
}

}  // namespace windermere
