#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kahan::checker {

/// FNV-1a.
inline std::uint64_t checksum(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3U;
  return hash;
}

/// `text` with a last line that holds its checksum. The seal shows that a certificate was cut or
/// edited, even into another valid one. Soundness does not rest on it.
inline std::string sealed(const std::string& text) {
  return text + "end " + std::to_string(checksum(text)) + "\n";
}

}  // namespace kahan::checker
