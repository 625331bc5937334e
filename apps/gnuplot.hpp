#pragma once

#include <string>

namespace kahan::app {

/// Throws InputError, which says how to install it, if there is no gnuplot on the PATH.
void require_gnuplot();

/// What gnuplot writes for this script. No shell is involved, and no user's settings are read.
std::string run_gnuplot(const std::string& script);

}  // namespace kahan::app
