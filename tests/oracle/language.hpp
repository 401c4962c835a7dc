#pragma once

#include <string>

#include "tests/oracle/disk.hpp"

namespace oracle {

/// The value of a scalar expression in the linear part of Windermere's language, with a built-in scheme.
/// Types are not checked, and `L` must stand before a vector. Throws `std::exception` for what it cannot
/// read.
Real value_of(const std::string& text, const Disk& disk, const std::string& scheme);

}  // namespace oracle
