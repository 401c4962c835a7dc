#include "cli/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>

#include "cli/commands.hpp"
#include "cli/output/document.hpp"
#include "core/files/toml.hpp"
#include "core/support/text.hpp"
#include "core/support/transformed.hpp"
#include "discrete/models.hpp"

namespace windermere {
namespace {

using Word = const std::string&;

struct Known {
  std::string name;
  std::string value;  ///< its name in the help; empty for a flag, and ending in "..." if it may be repeated
  std::string help;
  void (*store)(Options&, Word);
};

template <auto member>
void keep(Options& options, Word word) {
  options.*member = word;
}

template <auto member>
void append(Options& options, Word word) {
  (options.*member).push_back(word);
}

void store_seed(Options& options, Word word) {
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), seed);
  if (error != std::errc() || end != word.data() + word.size())
    throw InputError("--seed: expected a whole number from 0 to 2^64 - 1, found " + excerpt(word));
  options.seed = seed;
}

void store_format(Options& options, Word word) {
  options.format =
      static_cast<Format>(choose(word, {"text", "json", "csv", "latex"}, "--format: unknown format"));
}

const std::vector<Known>& known_options() {
  static const std::vector<Known> table{
      {"expr", "EXPR", "A scalar in tau, instead of a file", keep<&Options::expr>},
      {"let", "NAME=EXPR...", "An abbreviation; may be repeated", append<&Options::lets>},
      {"space", "NAME", "The norm of matrices and vectors in brackets: l2 (default), l1 or linf",
       keep<&Options::space>},
      {"catalogue", "", "The classical results, in place of the paper's statements",
       [](Options& o, Word) { o.catalogue = true; }},
      {"digits", "N", "Correct significant digits, up to 1000 (default 30)",
       [](Options& o, Word w) { o.digits = whole_number(w, "--digits", 1, limits::digits); }},
      {"certify", "", "Give rigorous enclosures instead of estimates",
       [](Options& o, Word) { o.certify = true; }},
      {"model", "FILE", "Use the [model] of this file (default: the unit disk)", keep<&Options::model>},
      {"scheme", "NAME|FILE...", "A built-in scheme such as lie (default) or corrected2, or a file",
       [](Options& o, Word w) { o.schemes.push_back(o.scheme = w); }},
      {"weight", "X", "The weight of the weighted scheme (default 1/2)", keep<&Options::weight>},
      {"cases", "N", "Cases for each statement",
       [](Options& o, Word w) { o.cases = whole_number(w, "--cases", 1, limits::cases); }},
      {"seed", "N", "The seed of the random cases", store_seed},
      {"replay", "TOKEN", "Run the case of a printed token again", keep<&Options::replay>},
      {"sharp", "", "Compare the proof's constants with the best ones found",
       [](Options& o, Word) { o.sharp = true; }},
      {"tau", "X", "The first step size", keep<&Options::tau>},
      {"halvings", "N", "How often the step is halved",
       [](Options& o, Word w) { o.halvings = whole_number(w, "--halvings", 0, limits::halvings); }},
      {"meshes", "N", "The number of meshes",
       [](Options& o, Word w) { o.meshes = whole_number(w, "--meshes", 1, 20); }},
      {"rings", "N", "The rings of the coarsest mesh",
       [](Options& o, Word w) { o.rings = whole_number(w, "--rings", 1, limits::mesh_nodes); }},
      {"at", "POINT...", "A point at which to give the solution; may be repeated", append<&Options::points>},
      {"time", "T...", "A time at which to give it; may be repeated", append<&Options::times>},
      {"csv", "FILE", "Write the solution as CSV", keep<&Options::csv>},
      {"vtk", "FILE", "Write the solution for ParaView", keep<&Options::vtk>},
      {"format", "NAME", "text (default), json, csv or latex", store_format},
      {"report", "FILE.html", "Also write a self-contained web page", keep<&Options::report>},
      {"plot", "FILE.svg", "Also write the figures", keep<&Options::plot>},
      {"jobs", "N", "Threads (default: all cores)",
       [](Options& o, Word w) { o.jobs = static_cast<int>(whole_number(w, "--jobs", 1, 4096)); }},
  };
  return table;
}

bool takes(const Command& command, const Known& option) {
  return (" " + command.options + " format ").find(" " + option.name + " ") != std::string::npos;
}

/// Only "--name" is an option. A library for command lines would read the expression "-A0^-1" as some too.
struct Words {
  std::vector<std::string> positional;
  std::map<const Known*, std::vector<std::string>> options;  ///< with their values, and "" for a flag
  bool help = false;
  bool version = false;
};

bool looks_like_option(const std::string& word) {
  return word.size() > 2 && word.starts_with("--") && std::isalpha(static_cast<unsigned char>(word[2])) != 0;
}

Words sort_words(const std::vector<std::string>& words) {
  Words sorted;
  bool ended = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!ended && word == "--") {
      ended = true;
    } else if (!ended && (word == "-h" || word == "--help")) {
      sorted.help = true;
    } else if (!ended && word == "--version") {
      sorted.version = true;
    } else if (ended || !looks_like_option(word)) {
      sorted.positional.push_back(word);
    } else {
      const std::string name = lower_case(word.substr(0, word.find('=')));
      const std::vector<std::string> names =
          transformed(known_options(), [](const Known& known) { return "--" + known.name; });
      const auto found = std::ranges::find(names, name);
      if (found == names.end())
        throw InputError("unknown option " + excerpt(name) + did_you_mean(name, names));
      const Known& option = known_options()[found - names.begin()];
      std::string value = word.substr(name.size());
      if (option.value.empty() && !value.empty()) throw InputError(name + " takes no value");
      if (!option.value.empty() && value.empty() && i + 1 < words.size() && !looks_like_option(words[i + 1]))
        value = "=" + words[++i];
      if (!option.value.empty() && value.size() < 2) throw InputError(name + " needs a value");
      sorted.options[&option].push_back(value.empty() ? value : value.substr(1));
    }
  }
  return sorted;
}

std::string help_of(const Command& command) {
  std::string text = fmt::format("{}.\n\nUsage: windermere {}{}{} [OPTIONS]\n\nOptions:\n  {:28}{}\n",
                                 command.summary, command.name, command.arguments.empty() ? "" : " ",
                                 command.arguments, "-h,--help", "Print this help message and exit");
  for (const Known& option : known_options()) {
    const std::string usage = "--" + option.name + " " + option.value.substr(0, option.value.find("..."));
    if (takes(command, option)) text += fmt::format("  {:28}{}\n", usage, option.help);
  }
  return text + "\n";
}

std::string overview() {
  std::string text =
      "Property tests and exact convergence rates for bulk-surface splitting.\n\n"
      "Usage: windermere COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands())
    text += fmt::format("  {:26}{}\n", command.name + " " + command.arguments, command.summary);
  return text +
         "\n'windermere COMMAND --help' lists its options, and 'windermere --version' gives the version.\n";
}

void check_arguments(const Command& command, const std::vector<std::string>& arguments) {
  const std::string usage = "; the usage is: windermere " + command.name + " " + command.arguments;
  if (arguments.empty() && !command.arguments.empty() && !command.arguments.starts_with('['))
    throw InputError(command.arguments + " is missing" + usage);
  const std::size_t most = command.arguments.empty() ? 0 : 1;
  if (arguments.size() <= most || command.arguments.ends_with("...")) return;
  throw InputError("unexpected argument " + excerpt(arguments[most]) +
                   (command.arguments == "EXPR" ? "; put the whole expression in quotes" : usage));
}

}  // namespace

std::string program_name() {
  const char* launcher = std::getenv("WINDERMERE_LAUNCHER");
  return launcher == nullptr ? "windermere" : shell_word(launcher);
}

Invocation parse_command_line(const std::vector<std::string>& words) {
  Words sorted = sort_words(words);
  if (sorted.version) return {.text = std::string("windermere ") + version() + "\n"};
  if (!sorted.positional.empty() && sorted.positional.front() == "help") {
    sorted.help = true;
    sorted.positional.erase(sorted.positional.begin());
  }
  if (sorted.positional.empty() && sorted.help) return {.text = overview()};
  if (sorted.positional.empty())
    throw InputError("a command is missing\n\n" + std::string(trimmed(overview())));
  const Command& command = commands()[choose(sorted.positional.front(),
                                             transformed(commands(), &Command::name), "unknown command")];

  if (sorted.help) return {.text = help_of(command)};

  Options options;
  options.arguments = {sorted.positional.begin() + 1, sorted.positional.end()};
  options.command_line = "windermere";
  for (const std::string& word : words) options.command_line += " " + shell_word(word);
  for (const auto& [option, values] : sorted.options) {
    if (!takes(command, *option))
      throw InputError(command.name + " does not take --" + option->name + "; see windermere " +
                       command.name + " --help");
    // Of an option that may not be repeated, the last counts.
    for (std::size_t i = option->value.ends_with("...") ? 0 : values.size() - 1; i < values.size(); ++i)
      option->store(options, values[i]);
  }
  check_arguments(command, options.arguments);
  return {&command, std::move(options)};
}

std::string shell_word(const std::string& word) {
  const auto harmless = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("+-./:=_,@").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, harmless)) return word;
  return "'" + join(split(word, '\''), "'\\''") + "'";
}

}  // namespace windermere
