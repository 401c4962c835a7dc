#include <fmt/format.h>

#include <sstream>

#include "core/support/files.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "discrete/models.hpp"
#include "discrete/words.hpp"

namespace windermere {
namespace {

constexpr std::size_t longest_number = 10'000;  // characters; limits the cost of exact arithmetic
constexpr double assembly_rounding = 1e-12;     // by which sums of doubles in two orders may differ

enum class Field { real, integer, pattern };

struct Header {
  bool vector = false;  ///< one column, whose number is left out everywhere
  bool coordinate = false;
  Field field = Field::real;
  int mirror = 0;  ///< a(j, i) = mirror · a(i, j); 0 for a general matrix
};

Header read_banner(Words& words) {
  words.more();
  std::istringstream banner(lower_case(words.rest_of_line()));
  const auto next = [&](const std::string& what, const std::vector<std::string>& choices) {
    std::string word;
    if (!(banner >> word)) words.fail("the first line lacks the " + what + ": " + join(choices, " or "));
    if (word == "complex") words.fail("the matrix is complex, and the models are real");
    try {
      return choose(word, choices, what);
    } catch (const InputError& error) {
      words.fail(error.what());
    }
  };
  std::string mark;
  banner >> mark;
  if (mark != "%%matrixmarket" && mark != "%matrixmarket")
    words.fail("not a Matrix Market file, which begins like '%%MatrixMarket matrix array real general'");
  Header header;
  header.vector = next("object", {"matrix", "vector"}) == 1;
  header.coordinate = next("format", {"array", "coordinate"}) == 1;
  header.field =
      static_cast<Field>(next("field", {"real", "integer", "pattern", "double", "unsigned-integer"}) % 3);
  const std::size_t symmetry = next("symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  header.mirror = symmetry == 0 ? 0 : symmetry == 2 ? -1 : 1;
  if (header.field == Field::pattern && !header.coordinate)
    words.fail("a pattern needs the coordinate format");
  return header;
}

class Reader {
 public:
  Reader(std::string_view text, const std::string& name) : words_(text, name), header_(read_banner(words_)) {
    matrix_.origin = name;
  }

  ConstantMatrix read() {
    read_shape();
    if (header_.coordinate) {
      read_coordinates();
    } else {
      read_array();
    }
    if (more())
      words_.fail(fmt::format("the file holds more than its header announces: {}", excerpt(words_.word(""))));
    if (header_.mirror != 0) mirror();
    const Expr zero = make_number(0);
    for (const Rational& value : values_) matrix_.entries.push_back(value == 0 ? zero : make_number(value));
    return std::move(matrix_);
  }

 private:
  /// Skips comments.
  bool more() {
    while (words_.more() && words_.rest().starts_with('%')) words_.rest_of_line();
    return words_.more();
  }

  void read_shape() {
    more();
    const std::size_t rows = matrix_.rows = words_.count("the number of rows");
    const std::size_t columns = matrix_.columns = header_.vector ? 1 : words_.count("the number of columns");
    if (std::min(rows, columns) == 0 || std::max(rows, columns) > limits::matrix_size) {
      words_.fail(fmt::format("the matrix is {} × {}; it may have from 1 to {} rows and columns", rows,
                              columns, limits::matrix_size));
    }
    if (header_.mirror != 0 && rows != columns)
      words_.fail(fmt::format("a matrix with symmetry must be square, and this is {} × {}", rows, columns));
    values_.resize(rows * columns);
    given_.resize(rows * columns);
  }

  void require_entry(std::size_t found, std::size_t promised) {
    if (!more()) {
      words_.fail(fmt::format("the file is truncated: its header promises {} entries, and it holds {}",
                              promised, found));
    }
  }

  /// The words that are left, up to one more than the matrix has entries.
  std::size_t count_values() {
    const Words start = words_;
    std::size_t count = 0;
    for (; count <= values_.size() && more(); ++count) words_.word("");
    words_ = start;
    return count;
  }

  /// By columns. With symmetry the format has only the lower triangle, and without the zeros of a skew
  /// diagonal. Some programs write more, which the number of values shows.
  void read_array() {
    const std::size_t n = matrix_.rows;
    const std::size_t given = header_.mirror == 0 ? values_.size() : count_values();
    const bool whole = given == values_.size();
    const std::size_t skew = header_.mirror < 0 && given != n * (n + 1) / 2 ? 1 : 0;
    const std::size_t promised = whole ? values_.size() : n * (n + 1) / 2 - skew * n;
    std::size_t found = 0;
    for (std::size_t column = 0; column < matrix_.columns; ++column) {
      for (std::size_t row = whole ? 0 : column + skew; row < n; ++row) {
        require_entry(found++, promised);
        read_entry(row, column);
      }
    }
  }

  void read_coordinates() {
    const std::size_t promised = words_.count("the number of entries");
    for (std::size_t found = 0; found < promised; ++found) {
      require_entry(found, promised);
      const std::size_t row = words_.count("a row");
      const std::size_t column = header_.vector ? 1 : words_.count("a column");
      if (row == 0 || row > matrix_.rows || column == 0 || column > matrix_.columns) {
        words_.fail(fmt::format("entry ({}, {}) is outside the {} × {} matrix; rows and columns count from 1",
                                row, column, matrix_.rows, matrix_.columns));
      }
      read_entry(row - 1, column - 1);
    }
  }

  Rational read_value() {
    if (header_.field == Field::pattern) return 1;
    const std::string_view word = words_.word("a value");
    const std::optional<Rational> value = word.size() > longest_number ? std::nullopt : parse_decimal(word);
    if (!value) words_.fail_as_number(word, "a value");
    if (header_.field == Field::integer && value->get_den() != 1)
      words_.fail(fmt::format("the header announces integers, and {} is not one", excerpt(word)));
    return *value;
  }

  /// Repeated entries add up, as in the assembly of finite elements.
  void read_entry(std::size_t row, std::size_t column) {
    const Rational value = read_value();
    const std::size_t place = row * matrix_.columns + column;
    if (header_.field == Field::pattern && given_[place]) return;
    given_[place] = true;
    values_[place] += value;
    if (header_.mirror < 0 && row == column && value != 0)
      words_.fail("a skew-symmetric matrix has zeros on its diagonal");
  }

  /// Fills in the other triangle. Eigen writes both, which must then agree, and are each kept as written.
  void mirror() {
    const std::size_t n = matrix_.rows;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        Rational& lower = values_[i * n + j];
        Rational& upper = values_[j * n + i];
        if (!given_[i * n + j]) lower = header_.mirror * upper;
        if (!given_[j * n + i]) upper = header_.mirror * lower;
        const Rational gap = (lower - header_.mirror * upper) / Rational(assembly_rounding);
        if (gap == 0 || gap * gap <= abs(lower * upper) + abs(values_[i * n + i] * values_[j * n + j]))
          continue;
        throw InputError(
            fmt::format("{0}: ({1}, {2}) and ({2}, {1}) are both given, as {3} and {4}, against the symmetry "
                        "of the header; list one triangle, or write 'general'",
                        matrix_.origin, i + 1, j + 1, Scalar(lower).to_string(), Scalar(upper).to_string()));
      }
    }
  }

  Words words_;
  Header header_;
  ConstantMatrix matrix_;
  std::vector<Rational> values_;
  std::vector<bool> given_;
};

}  // namespace

ConstantMatrix parse_matrix_market(std::string_view bytes, const std::string& name) {
  const std::string text = data_text(bytes, name);
  return Reader(text, name).read();
}

ConstantMatrix read_matrix_market(const std::filesystem::path& path) {
  return parse_matrix_market(read_bytes(path, limits::data_file_bytes), path.string());
}

}  // namespace windermere
