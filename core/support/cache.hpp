#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>

namespace windermere {

/// Shares the values of a pure function between threads. It starts afresh when it holds too many.
template <class Key, class Value>
class Cache {
 public:
  explicit Cache(std::size_t capacity) : capacity_(capacity) {}

  /// `compute` runs outside the lock, so it may use caches and threads itself.
  template <class Compute>
  std::shared_ptr<const Value> get(const Key& key, const Compute& compute) {
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      if (const auto found = values_.find(key); found != values_.end()) return found->second;
    }
    auto value = std::make_shared<const Value>(compute());
    const std::lock_guard<std::mutex> lock(mutex_);
    if (values_.size() >= capacity_) values_.clear();
    values_.emplace(key, value);
    return value;
  }

 private:
  std::size_t capacity_;
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Value>> values_;
};

}  // namespace windermere
