#include "properties/checking/verify.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/commands/statements.hpp"
#include "cli/commands/verdicts.hpp"
#include "cli/output/terminal.hpp"
#include "cli/ranks.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

constexpr int table_digits = 11;

/// The statements as the command line names them.
std::vector<std::string> arguments_of(const Options& options) {
  if (!options.arguments.empty()) return options.arguments;
  if (options.replay.empty()) return builtin_statement_names();
  const std::string name = token_name(options.replay);
  if (find_builtin_statement(name) == nullptr)
    throw InputError("--replay: " + excerpt(name) +
                     " is not built in, so name its file too: verify FILE --replay TOKEN");
  return {name};
}

Arena arena_of(const Input& input, const Options& options) {
  if (!input.family) return {input.setting(), nullptr, options.goal};
  const ModelFamily::Genes simplest(input.family->gene_ranges().size());
  return {Setting(input.family->model(simplest), input.scheme, input.t_max), input.family, options.goal};
}

std::vector<Outcome> outcomes_of(const std::vector<Statement>& statements, const Arena& arena,
                                 const Options& options, Campaign campaign) {
  if (!options.replay.empty()) {
    if (statements.size() != 1 || token_name(statements[0].name) != token_name(options.replay))
      throw InputError("--replay: the token belongs to the one statement " +
                       excerpt(token_name(options.replay)));
    return {replay(statements[0], arena, options.replay)};
  }
  Progress progress("verify");
  campaign.progress = [&progress](double share, const std::string& name) {
    progress.update(std::floor(100 * share), 100, name);
  };
  return verify(statements, arena, campaign);
}

void present_conditions(const Arena& arena, Document& document) {
  std::vector<std::string> met;
  std::map<std::string, std::vector<std::string>> failed;  // by the remark
  std::map<std::string, std::vector<std::string>> unchecked;
  Json& json = document.json()["conditions"];
  for (ModelCondition& condition : model_conditions(arena.setting.model())) {
    if (arena.family && condition.number.starts_with("vi"))
      condition = {condition.number, condition.text, std::nullopt, "they differ from model to model"};
    json.push_back({{"number", condition.number},
                    {"text", condition.text},
                    {"met", condition.met ? Json(*condition.met) : Json()}});
    const std::string number = "(" + condition.number + ")";
    if (condition.met.value_or(false)) {
      met.push_back(number);
    } else {
      (condition.met ? failed : unchecked)[condition.remark].push_back(
          condition.met ? number + ", " + condition.text : number);
    }
  }
  std::vector<std::string> sentences{"The model meets the paper's conditions " + join(met, ", ") + "."};
  const auto because = [](const std::string& remark) { return remark.empty() ? "." : ": " + remark + "."; };
  for (const auto& [remark, names] : failed)
    sentences.push_back("It fails " + join(names, " and ") + because(remark));
  for (const auto& [remark, names] : unchecked)
    sentences.push_back("Not checked are " + join(names, ", ") + because(remark));
  document.add(Paragraph{join(sentences, " ")});
}

Tone tone_of(Verdict verdict) {
  const std::array<Tone, 4> tones{Tone::good, Tone::bad, Tone::doubtful, Tone::muted};
  return tones.at(static_cast<std::size_t>(verdict));
}

void present_table(const std::vector<Statement>& statements, const std::vector<Outcome>& outcomes,
                   Document& document) {
  Table table{.columns = {"statement", "paper", "verdict", "cases", "worst ratio", "identities"}};
  document.csv = Table{.columns = {"statement", "title", "verdict", "cases", "worst_ratio", "worst_residual",
                                   "best_constant", "replay", "seed"}};
  std::map<Verdict, int> counts;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const Outcome& outcome = outcomes[i];
    const std::string cases = std::to_string(outcome.cases);
    table.rows.push_back({outcome.name,
                          statements[i].paper,
                          {to_string(outcome.verdict), tone_of(outcome.verdict)},
                          cases,
                          shortened(outcome.worst_ratio, table_digits),
                          outcome.worst_residual});
    document.csv->rows.push_back({outcome.name, outcome.title, to_string(outcome.verdict), cases,
                                  outcome.worst_ratio, outcome.worst_residual, outcome.best_constant,
                                  outcome.counterexample.replay, document.seed});
    ++counts[outcome.verdict];
    if (outcome.verdict == Verdict::refuted) document.worsen(Status::refuted);
    if (outcome.verdict == Verdict::undecided) document.worsen(Status::undecided);
  }
  document.add(table);
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [verdict, count] : counts)
    parts.push_back(
        fmt::format("{} {}", count, verdict == Verdict::holds && count > 1 ? "hold" : to_string(verdict)));
  document.add(Paragraph{join(parts, ", ") + (counts.contains(Verdict::holds)
                                                  ? ". \"Holds\" means that no counterexample was found."
                                                  : ".")});
  for (const Outcome& outcome : outcomes) {
    const bool quiet = outcome.verdict == Verdict::not_applicable ||
                       (outcome.verdict == Verdict::holds && outcome.best_constant.empty());
    if (quiet && !outcome.notes.empty())
      document.add(Paragraph{outcome.name + ": " + join(outcome.notes, " "), Tone::muted});
    for (const auto& [claim, reason] : outcome.inapplicable_claims)
      document.add(Paragraph{
          fmt::format("{}: the clause {} is not-applicable: {}.", outcome.name, claim, reason), Tone::muted});
  }
}

void present_sharpness(const std::vector<Outcome>& outcomes, Document& document) {
  Table table{.columns = {"statement", "proof's C", "best C found", "power", "logarithm"}};
  Facts forms;
  document.csv->columns.insert(document.csv->columns.end(),
                               {"proof_constant", "best_found", "power", "power_slack", "logarithm"});
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const Sharpness& sharp = outcomes[i].sharpness;
    if (sharp.form.empty()) continue;
    const std::string power = sharp.slack.empty() ? sharp.power : sharp.power + " (+" + sharp.slack + ")";
    table.rows.push_back({outcomes[i].name, shortened(sharp.proof_constant, table_digits),
                          shortened(sharp.best_constant, table_digits), power, sharp.logarithm});
    forms.rows.emplace_back(outcomes[i].name, sharp.form);
    std::vector<Cell>& row = document.csv->rows[i];
    row.insert(row.end(),
               {sharp.proof_constant, sharp.best_constant, sharp.power, sharp.slack, sharp.logarithm});
    Json& json = document.json()["statements"][i]["sharp"];
    for (const auto& [key, text] : NamedTexts{{"form", sharp.form},
                                              {"proof_constant", sharp.proof_constant},
                                              {"best_constant", sharp.best_constant},
                                              {"power", sharp.power},
                                              {"power_slack", sharp.slack},
                                              {"logarithm", sharp.logarithm},
                                              {"constant_without_log", sharp.constant_without_log}}) {
      json[key] = text.empty() ? Json() : Json(text);
    }
  }
  document.add(Heading{"Sharpness on this model"});
  if (table.rows.empty())
    return document.add(
        Paragraph{"None of the statements that hold has a [sharp] table. To find a best constant, write it "
                  "as C with exists = [\"C\"]."});
  document.add(table);
  document.add(
      Paragraph{"The power is that of tau, t or |t - s|; in brackets stands how much higher it could be on "
                "every family tried. A logarithm is not attained if the bound holds without it. Each C is "
                "that of the form:"});
  document.add(forms);
}

std::vector<Passage> appendix_of(const std::vector<Statement>& statements) {
  Document appendix;
  for (const Statement& statement : statements) {
    appendix.add(Heading{"What was tested: " + statement.name});
    if (!statement.title.empty()) appendix.add(Paragraph{statement.title});
    present_statement(statement, appendix);
  }
  return appendix.blocks;
}

}  // namespace

Document run_verify(const Options& options) {
  Document document;
  const std::vector<std::string> arguments = arguments_of(options);
  std::vector<Statement> statements;
  statements.reserve(arguments.size());
  for (const std::string& argument : arguments) statements.push_back(load_statement(argument, document));
  const Input input = read_model(options);
  input.record(document);
  const Arena arena = arena_of(input, options);
  Campaign campaign{.sharp = options.sharp, .run_tasks = run_on_ranks};
  campaign.cases = options.cases.value_or(campaign.cases);
  campaign.seed = options.seed.value_or(campaign.seed);
  const std::vector<Outcome> outcomes = outcomes_of(statements, arena, options, campaign);

  document.seed = std::to_string(campaign.seed);
  const std::string model = arena.family ? arena.family->description() : arena.setting.model().description();
  const std::string precision =
      input.domain == Domain::mesh ? "in double" : fmt::format("{} digits", options.goal.digits);
  document.title = fmt::format("On {}, with the scheme {}: {}, seed {}", model, input.scheme.name, precision,
                               campaign.seed);
  document.json() = {{"seed", campaign.seed},
                     {"digits", options.goal.digits},
                     {"model", model},
                     {"scheme", input.scheme.name}};
  present_conditions(arena, document);
  present_table(statements, outcomes, document);
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const Json json = present_outcome(statements[i], arguments[i], outcomes[i], input, options, document);
    document.json()["statements"].push_back(json);
  }
  if (options.sharp) present_sharpness(outcomes, document);
  document.appendix = appendix_of(statements);
  return document;
}

}  // namespace windermere
