#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/commands/fan_ladder.hpp"
#include "cli/input/input.hpp"
#include "cli/output/digits.hpp"
#include "core/numbers/decimal.hpp"
#include "core/support/text.hpp"
#include "properties/rates/stiffness.hpp"
#include "properties/semilinear/assumptions.hpp"
#include "properties/semilinear/trend.hpp"

namespace windermere {
namespace {

constexpr int fan_digits = 6;
constexpr int fan_halvings = 6;
constexpr long fan_first_steps = 4;
constexpr int bound_digits = 4;
constexpr int least_agreement_in_double = 6;

bool vanishes(const Real& value) {
  return is_negligible(value) || (value.contains_zero() && value.log2_magnitude() < -30);
}

/// A bound that two grids do not share to two digits may well be infinite.
std::string rough(const Real& value) {
  if (vanishes(value)) return "0";
  return correct_digits(value, 2) < 2 ? "unknown" : briefly(value, bound_digits);
}

class FanPresenter {
 public:
  FanPresenter(const Options& options, const Input& input, const Fan& fan, Document& document)
      : options_(options), input_(input), fan_(fan), document_(document), digits_(options) {}

  void present(std::vector<FanRow> rows) {
    rows_ = std::move(rows);
    introduce();
    tabulate();
    judge_sums();
    compare_with_bounds();
    describe_strip();
    for (Plot& plot : fan_plots(rows_)) document_.add(std::move(plot));
    digits_.conclude(document_);
  }

 private:
  void say(std::string text, Tone tone = Tone::plain) { document_.add(Paragraph{std::move(text), tone}); }

  void introduce() {
    constexpr std::array truths{
        "the exact solution", "the exact flow",
        "a refined and extrapolated run, whose own uncertainty limits the digits shown"};
    const ProofConstants& c = fan_.constants();
    Json& json = document_.json();
    json["scheme"] = input_.scheme.name;
    json["constants"] = Json::object();
    std::vector<std::string> constants;
    for (const auto& [name, value] : {std::pair("M_T", &c.M_T),
                                      {"M_S", &c.M_S},
                                      {"N_T", &c.N_T},
                                      {"N_S", &c.N_S},
                                      {"d", &c.d},
                                      {"a", &c.a}}) {
      if (!value->is_finite()) continue;
      json["constants"][name] = briefly(*value, bound_digits);
      constants.push_back(fmt::format("{} = {}", name, briefly(*value, bound_digits)));
    }
    document_.add(Facts{{{"model", input_.model->description()},
                         {"scheme", input_.scheme.name},
                         {"error", fmt::format("at t = {}, in the sum norm, against {}",
                                               constant_value(input_.t_max).to_string(),
                                               truths.at(static_cast<std::size_t>(fan_.truth())))},
                         {"fan", "error = local + (sums over j of) delta1 + delta2 + delta3 + feedback"},
                         {"constants", join(constants, ", ")}}});
    for (const std::string& note : fan_.simulation().notes()) say(note, Tone::doubtful);
    if (input_.domain == Domain::mesh && fan_.truth() == Fan::Truth::formula)
      say("The sources come from the mesh's own operators, so this error has no spatial part. That of rate "
          "has one.");
  }

  void tabulate() {
    Table sizes{.columns = {"tau", "error"}, .caption = "The norms of the error and of its terms"};
    Table bounds{.columns = {"tau", "sum"}, .caption = "The proof's bounds of these terms"};
    Table csv{.columns = {"tau", "error", "distance"}};
    for (const char* term : fan_terms) {
      sizes.columns.emplace_back(term);
      bounds.columns.emplace_back(term);
      csv.columns.insert(csv.columns.end(), {term, term + std::string("_bound")});
    }
    sizes.columns.emplace_back("distance");
    csv.columns.insert(csv.columns.end(), {"lipschitz", "sum_digits"});
    for (const FanRow& row : rows_) add_row(row, sizes, bounds, csv);
    document_.add(std::move(sizes));
    bounds_ = std::move(bounds);
    document_.csv = std::move(csv);
  }

  void add_row(const FanRow& row, Table& sizes, Table& bounds, Table& csv) {
    const FanRung& rung = row.rung;
    const auto show = [&](const Real& value) { return digits_.show(value, rung.trust, rung.caveat); };
    const std::string tau = row.tau.to_string();
    const std::string error = show(rung.error);
    const std::string distance = show(rung.distance);
    Json json{{"tau", tau}, {"error", error}, {"distance", distance}};
    sizes.rows.push_back({tau, error});
    bounds.rows.push_back({tau, ""});
    csv.rows.push_back({tau, error, distance});
    Real total;
    for (std::size_t k = 0; k < fan_terms.size(); ++k) {
      const std::string size = show(rung.sizes.at(k));
      const std::string bound = rough(rung.bounds.at(k));
      const bool exceeded = bound != "unknown" && (rung.sizes.at(k) - rung.bounds.at(k)).is_positive();
      if (exceeded) exceeded_.at(k) = true;
      json["terms"][fan_terms.at(k)] = size;
      json["bounds"][fan_terms.at(k)] = bound;
      sizes.rows.back().emplace_back(size);
      bounds.rows.back().emplace_back(bound, exceeded ? Tone::bad : Tone::plain);
      csv.rows.back().insert(csv.rows.back().end(), {size, bound});
      total += rung.bounds.at(k);
      some_unknown_ = some_unknown_ || bound == "unknown";
    }
    sizes.rows.back().emplace_back(distance);
    bounds.rows.back()[1] = rough(total);
    json["lipschitz"] = rough(rung.lipschitz);
    json["sum_digits"] = rung.agreement ? Json(*rung.agreement) : Json();
    csv.rows.back().insert(csv.rows.back().end(),
                           {rough(rung.lipschitz), rung.agreement ? std::to_string(*rung.agreement) : ""});
    document_.json()["rows"].push_back(std::move(json));
  }

  void judge_sums() {
    if (fan_.truth() == Fan::Truth::extrapolation) {
      return say(
          "Without an exact solution, delta3 is taken from the variation-of-constants formula. The terms "
          "then "
          "add up to the error by algebra, and their sum is no check.",
          Tone::doubtful);
    }
    int fewest = options_.goal.digits;
    for (const FanRow& row : rows_) fewest = std::min(fewest, row.rung.agreement.value_or(0));
    const bool lenient = input_.domain == Domain::mesh && !options_.digits_given;
    if (fewest >=
        (lenient ? std::min(least_agreement_in_double, options_.goal.digits) : options_.goal.digits))
      return say(fmt::format("As vectors, the terms add up to the true error after every step, to {} digits.",
                             fewest),
                 Tone::good);
    const bool unchecked = std::ranges::any_of(rows_, [](const FanRow& row) { return !row.rung.agreement; });
    const std::string text =
        unchecked
            ? "the sum of the terms was not checked: the quadrature for so many digits does not fit in memory"
            : fmt::format(
                  "the terms were seen to add up to the error to {} digits only: rounding, or the quadrature "
                  "of an F that is rough in time, allows no more",
                  fewest);
    document_.warnings.push_back(text);
    document_.worsen(Status::undecided);
  }

  /// Of the last rungs that follow each other without a gap.
  [[nodiscard]] Reals last_sizes(const std::function<Real(const FanRung&)>& size) const {
    Reals sizes;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (i > 0 && rows_[i].halvings != rows_[i - 1].halvings + 1) sizes.clear();
      sizes.push_back(size(rows_[i].rung));
    }
    return sizes;
  }

  static Trend trend(const Reals& sizes) {
    return std::ranges::all_of(sizes, vanishes) ? Trend::zero : trend_of(sizes);
  }

  /// A trend describes four rungs. Only a law can show that a term is at most C τ.
  [[nodiscard]] bool needs_no_log(const Reals& sizes, const std::optional<Real>& time_scale) const {
    if (trend(sizes) == Trend::zero) return true;
    const Real finest = rows_.back().tau.ball();
    const Fit fit = unless_stiff(fit_ladder(ldexp(finest, static_cast<long>(sizes.size()) - 1), sizes),
                                 finest, time_scale);
    return fit.status == Fit::fitted &&
           ((fit.order - 1).is_positive() || (fit.fraction == Rational(1) && fit.excludes_log()));
  }

  void compare_with_bounds() {
    document_.add(std::move(bounds_));
    const bool logarithmic = fan_.constants().N_S.is_finite();
    const std::array<const char*, 5> sources{"Lemma 6", "Lemma 3, sum of 1/j", "Lemma 7, sum of 1/j",
                                             logarithmic ? "Lemma 1, log j" : "Lemma 1", "Lemma 1"};
    const FanRung& last = rows_.back().rung;
    Table table{.columns = {"term", "size/tau", "size/bound", "bound from", "part with the logarithm"},
                .caption = "As tau falls to " + rows_.back().tau.to_string()};
    std::vector<std::string> growing;
    bool settled = true;
    bool excluded = !interrupt_requested();
    const std::optional<Real> time_scale =
        excluded ? shortest_time_scale(input_.setting(), input_.required_problem()) : std::nullopt;
    for (std::size_t k = 0; k < fan_terms.size(); ++k) {
      const Reals sizes = last_sizes([k](const FanRung& rung) { return rung.sizes.at(k); });
      const Trend size = trend(sizes);
      excluded = excluded && needs_no_log(sizes, time_scale);
      const auto share = [&](const Real& part) {
        return part.contains_zero() ? "" : briefly(part / last.bounds.at(k), 2);
      };
      table.rows.push_back({fan_terms.at(k), describe(size), share(last.sizes.at(k)), sources.at(k),
                            share(last.logarithmic.at(k))});
      document_.json()["trends"][fan_terms.at(k)] = describe(size);
      if (size == Trend::logarithm || size == Trend::faster) growing.emplace_back(fan_terms.at(k));
      settled = settled && size != Trend::unclear;
    }
    const Trend error = trend(last_sizes([](const FanRung& rung) { return rung.error; }));
    document_.json()["logarithm_excluded"] = excluded;
    table.rows.push_back({"error", describe(error)});
    document_.json()["trends"]["error"] = describe(error);
    document_.add(std::move(table));
    say(fmt::format(
        "The logarithm enters the proof where norm(A0*T0(j*tau)) <= N_T/(j*tau) is summed over j, for delta1 "
        "and delta2{}. {}",
        logarithmic ? ", and with the log j of Lemma 1, for delta3" : "",
        excluded           ? "The laws of this ladder exclude it from every term."
        : !growing.empty() ? "On this ladder, order 1 alone does not account for " + join(growing, ", ") + "."
        : settled          ? "On this ladder no term shows it, but to exclude it takes more --halvings."
                  : "This ladder cannot tell whether every term does without it; more --halvings may."));
    if (some_unknown_)
      say("A bound is unknown where a constant or a norm in it is infinite, or does not settle as the grid "
          "is refined.",
          Tone::doubtful);
    for (std::size_t k = 0; k < fan_terms.size(); ++k) {
      if (exceeded_.at(k))
        say(fmt::format("{} exceeds its bound, so its lemma does not hold for this scheme; verify finds a "
                        "counterexample.",
                        fan_terms.at(k)),
            Tone::bad);
    }
  }

  void describe_strip() {
    const std::vector<std::string> broken = broken_assumptions(*input_.model, input_.required_problem());
    document_.json()["broken_assumptions"] = broken;
    const FanRow& first = rows_.front();
    const FanRow& last = rows_.back();
    const auto at_both_ends = [&](const Real FanRung::*part) {
      const auto at = [part](const FanRow& row) {
        return briefly(row.rung.*part, 3) + " at tau = " + row.tau.to_string();
      };
      return rows_.size() == 1 ? at(last) : at(first) + " and " + at(last);
    };
    if (last.rung.lipschitz.is_zero()) {
      say("F does not depend on the solution, so the proof needs no strip and no Gronwall inequality.");
    } else if (!last.rung.distance.contains_zero()) {
      say(fmt::format(
          "The strip of (A1) must cover the distance, which is the largest error over the steps: {}. "
          "Gronwall's "
          "inequality needs a Lipschitz constant of F and B F2 there; the largest quotient seen is {}.",
          at_both_ends(&FanRung::distance), at_both_ends(&FanRung::lipschitz)));
    }
    for (const std::string& sentence : broken) say(sentence, Tone::doubtful);
    if (!broken.empty())
      say("The bounds above are the lemmas, applied to the vectors of these runs. Without the assumptions, "
          "the proof has "
          "no constants that keep them of order 1 and close it.",
          Tone::doubtful);
  }

  const Options& options_;
  const Input& input_;
  const Fan& fan_;
  Document& document_;
  Digits digits_;
  std::vector<FanRow> rows_;
  Table bounds_;
  std::array<bool, 5> exceeded_{};
  bool some_unknown_ = false;
};

}  // namespace

Document run_fan(const Options& options) {
  Options request = options;
  if (!request.digits_given) request.goal.digits = fan_digits;
  const Input input = read_problem(request.arguments[0], request);
  const Setting setting = input.setting();
  const Fan fan(setting, input.required_problem());
  const Scalar first = input.study.tau ? constant_value(input.study.tau) : setting.t_max() / fan_first_steps;
  // A file's ladder may be meant for a linear rate, whose cost does not grow with the number of steps.
  const int halvings =
      request.halvings.value_or(std::min(input.study.halvings.value_or(fan_halvings), fan_halvings));

  Document document;
  document.title = "Lady Windermere's fan: " + (input.title.empty() ? input.name : input.title);
  input.record(document);
  FanPresenter(request, input, fan, document)
      .present(climb_fan(fan, first, halvings, request.goal.digits, document));
  return document;
}

}  // namespace windermere
