// A0 = Q T Qᵀ, with T a real Schur form whose diagonal blocks are stable and Q made of plane rotations.
// Each parameter picks from a list that starts with the plainest value, and means the same at any size.

#include <fmt/format.h>

#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "discrete/matrices/matrix_model.hpp"

namespace windermere {
namespace {

using Table = std::vector<std::vector<Rational>>;

/// Hands out the parameters in order, and notes how many choices each had.
class ParameterReader {
 public:
  explicit ParameterReader(const ModelFamily::Parameters& parameters) : parameters_(parameters) {}

  int below(int range) {
    const int parameter = ranges_.size() < parameters_.size() ? parameters_[ranges_.size()] : 0;
    if (parameter < 0 || parameter >= range)
      throw InputError("these parameters give no model of this family");
    ranges_.push_back(range);
    return parameter;
  }
  Rational one_of(std::initializer_list<double> choices) {
    return {*(choices.begin() + below(static_cast<int>(choices.size())))};
  }
  [[nodiscard]] const std::vector<int>& ranges() const { return ranges_; }

 private:
  const ModelFamily::Parameters& parameters_;
  std::vector<int> ranges_;
};

Table zeros(std::size_t size) { return {size, std::vector<Rational>(size)}; }

/// Turns the plane of the components i and i + 1 by the angle of the 3-4-5 triangle.
void rotate(Table& a, std::size_t i) {
  const auto turn = [](Rational& p, Rational& q) {
    const Rational first = (3 * p - 4 * q) / 5;
    q = (4 * p + 3 * q) / 5;
    p = first;
  };
  for (std::vector<Rational>& row : a) turn(row[i], row[i + 1]);
  for (std::size_t j = 0; j < a.size(); ++j) turn(a[i][j], a[i + 1][j]);
}

/// One parameter scales all that is non-normal. Its least positive value already lets a Jordan block of size
/// 2 grow, so a counterexample to contraction shrinks to that size.
Table draw_bulk(ParameterReader& parameters, std::size_t size, std::size_t used) {
  const Rational shear = parameters.one_of({0, 0, 4, 4, 4, 8, 16});
  const int stiffness = parameters.below(5);
  std::vector<long> octaves(size);
  for (long& octave : octaves) octave = stiffness * parameters.below(8) / 2;
  Table a = zeros(size);
  for (std::size_t i = 0; i < size; ++i) {
    a[i][i] = -power_of_two(octaves[i]);
    for (std::size_t j = i + 1; j < size; ++j) {
      const Rational weight =
          j == i + 1 ? parameters.one_of({1, -1, 1, -1, 0}) : parameters.one_of({0, 0, 0, 0.25, -0.25});
      a[i][j] = shear * weight * power_of_two((octaves[i] + octaves[j]) / 2);
    }
  }
  std::vector<std::size_t> turned;
  for (std::size_t i = 0; i + 1 < size; i += 2) {
    const Rational spin = parameters.one_of({0, 0, 0, 0, 1, 4}) * a[i][i] * (a[i][i + 1] < 0 ? 1 : -1);
    a[i][i + 1] += spin;
    a[i + 1][i] = -spin;
    if (parameters.below(3) == 2 && i + 1 < used) turned.push_back(i);
  }
  for (const std::size_t i : turned) rotate(a, i);
  return a;
}

Table draw_surface(ParameterReader& parameters, std::size_t size) {
  const Rational coupling = parameters.one_of({0, 0.25, 1, 1});
  const Rational spin = parameters.one_of({0, 0, 0, 1, 4, 16});
  Table b = zeros(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      b[i][j] = i == j ? parameters.one_of({-1, 0, -2, 1, -4, -8, -16, -64, -256, -1024})
                       : coupling * parameters.one_of({0, 0, 0, 1, -1, 2, -2, 4});
      if (i / 2 == j / 2 && i != j) b[i][j] += i < j ? spin : Rational(-spin);
    }
  }
  return b;
}

Table draw_extension(ParameterReader& parameters, std::size_t size) {
  Table d = zeros(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j)
      d[i][j] = i == j ? parameters.one_of({1, -1, 2, 0.5}) : parameters.one_of({0, 0, 1, -1, 0.5});
  }
  return d;
}

ConstantMatrix corner(const Table& table, std::size_t rows, std::size_t columns) {
  ConstantMatrix matrix{rows, columns};
  for (std::size_t i = 0; i < rows * columns; ++i)
    matrix.entries.push_back(make_number(table[i / columns][i % columns]));
  return matrix;
}

MatrixData draw(ParameterReader& parameters, std::size_t size) {
  const std::size_t n = 1 + parameters.below(static_cast<int>(size));
  const std::size_t m = 1 + parameters.below(static_cast<int>(size));
  return {corner(draw_bulk(parameters, size, n), n, n), corner(draw_surface(parameters, size), m, m),
          corner(draw_extension(parameters, size), n, m)};
}

/// Every entry is a decimal of under 15 digits, so the shortest text of its double is exact.
std::string toml_array(const ConstantMatrix& matrix) {
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < matrix.rows; ++i) {
    std::vector<std::string> row;
    for (std::size_t j = 0; j < matrix.columns; ++j)
      row.push_back(fmt::format("{:.14g}", matrix.entries[i * matrix.columns + j]->value.ball().to_double()));
    rows.push_back("[" + join(row, ", ") + "]");
  }
  return "[" + join(rows, ", ") + "]";
}

class RandomFamily final : public ModelFamily {
 public:
  RandomFamily(std::size_t size, SpaceNorms norms) : size_(size), norms_(norms) {}

  [[nodiscard]] std::string description() const override {
    return fmt::format("random non-normal matrices of size up to {}{}", size_, norms_.text());
  }

  [[nodiscard]] std::vector<int> parameter_ranges() const override {
    const Parameters none;
    ParameterReader reader(none);
    draw(reader, size_);
    return reader.ranges();
  }

  [[nodiscard]] std::shared_ptr<const Model> model(const Parameters& parameters) const override {
    return std::make_shared<MatrixModel>(data(parameters));
  }

  [[nodiscard]] std::string file_text(const Parameters& parameters) const override {
    const MatrixData matrices = data(parameters);
    std::string text = fmt::format("[model]\ndomain = \"matrices\"\nA0 = {}\nB = {}\nD0 = {}\n",
                                   toml_array(matrices.A0), toml_array(matrices.B), toml_array(matrices.D0));
    for (const auto& [key, norm] : {std::pair("bulk_norm", norms_.bulk), {"surface_norm", norms_.surface}}) {
      if (norm != NormKind::l2)
        text += fmt::format("{} = \"{}\"\n", key, norm_names().at(static_cast<std::size_t>(norm)));
    }
    return text;
  }

 private:
  [[nodiscard]] MatrixData data(const Parameters& parameters) const {
    ParameterReader reader(parameters);
    MatrixData drawn = draw(reader, size_);
    drawn.norms = norms_;
    return drawn;
  }

  std::size_t size_;
  SpaceNorms norms_;
};

}  // namespace

std::shared_ptr<const ModelFamily> make_random_family(long size, SpaceNorms norms) {
  if (size < 1 || size > static_cast<long>(limits::random_size))
    throw InputError(fmt::format("the size of random models must be from 1 to {}", limits::random_size));
  return std::make_shared<RandomFamily>(size, norms);
}

}  // namespace windermere
