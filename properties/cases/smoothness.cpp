// The highest power of A0 that a claim applies to a vector.

#include <algorithm>
#include <cmath>

#include "core/language/types.hpp"
#include "properties/cases/values.hpp"

namespace windermere {
namespace {

constexpr double highest_domain_power = 4096;
constexpr double smoothing = -1e9;  // the power that a heat flow counts as

/// An operator acts like A0^net in the end, and on the way like A0^peak at most.
struct Power {
  double net = 0;
  double peak = 0;
};

Power after(const Power& later, const Power& first) {
  return {later.net + first.net, std::max(first.peak, first.net + later.peak)};
}
Power beside(const Power& a, const Power& b) { return {std::max(a.net, b.net), std::max(a.peak, b.peak)}; }
Power repeated(const Power& one, double times) {
  if (times <= 0) return {times * std::max(one.net, -1.0), std::max(0.0, times * std::max(one.net, -1.0))};
  return {times * one.net, std::max(times * one.net, times >= 1 ? one.peak : 0)};
}

class PowerFinder {
 public:
  PowerFinder(std::string variable, Evaluator& evaluator)
      : variable_(std::move(variable)), evaluator_(evaluator) {}

  Power of(const Expr& node) {
    const auto& x = node->args;
    if (node->op == Op::name)
      return node->name == "A0" || node->name == "Am" ? Power{1, 1}
             : node->name == "L"                      ? Power{smoothing}
                                                      : Power();
    if (node->type.sort != Type::linear_map && !uses_variable(node, variable_))
      return node->type.is_number() ? Power() : Power{smoothing};
    if (node->binds_index()) {
      const Power term =
          beside(of(with_index(x[3], x[0]->name, x[1])), of(with_index(x[3], x[0]->name, x[2])));
      return node->name == "product" && !node->type.is_number()
                 ? repeated(term, std::max(0.0, number(x[2]) - number(x[1]) + 1))
                 : term;
    }
    if (node->is_call("T0")) return {number(x[0]) > 0 ? smoothing : 0};
    Power all = x.empty() ? Power() : of(x[0]);
    if (node->type.sort == Type::linear_map) {
      if (node->op == Op::power) return repeated(all, number(x[1]));
      if (node->is_call("sqrt") || node->is_call("log") || node->is_call("ln")) return repeated(all, 0.5);
      if (node->op == Op::call && is_operator_function(node->name)) return {};
    }
    for (std::size_t i = 1; i < x.size(); ++i)
      all = node->op == Op::multiply || node->op == Op::divide ? after(all, of(x[i])) : beside(all, of(x[i]));
    return node->type.is_number() ? Power{0, all.peak} : all;
  }

 private:
  /// 1 if it needs a vector.
  double number(const Expr& node) {
    if (find_node(node, [](const Node& part) { return part.op == Op::variable && !part.type.is_number(); }))
      return 1;
    return computed_or([&] { return evaluator_.scalar(node).ball().to_double(); }, 1);
  }

  std::string variable_;
  Evaluator& evaluator_;
};

}  // namespace

long domain_power(const CaseSpace& space, const Case& given, std::size_t variable, const Setting& setting) {
  const std::vector<Term>& terms = given.data[variable].terms(Space::bulk);
  if (terms.size() == 1 && terms[0].sample.shape == Sample::spike) return 0;
  const ContextScope uncounted(Context{});
  Evaluator evaluator(setting, false);
  evaluator.set(drawn_space(space, given));
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    if (space.variables[i].is_number())
      evaluator.set(space.variables[i].name, value_of(space, given, i, setting, Route::direct));
  }
  PowerFinder finder(space.variables[variable].name, evaluator);
  double peak = 1;
  for (const Expr& use : space.variables[variable].uses) peak = std::max(peak, finder.of(use).peak);
  if (peak > highest_domain_power) throw TooLarge("this power of a generator is too high");
  return std::lround(std::ceil(peak));
}

}  // namespace windermere
