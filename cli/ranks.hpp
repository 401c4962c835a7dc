#pragma once

#include "core/support/parallel.hpp"

namespace windermere {

/// Joins the other ranks for its lifetime, if the program was started by mpirun or srun.
class Ranks {
 public:
  Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();
};

/// Only the first rank prints, and writes files.
bool is_first_rank();

/// Whether there are other ranks.
bool shares_work();

/// Deals the tasks out to the ranks and their threads. Every rank must call it, and gets all results.
std::vector<std::string> run_on_ranks(std::size_t count, const Task& task);

}  // namespace windermere
