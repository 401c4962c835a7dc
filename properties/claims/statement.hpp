#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/language/resolve.hpp"
#include "core/numbers/norms.hpp"
#include "properties/claims/hypotheses.hpp"

namespace windermere {

struct SemilinearProperty;

struct Variable {
  /// `instant` is a time that may be 0, `domain` a bulk vector on which the claim's powers of A0 exist, and
  /// `element` a vector of H.
  enum Kind {
    time,
    instant,
    count,
    fraction,
    positive,
    real,
    bulk,
    surface,
    pair,
    domain,
    element,
    matrix,
    symmetric,
    skew,
    negative,
    dissipative,
    contraction
  };
  std::string name;
  Kind kind = time;
  bool bounds_a_sum = false;
  /// Of a fraction that stands for a point of another interval: its ends, and these as they were typed.
  std::vector<Expr> ends;
  std::vector<std::string> end_texts;
  /// Of a `domain` vector: the claims and conditions.
  std::vector<Expr> uses;

  [[nodiscard]] bool is_time() const { return kind == time || kind == instant; }
  [[nodiscard]] bool is_magnitude() const { return kind == positive || kind == real; }
  [[nodiscard]] bool is_number() const { return kind < bulk; }
  /// Of the model.
  [[nodiscard]] bool is_vector() const { return kind >= bulk && kind <= domain; }
  /// On H.
  [[nodiscard]] bool is_drawn() const { return kind >= element; }
};

/// In the order of `Variable::Kind`.
const std::vector<std::string>& variable_kinds();

/// small ≤ large, small < large, or an identity.
struct Claim {
  std::string text;
  Expr small;
  Expr large;
  bool identity = false;
  bool strict = false;
  bool open = false;  ///< whether an open constant stands in it
  std::vector<Need> needs;
};

/// A bound in the form left ≤ C · right, for `verify --sharp`. Each member is an expression.
struct SharpForm {
  std::string left;
  std::string right;
  std::string constant;     ///< the C of the proof
  std::string small;        ///< the quantity whose power is in question; may be empty
  std::string without_log;  ///< the right side without its logarithm; may be empty
};

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

struct Statement {
  std::string name;
  std::string title;
  std::string paper;
  std::string derivation;
  std::vector<Variable> variables;
  std::vector<std::string> open_constants;
  NamedTexts lets;
  std::vector<Expr> conditions;
  std::vector<std::string> condition_texts;
  std::vector<Claim> claims;
  std::vector<Need> needs;
  std::optional<SharpForm> sharp;
  Scope scope;
  NormKind space = NormKind::l2;  ///< of H
  std::string best;               ///< the best value of the first open constant, where that is known
  std::shared_ptr<const Statement> neighbour;  ///< a false claim that differs little
  bool built_in = false;
  const SemilinearProperty* semilinear = nullptr;  ///< for the two statements that have no file

  /// The same variables with the one claim given, in which `constant` is open.
  [[nodiscard]] Statement with_open_claim(const std::string& claim, const std::string& constant) const;
};

/// The statement of a file's decoded text. Its name is the stem of `file`. Throws `InputError`.
Statement read_statement(const std::string& text, const std::string& file);

/// In the order of the paper.
const std::vector<Statement>& builtin_statements();
std::vector<std::string> builtin_statement_names();
/// Classical results, by name.
const std::vector<Statement>& catalogue();
/// Of either list, or a neighbour in the catalogue; in any letter case, with - or _. Null if there is none.
const Statement* find_builtin_statement(const std::string& name);

}  // namespace windermere
