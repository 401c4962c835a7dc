#include "core/operators/scheme.hpp"

#include <array>

#include "core/language/resolve.hpp"
#include "core/language/types.hpp"

namespace windermere {
namespace {

constexpr std::array<const char*, 4> couplings{
    "-tau * T0(tau) * D0 * B * S(tau)",
    "-tau * T0(tau/2) * D0 * B * S(tau/2)",
    "-tau * (Theta * T0(tau) * D0 * B * S(tau) + (1 - Theta) * D0 * B)",
    "-A0^-1 * (T0(tau) - I) * D0 * (S(tau) - I) / tau",
};

Expr resolve_coupling(const Expr& parsed, std::map<std::string, Expr> lets) {
  const Scope scope{.variables = {{"tau", {}}}, .lets = std::move(lets), .kind = Scope::coupling};
  return resolve_as(parsed, scope, operator_type(Side::surface, Side::bulk));
}

}  // namespace

const std::vector<std::string>& scheme_names() {
  static const std::vector<std::string> names{"lie", "strang", "weighted", "corrected"};
  return names;
}

Scheme builtin_scheme(Scheme::Kind kind, const Expr& weight) {
  const std::string& name = scheme_names().at(kind);
  const Expr theta = weight ? weight : make_number(Rational(1, 2));
  return {kind, name,
          resolve_coupling(parse(couplings.at(kind), "the coupling of " + name), {{"Theta", theta}})};
}

Scheme custom_scheme(const std::string& name, const Expr& parsed_coupling) {
  return {Scheme::custom, name, resolve_coupling(parsed_coupling, {})};
}

}  // namespace windermere
