#include "cli/commands.hpp"

namespace windermere {

const std::vector<Command>& commands() {
  static const std::vector<Command> table{
      {"eval", "EXPR", "Compute one value", "let digits certify model scheme weight report jobs", run_eval},
  };
  return table;
}

}  // namespace windermere
