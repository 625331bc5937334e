#include "algebra/threads.hpp"

#include <algorithm>
#include <future>
#include <system_error>
#include <vector>

namespace kahan {

namespace {

std::size_t chosen_count = 0;

}  // namespace

std::size_t thread_count() {
  static const std::size_t cores = std::max(1U, std::thread::hardware_concurrency());
  return chosen_count > 0 ? chosen_count : cores;
}

void set_thread_count(std::size_t count) { chosen_count = count; }

void on_threads(std::size_t count, const std::function<void()>& work) {
  std::vector<std::future<void>> others;
  try {
    while (others.size() + 1 < count) others.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {
    // Under a memory limit there may be no room for another stack.
  }
  work();
  for (std::future<void>& other : others) other.get();
}

}  // namespace kahan
