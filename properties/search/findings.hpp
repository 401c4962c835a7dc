#pragma once

#include "properties/checking/judge.hpp"
#include "properties/checking/outcome.hpp"

namespace windermere {

void extend(Reach& reach, const CaseSpace& space, const Case& given);
void extend(Reach& reach, const Reach& other);

/// The slots that are empty, unless all are.
std::vector<std::size_t> empty_slots(const CaseSpace& space, const Case& given);

/// What a number of cases showed.
struct Findings {
  std::optional<Judged> violation;  ///< the first
  Judged worst;
  std::map<std::size_t, Judged> worst_without;  ///< by the slot that is empty
  std::string doubt;                            ///< why they cannot show that the claim holds
  Reach reach;
  long cases = 0;
  long skipped = 0;
  double work = 0;

  void note(const Judge& judge, const Judged& judged);
  /// Adds those of later cases.
  void append(const Findings& later);
};

/// Why a skipped case may be a counterexample, with its token; empty if it is not doubtful.
std::string doubt_of(const Judge& judge, const Judged& judged);

}  // namespace windermere
