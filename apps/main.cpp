#include "commands.hpp"

int main(int argc, char** argv) {
  using namespace kahan::app;
  Program program;
  add_verify(program);
  add_formulas(program);
  add_degrees(program);
  add_check(program);
  add_recheck(program);
  add_theorems(program);
  add_series(program);
  add_discover(program);
  add_report(program);
  add_orbit(program);
  add_plot(program);
  return static_cast<int>(program.run(argc, argv));
}
