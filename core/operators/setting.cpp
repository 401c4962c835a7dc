#include "core/language/functions.hpp"
#include "core/language/types.hpp"
#include "core/operators/evaluator.hpp"
#include "core/operators/model_data.hpp"
#include "core/schemes/linear_part.hpp"
#include "core/support/text.hpp"

namespace windermere {

Scalar constant_value(const Expr& constant) {
  if (constant->is_call("sum")) {
    const std::optional<long> first = constant_value(constant->args[1]).integer();
    const std::optional<long> last = constant_value(constant->args[2]).integer();
    if (!first || !last) constant->place.fail("the ends of a sum must be whole numbers");
    charge(5000 * static_cast<double>(std::max(0L, *last - *first)), "this sum");
    Scalar total;
    for (long j = *first; j <= *last; ++j)
      total = total + constant_value(with_index(constant->args[3], constant->args[0]->name, make_number(j)));
    return total;
  }
  std::vector<Scalar> args;
  for (const Expr& arg : constant->args) args.push_back(constant_value(arg));
  return whole_if_proven(*constant, scalar_operation(*constant, args));
}

Setting::Setting(std::shared_ptr<const Model> model, Scheme scheme, Expr t_max)
    : model_(std::move(model)),
      scheme_(std::move(scheme)),
      t_max_(t_max ? std::move(t_max) : make_number(1)),
      facts_(std::make_shared<Cache<std::string, Fact>>(256)) {}

Scalar Setting::t_max() const { return constant_value(t_max_); }

Real Setting::remembered(const std::string& name, const std::function<Real()>& compute) const {
  const std::string key = name + " " + std::to_string(working_bits()) + " " +
                          std::to_string(context().resolution) + (context().certify ? " proven" : "");
  const auto fact = facts_->get(key, [&compute] {
    Context request = context();
    request.work_limit = limits::work;
    const ContextScope scope(request);
    Real value = compute();
    return Fact{std::move(value), context()};
  });
  if (fact->report.trust != Trust::enclosed) lower_trust(fact->report.trust, fact->report.caveat);
  return fact->value;
}

Real Setting::constant(Constant which) const {
  return remembered("constant " + std::to_string(static_cast<int>(which)),
                    [&] { return model_->constant(which, t_max().ball()); });
}

Operator Setting::at_time(const std::string& name, const Scalar& t) const {
  if (name == "W") return t.is_zero() ? Operator() : Leaf::convolution(t);
  if (name == "V" && t.is_zero()) return {};
  if (name == "split" && !scheme_.coupling) return t.is_zero() ? at_time("flow", t) : split_of_step(*this, t);
  if (name == "V" && !scheme_.coupling) {  // split has V + D0 S − T0 D0 where the flow has Q0 + D0 S − T0 D0
    const Operator lift = Leaf::extension();
    return Leaf::projection(Space::bulk) * split_of_step(*this, t) * Leaf::projection(Space::surface) -
           lift * at_time("S", t) + at_time("T0", t) * lift;
  }
  Evaluator evaluator(*this, name == "V");
  evaluator.set(name == "V" ? "tau" : "t", t);
  return evaluator.linear_map(name == "V" ? scheme_.coupling : definition_of(name));
}

std::string Setting::why_undefined(const std::string& name) const {
  if ((name != "split" && name != "V") || scheme_.coupling) return "";
  const std::string lacks = "the scheme " + excerpt(scheme_.name) + " has no " + name + "(tau), since ";
  if (!scheme_.without_split.empty()) return lacks + scheme_.without_split;
  if (name == "V" && !scheme_.has_V) return lacks + "its step does not take T0(tau) and S(tau) exactly";
  const StepLines& step = *scheme_.step;
  if (model_ && !model_->has_trace() && (step.mention("L") || step.mention("Am") || step.mention("dn")))
    return lacks + "its step needs a model with a trace";
  return "";
}

Matrix ConstantMatrix::value() const {
  Matrix result(rows, columns);
  for (std::size_t i = 0; i < entries.size(); ++i) result.entries()[i] = constant_value(entries[i]).ball();
  return result;
}

}  // namespace windermere
