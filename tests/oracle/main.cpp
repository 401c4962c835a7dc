// disk_oracle DIGITS: a second evaluator of the linear disk, which shares no code and no method with
// Windermere.
//
// Each line of standard input holds, between tabs: radius, bulk_diffusion, surface_diffusion, surface_decay,
// surface_drift, a built-in scheme and a scalar expression. Each line of standard output is one value.

#include <iostream>
#include <sstream>

#include "tests/oracle/language.hpp"

namespace {

/// The rules aim this far beyond the digits, since their error bounds leave out moderate factors.
constexpr int spare_digits = 4;

oracle::Real answer(const std::string& line, oracle::Rules& rules) {
  std::istringstream cells(line);
  const auto next = [&cells] {
    std::string cell;
    if (!std::getline(cells, cell, '\t')) throw std::invalid_argument("too few cells");
    return cell;
  };
  oracle::Disk disk{rules};
  for (oracle::Real* coefficient : {&disk.radius, &disk.bulk_diffusion, &disk.surface_diffusion,
                                    &disk.surface_decay, &disk.surface_drift})
    *coefficient = oracle::value_of(next(), disk, "");
  const std::string scheme = next();
  return oracle::value_of(next(), disk, scheme);
}

}  // namespace

int main(int count, char** words) {
  std::string line;
  try {
    const int digits = count == 2 ? std::stoi(words[1]) : 0;
    if (digits < 1 || digits > oracle::most_digits) throw std::invalid_argument("give 1 to 70 digits");
    oracle::Rules rules(digits + spare_digits);
    while (std::getline(std::cin, line)) std::cout << answer(line, rules).str(digits) << '\n';
  } catch (const std::exception& error) {
    std::cerr << "disk_oracle: " << error.what() << '\n' << line << '\n';
    return 2;
  }
}
