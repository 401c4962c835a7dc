#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/input/input.hpp"
#include "cli/output/digits.hpp"
#include "core/language/parser.hpp"
#include "core/language/resolve.hpp"

namespace windermere {
namespace {

/// A number to print, and its key in JSON.
struct Quantity {
  std::string name;
  Expr value;
};

/// A number stands for itself, a vector or an operator is shown by its norms, and a comparison by its sides.
std::vector<Quantity> quantities_of(const Expr& parsed, const Scope& scope) {
  const Expr whole = resolve(parsed, scope);
  const auto norm_of = [&scope](const Expr& part) { return resolve(make_call("norm", {part}), scope); };
  if (whole->type.is_number()) return {{"value", whole}};
  if (whole->type.sort == Type::condition) {
    if (whole->args[0]->type.is_number() && whole->args[1]->type.is_number())
      return {{"left", whole->args[0]}, {"right", whole->args[1]}};
    const Expr difference = make_node({.op = Op::subtract, .args = parsed->args, .place = parsed->place});
    return {{"norm_of_difference", norm_of(difference)}};
  }
  if (whole->type.sort == Type::linear_map || whole->type.side != Side::pair)
    return {{"norm", norm_of(parsed)}};
  return {{"norm", norm_of(parsed)},
          {"bulk_norm", norm_of(make_call("first", {parsed}))},
          {"surface_norm", norm_of(make_call("second", {parsed}))}};
}

Refined compute(const Setting& setting, const std::vector<Quantity>& quantities, const Goal& goal) {
  return refine(
      [&] {
        Evaluator evaluator(setting);
        Reals values;
        for (const Quantity& quantity : quantities) values.push_back(evaluator.scalar(quantity.value).ball());
        return values;
      },
      goal);
}

/// The keys and decimals of the answer.
Facts answer_of(const std::vector<Quantity>& quantities, const Refined& result, bool certify,
                Digits& digits) {
  Facts facts;
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    const std::string& name = quantities[i].name;
    facts.rows.emplace_back(name, digits.show(result.values[i], result.trust, result.caveat));
    if (!certify) continue;
    const std::string prefix = name == "value" ? "" : name + "_";
    facts.rows.emplace_back(prefix + "lower", digits.lower(result.values[i]));
    facts.rows.emplace_back(prefix + "upper", digits.upper(result.values[i]));
  }
  return facts;
}

}  // namespace

Document run_eval(const Options& options) {
  const Scope scope{.lets = read_lets(options)};
  const std::vector<Quantity> quantities = quantities_of(parse(options.arguments[0], "eval"), scope);
  const Input input = read_model(options);
  const Setting setting = input.setting();
  Digits digits(options);
  const Facts answer =
      answer_of(quantities, compute(setting, quantities, options.goal), options.goal.certify, digits);

  Document document;
  input.record(document);
  document.add(Formula{options.arguments[0]});
  for (const auto& [name, value] : scope.lets) document.add(Formula{source_text(value), name});
  document.add(answer);
  document.add(Facts{{{"model", setting.model().description()}, {"scheme", setting.scheme().name}}});
  Table csv{.rows = {{}}};
  std::string text;
  for (const auto& [key, decimal] : answer.rows) {
    document.json()[key] = decimal;
    csv.columns.push_back(key);
    csv.rows[0].emplace_back(decimal);
    text += (key == "value" ? "" : key + " ") + decimal + "\n";
  }
  document.csv = csv;
  document.bare_text = text;
  digits.conclude(document);
  return document;
}

}  // namespace windermere
