#include <doctest/doctest.h>

#include "core/language/resolve.hpp"
#include "core/support/parallel.hpp"
#include "discrete/models.hpp"
#include "properties/cases/generator.hpp"
#include "spectral/models/disk.hpp"
#include "tests/properties/claims.hpp"

using namespace windermere;
using namespace windermere::testing;
using doctest::Contains;

namespace {

std::vector<Statement> linear_statements() {
  std::vector<Statement> statements = builtin_statements();
  std::erase_if(statements, [](const Statement& statement) { return statement.semilinear != nullptr; });
  return statements;
}

/// The names of the statements that are not applicable. All others must hold.
std::vector<std::string> inapplicable_on(const TestSetup& setup) {
  std::vector<std::string> names;
  const auto outcomes = verify(linear_statements(), setup, {.cases = repetitions(12)});
  REQUIRE(outcomes.size() == linear_statements().size());
  for (const Outcome& outcome : outcomes) {
    CAPTURE(serialised(outcome));
    if (outcome.verdict == Verdict::not_applicable) names.push_back(outcome.name);
    if (outcome.verdict != Verdict::not_applicable) CHECK(outcome.verdict == Verdict::holds);
  }
  return names;
}

TestSetup random_models(long size) {
  const auto family = make_random_family(size);
  return {lie_on(family->model(ModelFamily::Parameters(family->parameter_ranges().size()))), family};
}

class DiskWithoutTails : public Disk {
 public:
  DiskWithoutTails() : Disk({}, make_number(1)) {}
  [[nodiscard]] Vector W(const Real& t, const Vector& y) const override {
    Bulk channels = Disk::W(t, y).as<Bulk>();
    for (auto& entry : channels) entry.second.tail.clear();
    return vector_of(channels);
  }
};

}  // namespace

TEST_CASE("the 19 statements hold on every kind of model") {
  using Names = std::vector<std::string>;
  CHECK(linear_statements().size() == 19);
  CHECK(inapplicable_on({lie_on(make_disk({typed("1/3"), typed("5"), typed("-1"), typed("3")}, typed("2")))})
            .empty());
  CHECK(
      inapplicable_on({lie_on(make_disk({.surface_diffusion = typed("0"), .surface_drift = typed("1")}))}) ==
      Names{"stability-log", "stability-uniform"});
  CHECK(inapplicable_on({Setting(make_disk(), builtin_scheme(Scheme::weighted))}) ==
        Names{"splitting-factors", "stability-log", "stability-uniform", "linear-convergence-uniform"});
  CHECK(inapplicable_on({lie_on(make_network(star_edges(), star_generator()))}).empty());
  CHECK(inapplicable_on(random_models(4)) == Names{"dirichlet-operator"});
  CHECK(inapplicable_on({lie_on(make_ring_mesh_model(4))}) == Names{"dirichlet-operator"});
}

TEST_CASE("the false neighbours are refuted with C = 10, and their cases replay") {
  for (const Neighbour& neighbour : false_neighbours()) {
    CAPTURE(neighbour.claim);
    const Statement statement = claim_of(neighbour.claim, neighbour.variables, "let = { C = 10 }");
    const Outcome outcome = tested(statement);
    REQUIRE(outcome.verdict == Verdict::refuted);
    CHECK((outcome.counterexample.left.value - outcome.counterexample.right.value).is_positive());
    CHECK(replay(statement, unit_disk(), outcome.counterexample.replay).counterexample.left.text() ==
          outcome.counterexample.left.text());
  }
}

TEST_CASE("the climb finds a violation of one part in 400, and none at the true constant") {
  CHECK(tested(edited("smoothing", "N_T*", "0.367*")).verdict == Verdict::refuted);
  CHECK(tested(edited("smoothing", "N_T*", "0.36787944*")).verdict == Verdict::refuted);
  CHECK(tested(edited("smoothing", "N_T*", "0.36787945*")).verdict == Verdict::holds);
}

TEST_CASE("faults in the method are caught") {
  Scheme wrong_sign = custom_scheme("lie", parse("tau*T0(tau)*D0*B*S(tau)", "test"));
  CHECK(tested(*find_builtin_statement("linear-convergence"), {Setting(make_disk(), wrong_sign)}).verdict ==
        Verdict::refuted);
  wrong_sign.kind = Scheme::lie;
  CHECK(tested(*find_builtin_statement("splitting-factors"), {Setting(make_disk(), wrong_sign)}).verdict ==
        Verdict::refuted);
  CHECK(tested(*find_builtin_statement("flow-coupling"), {lie_on(std::make_shared<DiskWithoutTails>())})
            .verdict == Verdict::refuted);
  CHECK(tested(edited("powers", "T0((k - 1 - j)*tau)", "T0((k - j)*tau)")).verdict == Verdict::refuted);
  CHECK(tested(edited("powers", "sum(j, 0,", "sum(j, 1,")).verdict == Verdict::refuted);
}

TEST_CASE("a contraction on the disk is none on a matrix of size 2") {
  const Statement contraction = claim_of("norm(T0(t)*x) <= norm(x)", "tx");
  CHECK(tested(contraction).verdict == Verdict::holds);
  const Outcome outcome = tested(contraction, random_models(6), 200);
  REQUIRE(outcome.verdict == Verdict::refuted);
  const TestSetup setup = random_models(6);
  const Judge judge(contraction, setup);
  CHECK(judge.setting_of(case_of_token(outcome.counterexample.replay, judge.space()))
            .model()
            .dimension(Space::bulk) == 2);
}

TEST_CASE("equality within the precision refutes nothing, and a real excess does") {
  CHECK(tested(claim_of("norm(D0*y + D0*y) <= 2*norm(D0*y)", "y")).verdict == Verdict::holds);
  CHECK(tested(claim_of("sin(t)^2 + cos(t)^2 <= 1", "t")).verdict == Verdict::holds);
  CHECK(tested(claim_of("norm(x)*(1 + 1e-28) <= norm(x)", "x")).verdict == Verdict::refuted);
  CHECK(tested(claim_of("T0(t)*T0(s) == T0(t + s)", "ts")).verdict == Verdict::holds);
  CHECK(tested(claim_of("split(t)^2 == split(2*t)", "t")).verdict == Verdict::refuted);
}

TEST_CASE("a counterexample is shrunk, and certified on request") {
  const Outcome outcome =
      tested(claim_of("k*norm(y) <= 1000*norm(y)", "ky"), {lie_on(make_disk()), nullptr, {30, true}});
  CHECK(outcome.counterexample.values == NamedTexts{{"k", "1001"}, {"y", "surface(1)"}});
  REQUIRE(outcome.counterexample.enclosure.size() == 4);
  CHECK((number("1001*sqrt(2*pi)") - number(outcome.counterexample.enclosure[0].text())).is_positive());
  CHECK((number("1001*sqrt(2*pi)") - number(outcome.counterexample.enclosure[1].text())).is_negative());
}

TEST_CASE("conditions that few cases meet leave a claim undecided") {
  CHECK(tested(claim_of("t <= 1", "t", "where = ['t > 2']")).verdict == Verdict::undecided);
  const Outcome ordered = tested(claim_of("norm(T0(t - s)) <= 1", "ts", "where = ['s <= t']"));
  CHECK(ordered.verdict == Verdict::holds);
  CHECK(ordered.cases >= 60);
}

TEST_CASE("a tie is no ground for a verdict") {
  const std::string nearly_met = "where = ['norm(x - T0(t)*x) >= norm(x)']";
  CHECK(tested(claim_of("norm(x) <= 0", "tx", nearly_met), unit_disk(), 10).verdict != Verdict::refuted);
  CHECK(tested(claim_of("norm(S(t)*y) < norm(y)", "ty", "where = ['norm(y) > 0']")).verdict ==
        Verdict::undecided);
}

TEST_CASE("the generator reaches the ends of every range") {
  const Statement statement = claim_of("t + s + k + p + norm(x) <= 1", "tskpx");
  std::set<std::string> seen;
  for (std::uint64_t index = 0; index < 400; ++index) {
    const std::vector<Datum> data = draw_case({statement.variables}, {1, "ends", index}).data;
    if (data[0].number == 1) seen.insert("t_max");
    if (data[0].number == power_of_two(-20)) seen.insert("finest");
    if (data[0].number == data[1].number) seen.insert("s = t");
    if (data[2].number > 100'000) seen.insert("high power");
    if (data[3].number == 0 || data[3].number == 1) seen.insert("p = " + data[3].number.get_str());
    seen.insert(data[4].bulk.empty()      ? "zero"
                : data[4].bulk.size() > 1 ? "mixture"
                                          : "shape " + std::to_string(data[4].bulk[0].sample.shape));
    if (!data[4].bulk.empty() && data[4].bulk[0].sample.family == 256) seen.insert("mode 256");
  }
  CHECK(seen.size() == 12);
}

TEST_CASE("outcomes depend on the seed and not on the threads") {
  const auto outcome = [](int threads, std::uint64_t seed) {
    set_thread_count(threads);
    return serialised(
        verify({*find_builtin_statement("local-error")}, unit_disk(), {.cases = 30, .seed = seed}).front());
  };
  CHECK(outcome(1, 5) == outcome(2, 5));
  CHECK(outcome(0, 5) != outcome(0, 6));
}

TEST_CASE("faults in a statement are bad input") {
  const auto complaint = [](const std::function<void()>& action) {
    return doctest::String(error_of(action).c_str());
  };
  CHECK(complaint([] { claim_of("norm(x) <= 1", "x", "wehre = []"); }) == Contains("did you mean 'where'"));
  CHECK(complaint([] { claim_of("norm(x) <= C", "x"); }) == Contains("unknown name"));
  CHECK(complaint([] { tested(claim_of("norm(T0(t - s)) <= 1", "ts")); }) == Contains("cannot be negative"));
  CHECK(complaint([] { tested(claim_of("0 <= norm(A0*x)", "x")); }) == Contains("domain of A0"));
  CHECK(complaint([] { replay(claim_of("t <= 1", "t"), unit_disk(), "claim:1/0"); }) == Contains("damaged"));
}

TEST_CASE("the installed interface checks a statement") {
  CHECK(check(make_disk(), "smoothing", {.cases = 20}).verdict == Verdict::holds);
  CHECK(check(make_disk(), "propagated-error", {.cases = 20, .scheme = "0"}).verdict == Verdict::refuted);
  CHECK(doctest::String(check_text(make_disk(), "claim = 'norm(D0) <= 0.7'").details.c_str()) ==
        Contains("0.7071"));
}
