#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/numbers/refine.hpp"

namespace windermere {

enum class Format { text, json, csv, latex };

/// The command line. An empty string is an option that was not given; expressions are not yet parsed.
struct Options {
  std::string command_line;  ///< quoted for a shell
  std::vector<std::string> arguments;

  Goal goal;  ///< --digits and --certify
  bool digits_given = false;
  std::string model;
  std::string scheme;
  std::string weight;
  std::vector<std::string> lets;  ///< each "NAME=EXPR"

  std::optional<long> cases;
  std::optional<std::uint64_t> seed;
  std::string replay;
  bool sharp = false;

  std::string expr;
  std::string tau;
  std::optional<int> halvings;
  std::optional<int> meshes;  ///< the length of a sequence of meshes
  std::optional<long> rings;  ///< of its first mesh

  std::vector<std::string> points;  ///< --at
  std::vector<std::string> times;   ///< --time
  std::string csv;
  std::string vtk;

  Format format = Format::text;
  std::string report;
  std::string plot;
  int jobs = 0;  ///< 0 for all cores
};

struct Command;

/// What to do: run a command, or else print `text`, which is the help or the version.
struct Request {
  const Command* command = nullptr;
  Options options;
  std::string text;
};

/// `words` are the program's arguments, without its name. Throws `InputError`.
Request parse_command_line(const std::vector<std::string>& words);

/// How the user calls the program, for the commands that it prints: `./run` passes its own name.
std::string program_name();

/// One word for a POSIX shell, in quotes only if it needs them.
std::string shell_word(const std::string& word);

}  // namespace windermere
