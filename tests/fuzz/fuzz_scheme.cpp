#include "core/files/toml.hpp"
#include "core/schemes/diagnosis.hpp"
#include "tests/fuzz/target.hpp"

using namespace windermere;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz(data, size, [](const std::string& bytes) {
    const auto any_start = [](const Entry&) { return builtin_scheme(Scheme::lie); };
    inconsistency(read_scheme(parse_toml(bytes, "scheme.toml"), "scheme", any_start));
  });
}
