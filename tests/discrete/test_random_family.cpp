#include <doctest/doctest.h>

#include <random>

#include "core/support/text.hpp"
#include "tests/discrete/fixtures.hpp"

using namespace windermere;
using namespace windermere::testing;

namespace {

ModelFamily::Genes draw(const ModelFamily& family, std::mt19937& random) {
  ModelFamily::Genes genes = family.gene_ranges();
  for (int& gene : genes) gene = static_cast<int>(random() % gene);
  return genes;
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

TEST_CASE("the least genes give the plainest model") {
  const auto family = make_random_family(4);
  CHECK(family->file_text(ModelFamily::Genes(family->gene_ranges().size())) ==
        "[model]\ndomain = \"matrices\"\nA0 = [[-1]]\nB = [[-1]]\nD0 = [[1]]\n");
  CHECK(has(error_of([] { make_random_family(13); }), "from 1 to 12"));
}

TEST_CASE("every model is valid and equals its file, and many are non-normal") {
  std::mt19937 random(3);  // NOLINT(cert-msc51-cpp): the test must repeat
  const int cases = repetitions(60);
  int growing = 0;
  for (int turn = 0; turn < cases; ++turn) {
    const auto family = make_random_family(1 + turn % 12);
    const ModelFamily::Genes genes = draw(*family, random);
    const std::vector<std::string> lines = split(family->file_text(genes), '\n');
    const auto from_file = make_matrix_model({array_in(lines[2]), array_in(lines[3]), array_in(lines[4])});
    const std::string text = "norm(A0*bulk(sin(index)) + D0*B*surface(cos(index)))";
    CHECK(agreeing_digits(value_on(family->model(genes), text), value_on(from_file, text)) > 30);
    growing += value_on(family->model(genes), "M_T").to_double() > 1.1 ? 1 : 0;
  }
  CHECK(growing > cases / 4);
}

TEST_CASE("a semigroup that is no contraction shrinks to size 2") {
  const auto family = make_random_family(6);
  const auto grows = [&](const ModelFamily::Genes& genes) {
    return value_on(family->model(genes), "M_T").to_double() > 1.1;
  };
  std::mt19937 random(4);  // NOLINT(cert-msc51-cpp): the test must repeat
  for (int turn = 0; turn < repetitions(3); ++turn) {
    ModelFamily::Genes genes;
    while (!grows(genes)) genes = draw(*family, random);
    for (std::size_t i = 0; i < 2 * genes.size(); ++i) {
      int& gene = genes[i % genes.size()];
      const int before = gene;
      gene = 0;
      while (gene < before && !grows(genes)) ++gene;
    }
    CHECK(family->model(genes)->dimension(Space::bulk) == 2);
  }
}
