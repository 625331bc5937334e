#include "commands.hpp"

namespace kahan::app {

void add_discover(Program& /*program*/) {}

}  // namespace kahan::app
