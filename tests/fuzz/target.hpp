#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "core/support/context.hpp"

namespace windermere {

/// Hands the bytes to a reader. It may refuse them; any other exception, a crash or a hang is a finding.
inline int fuzz(const std::uint8_t* data, std::size_t size, void (*reader)(const std::string&)) {
  Context request;
  request.work_limit = 1e6;
  const ContextScope scope(request);
  try {
    reader(std::string(data, data + size));
  } catch (const InputError&) {
    return 0;
  } catch (const Undetermined&) {
    return 0;
  }
  return 0;
}

}  // namespace windermere
