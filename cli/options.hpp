#pragma once

#include "studies/request.hpp"

namespace windermere {

enum class Format { text, json, csv, latex };

/// The command line: a study's request, and what to do with its record.
struct Options : Request {
  std::string command_line;  ///< quoted for a shell
  std::string csv;
  std::string vtk;

  Format format = Format::text;
  std::string report;
  std::string plot;
  int jobs = 0;  ///< 0 for all cores
};

struct Command;

/// What to do: run a command, or else print `text`, which is the help or the version.
struct Invocation {
  const Command* command = nullptr;
  Options options;
  std::string text;
};

/// `words` are the program's arguments, without its name. Throws `InputError`.
Invocation parse_command_line(const std::vector<std::string>& words);

/// How the user calls the program, for the commands that it prints: `./run` passes its own name.
std::string program_name();

/// One word for a POSIX shell, in quotes only if it needs them.
std::string shell_word(const std::string& word);

}  // namespace windermere
