#pragma once
// What stands before `=`: a derivative, a name, a bracket, or a variable at the start.

#include <cstdint>
#include <optional>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "system/claim.hpp"

namespace kahan {

struct Statement {
  enum class Kind : std::uint8_t {
    variables,
    parameters,
    periodic,
    step,
    equation,
    initial_value,
    definition,
    bracket,
    claim
  };
  Kind kind = Kind::definition;
  Place place{};
  /// Those declared; the variables of an equation; a defined name and its arguments; a bracket's
  /// pair.
  std::vector<Name> names{};
  Tokens body{};               ///< what follows `=`, or a claim's colon
  std::optional<Name> time{};  ///< the t of dx/dt, or the 0 of x(0)
  /// A left side that holds more than one derivative alone, with `derivative_mark` for each.
  TokenRow left{};
  std::vector<Tokens> ranges{};  ///< what follows each `for`
  /// What an equation or a definition is about, once for each time that it is repeated.
  std::vector<Name> subjects{};
  ClaimKind claim = ClaimKind::identity;
  bool negated = false;
  bool is_new = false;  ///< a setting for a name that the file does not define
};

/// A statement without its body. Nothing if the tokens hold anything else, even a coefficient.
std::optional<Statement> plain_left_side(Tokens left);
/// Also reads a formula in derivatives. Throws InputError.
Statement read_left_side(Tokens left);
/// Whether a left side holds a derivative, of any order.
bool has_derivative(Tokens left);
/// Whether the tokens could number an equation, as `3`, `2b` and `iv` do.
bool is_label(Tokens tokens);
/// Whether the token could label an equation in a list, as `-`, `1.` and `(a)` do.
bool is_list_mark(const Token& token);

}  // namespace kahan
