#include <doctest/doctest.h>

#include <random>

#include "core/support/text.hpp"
#include "tests/discrete/fixtures.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

ModelFamily::Parameters draw(const ModelFamily& family, std::mt19937& random) {
  ModelFamily::Parameters parameters = family.parameter_ranges();
  for (int& parameter : parameters) parameter = static_cast<int>(random() % parameter);
  return parameters;
}

/// The array on one line of a model file.
ConstantMatrix array_in(const std::string& line) {
  std::string text;
  for (const char c : line.substr(line.find('['))) {
    if (c != '[' && c != ',') text += c == ']' ? ';' : c;
  }
  return matrix_of(text.substr(0, text.size() - 2));
}

}  // namespace

TEST_CASE("the least parameters give the plainest model") {
  const auto family = make_random_family(4);
  CHECK(family->file_text(ModelFamily::Parameters(family->parameter_ranges().size())) ==
        "[model]\ndomain = \"matrices\"\nA0 = [[-1]]\nB = [[-1]]\nD0 = [[1]]\n");
  CHECK(has(error_of([] { make_random_family(13); }), "from 1 to 12"));
}

TEST_CASE("every model is valid and equals its file, and many are non-normal") {
  std::mt19937 random(3);  // NOLINT(cert-msc51-cpp): the test must repeat
  const int cases = repetitions(60);
  int growing = 0;
  for (int turn = 0; turn < cases; ++turn) {
    const auto family = make_random_family(1 + turn % 12);
    const ModelFamily::Parameters parameters = draw(*family, random);
    const std::vector<std::string> lines = split(family->file_text(parameters), '\n');
    const auto from_file = make_matrix_model({array_in(lines[2]), array_in(lines[3]), array_in(lines[4])});
    const std::string text = "norm(A0*bulk(sin(index)) + D0*B*surface(cos(index)))";
    CHECK(agreeing_digits(value_on(family->model(parameters), text), value_on(from_file, text)) > 30);
    growing += value_on(family->model(parameters), "M_T").to_double() > 1.1 ? 1 : 0;
  }
  CHECK(growing > cases / 4);
}

TEST_CASE("a semigroup that is no contraction shrinks to size 2") {
  const auto family = make_random_family(6);
  const auto grows = [&](const ModelFamily::Parameters& parameters) {
    return value_on(family->model(parameters), "M_T").to_double() > 1.1;
  };
  std::mt19937 random(4);  // NOLINT(cert-msc51-cpp): the test must repeat
  for (int turn = 0; turn < repetitions(3); ++turn) {
    ModelFamily::Parameters parameters;
    while (!grows(parameters)) parameters = draw(*family, random);
    for (std::size_t i = 0; i < 2 * parameters.size(); ++i) {
      int& parameter = parameters[i % parameters.size()];
      const int before = parameter;
      parameter = 0;
      while (parameter < before && !grows(parameters)) ++parameter;
    }
    CHECK(family->model(parameters)->dimension(Space::bulk) == 2);
  }
}
