#include "studies/input/input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/language/resolve.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_default_pieces = 6;

/// One way to give a point. The first of a model's ways for a space needs no names.
struct Spelling {
  Space space;
  std::vector<std::string> names;
};

std::vector<Spelling> spellings(Domain domain) {
  if (domain == Domain::network) return {{Space::bulk, {"edge", "x"}}, {Space::surface, {"vertex"}}};
  if (domain == Domain::matrices) return {{Space::bulk, {"index"}}, {Space::surface, {"index"}}};
  std::vector<Spelling> all;
  for (const Space space : {Space::bulk, Space::surface})
    all.insert(all.end(), {{space, {"x", "y"}}, {space, {"r", "theta"}}});
  if (domain == Domain::disk) all.push_back({Space::surface, {"theta"}});
  return all;
}

const char* examples(Domain domain) {
  if (domain == Domain::network) return "edge=1,x=0.5 or vertex=2";
  if (domain == Domain::matrices) return "u:2 or v:1, for a component";
  return domain == Domain::disk ? "0.5,0 or r=1/2,theta=pi/4, and for v as theta=pi/4 or v:1,0"
                                : "0.5,0 or r=1/2,theta=pi/4, and for v as v:1,0";
}

/// Splits at the commas outside brackets, and drops one pair around the whole.
std::vector<std::string> coordinates_of(std::string_view text, bool unwrap = true) {
  std::vector<std::string> parts(1);
  int depth = 0;
  bool enclosed = text.starts_with('(') && text.ends_with(')');
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    enclosed = enclosed && (depth > 0 || i + 1 == text.size());
    if (text[i] == ',' && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += text[i];
    }
  }
  return enclosed && unwrap ? coordinates_of(text.substr(1, text.size() - 2), false) : parts;
}

std::string plain_name(const std::string& text) {
  const std::string name = lower_case(parse_name(text, "--at"));
  return name == "x1" ? "x" : name == "x2" ? "y" : name;
}

Site site_of(const std::map<std::string, Expr>& given, const Expr& radius) {
  const auto value = [&given](const char* name) { return constant_value(given.at(name)); };
  if (given.contains("theta")) {
    const Real r = given.contains("r") ? value("r").ball() : constant_value(radius).ball();
    if (r.is_negative()) given.at("r")->place.fail("a radius cannot be negative");
    return Site::polar(r, value("theta").ball());
  }
  if (given.contains("y")) return Site::cartesian(value("x").ball(), value("y").ball());
  Site site;
  for (const auto& [name, number] : given) {
    const Scalar known = constant_value(number);
    if (name == "x") site.x = known.ball();
    if (name != "x" && !known.integer()) number->place.fail("the " + name + " must be a whole number");
    if (name != "x") site.piece = known.integer().value_or(0) - 1;
  }
  return site;
}

}  // namespace

NamedProbe read_point(const std::string& text, const Input& input) {
  const auto refuse = [&] {
    return InputError(fmt::format("--at: {} is no point of this model; write one as {}", excerpt(text),
                                  examples(input.domain)));
  };
  const std::size_t colon = text.find(':');
  const std::string part = colon == std::string::npos ? "" : lower_case(trimmed(text.substr(0, colon)));
  if (colon != std::string::npos && part != "u" && part != "v") throw refuse();
  std::vector<std::string> names;
  std::vector<std::string> numbers;
  for (const std::string& item : coordinates_of(trimmed(std::string_view(text).substr(colon + 1)))) {
    const std::size_t equals = item.find('=');
    if (equals != std::string::npos) names.push_back(plain_name(item.substr(0, equals)));
    numbers.emplace_back(trimmed(std::string_view(item).substr(equals + 1)));
  }
  for (const Spelling& spelling : spellings(input.domain)) {
    const bool on_surface = spelling.space == Space::surface;
    const bool fits =
        names.empty() ? !on_surface || part == "v" : std::ranges::is_permutation(names, spelling.names);
    if (!fits || numbers.size() != spelling.names.size() || part == (on_surface ? "u" : "v")) continue;
    std::map<std::string, Expr> given;
    std::vector<std::string> shown;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const std::string& name = names.empty() ? spelling.names[i] : names[i];
      given[name] = parse_constant(numbers[i], "--at");
      shown.push_back(name + "=" + numbers[i]);
    }
    const auto site = [given, radius = input.radius] { return site_of(given, radius); };
    site();
    return {fmt::format("{}({})", on_surface ? "v" : "u", join(shown, ", ")), {spelling.space, site}};
  }
  throw refuse();
}

std::vector<std::string> default_points(const Input& input) {
  if (input.domain == Domain::mesh) return {};
  if (input.domain == Domain::disk) {
    const std::string radius = source_text(input.radius);
    return {"0,0", "r=" + (radius == "1" ? radius : "(" + radius + ")") + "/2,theta=1", "theta=1"};
  }
  std::vector<std::string> points;
  for (const Space space : {Space::bulk, Space::surface}) {
    const std::size_t count = std::min(input.model->dimension(space), most_default_pieces);
    for (std::size_t i = 1; i <= count; ++i)
      points.push_back(fmt::format("{}:{}", space == Space::bulk ? "u" : "v", i));
  }
  return points;
}

}  // namespace windermere
