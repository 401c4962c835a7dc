#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>

#include "core/support/files.hpp"
#include "studies/input/input.hpp"
#include "tests/support/helpers.hpp"

using namespace windermere;
using doctest::Contains;
namespace fs = std::filesystem;

namespace {

class Folder {
 public:
  Folder() { fs::create_directories(path_); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  std::string save(const std::string& name, const std::string& text) const {
    write_whole_file(path_ / name, text);
    return (path_ / name).string();
  }

 private:
  fs::path path_ = fs::temp_directory_path() / ("windermere-input-" + std::to_string(getpid()));
};

std::string refusal(const std::string& text) {
  return testing::error_of([&] { read_problem(Folder().save("p.toml", text), {}); });
}

double value_of(const Input& input, const std::string& text) {
  return testing::evaluate(input.setting(), text).values[0].to_double();
}

}  // namespace

TEST_CASE("a matrix is read as people type it") {
  const Folder folder;
  const auto model = [&folder](const std::string& keys) {
    return read_model({.model = folder.save("m.toml", "[model]\ndomain = 'matrices'\n" + keys)});
  };
  CHECK(value_of(model("A0 = '-pi'\nB = \"-1/2\"\nD0 = '1.5e0'"), "norm(A0*D0*B)") ==
        doctest::Approx(0.75 * std::acos(-1)));
  CHECK(value_of(model("A0 = -1\nB = [[0, 0], [0, 0]]\nD0 = [3, 4]"), "norm(D0)") == doctest::Approx(5));
  folder.save("table.mtx", "%%MatrixMarket matrix array real general\n1 1\n7");
  CHECK(value_of(model("A0 = -1\nB = 0\nD0 = \".\\table.mtx\""), "norm(D0)") == doctest::Approx(7));
  const std::string two = "A0 = [[-1, 0], [0, -1]]\nB = 0\nD0 = [1, 1]\n";
  CHECK(std::abs(
            value_of(model(two + "bulk_mass = [[2e-9, 333333e-15], [333334e-15, 2e-9]]"), "1e9*norm(D0)^2") -
            4.666667) < 1e-12);
  const auto fault = [&](const std::string& keys) { return testing::error_of([&] { model(keys); }); };
  CHECK(fault(two + "bulk_mass = [[2e-9, 333e-12], [334e-12, 2e-9]]").c_str() ==
        Contains("must be symmetric"));
  CHECK(fault("A0 = -1\nB = 'b.mtx'\nD0 = 1").c_str() == Contains("m.toml:4: B: there is no file"));
  CHECK(fault("A0 = -1\nB = '1/'\nD0 = 1").c_str() == Contains("as a constant"));
}

TEST_CASE("examples are found by name, and options override the study") {
  for (const char* name : {"linear", "linear.toml", "./examples/linear.toml"}) {
    const Input input = read_problem(name, {.halvings = 2});
    CHECK(constant_value(input.study.tau).exact() == Rational(1, 16));
    CHECK(input.study.halvings == 2);
    CHECK(input.study.error_at == ErrorAt::end);
    CHECK(input.required_problem().u0 != nullptr);
  }
  CHECK(testing::error_of([] { load_file("linaer"); }).c_str() == Contains("did you mean 'linear'"));
  CHECK(testing::error_of([] { load_file("elsewhere/linear.toml"); }).c_str() == Contains("cannot read"));
}

TEST_CASE("a scheme file is found beside the problem, and the weight is used") {
  const Folder folder;
  folder.save("own.toml", "Coupling = \"−τ·D0·B\"");
  const std::string probe = "norm(V(1/2) * surface(cos(2*theta)))";
  const double expected = 2 * std::sqrt(std::acos(-1.0) / 6);  // τ m² ‖r² cos 2θ‖
  CHECK(value_of(read_problem(folder.save("p.toml", "[study]\nscheme = 'own.toml'"), {}), probe) ==
        doctest::Approx(expected));
  CHECK(value_of(read_model({.scheme = "Weighted", .weight = "(sin(0))*sum(j, 1, 2, j)"}), probe) ==
        doctest::Approx(expected));
}

TEST_CASE("matrices are read inline and from files") {
  const Folder folder;
  folder.save("a.mtx", "%%MatrixMarket matrix array real general\n2 2\n-1\n0\n0\n-2\n");
  const std::string model = folder.save(
      "m.toml", "[Model]\nDomain = 'MATRICES'\na0 = 'a.mtx'\nB = -1\nD0 = [3, '4/2']\n[problem]\nt_max = .5");
  CHECK(value_of(read_model({.model = model}), "t_max * norm(A0 * D0 * surface([1]))") ==
        doctest::Approx(2.5));
}

TEST_CASE("a wrong problem file is explained") {
  CHECK(refusal("[problem]\nf1 = 'u + v'").c_str() == Contains("p.toml:2: f1: v lives on the surface"));
  CHECK(refusal("[problem]\nf1 = 'integral(v)'\nu0 = 1") == "no error");
  CHECK(refusal("[problem]\nexact = 't'\nu0 = 1").c_str() == Contains("not both"));
  CHECK(refusal("[problem]\nt_max = 0").c_str() == Contains("must be positive"));
  CHECK(refusal("[study]\nscheme = 'strange'").c_str() == Contains("did you mean 'strang'"));
  CHECK(refusal("[study]\nweight = 1").c_str() == Contains("only the scheme 'weighted'"));
  CHECK(refusal("[study]\nhalvings = 1.5").c_str() == Contains("whole number"));
  CHECK(refusal("[model]\ndomain = 'mesh'\nfile = 'a.msh'\nradius = 2").c_str() ==
        Contains("takes no radius"));
  CHECK(refusal("[modle]").c_str() == Contains("did you mean 'model'"));
  CHECK(refusal("[model]\nrings = 3").c_str() == Contains("belongs to domain = \"mesh\""));
  CHECK(refusal("[model]\ndomain = 'network'\nB = [[1, 2], [3]]").c_str() == Contains("row 2 has 1"));
  CHECK(refusal("[model]\ndomain = 'network'\nB = 1\nedges = [{from = 1, to = 2, length = 1}]").c_str() ==
        Contains("no vertex 2"));
}
