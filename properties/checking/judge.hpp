#pragma once

#include <optional>

#include "core/numbers/refine.hpp"
#include "properties/cases/values.hpp"
#include "properties/open/constants.hpp"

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
  /// The largest left/right of the bounds. With open constants, the least strength that they need.
  std::optional<Real> ratio;
  /// What still guides a search where the ratio is not positive: left/right at the strength 1, or for a
  /// bound without open constants 1/(1 + right − left).
  Real balance;
  bool accurate = true;          ///< whether the ratio is good enough to compare with a close one
  bool rounded_to_zero = false;  ///< the ratio is 0 only as far as the precision can tell
  double residual = 0;           ///< the largest relative bound on the defect of an identity
  std::size_t claim = 0;         ///< that is violated, or has the ratio
  std::string remark;            ///< why the case was skipped, or what a semilinear property saw
  std::string problem_text;      ///< of a semilinear property
  double work = 0;
  bool doubtful = false;  ///< skipped, though it may be a counterexample

  [[nodiscard]] bool has_positive_ratio() const { return ratio && ratio->is_positive(); }
  /// The ratio if it is positive, and else the balance.
  [[nodiscard]] Real height() const { return has_positive_ratio() ? ratio.value_or(0) : balance; }
  /// By more than this relative gain.
  [[nodiscard]] bool worse_than(const Judgement& other, double gain = 0) const;
};

struct Judged {
  Case given;
  Judgement judgement;
};

/// Decides single cases of one statement.
class Judge {
 public:
  enum Effort {
    search,
    follow,   ///< as one of a family: even a small ratio is found accurately, and an error only skips it
    confirm,  ///< at twice the precision, and under --certify with a proof
  };
  static constexpr double work_of_a_case = 1e8;     // a few seconds
  static constexpr double work_of_admitting = 200;  // for one test of `where`

  /// Throws `InputError` if an open constant cannot be judged.
  Judge(const Statement& statement, const TestSetup& setup);

  /// The same for one of the claims alone.
  [[nodiscard]] Judge of_claim(std::size_t claim) const;
  /// The same where some constants have values.
  [[nodiscard]] Judge with_constants(OpenConstants constants) const;

  [[nodiscard]] const Statement& statement() const { return statement_; }
  [[nodiscard]] const TestSetup& setup() const { return setup_; }
  [[nodiscard]] const CaseSpace& space() const { return space_; }
  [[nodiscard]] const OpenConstants& constants() const { return constants_; }
  /// Those that it judges.
  [[nodiscard]] const std::vector<std::size_t>& claims() const { return claims_; }
  /// Whether a constant without a value stands in this claim, or in any that it judges.
  [[nodiscard]] bool is_open(std::size_t claim) const;
  [[nodiscard]] bool is_open() const;
  /// Why the statement, or one claim, does not apply; empty if it does.
  [[nodiscard]] const std::string& inapplicable() const { return inapplicable_; }
  [[nodiscard]] const std::string& inapplicable(std::size_t claim) const {
    return claims_inapplicable_[claim];
  }

  [[nodiscard]] Setting setting_of(const Case& given) const;
  /// Gives the evaluator the case's variables, the constants at the strength 1, and the effort's shortcuts.
  void bind(Evaluator& evaluator, const Setting& setting, const Case& given, Effort effort,
            PartialSums* sums = nullptr) const;

  /// Whether the case meets `where`. A counterexample must do so beyond doubt, which `confirm` asks.
  [[nodiscard]] bool admits(const Case& given, Effort effort = search) const;
  struct UnmetCondition {
    Expr condition;
    std::optional<Scalar> difference;  ///< of its sides, if it has a value
  };
  /// The first that the case misses; or, if one is given, that one whether it is met or not.
  [[nodiscard]] std::optional<UnmetCondition> unmet_condition(const Case& given, Effort effort,
                                                              const Expr& wanted = nullptr) const;
  /// The case, or one near it that meets `where`: with smaller counts, or two times swapped.
  [[nodiscard]] std::optional<Case> repaired(Case given) const;

  /// Throws `InputError`, with the case, if a claim has no meaning on it.
  [[nodiscard]] Judgement judge(const Case& given, Effort effort = search, double work = work_of_a_case,
                                PartialSums* sums = nullptr) const;
  /// A claim's two sides and their ratio, to the digits of the goal. An identity of vectors has the norm of
  /// their difference on the left.
  [[nodiscard]] Refined sides(const Case& given, std::size_t claim, bool certify) const;

 private:
  [[nodiscard]] Route route(const Case& given, Effort effort) const;
  [[nodiscard]] std::vector<long> precisions(const Case& given, Effort effort) const;
  [[nodiscard]] Judgement judge_at(Evaluator& evaluator, bool last) const;
  [[nodiscard]] bool is_settled(const Judgement& judgement, bool exacting) const;
  [[nodiscard]] Judgement judge_semilinear(const Case& given, Effort effort) const;
  [[nodiscard]] std::string describe(const Case& given) const;

  const Statement& statement_;
  const TestSetup& setup_;
  CaseSpace space_;
  OpenConstants constants_;
  std::vector<std::size_t> claims_;
  std::string inapplicable_;
  std::vector<std::string> claims_inapplicable_;
  std::vector<Need> needs_of_each_model_;
  std::vector<bool> in_conditions_;  ///< for each variable
  bool diagonal_ = false;
  bool is_numeric_ = false;  ///< without vectors and operators
  std::shared_ptr<Cache<std::vector<int>, Setting>> settings_;
};

}  // namespace windermere
