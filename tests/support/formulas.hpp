#pragma once
// Reads what the program prints, with GiNaC alone, so that tests compare values and not spellings.

#include <string>

#include <ginac/ex.h>

namespace kahan::test {

/// A formula in the syntax of the JSON output. A name is the same symbol in every call.
GiNaC::ex formula(const std::string& text);
/// Whether two such formulas are the same rational function.
bool same_function(const std::string& a, const std::string& b);

}  // namespace kahan::test
