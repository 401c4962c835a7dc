#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "studies/input/input.hpp"
#include "tests/fuzz/target.hpp"

using namespace windermere;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz(data, size, [](const std::string& bytes) {
    // In a folder of its own, so that the names of data files find nothing beside it.
    static const auto folder =
        std::filesystem::temp_directory_path() / ("windermere-fuzz-" + std::to_string(getpid()));
    std::filesystem::create_directories(folder);
    std::ofstream(folder / "problem.toml", std::ios::binary) << bytes;
    read_problem(folder / "problem.toml", {});
  });
}
