#include "studies/studies.hpp"

#include "core/language/resolve.hpp"

namespace windermere::studies {
namespace {

std::vector<std::pair<std::string, Expr>> quantities_of(const Expr& parsed, const Scope& scope) {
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

}  // namespace

Evaluation eval(const Request& request) {
  const Call call;
  const Scope scope{.lets = read_lets(request)};
  const auto quantities = quantities_of(parse(request.arguments.at(0), "eval"), scope);
  Evaluation record{read_model(request), scope.lets};
  const Setting setting = record.input.setting();
  const auto compute = [&] {
    Evaluator evaluator(setting);
    Reals values;
    for (const auto& quantity : quantities) values.push_back(evaluator.scalar(quantity.second).ball());
    return values;
  };
  for (const auto& quantity : quantities) record.names.push_back(quantity.first);
  record.result = refine(compute, request.goal());
  return record;
}

}  // namespace windermere::studies
