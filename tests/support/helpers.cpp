#include "tests/support/helpers.hpp"

#include <cstdlib>
#include <stdexcept>

#include "core/language/resolve.hpp"
#include "core/support/files.hpp"
#include "core/support/text.hpp"

namespace windermere::testing {
namespace {
constexpr long test_bits = 4000;
}

std::vector<std::map<std::string, std::string>> reference_rows(const std::string& file) {
  const std::string text =
      read_bytes(WINDERMERE_SOURCE_DIR "/tests/reference/" + file, limits::text_file_bytes);
  const std::vector<std::string> lines = split(trimmed(text), '\n');
  if (lines.size() < 2) throw std::runtime_error(file + " has no rows");
  const std::vector<std::string> names = split(lines.front(), '\t');
  std::vector<std::map<std::string, std::string>> rows(lines.size() - 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::vector<std::string> cells = split(lines[i + 1], '\t');
    for (std::size_t j = 0; j < cells.size(); ++j) rows[i][names.at(j)] = cells[j];
  }
  return rows;
}

Real number(const std::string& text) {
  const ContextScope scope(test_bits);
  return constant_value(parse_constant(text, "test")).ball();
}

double agreeing_digits(const Real& value, const Real& expected) {
  const PrecisionScope precision(test_bits);
  return -((value.midpoint() - expected.midpoint()) / expected.midpoint()).log2_magnitude() * 0.30103;
}

bool holds_within(const Real& ball, const Real& value, double widest) {
  return ball.is_finite() && ball.contains(value) && ball.radius().to_double() < widest;
}

Refined evaluate(const Setting& setting, const std::string& text, const Goal& goal) {
  const Expr expression = resolve_as(parse(text, "test"), {}, {});
  return refine([&] { return Reals{Evaluator(setting).scalar(expression).ball()}; }, goal);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

int repetitions(int quick) {
  const char* stress = std::getenv("WINDERMERE_STRESS");
  return stress == nullptr ? quick : quick * std::stoi(stress);
}

}  // namespace windermere::testing
