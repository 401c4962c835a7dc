#pragma once

#include <string>
#include <vector>

namespace windermere {

/// Runs a command line, writes its results and messages, and returns the exit status.
int run_program(const std::vector<std::string>& words);

}  // namespace windermere
