#include "commands.hpp"

namespace kahan::app {

void add_orbit(Program& /*program*/) {}

}  // namespace kahan::app
