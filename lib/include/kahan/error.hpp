#pragma once

#include <stdexcept>

namespace kahan {

/// The base of every exception that this library throws on purpose.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The input is malformed, ambiguous or out of class. `what()` gives place, cause and fix.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The input is valid, but the work would pass a limit. `what()` names the limit.
class LimitError : public Error {
 public:
  using Error::Error;
};

}  // namespace kahan
