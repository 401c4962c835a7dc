#pragma once

#include "properties/checking/outcome.hpp"
#include "properties/claims/statement.hpp"
#include "studies/input/input.hpp"

namespace windermere::studies {

struct Verification {
  Input input;
  std::string model;  ///< its description, or that of the family
  std::vector<ModelCondition> conditions;
  std::uint64_t seed = 0;
  // One of each for every statement.
  std::vector<std::string> arguments;  ///< its name or file
  std::vector<Statement> statements;
  std::vector<Outcome> outcomes;
};

Verification verify(const Request& request);

struct Explanation {
  Input input;
  Statement statement;
  std::vector<Need> needs;  ///< stated or implied
  /// The model's constants that it uses, and its abbreviations without a variable. Nothing if infinite.
  std::vector<std::pair<std::string, std::optional<Refined>>> constants;
};

Explanation explain(const Request& request);

}  // namespace windermere::studies
