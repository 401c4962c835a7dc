#pragma once

#include "core/support/parallel.hpp"

namespace windermere {

/// Joins the other ranks, if mpirun or srun has started them with the same words. A process that finds no
/// such company works alone, and reports for itself.
void join_ranks(const std::vector<std::string>& words);

struct Ending {
  int status = 0;
  std::string message;  ///< empty unless the run failed
};

/// Tells the other ranks that this one has ended, so that none waits for it. Gives how this process must
/// end: the first rank with the first failure of any, and the others silently.
Ending leave_ranks(const Ending& own);

/// After the last output.
void finish_ranks();

/// Only the first rank prints, and writes files.
bool is_first_rank();

/// Whether there are other ranks.
bool shares_work();

/// Deals the tasks out to the ranks and their threads. Every rank must call it, and gets all results.
std::vector<std::string> run_on_ranks(std::size_t count, const Task& task);

}  // namespace windermere
