#pragma once

#include <map>
#include <string>

namespace windermere {

/// The text of files that are compiled into the program, by their names without ".toml".
using EmbeddedFiles = std::map<std::string, std::string>;

const EmbeddedFiles& embedded_statements();
const EmbeddedFiles& embedded_examples();

}  // namespace windermere
