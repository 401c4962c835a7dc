#include "cli/ranks.hpp"

#ifdef WINDERMERE_MPI
#include <mpi.h>
#endif

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <numeric>

namespace windermere {
namespace {

int this_rank = 0;
int rank_count = 1;

/// The rank that the launcher gave this process; null without a launcher.
const char* launched_rank() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const char* value = std::getenv(name)) return value;
  }
  return nullptr;
}

void silence_output() {
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
}

/// The text of every rank, in their order.
std::vector<std::string> exchanged(const std::string& own) {
#ifdef WINDERMERE_MPI
  const int size = static_cast<int>(own.size());
  std::vector<int> sizes(rank_count);
  MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<int> starts(rank_count);
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(starts.back() + sizes.back(), ' ');
  MPI_Allgatherv(own.data(), size, MPI_CHAR, all.data(), sizes.data(), starts.data(), MPI_CHAR,
                 MPI_COMM_WORLD);
  std::vector<std::string> texts(rank_count);
  for (int rank = 0; rank < rank_count; ++rank) texts[rank] = all.substr(starts[rank], sizes[rank]);
  return texts;
#else
  return {own};
#endif
}

}  // namespace

Ranks::Ranks() {
  const char* launched = launched_rank();
  if (launched == nullptr) return;
#ifdef WINDERMERE_MPI
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &this_rank);
  MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
#else
  this_rank = std::string_view(launched) == "0" ? 0 : 1;  // without MPI the first rank does all the work
#endif
  // A launcher gives each rank a terminal of its own, wherever the output really goes.
  setenv("TERM", "dumb", 1);
  if (!is_first_rank()) silence_output();
}

Ranks::~Ranks() {
#ifdef WINDERMERE_MPI
  if (launched_rank() != nullptr) MPI_Finalize();
#endif
}

bool is_first_rank() { return this_rank == 0; }
bool shares_work() { return rank_count > 1; }

std::vector<std::string> run_on_ranks(std::size_t count, const Task& task) {
  const auto ranks = static_cast<std::size_t>(rank_count);
  const auto own = static_cast<std::size_t>(this_rank);
  const nlohmann::json done = run_on_threads(
      (count + ranks - 1 - own) / ranks, [&](std::size_t turn) { return guarded(task, own + turn * ranks); });
  std::vector<nlohmann::json> shares;
  for (const std::string& text :
       exchanged(done.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)))
    shares.push_back(nlohmann::json::parse(text));
  std::vector<std::string> results(count);
  for (std::size_t index = 0; index < count; ++index)
    results[index] = unguarded(shares[index % ranks][index / ranks]);
  return results;
}

}  // namespace windermere
