#include "core/schemes/scheme.hpp"

#include <algorithm>

#include "core/files/toml.hpp"
#include "core/language/resolve.hpp"
#include "core/language/types.hpp"
#include "core/schemes/diagnosis.hpp"
#include "core/schemes/linear_part.hpp"
#include "core/support/files.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

using Abbreviations = std::map<std::string, Expr>;

Expr resolve_coupling(const Expr& parsed, Abbreviations lets, Scope::Kind kind) {
  const Scope scope{.variables = {{"tau", {}}}, .lets = std::move(lets), .kind = kind};
  return resolve_as(parsed, scope, operator_type(Side::surface, Side::bulk));
}

Scheme scheme_of_coupling(const std::string& name, const Expr& parsed, Abbreviations lets) {
  return {.name = name,
          .step = short_form_lines(),
          .coupling = resolve_coupling(parsed, std::move(lets), Scope::coupling),
          .short_form = true};
}

void read_start(const Entry& file, const std::function<Scheme(const Entry&)>& find_start, Scheme& scheme) {
  const Entry* start = file.find("start");
  if (scheme.step->depth > 0 && start == nullptr) {
    file.at("step").fail(
        "a step that uses earlier states needs 'start': another scheme, such as start = \"lie-implicit\", or "
        "start = \"exact\"");
  }
  if (start == nullptr || normal_spelling(start->text()) == "exact") return;
  scheme.start = std::make_shared<const Scheme>(find_start(*start));
}

Scheme scheme_of_file(const Entry& file, const std::string& name, const Abbreviations& lets,
                      const std::function<Scheme(const Entry&)>& find_start) {
  file.allow_only({"title", "coupling", "step", "start"});
  const Entry* coupling = file.find("coupling");
  if (file.find("step") == nullptr) {
    if (coupling == nullptr) file.fail("a scheme file needs 'step', or 'coupling'");
    if (const Entry* start = file.find("start")) start->fail("only a scheme with 'step' has a start");
    return scheme_of_coupling(name, coupling->expression(), lets);
  }
  Scheme scheme{.name = name, .step = std::make_shared<const StepLines>(read_step(file.at("step")))};
  read_start(file, find_start, scheme);
  scheme.without_split = why_without_split(scheme);
  scheme.has_V = scheme.without_split.empty() && has_exact_diagonal(scheme);
  if (coupling == nullptr) return scheme;
  Scheme both = scheme;
  both.coupling = resolve_coupling(coupling->expression(), lets, Scope::step);
  if (!scheme.has_V || !have_same_split(scheme, both))
    coupling->fail("this is not the coupling V(tau) of the step; leave it out, since the step defines it");
  return both;
}

}  // namespace

const std::vector<std::string>& scheme_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all{"lie", "strang", "weighted", "corrected"};
    for (const auto& file : embedded_schemes()) {
      if (std::ranges::find(all, file.first) == all.end()) all.push_back(file.first);
    }
    return all;
  }();
  return names;
}

Scheme builtin_scheme(const std::string& name, const Expr& weight) {
  const Entry file = parse_toml(embedded_schemes().at(name), "the scheme " + name);
  Scheme scheme = scheme_of_file(file, name, {{"Theta", weight ? weight : make_number(Rational(1, 2))}},
                                 [](const Entry& start) { return builtin_scheme(start.text()); });
  const auto place = std::ranges::find(scheme_names(), name) - scheme_names().begin();
  scheme.kind = static_cast<Scheme::Kind>(std::min<long>(place, Scheme::custom));
  scheme.built_in = true;
  return scheme;
}

Scheme builtin_scheme(Scheme::Kind kind, const Expr& weight) {
  return builtin_scheme(scheme_names().at(kind), weight);
}

Scheme custom_scheme(const std::string& name, const Expr& parsed_coupling) {
  return scheme_of_coupling(name, parsed_coupling, {});
}

Scheme read_scheme(const Entry& file, const std::string& name,
                   const std::function<Scheme(const Entry&)>& find_start) {
  const Entry* title = file.find("title");
  return scheme_of_file(file, title != nullptr && !title->text().empty() ? title->text() : name, {},
                        find_start);
}

}  // namespace windermere
