#pragma once
// What names are taken to mean where a file does not say, and where guessing would be unsafe.

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "reader/grammar/formula.hpp"

namespace kahan {

/// The keys of the variables, from the usual names among those that H and the brackets use:
/// q, p; q1.., p1..; x, y, z; or x1... Nothing unless exactly one of these families occurs.
std::optional<std::vector<std::string>> usual_variables(const std::set<std::string>& keys,
                                                        std::optional<std::size_t> dimension);

/// x for `dx`, `dxdt`, `xdot` or `x_prime`; empty for a name that suggests no derivative.
std::string differentiated_name(std::string_view name);

/// x for `Dx`, `x_t` or `dot_x`, which are as often the names of constants; else empty.
std::string perhaps_differentiated_name(std::string_view name);
/// Whether `NAME(x) = …` is how some program writes an equation.
bool is_derivative_operator(const std::string& name);

/// Fails if a name that would become a parameter unannounced looks like a slip instead: a call
/// without its brackets, a variable without its equation, a second form of a Greek letter.
void check_implicit_parameter(const Name& name, const std::set<std::string>& variables,
                              const std::set<std::string>& variable_stems,
                              const std::set<std::string>& all_keys);

/// The name cut into known names, empty if that fails. One piece may be a new letter,
/// or two in front of a variable, as in `mgq`.
std::string as_product(const std::string& name, const std::set<std::string>& variables,
                       const std::set<std::string>& known);
/// Fails, with an error for each, if some of these new names look like products without their `*`.
void check_for_products(const std::vector<Name>& names, const std::set<std::string>& variables,
                        const std::set<std::string>& all_keys);

/// Whether the name ends as those do that an accent has made, such as `xbar`.
bool has_accent(std::string_view name);

}  // namespace kahan
