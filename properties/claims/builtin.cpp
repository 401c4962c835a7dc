#include <algorithm>

#include "core/support/files.hpp"
#include "core/support/text.hpp"
#include "core/support/transformed.hpp"
#include "properties/claims/statement.hpp"
#include "properties/semilinear/property.hpp"

namespace windermere {
namespace {

constexpr std::string_view order_of_the_paper =
    " dirichlet-operator flow-semigroup flow-coupling splitting-factors powers smoothing stability"
    " stability-log quadrature local-error propagated-error inverse-lipschitz convolution-lipschitz"
    " flow-difference-bulk flow-difference-surface propagated-flow-difference linear-convergence ";

std::vector<Statement> read_builtin() {
  std::vector<Statement> statements;
  for (const auto& [name, text] : embedded_statements())
    statements.emplace_back(read_statement(text, name + ".toml")).built_in = true;
  std::ranges::stable_sort(statements, {},
                           [](const Statement& a) { return order_of_the_paper.find(" " + a.name + " "); });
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
  return transformed(builtin_statements(), &Statement::name);
}

const Statement* find_builtin_statement(const std::string& name) {
  const auto found =
      std::ranges::find(builtin_statements(), with_replaced(lower_case(name), "_", "-"), &Statement::name);
  return found == builtin_statements().end() ? nullptr : &*found;
}

}  // namespace windermere
