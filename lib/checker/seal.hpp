#pragma once

#include <cstdint>
#include <string>

namespace kahan::checker {

/// `text` with a last line that holds its FNV-1a checksum. The seal shows that a certificate was
/// cut or edited, even into another valid one. Soundness does not rest on it.
inline std::string sealed(const std::string& text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3U;
  return text + "end " + std::to_string(hash) + "\n";
}

}  // namespace kahan::checker
