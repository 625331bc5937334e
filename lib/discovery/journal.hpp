#pragma once
// Results that outlive the process which found them, so that a limit loses nothing.

#include <iosfwd>
#include <string>

#include "discovery/factored.hpp"

namespace kahan {

/// Text in memory that is shared with child processes. An entry is there in full, or not at all.
class Journal {
 public:
  Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// Throws LimitError if the journal is full.
  void append(const std::string& entry);
  [[nodiscard]] std::string text() const;

 private:
  struct Shared;
  Shared* shared_ = nullptr;
};

/// As words and numbers with spaces between, for a reader who knows the ring.
std::string encoded(const Polynomial& polynomial);
/// Leaves out the unit.
std::string encoded(const Factored& F);
Polynomial decode_polynomial(std::istream& in, const Ring& ring);
Factored decode_factored(std::istream& in, const Ring& ring);

}  // namespace kahan
