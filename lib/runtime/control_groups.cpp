#include "runtime/control_groups.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

namespace kahan {

namespace {

/// The folders of this process's groups for one controller. A group is bound by its ancestors too,
/// and a container sees its own at the top.
std::vector<std::string> folders_of_groups(const std::string& root, const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:PATH. In version 2 it names no controller.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (!controllers.empty() &&
        ("," + controllers + ",").find("," + controller + ",") == std::string::npos)
      continue;
    for (path += '/'; path.find('/') != std::string::npos;) {
      path.erase(path.rfind('/'));
      folders.push_back(root + "/sys/fs/cgroup/" + controllers + path);
    }
  }
  return folders;
}

}  // namespace

std::uint64_t available_memory(const std::string& root) {
  auto bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
  for (const std::string& folder : folders_of_groups(root, "memory")) {
    for (const char* name : {"/memory.max", "/memory.limit_in_bytes"}) {
      if (std::uint64_t limit = 0; std::ifstream(folder + name) >> limit)
        bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

std::size_t available_cores(const std::string& root) {
  long cores = std::thread::hardware_concurrency();
#ifdef __linux__
  if (cpu_set_t mask{}; sched_getaffinity(0, sizeof(mask), &mask) == 0) cores = CPU_COUNT(&mask);
#endif
  for (const std::string& folder : folders_of_groups(root, "cpu")) {
    // The group may run for `quota` microseconds in each period. No quota is `max` or −1.
    long quota = 0;
    long period = 0;
    if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
      std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
      std::ifstream(folder + "/cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) cores = std::min(cores, (quota + period - 1) / period);
  }
  return std::max(cores, 1L);
}

}  // namespace kahan
