#include "properties/cases/case.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/text.hpp"
#include "core/support/transformed.hpp"
#include "properties/cases/values.hpp"

namespace windermere {
namespace {

constexpr long largest_summed_count = 64;  // each term of so short a sum is evaluated

std::string mixture_text(const std::vector<Term>& terms, Space space, const Model& model) {
  std::string text;
  for (const Term& term : terms) {
    const Rational size = abs(term.coefficient);
    const bool negative = term.coefficient < 0;
    text += text.empty() ? (negative ? "-" : "") : (negative ? " - " : " + ");
    text += (size == 1 ? "" : number_text(size) + "*") + sample_text(model, space, term.sample);
  }
  return !text.empty() ? text : space == Space::bulk ? "bulk(0)" : "surface(0)";
}

std::string table_text(const ExactTable& table, bool square) {
  const std::vector<std::string> entries = transformed(table.entries, number_text);
  std::vector<std::string> rows;
  for (auto row = entries.begin(); row != entries.end(); row += static_cast<long>(table.size))
    rows.push_back("[" + join({row, row + static_cast<long>(table.size)}, ", ") + "]");
  return square ? "[" + join(rows, ", ") + "]" : rows.front();
}

bool parameters_fit(const std::vector<int>& parameters, const std::vector<int>& ranges) {
  return std::equal(parameters.begin(), parameters.end(), ranges.begin(), ranges.end(),
                    [](int parameter, int range) { return parameter >= 0 && parameter < range; });
}

bool fits_kind(const Variable& variable, const Datum& datum) {
  const auto valid = [](const Term& term) {
    return term.sample.family >= 0 && term.sample.family <= last_mode_code && term.sample.index >= 1 &&
           term.sample.index <= last_mode_code;
  };
  if (!std::ranges::all_of(datum.bulk, valid) || !std::ranges::all_of(datum.surface, valid)) return false;
  const ExactTable& table = datum.table;
  if (variable.is_drawn()) {
    return table.size > 0 && table.size <= largest_dimension && datum.bulk.empty() && datum.surface.empty() &&
           table.entries.size() == table.size * (variable.kind == Variable::element ? 1 : table.size);
  }
  if (table.size > 0) return false;
  if (variable.is_vector()) {
    return datum.number == 0 &&
           (variable.kind == Variable::pair ||
            datum.terms(variable.kind == Variable::surface ? Space::bulk : Space::surface).empty());
  }
  if (!datum.bulk.empty() || !datum.surface.empty()) return false;
  if (variable.kind == Variable::count) return datum.number >= 1 && datum.number.get_den() == 1;
  if (variable.is_magnitude()) return datum.number > 0 || variable.kind == Variable::real;
  return datum.number <= 1 && (variable.kind == Variable::time ? datum.number > 0 : datum.number >= 0);
}

}  // namespace

std::vector<Slot> CaseSpace::slots() const {
  std::vector<Slot> all;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (!variables[i].is_vector()) continue;
    if (variables[i].kind != Variable::surface) all.push_back({i, Space::bulk});
    if (variables[i].kind == Variable::surface || variables[i].kind == Variable::pair)
      all.push_back({i, Space::surface});
  }
  return all;
}

long CaseSpace::largest(const Variable& count) const {
  return count.bounds_a_sum ? std::min(largest_count, largest_summed_count) : largest_count;
}

bool CaseSpace::holds(const Case& given) const {
  return parameters_fit(given.model_parameters, model_parameter_ranges) &&
         parameters_fit(given.problem_parameters, problem_parameter_ranges) &&
         std::equal(variables.begin(), variables.end(), given.data.begin(), given.data.end(), fits_kind) &&
         std::ranges::all_of(given.data, [size = drawn_space(*this, given).dimension](const Datum& datum) {
           return datum.table.size == 0 || datum.table.size == size;
         });
}

bool CaseSpace::holds_tables(const Case& given) const {
  return std::ranges::all_of(
      drawn(), [&](std::size_t i) { return is_of_kind(given.data[i].table, variables[i].kind, norm); });
}

std::vector<std::size_t> CaseSpace::drawn() const {
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i].is_drawn()) all.push_back(i);
  }
  return all;
}

DrawnSpace drawn_space(const CaseSpace& space, const Case& given) {
  DrawnSpace drawn{space.norm};
  for (const Datum& datum : given.data) drawn.dimension = std::max(drawn.dimension, datum.table.size);
  return drawn;
}

bool has_table(const CaseSpace& space, const Expr& expression) {
  return mentions(expression, "dim") || std::ranges::any_of(space.drawn(), [&](std::size_t i) {
           return uses_variable(expression, space.variables[i].name);
         });
}

double log2_of(const Rational& x) {
  if (x == 0) return -HUGE_VAL;
  long above = 0;
  long below = 0;
  const double mantissa =
      mpz_get_d_2exp(&above, x.get_num_mpz_t()) / mpz_get_d_2exp(&below, x.get_den_mpz_t());
  return std::log2(std::abs(mantissa)) + static_cast<double>(above - below);
}

long depth_of(const Case& given) {
  std::size_t bits = 0;
  const auto note = [&bits](const Rational& x) {
    bits = std::max({bits, mpz_sizeinbase(x.get_num_mpz_t(), 2), mpz_sizeinbase(x.get_den_mpz_t(), 2)});
  };
  for (const Datum& datum : given.data) {
    note(datum.number);
    for (const Rational& entry : datum.table.entries) {
      if (entry != 0) bits = std::max(bits, static_cast<std::size_t>(std::abs(log2_of(entry))));
    }
    for (const Space space : {Space::bulk, Space::surface}) {
      for (const Term& term : datum.terms(space)) {
        note(term.coefficient);
        const Rational mode = mode_of_code(std::max(term.sample.family, term.sample.index));
        note(mode * mode);
      }
    }
  }
  return static_cast<long>(bits);
}

bool has_vector(const CaseSpace& space, const Expr& expression) {
  return std::ranges::any_of(space.variables, [&expression](const Variable& variable) {
    return variable.is_vector() && uses_variable(expression, variable.name);
  });
}

std::string point_text(const Variable& interval, const Rational& share) {
  if (share == 0 || share == 1) return interval.end_texts[share == 0 ? 0 : 1];
  const std::optional<Rational> from = constant_value(interval.ends[0]).exact();
  const std::optional<Rational> to = constant_value(interval.ends[1]).exact();
  if (from && to) return number_text(*from + share * (*to - *from));
  const std::string upper = number_text(share) + "*(" + interval.end_texts[1] + ")";
  return from == 0 ? upper : number_text(1 - share) + "*(" + interval.end_texts[0] + ") + " + upper;
}

std::string datum_text(const CaseSpace& space, const Case& given, std::size_t index, const Setting& setting) {
  const Variable& variable = space.variables[index];
  const Datum& datum = given.data[index];
  if (variable.is_drawn()) return table_text(datum.table, variable.kind != Variable::element);
  if (!variable.ends.empty()) return point_text(variable, datum.number);
  const auto mixture = [&](Space side) { return mixture_text(datum.terms(side), side, setting.model()); };
  if (variable.kind == Variable::pair)
    return "pair(" + mixture(Space::bulk) + ", " + mixture(Space::surface) + ")";
  if (variable.kind == Variable::domain) {
    const long power = domain_power(space, given, index, setting);
    return power == 0 ? mixture(Space::bulk)
                      : "A0^-" + std::to_string(power) + "*(" + mixture(Space::bulk) + ")";
  }
  if (variable.is_vector()) return mixture(variable.kind == Variable::bulk ? Space::bulk : Space::surface);
  if (!variable.is_time() || datum.number == 0) return number_text(datum.number);
  const std::optional<Rational> t_max = setting.t_max().exact();
  return t_max ? number_text(datum.number * *t_max) : number_text(datum.number) + "*t_max";
}

NamedTexts case_texts(const CaseSpace& space, const Case& given, const Setting& setting) {
  NamedTexts texts;
  for (std::size_t i = 0; i < space.variables.size(); ++i)
    texts.emplace_back(space.variables[i].name, datum_text(space, given, i, setting));
  return texts;
}

}  // namespace windermere
