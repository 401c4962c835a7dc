#include "discrete/mesh/triangulation.hpp"
#include "tests/fuzz/target.hpp"

using namespace windermere;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz(data, size,
              [](const std::string& bytes) { triangulate(parse_gmsh(bytes, "fuzz.msh"), "fuzz.msh"); });
}
