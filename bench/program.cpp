// The program itself, from a cold start.

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include "bench/contest.hpp"
#include "core/support/text.hpp"

namespace windermere::bench {
namespace {

using Command = std::vector<std::string>;

void run_silently(Command command) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int output : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&files, output, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  int status = posix_spawnp(&child, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (status == 0) waitpid(child, &status, 0);
  if (status != 0) throw std::runtime_error("this failed: " + join(command, " "));
}

Entrant running(const Command& command) {
  return [command] { return [command] { run_silently(command); }; };
}

Entrant with_jobs(Command command, const std::string& jobs) {
  command.insert(command.begin(), WINDERMERE_PROGRAM);
  command.insert(command.end(), {"--jobs", jobs});
  return running(command);
}

}  // namespace

std::vector<Contest> program_contests() {
  const Command ladder{"rate", "allen-cahn", "--halvings", "9", "--digits", "20"};
  const Command verify{"verify", "--seed", "1"};
  const char* peer = std::getenv("WINDERMERE_FEM_PEER");  // a shell command
  return {
      {"ladder", "finite elements", 5, with_jobs(ladder, "1"),
       peer == nullptr ? nullptr
                       : running({"env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "sh", "-c", peer})},
      {"ladder_on_two_cores", "one core", 1.7, with_jobs(ladder, "2"), with_jobs(ladder, "1"), Clock::wall},
      {"verify_on_two_cores", "one core", 1.7, with_jobs(verify, "2"), with_jobs(verify, "1"), Clock::wall}};
}

}  // namespace windermere::bench
