#include "commands.hpp"

namespace kahan::app {

void add_series(Program& /*program*/) {}

}  // namespace kahan::app
