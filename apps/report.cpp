#include "commands.hpp"

namespace kahan::app {

void add_report(Program& /*program*/) {}

}  // namespace kahan::app
