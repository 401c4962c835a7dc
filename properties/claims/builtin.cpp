#include <algorithm>
#include <array>

#include "core/support/embedded.hpp"
#include "core/support/text.hpp"
#include "properties/claims/statement.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

constexpr std::array<std::string_view, 17> order_of_the_paper{"dirichlet-operator",
                                                              "flow-semigroup",
                                                              "flow-coupling",
                                                              "splitting-factors",
                                                              "powers",
                                                              "smoothing",
                                                              "stability",
                                                              "stability-log",
                                                              "quadrature",
                                                              "local-error",
                                                              "propagated-error",
                                                              "inverse-lipschitz",
                                                              "convolution-lipschitz",
                                                              "flow-difference-bulk",
                                                              "flow-difference-surface",
                                                              "propagated-flow-difference",
                                                              "linear-convergence"};

std::vector<Statement> read_builtin() {
  std::vector<Statement> statements;
  for (const auto& [name, text] : embedded_statements())
    statements.push_back(read_statement(text, name + ".toml"));
  const auto place = [](const Statement& statement) {
    return std::find(order_of_the_paper.begin(), order_of_the_paper.end(), statement.name);
  };
  std::stable_sort(statements.begin(), statements.end(),
                   [&place](const Statement& a, const Statement& b) { return place(a) < place(b); });
  for (const SemilinearProperty& property : semilinear_properties()) {
    statements.push_back({.name = property.name,
                          .title = property.title,
                          .paper = property.paper,
                          .derivation = property.method,
                          .semilinear = &property});
  }
  return statements;
}

}  // namespace

const std::vector<Statement>& builtin_statements() {
  static const std::vector<Statement> statements = read_builtin();
  return statements;
}

std::vector<std::string> builtin_statement_names() {
  std::vector<std::string> names;
  for (const Statement& statement : builtin_statements()) names.push_back(statement.name);
  return names;
}

const Statement* find_builtin_statement(const std::string& name) {
  std::string wanted = lower_case(name);
  std::replace(wanted.begin(), wanted.end(), '_', '-');
  const std::vector<Statement>& all = builtin_statements();
  const auto found = std::find_if(all.begin(), all.end(),
                                  [&wanted](const Statement& statement) { return statement.name == wanted; });
  return found == all.end() ? nullptr : &*found;
}

}  // namespace windermere
