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
    " flow-difference-bulk flow-difference-surface propagated-flow-difference linear-convergence "
    "stability-uniform linear-convergence-uniform ";

std::vector<Statement> read_builtin() {
  std::vector<Statement> statements;
  for (const auto& [name, text] : embedded_statements())
    statements.emplace_back(read_statement(text, name + ".toml")).built_in = true;
  for (const SemilinearProperty& property : semilinear_properties()) {
    statements.push_back({.name = property.name,
                          .title = property.title,
                          .paper = property.paper,
                          .derivation = property.method,
                          .semilinear = &property});
  }
  std::ranges::stable_sort(statements, {}, [](const Statement& a) {
    return std::pair(a.name.ends_with("-uniform"), order_of_the_paper.find(" " + a.name + " "));
  });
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

const std::vector<Statement>& catalogue() {
  static const std::vector<Statement> statements = [] {
    std::vector<Statement> all;
    for (const auto& [name, text] : embedded_catalogue())
      all.emplace_back(read_statement(text, name + ".toml")).built_in = true;
    return all;
  }();
  return statements;
}

const Statement* find_builtin_statement(const std::string& name) {
  const std::string wanted = with_replaced(lower_case(name), "_", "-");
  const auto found = std::ranges::find(builtin_statements(), wanted, &Statement::name);
  if (found != builtin_statements().end()) return &*found;
  for (const Statement& entry : catalogue()) {
    if (entry.name == wanted) return &entry;
    if (entry.neighbour && entry.neighbour->name == wanted) return entry.neighbour.get();
  }
  return nullptr;
}

}  // namespace windermere
