#pragma once

// The searches that stay in the ranges of times and modes that are drawn.

#include "properties/search/findings.hpp"

namespace windermere {

struct ClimbOptions {
  double budget = 0;
  bool thorough = true;          ///< whether to go on to large bases and to mixtures of many modes
  bool keep_empty = false;       ///< whether a vector that is zero stays so
  bool past_violations = false;  ///< for the worst ratio of a claim that is refuted already
};

struct Ascent {
  Findings findings;
  /// About the relative gain that further steps would bring.
  double unsettled = 0;
};

/// Climbs from a case towards a larger ratio, until no step helps or the work is spent.
Ascent climb(const Judge& judge, const Case& start, const ClimbOptions& options);

/// In the entries of the drawn matrices, from these cases and from fresh ones of small dimensions.
Ascent climb_in_matrices(const Judge& judge, const std::vector<Case>& starts, double budget);
/// Where counts are large, times small and unbounded numbers either, other matrices may be the worst.
std::vector<Case> worst_matrices_far_out(const Judge& judge, const Case& worst, double budget,
                                         Findings& findings);

/// For a bound with one vector of a small H: the case with that vector at about its worst, to so many bits.
/// It adds to `work` what that took.
std::optional<Case> with_best_drawn_vector(const Judge& judge, const Case& given, long bits, double& work);

struct BasisRequest {
  long size = 3;               ///< about the number of modes of each kind
  std::optional<long> family;  ///< in place of the case's own
  bool keep_empty = false;
};

/// The case with the vectors that maximise the claim's ratio among the mixtures of a basis; nothing unless
/// they enter only through norms of linear expressions. `work` is what it may take, and then what it took.
std::optional<Case> with_singular_vectors(const Judge& judge, const Case& given, std::size_t claim,
                                          const BasisRequest& request, double& work);

/// For a model of finite dimension: the singular vectors at ever smaller times, since a stiff part of its
/// spectrum shows only there.
Findings scan_time_scales(const Judge& judge, const Case& base, double budget);

/// Each value of each count from 1 on, with the rest as in the case; and all pairs of two small counts.
Findings scan_counts(const Judge& judge, const Case& base, double budget);

}  // namespace windermere
