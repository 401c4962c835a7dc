#include "core/language/resolve.hpp"
#include "core/operators/evaluator.hpp"
#include "core/support/files.hpp"
#include "tests/fuzz/target.hpp"

using namespace windermere;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz(data, size, [](const std::string& bytes) {
    Scope scope;
    scope.variables = {{"t", {}}, {"x", {Type::vector, Side::bulk}}, {"y", {Type::vector, Side::surface}}};
    const std::string text = decode_text(bytes, "fuzz");
    resolve(parse(text, "fuzz"), scope);
    constant_value(parse_constant(text, "fuzz"));
  });
}
