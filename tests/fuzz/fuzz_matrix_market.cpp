#include "discrete/models.hpp"
#include "tests/fuzz/target.hpp"

using namespace windermere;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz(data, size, [](const std::string& bytes) { parse_matrix_market(bytes, "fuzz.mtx"); });
}
