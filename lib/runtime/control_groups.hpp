#pragma once
// What a container allows this process. The system's files are looked for under `root`.

#include <cstddef>
#include <cstdint>
#include <string>

namespace kahan {

/// The machine's memory, or the limit of this process's control group if that is lower.
std::uint64_t available_memory(const std::string& root = "");
/// The cores in this process's affinity mask, or its control group's quota if that is lower.
std::size_t available_cores(const std::string& root = "");

}  // namespace kahan
