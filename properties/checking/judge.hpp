#pragma once

#include <optional>

#include "core/numbers/refine.hpp"
#include "properties/cases/case.hpp"

namespace windermere {

/// Where statements are tested: on one model, or on a family whose simplest member the setting holds.
struct TestSetup {
  Setting setting;
  std::shared_ptr<const ModelFamily> family;
  Goal goal;
};

/// What one case says of a statement.
struct Judgement {
  enum Result { holds, violated, skipped };
  Result result = skipped;
  /// The largest left/right of the bounds. With open constants, the least value that they need.
  std::optional<Real> ratio;
  bool accurate = true;      ///< whether the ratio is good enough to compare with a close one
  double residual = 0;       ///< the largest relative bound on the defect of an identity
  std::size_t claim = 0;     ///< that is violated, or has the ratio
  std::string remark;        ///< why the case was skipped, or what a semilinear property saw
  std::string problem_text;  ///< of a semilinear property
  double work = 0;
  bool doubtful = false;  ///< skipped, though it may be a counterexample

  [[nodiscard]] bool worse_than(const Judgement& other) const;
};

/// Decides single cases of one statement.
class Judge {
 public:
  /// `confirm` takes twice the precision, and under --certify proves what it finds.
  enum Effort { search, confirm };

  Judge(const Statement& statement, const TestSetup& setup);

  [[nodiscard]] const Statement& statement() const { return statement_; }
  [[nodiscard]] const TestSetup& setup() const { return setup_; }
  [[nodiscard]] const CaseSpace& space() const { return space_; }
  /// Why the statement, or one claim, does not apply; empty if it does.
  [[nodiscard]] const std::string& inapplicable() const { return inapplicable_; }
  [[nodiscard]] const std::string& inapplicable(std::size_t claim) const {
    return claims_inapplicable_[claim];
  }

  [[nodiscard]] Setting setting_of(const Case& given) const;
  /// Gives the evaluator the case's variables.
  void bind(Evaluator& evaluator, const Setting& setting, const Case& given) const;

  /// Whether the case meets `where`. A counterexample must do so beyond doubt, which `confirm` asks.
  [[nodiscard]] bool admits(const Case& given, Effort effort = search) const;
  /// The case, or one near it that meets `where`: with smaller counts, or two times swapped.
  [[nodiscard]] std::optional<Case> repaired(Case given) const;

  /// Throws `InputError`, with the case, if a claim has no meaning on it.
  [[nodiscard]] Judgement judge(const Case& given, Effort effort = search) const;
  /// A claim's two sides and their ratio, to the digits of the goal. An identity of vectors has the norm of
  /// their difference on the left.
  [[nodiscard]] Refined sides(const Case& given, std::size_t claim, bool certify) const;

 private:
  [[nodiscard]] Judgement judge_at(const Case& given, const Setting& setting, bool last, bool& settled) const;
  [[nodiscard]] Judgement judge_semilinear(const Case& given, Effort effort) const;
  [[nodiscard]] std::string describe(const Case& given) const;

  const Statement& statement_;
  const TestSetup& setup_;
  CaseSpace space_;
  std::string inapplicable_;
  std::vector<std::string> claims_inapplicable_;
  std::vector<Need> needs_of_each_model_;
  std::vector<bool> in_conditions_;  ///< for each variable
  mutable Cache<std::vector<int>, Setting> settings_{64};
};

}  // namespace windermere
