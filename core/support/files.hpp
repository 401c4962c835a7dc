#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace windermere {

/// The bytes of a file. Throws `InputError` if it cannot be read or is longer than the limit.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit);

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Latin-1 (Windows-1252) with any line ends.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Fails now if `write_whole_file` could not create the file, so that a long run is not lost.
void require_writable(const std::filesystem::path& path);

/// Writes beside the file and renames, so that a failure or a signal leaves an existing file whole.
void write_whole_file(const std::filesystem::path& path, std::string_view content);

/// The text of files that are compiled into the program, by their names without ".toml".
using EmbeddedFiles = std::map<std::string, std::string>;

const EmbeddedFiles& embedded_schemes();
const EmbeddedFiles& embedded_statements();
const EmbeddedFiles& embedded_catalogue();
const EmbeddedFiles& embedded_examples();

}  // namespace windermere
