#pragma once

#include <functional>
#include <string>
#include <vector>

namespace windermere::bench {

/// Prepares some work, outside the timing, and returns it.
using Entrant = std::function<std::function<void()>()>;

enum class Clock {
  processor,  ///< the CPU time of this process and its children, which other load on the machine hardly
              ///< changes
  wall,
};

/// The same job, done by Windermere and by a peer.
struct Contest {
  std::string name;
  std::string peer_name;
  double target = 1;  ///< the ratio that is aimed at
  Entrant ours;
  Entrant peer;  ///< empty if it is not available
  Clock clock = Clock::processor;
};

std::vector<Contest> product_contests();
std::vector<Contest> bessel_contests();
std::vector<Contest> program_contests();

}  // namespace windermere::bench
