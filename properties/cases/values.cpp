#include "properties/cases/values.hpp"

#include <algorithm>
#include <set>

#include "core/language/resolve.hpp"

namespace windermere {
namespace {

constexpr long highest_plain_index = 4096;  // an eigenfunction's series has as many terms
constexpr long longest_plain_sum = 4096;
constexpr long most_plain_terms = 1L << 16;     // of all the series in a sum
constexpr long largest_plain_count = 1L << 60;  // as a power of an operator
constexpr double work_of_parsing = 1500;
constexpr double work_of_a_term = 100;

bool mixes_modes(const CaseSpace& space, const Expr& node) {
  static const std::set<std::string> names{
      "D0", "L", "Am", "W", "Q", "Q0", "V", "split", "flow", "bulk", "eigenfunction", "dn", "max_norm"};
  if (node->type.is_number() && !has_vector(space, node)) return false;
  if ((node->op == Op::name || node->op == Op::call) && names.contains(node->name)) return true;
  return std::ranges::any_of(node->args, [&space](const Expr& arg) { return mixes_modes(space, arg); });
}

bool all_terms(const Case& given, Space space, const std::function<bool(const Sample&)>& test) {
  return std::ranges::all_of(given.data, [&](const Datum& datum) {
    return std::ranges::all_of(datum.terms(space), test, &Term::sample);
  });
}

State parsed_vector(const std::string& text, const std::string& name, const Setting& setting) {
  charge(work_of_parsing, "this case");
  return Evaluator(setting).state(resolve(parse(text, name), {}));
}

State sample_vector(const Sample& sample, Space space, const Setting& setting, bool isolated) {
  const Model& model = setting.model();
  if (!isolated && std::max(sample.family, sample.index) > last_plain_mode)
    throw PastLimit("only functions of one generator reach so high a mode");
  charge(work_of_a_term, "this case");
  const auto* continuum = capability<Continuum>(model);
  if (space == Space::bulk && sample.is_spike() && continuum != nullptr) return {continuum->spike(sample)};
  if (space == Space::bulk && isolated && continuum != nullptr)
    return {continuum->isolated_eigenfunction(sample.index)};
  const auto* modes = capability<SurfaceModes>(model);
  if (modes != nullptr && space == Space::surface) return {{}, modes->wave(sample)};
  if (modes != nullptr && sample.shape == Sample::harmonic) return {model.D0(modes->wave(sample))};
  if (modes != nullptr && sample.family > limits::angular_mode)
    throw PastLimit("the angular mode is past the limit of " + std::to_string(limits::angular_mode));
  return parsed_vector(sample_text(model, space, sample), "a sample", setting);
}

}  // namespace

bool is_diagonal(const Statement& statement, const CaseSpace& space) {
  const auto mixes = [&space](const Expr& tree) { return mixes_modes(space, tree); };
  return std::ranges::none_of(statement.conditions, mixes) &&
         std::ranges::none_of(statement.claims, [&mixes](const Claim& claim) {
           return mixes(claim.small) || mixes(claim.large);
         });
}

bool is_plain(const CaseSpace& space, const Case& given) {
  Rational terms = 1;
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    const Variable& variable = space.variables[i];
    if (variable.kind != Variable::count) continue;
    if (given.data[i].number > (variable.bounds_a_sum ? longest_plain_sum : largest_plain_count))
      return false;
    if (variable.bounds_a_sum) terms = std::max(terms, given.data[i].number);
  }
  const auto is_low = [&terms](const Sample& sample) {
    return sample.family <= limits::angular_mode && sample.index <= highest_plain_index &&
           (sample.is_spike() ? sample.index : 1) * terms * sample.index <= most_plain_terms;
  };
  return all_terms(given, Space::bulk, is_low) && all_terms(given, Space::surface, is_low);
}

Value value_of(const CaseSpace& space, const Case& given, std::size_t variable, const Setting& setting,
               Route route) {
  const Variable& declared = space.variables[variable];
  const Datum& datum = given.data[variable];
  if (declared.is_drawn()) return datum.table.value();
  if (!declared.ends.empty())
    return Scalar(1 - datum.number) * constant_value(declared.ends[0]) +
           Scalar(datum.number) * constant_value(declared.ends[1]);
  if (declared.is_number())
    return declared.is_time() ? Scalar(datum.number) * setting.t_max() : Scalar(datum.number);
  if (route == Route::text)
    return parsed_vector(datum_text(space, given, variable, setting), declared.name, setting);
  const bool isolated = route == Route::isolated && all_terms(given, Space::bulk, [](const Sample& sample) {
                          return sample.shape == Sample::eigenfunction && sample.family == 0;
                        });
  const Model& model = setting.model();
  State sum;
  for (const Space side : {Space::bulk, Space::surface}) {
    for (const Term& term : datum.terms(side))
      sum = add(model, sum,
                scale(model, to_real(term.coefficient),
                      sample_vector(term.sample, side, setting,
                                    side == Space::bulk ? isolated : route == Route::isolated)));
  }
  if (declared.kind != Variable::domain) return sum;
  return apply(model,
               power(Leaf::A0_inverse(), domain_power(space, given, variable, setting), Side::bulk, {}), sum);
}

}  // namespace windermere
