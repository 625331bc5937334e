#include "checker/checker.hpp"
#include "checker/script.hpp"
namespace kahan::checker {
std::string check(const std::string&) { throw Invalid("not written yet"); }
std::string script_for(const std::string&, Language) { throw Invalid("not written yet"); }
}  // namespace kahan::checker
