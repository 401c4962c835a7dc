#pragma once

#include <string>
#include <vector>

#include "core/operators/capabilities.hpp"
#include "core/operators/model_data.hpp"
#include "properties/cases/tables.hpp"

namespace windermere {

struct Term {
  Rational coefficient = 1;
  Sample sample;

  bool operator==(const Term& other) const {
    return coefficient == other.coefficient && sample == other.sample;
  }
};

/// The value of one variable: a number, a vector as a mixture of the model's samples, or a table on H.
struct Datum {
  Rational number;  ///< a time is a fraction of t_max, and a point of an interval one of its length
  std::vector<Term> bulk;
  std::vector<Term> surface;
  ExactTable table;

  [[nodiscard]] std::vector<Term>& terms(Space space) { return space == Space::bulk ? bulk : surface; }
  [[nodiscard]] const std::vector<Term>& terms(Space space) const {
    return space == Space::bulk ? bulk : surface;
  }
  bool operator==(const Datum& other) const = default;
};

/// Everything that one test of a statement is given.
struct Case {
  std::vector<Datum> data;              ///< one for each variable
  std::vector<int> model_parameters;    ///< of a drawn model
  std::vector<int> problem_parameters;  ///< of a drawn semilinear problem

  bool operator==(const Case& other) const = default;
};

/// Where the terms of a vector variable stand. A pair has two such slots.
struct Slot {
  std::size_t variable = 0;
  Space space = Space::bulk;

  [[nodiscard]] std::vector<Term>& in(Case& given) const { return given.data[variable].terms(space); }
  [[nodiscard]] const std::vector<Term>& in(const Case& given) const {
    return given.data[variable].terms(space);
  }
};

/// The cases that a statement may be given on a model, or on a family of models.
struct CaseSpace {
  std::vector<Variable> variables;
  std::vector<int> model_parameter_ranges;
  std::vector<int> problem_parameter_ranges;
  long largest_count = 1L << 20;
  NormKind norm = NormKind::l2;  ///< of H

  [[nodiscard]] std::vector<Slot> slots() const;
  /// The variables on H.
  [[nodiscard]] std::vector<std::size_t> drawn() const;
  [[nodiscard]] long largest(const Variable& count) const;
  /// Whether every value is of its kind. Of a table, this looks only at the shape.
  [[nodiscard]] bool holds(const Case& given) const;
  [[nodiscard]] bool holds_tables(const Case& given) const;
};

/// Of its size, also outside the range of double; −∞ for zero.
double log2_of(const Rational& x);
/// About the bits of its smallest time, largest count or highest eigenvalue.
long depth_of(const Case& given);
DrawnSpace drawn_space(const CaseSpace& space, const Case& given);
bool has_table(const CaseSpace& space, const Expr& expression);
bool has_vector(const CaseSpace& space, const Expr& expression);

/// An expression of the language for a value. Cases are evaluated from this text, as `eval` would.
std::string datum_text(const CaseSpace& space, const Case& given, std::size_t index, const Setting& setting);
std::string point_text(const Variable& interval, const Rational& share);
NamedTexts case_texts(const CaseSpace& space, const Case& given, const Setting& setting);

/// One shell word that holds the whole case.
std::string replay_token(const std::string& statement, const Case& given);
/// The statement's name as it stands in a token.
std::string token_name(const std::string& name_or_token);
/// Throws `InputError` if the token is damaged, or belongs to another statement or model.
Case case_of_token(const std::string& token, const CaseSpace& space);

}  // namespace windermere
