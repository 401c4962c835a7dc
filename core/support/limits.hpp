#pragma once

#include <cstddef>

/// Input past one of these is refused at once. Models add their own; docs/limits.md lists all.
namespace windermere::limits {

constexpr int digits = 1000;
constexpr long decimal_exponent = 10'000;
constexpr std::size_t text_file_bytes = std::size_t{4} << 20;
constexpr std::size_t data_file_bytes = std::size_t{512} << 20;
constexpr std::size_t formula_bytes = 100'000;
constexpr int nesting = 200;
constexpr int formula_depth = 1000;
constexpr long formula_nodes = 200'000;
constexpr long angular_mode = 100'000;
constexpr long polynomial_degree = 10'000;
constexpr long sum_terms = 20'000'000;
constexpr long steps = 10'000'000;
/// Of a scheme: the k of u[-k], the schemes that start one another, and the size of its step.
constexpr std::size_t earlier_states = 12;
constexpr std::size_t starting_schemes = 12;
constexpr std::size_t step_lines = 200;
constexpr std::size_t step_bytes = 20'000;
constexpr std::size_t step_operations = 20'000;
constexpr int halvings = 60;
constexpr long cases = 10'000'000;
constexpr std::size_t matrix_size = 400;
/// Of one run in time: radial or angular modes, and its estimated memory and time.
constexpr std::size_t grid_modes = 2048;
constexpr double grid_bytes = 6e8;
constexpr double run_seconds = 1800;
/// Of one evaluation, in ball multiplications at 128 bits: a few minutes.
constexpr double work = 4e9;

}  // namespace windermere::limits
