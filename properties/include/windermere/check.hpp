#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "windermere/model.hpp"

namespace windermere {

/// `holds` means that no counterexample was found.
enum class Verdict { holds, refuted, undecided, not_applicable };

/// "holds", "refuted", "undecided" or "not-applicable".
std::string to_string(Verdict verdict);

struct CheckOptions {
  long cases = 200;
  std::uint64_t seed = 1;
  int digits = 30;
  std::string t_max = "1";
  /// A built-in scheme, or an expression for V in tau.
  std::string scheme = "lie";
};

struct CheckResult {
  std::string name;
  Verdict verdict = Verdict::undecided;
  long cases = 0;
  std::string worst_ratio;    ///< empty if the statement has no bound
  std::string best_constant;  ///< of a statement with `exists`
  std::string details;        ///< the counterexample, or why there is no verdict
};

/// The built-in statements, in the order of the paper.
std::vector<std::string> statement_names();

/// Tests a built-in statement on a model. Throws `InputError` for an unknown name or bad options.
///
///     const auto model = std::make_shared<MyModel>();
///     for (const std::string& name : windermere::statement_names())
///       CHECK(windermere::check(model, name).verdict != windermere::Verdict::refuted);
CheckResult check(const std::shared_ptr<const Model>& model, const std::string& name,
                  const CheckOptions& options = {});

/// The same for the text of a statement file.
CheckResult check_text(const std::shared_ptr<const Model>& model, const std::string& statement,
                       const CheckOptions& options = {});

}  // namespace windermere
