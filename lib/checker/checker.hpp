#pragma once
// The independent checker of certificates. It uses GiNaC and nothing else of this project's
// algebra, and never searches. docs/certificates.md gives the format and the rules.

#include <stdexcept>
#include <string>

namespace kahan::checker {

class Invalid : public std::runtime_error {
 public:
  explicit Invalid(const std::string& cause, int line = 0)
      : std::runtime_error(cause), line_(line) {}
  [[nodiscard]] int line() const { return line_; }

 private:
  int line_;
};

/// The system and the statements that the certificate establishes, as text. Throws Invalid.
std::string check(const std::string& certificate);

}  // namespace kahan::checker
