// A token reads name:datum:…:parameters:parameters. A datum is a number, size@entries, or
// bulk terms=surface terms, and a term is coefficient,shape,family,index,sine.

#include <fmt/format.h>
#include <algorithm>
#include <cctype>

#include "core/support/text.hpp"
#include "core/support/transformed.hpp"
#include "properties/cases/case.hpp"

namespace windermere {
namespace {

constexpr std::size_t longest_token = 1'000'000;

std::string terms_text(const std::vector<Term>& terms) {
  const auto text = [](const Term& term) {
    const auto& [shape, family, index, sine] = term.sample;
    return fmt::format("{},{},{},{},{}", term.coefficient.get_str(), static_cast<int>(shape), family, index,
                       sine ? 's' : 'c');
  };
  return join(transformed(terms, text), "+");
}

[[noreturn]] void refuse() {
  throw InputError("--replay: the token is damaged, or was made for another statement or model");
}

std::vector<std::string> items(const std::string& text, char separator) {
  return text.empty() ? std::vector<std::string>() : split(text, separator);
}

Rational read_fraction(const std::string& text) {
  Rational value;
  if (text.empty() || value.set_str(text, 10) != 0 || value.get_den() <= 0) refuse();
  value.canonicalize();
  return value;
}

long read_whole(const std::string& text, long most) {
  const Rational value = read_fraction(text);
  if (value.get_den() != 1 || value < 0 || value > most) refuse();
  return value.get_num().get_si();
}

std::vector<Term> read_terms(const std::string& text) {
  std::vector<Term> terms;
  for (const std::string& item : items(text, '+')) {
    const std::vector<std::string> fields = split(item, ',');
    if (fields.size() != 5 || (fields[4] != "s" && fields[4] != "c")) refuse();
    const auto shape = static_cast<Sample::Shape>(read_whole(fields[1], Sample::cusp));
    terms.push_back(
        {read_fraction(fields[0]),
         {shape, read_whole(fields[2], LONG_MAX), read_whole(fields[3], LONG_MAX), fields[4] == "s"}});
  }
  return terms;
}

std::vector<int> read_parameters(const std::string& text) {
  std::vector<int> parameters;
  for (const std::string& item : items(text, ','))
    parameters.push_back(static_cast<int>(read_whole(item, INT_MAX)));
  return parameters;
}

}  // namespace

std::string token_name(const std::string& name_or_token) {
  std::string name = name_or_token.substr(0, name_or_token.find(':'));
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
  if (name.empty() || name.front() == '-') name.insert(0, "_");
  return name;
}

std::string replay_token(const std::string& statement, const Case& given) {
  std::vector<std::string> fields{token_name(statement)};
  for (const Datum& datum : given.data) {
    if (datum.table.size > 0) {
      fields.push_back(fmt::format(
          "{}@{}", datum.table.size,
          join(transformed(datum.table.entries, [](const Rational& x) { return x.get_str(); }), ",")));
      continue;
    }
    const bool number = datum.bulk.empty() && datum.surface.empty();
    fields.push_back(number ? datum.number.get_str()
                            : terms_text(datum.bulk) + "=" + terms_text(datum.surface));
  }
  fields.insert(fields.end(), {fmt::to_string(fmt::join(given.model_parameters, ",")),
                               fmt::to_string(fmt::join(given.problem_parameters, ","))});
  while (fields.back().empty()) fields.pop_back();
  return join(fields, ":");
}

Case case_of_token(const std::string& token, const CaseSpace& space) {
  const std::size_t count = space.variables.size();
  std::vector<std::string> fields = split(token, ':');
  if (token.size() > longest_token || fields.size() > count + 3) refuse();
  fields.resize(count + 3);
  Case given{{}, read_parameters(fields[count + 1]), read_parameters(fields[count + 2])};
  for (std::size_t i = 1; i <= count; ++i) {
    if (const std::size_t mark = fields[i].find('@'); mark != std::string::npos) {
      const auto size = static_cast<std::size_t>(read_whole(fields[i].substr(0, mark), largest_dimension));
      given.data.push_back(
          {.table = {size, transformed(items(fields[i].substr(mark + 1), ','), read_fraction)}});
      continue;
    }
    const std::size_t sign = fields[i].find('=');
    given.data.push_back(sign == std::string::npos ? Datum{read_fraction(fields[i])}
                                                   : Datum{0, read_terms(fields[i].substr(0, sign)),
                                                           read_terms(fields[i].substr(sign + 1))});
  }
  if (!space.holds(given) || !space.holds_tables(given)) refuse();
  return given;
}

}  // namespace windermere
