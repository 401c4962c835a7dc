#pragma once

// What `verify` found. Numbers are decimals with their correct digits only, so that outcomes pass between
// ranks.

#include <string>
#include <utility>
#include <vector>

#include "windermere/check.hpp"

namespace windermere {

/// A case, as the values of the statement's variables.
struct Witness {
  std::string claim;  ///< empty if there is no such case
  std::vector<std::pair<std::string, std::string>> values;
  std::string left;  ///< the smaller side; for an identity of vectors, the norm of their difference
  std::string right;
  std::vector<std::string> enclosure;  ///< under --certify: lower and upper of left, then of right
  std::string replay;
  std::string model_text;    ///< the file of a drawn model
  std::string problem_text;  ///< of a drawn semilinear problem
  std::string remark;
};

/// A family along which the needed constant grows, or may grow.
struct GrowthReport {
  std::string family;  ///< empty if there is none
  std::string law;
  std::string exponent;  ///< that would mend the claim
  std::string mend;
  double rate = 0;  ///< the power of 1/h
  double rate_uncertainty = 0;
  std::vector<std::pair<std::string, std::string>> samples;  ///< h, and the constant needed
};

/// For `verify --sharp`. An empty text is a question that the bound does not raise.
struct Sharpness {
  std::string form;
  std::string proof_constant;
  std::string best_constant;
  std::string power;      ///< "attained", "not attained" or "undecided"
  std::string slack;      ///< by how much the exponent could rise on the families tried
  std::string logarithm;  ///< "attained", "not attained" or "undecided"
  std::string constant_without_log;
};

struct Outcome {
  std::string name;
  std::string title;
  Verdict verdict = Verdict::undecided;
  long cases = 0;
  long skipped = 0;
  std::string worst_ratio;
  std::string worst_residual;  ///< of the identities
  std::string best_constant;
  std::vector<std::string> notes;
  std::vector<std::pair<std::string, std::string>> inapplicable_claims;  ///< and why
  Witness worst;
  Witness counterexample;
  GrowthReport growth;
  Sharpness sharpness;
};

/// As JSON, and back.
std::string serialised(const Outcome& outcome);
Outcome outcome_from(const std::string& text);

}  // namespace windermere
