#pragma once

#include "properties/checking/judge.hpp"

namespace windermere {

struct Judged {
  Case given;
  Judgement judgement;
};

struct Ascent {
  Judged top;  ///< the violation, if one was met
  long cases = 0;
  /// False if the ratio still rose steeply over the finest steps, as it does beside a pole.
  bool levelled_off = true;
};

/// Climbs from a case towards a larger ratio, until no step helps or `budget` work is spent.
Ascent climb(const Judge& judge, Judged start, double budget);

/// The case with the vectors that maximise the claim's ratio among mixtures of related samples; nothing
/// unless its vectors enter only through norms of linear expressions.
std::optional<Case> with_singular_vectors(const Judge& judge, const Case& given, std::size_t claim);

}  // namespace windermere
