#pragma once

#include "kahan/error.hpp"

namespace kahan {

/// A division by zero. At a sample point it means: try another point.
class Pole : public Error {
 public:
  Pole() : Error("division by zero") {}
};

}  // namespace kahan
