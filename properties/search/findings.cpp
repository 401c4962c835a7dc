#include "properties/search/findings.hpp"

#include <algorithm>

namespace windermere {
namespace {

void keep_worse(Judged& kept, const Judged& other) {
  if (other.judgement.worse_than(kept.judgement)) kept = other;
}

void widen_range(Reach& reach, const std::string& name, const std::pair<double, double>& octaves) {
  auto& [least, most] = reach.sizes.emplace(name, octaves).first->second;
  least = std::min(least, octaves.first);
  most = std::max(most, octaves.second);
}

}  // namespace

void extend(Reach& reach, const CaseSpace& space, const Case& given) {
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    const Variable& variable = space.variables[i];
    const Datum& datum = given.data[i];
    if ((variable.is_time() || variable.kind == Variable::count) && datum.number != 0) {
      double& octaves = (variable.is_time() ? reach.times : reach.counts)[variable.name];
      octaves = std::max(octaves, std::abs(log2_of(datum.number)));
    }
    if (variable.is_drawn() || variable.is_magnitude()) {
      const double octaves = log2_of(variable.is_drawn() ? datum.table.largest() : datum.number);
      if (std::isfinite(octaves)) widen_range(reach, variable.name, {octaves, octaves});
      reach.dimension = std::max(reach.dimension, static_cast<long>(datum.table.size));
    }
    for (const Space side : {Space::bulk, Space::surface}) {
      for (const Term& term : datum.terms(side)) {
        reach.angular_mode = std::max(reach.angular_mode, term.sample.family);
        if (term.sample.has_radial_mode()) reach.radial_mode = std::max(reach.radial_mode, term.sample.index);
      }
      reach.terms = std::max(reach.terms, std::ssize(datum.terms(side)));
    }
  }
}

void extend(Reach& reach, const Reach& other) {
  for (const auto member : {&Reach::times, &Reach::counts}) {
    for (const auto& [name, octaves] : other.*member)
      (reach.*member)[name] = std::max((reach.*member)[name], octaves);
  }
  for (const auto& [name, count] : other.every_count)
    reach.every_count[name] = std::max(reach.every_count[name], count);
  for (const auto& [name, octaves] : other.sizes) widen_range(reach, name, octaves);
  for (const auto member : {&Reach::angular_mode, &Reach::radial_mode, &Reach::terms, &Reach::dimension})
    reach.*member = std::max(reach.*member, other.*member);
}

std::vector<std::size_t> empty_slots(const CaseSpace& space, const Case& given) {
  const std::vector<Slot> slots = space.slots();
  std::vector<std::size_t> empty;
  for (std::size_t i = 0; i < slots.size(); ++i) {
    if (slots[i].in(given).empty()) empty.push_back(i);
  }
  if (empty.size() == slots.size()) empty.clear();
  return empty;
}

std::string doubt_of(const Judge& judge, const Judged& judged) {
  if (judged.judgement.result != Judgement::skipped || !judged.judgement.doubtful) return "";
  return judged.judgement.remark + " in the case " + replay_token(judge.statement().name, judged.given);
}

void Findings::note(const Judge& judge, const Judged& judged) {
  work += judged.judgement.work;
  if (judged.judgement.result == Judgement::skipped) {
    ++skipped;
    // Beyond the drawn range, the sides of a true strict bound may well agree to all digits.
    if (doubt.empty() && judge.is_open()) doubt = doubt_of(judge, judged);
    return;
  }
  ++cases;
  extend(reach, judge.space(), judged.given);
  if (judged.judgement.result == Judgement::violated && !violation) violation = judged;
  keep_worse(worst, judged);
  for (const std::size_t slot : empty_slots(judge.space(), judged.given))
    keep_worse(worst_without[slot], judged);
}

void Findings::append(const Findings& later) {
  if (!violation) violation = later.violation;
  if (doubt.empty()) doubt = later.doubt;
  keep_worse(worst, later.worst);
  for (const auto& [slot, judged] : later.worst_without) keep_worse(worst_without[slot], judged);
  extend(reach, later.reach);
  cases += later.cases;
  skipped += later.skipped;
  work += later.work;
}

}  // namespace windermere
