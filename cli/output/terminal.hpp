#pragma once

#include <chrono>
#include <mutex>
#include <string>

namespace windermere {

/// True for a terminal, unless NO_COLOR is set or TERM is "dumb".
bool wants_colour(int descriptor);

/// Writes "windermere: message" to standard error.
void tell(const std::string& message);

/// Shows how far long work has come, on standard error: a bar on a terminal, and else a line now and then.
/// Work that ends quickly shows nothing. Any thread may report.
class Progress {
 public:
  explicit Progress(std::string title);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(double share, const std::string& detail);

 private:
  std::string title_;
  bool bar_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point due_;
  std::mutex mutex_;
};

}  // namespace windermere
