#include "commands.hpp"

namespace kahan::app {

void add_plot(Program& /*program*/) {}

}  // namespace kahan::app
