#pragma once

// What `verify` found.

#include <climits>
#include <map>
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
  /// False if even its exponent is too long.
  [[nodiscard]] bool is_printable() const;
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
  Reported ratio;                   ///< of a bound; with open constants, the strength that they need
  std::vector<Reported> enclosure;  ///< under --certify: lower and upper of left, then of right
  std::string replay;
  std::string model_text;    ///< the file of a drawn model
  std::string problem_text;  ///< of a drawn semilinear problem
  std::string remark;
};

/// A family along which the ratio grows, or may grow.
struct GrowthReport {
  std::string family;  ///< empty if there is none
  std::string law;
  Real exponent = Real::unknown();  ///< with which the claim was tested, and holds
  std::string mend;
  std::vector<std::pair<int, Reported>> samples;  ///< n, and the ratio at h = 4^−n
  bool of_sides = false;  ///< the samples are left/right, and not the strength that the constants need
};

/// How far the cases went.
struct Reach {
  /// By the variable: the octaves below t_max of a time, and above 1 of a count.
  std::map<std::string, double> times;
  std::map<std::string, double> counts;
  std::map<std::string, long> every_count;  ///< up to which its values were tried one by one
  long angular_mode = 0;                    ///< both as codes
  long radial_mode = 0;
  long terms = 0;  ///< of a mixture
  /// The least and the most octaves of the size of a number without bounds, or of a table on H.
  std::map<std::string, std::pair<double, double>> sizes;
  long dimension = 0;  ///< of H
};

/// What is known of one open constant, where the others have their `given` values.
struct ConstantReport {
  std::string name;
  bool lowered = false;
  Reported best;  ///< that the worst case needs: a lower bound of the best constant, or if lowered an upper
  Reported settled;    ///< the same, rounded outwards to the digits that further search would keep
  bool moves = false;  ///< still, at the end of the search
  Reported limit;      ///< of that, where it can be extrapolated
  std::vector<std::pair<std::string, std::string>> given;
  std::string works;  ///< of several constants: a value with which they held together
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
  std::vector<ConstantReport> constants;
  std::vector<std::pair<std::string, Reported>> worst_ratio_without;  ///< by the vector that is zero
  Reach reach;
  std::vector<std::string> notes;
  std::vector<std::pair<std::string, std::string>> inapplicable_claims;  ///< and why
  Witness worst;
  Witness counterexample;
  GrowthReport growth;
  Sharpness sharpness;
};

/// What a run of drawn cases showed. Cases are kept as tokens, so that a sweep can pass between ranks.
struct Sweep {
  using Ranked = std::pair<double, std::string>;  ///< log2 of the ratio, and the case

  long evaluated = 0;
  long skipped = 0;
  std::string skip_reason;
  std::string doubt;  ///< of the first skipped case that may be a counterexample
  double residual = 0;
  std::string violation;                        ///< the first
  std::vector<Ranked> worst;                    ///< a few, falling
  std::map<std::size_t, Ranked> worst_without;  ///< by the slot that is empty
  Reach reach;

  /// Adds a later run of cases.
  void append(const Sweep& later);
};

/// As JSON, and back.
std::string serialised(const Sweep& sweep);
Sweep sweep_from(const std::string& text);
std::string serialised(const Outcome& outcome);
Outcome outcome_from(const std::string& text);

}  // namespace windermere
