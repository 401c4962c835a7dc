#pragma once

namespace windermere {

inline const char* version() { return WINDERMERE_VERSION; }

}  // namespace windermere
