#pragma once

// What `verify` found.

#include <climits>
#include <string>
#include <utility>
#include <vector>

#include "core/numbers/decimal.hpp"
#include "windermere/check.hpp"

namespace windermere {

/// A number with the digits that were asked of it. Without any, there is no such number.
struct Reported {
  Real value;
  int digits = 0;
  Rounding rounding = Rounding::nearest;  ///< down or up for a bound

  explicit operator bool() const { return digits > 0; }
  /// Its correct digits; "0" for a ball around zero, "inf", "unknown", or "" if there is no such number.
  [[nodiscard]] std::string text(int most = INT_MAX) const;
};

/// A fraction, if a simple one lies within the radius; else a decimal; "" if the exponent is unknown.
std::string exponent_text(const Real& exponent);

/// A case, as the values of the statement's variables.
struct Witness {
  std::string claim;  ///< empty if there is no such case
  std::vector<std::pair<std::string, std::string>> values;
  Reported left;  ///< the smaller side; for an identity of vectors, the norm of their difference
  Reported right;
  std::vector<Reported> enclosure;  ///< under --certify: lower and upper of left, then of right
  std::string replay;
  std::string model_text;    ///< the file of a drawn model
  std::string problem_text;  ///< of a drawn semilinear problem
  std::string remark;
};

/// A family along which the needed constant grows, or may grow.
struct GrowthReport {
  std::string family;  ///< empty if there is none
  std::string law;
  Real exponent = Real::unknown();  ///< that would mend the claim
  std::string mend;
  Real rate;                                      ///< the power of 1/h
  std::vector<std::pair<int, Reported>> samples;  ///< n, and the constant needed at h = 4^−n
};

/// For `verify --sharp`.
struct Sharpness {
  enum Answer { not_raised, attained, not_attained, undecided };

  std::string form;         ///< empty if the statement has none
  Reported proof_constant;  ///< none in a family of models
  Reported best_constant;
  Answer power = not_raised;
  Real slack = Real::unknown();  ///< by how much the exponent could rise on the families tried
  Answer logarithm = not_raised;
  Reported constant_without_log;
};

struct Outcome {
  std::string name;
  std::string title;
  Verdict verdict = Verdict::undecided;
  long cases = 0;
  long skipped = 0;
  Reported worst_ratio;
  Reported worst_residual;  ///< of the identities
  Reported best_constant;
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
