#include "cli/commands.hpp"

namespace windermere {

const std::vector<Command>& commands() {
  static const std::vector<Command> table{
      {"eval", "EXPR", "Compute one value", "let digits certify model scheme weight report jobs", run_eval},
      {"meshes", "[FILE]...",
       "Run the ladder on a sequence of meshes, beside the curve that is exact in space",
       "meshes rings tau halvings digits scheme weight report plot jobs", run_meshes},
  };
  return table;
}

}  // namespace windermere
