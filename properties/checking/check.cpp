#include "windermere/check.hpp"

#include <algorithm>

#include "core/language/resolve.hpp"
#include "core/support/text.hpp"
#include "properties/checking/verify.hpp"

namespace windermere {
namespace {

Scheme scheme_of(const std::string& text) {
  const std::vector<std::string>& names = scheme_names();
  if (std::ranges::find(names, text) != names.end()) return builtin_scheme(text);
  return custom_scheme("custom", parse(text, "scheme"));
}

CheckResult check_statement(const std::shared_ptr<const Model>& model, const Statement& statement,
                            const CheckOptions& options) {
  const Call call;
  if (!model) throw InputError("the model is null");
  if (options.cases < 1 || options.cases > limits::cases)
    throw InputError("cases must lie between 1 and " + std::to_string(limits::cases));
  if (options.digits < 1 || options.digits > limits::digits)
    throw InputError("digits must lie between 1 and " + std::to_string(limits::digits));
  const TestSetup setup{Setting(model, scheme_of(options.scheme), parse_constant(options.t_max, "t_max")),
                        nullptr,
                        {options.digits}};
  if (!setup.setting.t_max().ball().is_positive()) throw InputError("t_max must be positive");
  const Outcome outcome = verify({statement}, setup, {.cases = options.cases, .seed = options.seed}).front();
  std::vector<std::string> lines = outcome.notes;
  const Witness& witness = outcome.counterexample;
  if (!witness.claim.empty()) lines.push_back("fails: " + witness.claim);
  for (const auto& [name, value] : witness.values) lines.push_back(join({name, value}, " = "));
  if (witness.left) lines.push_back("left = " + witness.left.text() + ", right = " + witness.right.text());
  lines.insert(lines.end(),
               {witness.remark, witness.problem_text, outcome.growth.family, outcome.growth.mend});
  std::erase(lines, "");
  return {outcome.name,
          outcome.verdict,
          outcome.cases,
          outcome.worst_ratio.text(),
          outcome.best_constant.text(),
          join(lines, "\n")};
}

}  // namespace

std::vector<std::string> statement_names() { return builtin_statement_names(); }

CheckResult check(const std::shared_ptr<const Model>& model, const std::string& name,
                  const CheckOptions& options) {
  const Statement* statement = find_builtin_statement(name);
  if (statement == nullptr)
    throw InputError("there is no statement " + excerpt(name) +
                     did_you_mean(name, builtin_statement_names()));
  return check_statement(model, *statement, options);
}

CheckResult check_text(const std::shared_ptr<const Model>& model, const std::string& statement,
                       const CheckOptions& options) {
  return check_statement(model, read_statement(statement, "statement"), options);
}

}  // namespace windermere
