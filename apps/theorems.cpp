#include "commands.hpp"

namespace kahan::app {

void add_theorems(Program& /*program*/) {}

}  // namespace kahan::app
