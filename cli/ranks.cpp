#include "cli/ranks.hpp"

#ifdef WINDERMERE_MPI
#include <mpi.h>
#endif

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <numeric>
#include <optional>

#include "core/support/context.hpp"

namespace windermere {
namespace {

int this_rank = 0;
int rank_count = 1;
[[maybe_unused]] bool in_mpi = false;
/// Once a rank has ended, all know it, and none exchanges anything again.
std::optional<Ending> first_ending;

void silence_output() {
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
}

/// The text of every rank, in their order.
std::vector<std::string> gathered(const std::string& own) {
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

/// Every exchange is of this one kind, so that a rank which ends meets the others wherever they wait.
std::vector<nlohmann::json> exchanged(const nlohmann::json& own) {
  std::vector<nlohmann::json> all;
  for (const std::string& text :
       gathered(own.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace))) {
    const nlohmann::json& entry = all.emplace_back(nlohmann::json::parse(text));
    if (!entry.is_object() || (first_ending && !first_ending->message.empty())) continue;
    const std::string message = entry.at("message");
    const std::string place =
        all.size() == 1 || message.empty() ? "" : " (on rank " + std::to_string(all.size() - 1) + ")";
    first_ending = {entry.at("status"), message + place};
  }
  return all;
}

}  // namespace

void join_ranks([[maybe_unused]] const std::vector<std::string>& words) {
#ifdef WINDERMERE_MPI
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  // A rank alone may be left over in the environment, and MPI would take it for that of a whole job.
  in_mpi = (is_set("OMPI_COMM_WORLD_RANK") && is_set("OMPI_COMM_WORLD_SIZE")) ||
           (is_set("PMIX_RANK") && is_set("PMIX_NAMESPACE")) || (is_set("PMI_RANK") && is_set("PMI_SIZE"));
  if (!in_mpi) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &this_rank);
  MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
  // A launcher gives each rank a terminal of its own, wherever the output really goes.
  setenv("TERM", "dumb", 1);
  const std::vector<nlohmann::json> commands = exchanged(words);
  if (std::ranges::count(commands, commands.front()) < rank_count)
    std::tie(this_rank, rank_count) = std::pair(0, 1);
#endif
  if (!is_first_rank()) silence_output();
}

Ending leave_ranks(const Ending& own) {
  if (shares_work() && !first_ending) exchanged({{"status", own.status}, {"message", own.message}});
  if (!is_first_rank()) return {};
  return first_ending && !first_ending->message.empty() ? *first_ending : own;
}

void finish_ranks() {
#ifdef WINDERMERE_MPI
  if (in_mpi) MPI_Finalize();
#endif
}

bool is_first_rank() { return this_rank == 0; }
bool shares_work() { return rank_count > 1; }

std::vector<std::string> run_on_ranks(std::size_t count, const Task& task) {
  const auto ranks = static_cast<std::size_t>(rank_count);
  const auto own = static_cast<std::size_t>(this_rank);
  const nlohmann::json done = run_on_threads(
      (count + ranks - 1 - own) / ranks, [&](std::size_t turn) { return guarded(task, own + turn * ranks); });
  const std::vector<nlohmann::json> shares = exchanged(done);
  if (first_ending) throw InputError("another rank has ended; do all ranks see the same files?");
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    if (shares[rank].size() != (count + ranks - 1 - rank) / ranks)
      throw InputError("the ranks have different work; do all of them see the same files?");
  }
  std::vector<std::string> results(count);
  for (std::size_t index = 0; index < count; ++index)
    results[index] = unguarded(shares[index % ranks][index / ranks]);
  return results;
}

}  // namespace windermere
