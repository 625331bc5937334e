#pragma once
// The core that all programs are respelled into, and what each language adds to it.
//
// In the core, `=` is an equation, `->` a rule and `/.` its use. `<-` assigns a value, `<~` a
// formula that is worked out at each use, and `+=` changes a value. Three kinds of group stand for
// whole statements: "skip"; "unsure", a loop or a condition; and "declare", with a role, a name and
// perhaps a default inside.

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// What a call of one of a language's own words does.
enum class Meaning : std::uint8_t {
  unknown,
  harmless,     ///< it loads, shows or plots
  transparent,  ///< its value is its argument, as that of Simplify is
  container,    ///< its arguments are the items of one list
  repeater,     ///< its first argument is repeated over the ranges that follow
  scope,        ///< its first argument names the locals of the second
  block,        ///< the same, but other formulas see them too
  lambda,       ///< a scope that is a function without a name
  append,       ///< it adds its other arguments to the list that the first names
  rules_first,  ///< subs(rules, F)
  rules_last,   ///< eval(F, rules)
  clear,
  change,   ///< it changes its first argument in a way that is not followed
  model,    ///< it makes a system of its first argument, with values from the others
  problem,  ///< the same, and this is what gets solved
  solver,   ///< it solves its first argument
  map,      ///< the system is no differential equation
  extra,    ///< the system has noise, events or parts beside its equations
};

struct Language {
  std::string call = "(";  ///< the bracket of a call
  std::string imaginary_unit{};
  std::map<Meaning, std::set<std::string>> words{};
  void (*respell)(TokenRow& program, Warnings& warnings) = nullptr;

  [[nodiscard]] Meaning meaning_of(const std::string& word) const;
};

extern const Language maple;
extern const Language mathematica;
extern const Language modeling_toolkit;
extern const Language xppaut;
/// For a dialect that is a program's.
const Language& language_of(Dialect dialect);

/// Whether some line starts with one of XPPAUT's own words.
bool has_xppaut_line(Tokens tree);

/// The statements of a row, without the `;` or the line end after each.
std::vector<Tokens> statements_of(Tokens row);
/// Whether the statement is one of our own, such as `integral: F`.
bool starts_with_keyword(Tokens statement);
/// Puts `tokens` in the place of `count` tokens at `at`.
void splice(TokenRow& row, std::size_t at, std::size_t count, TokenRow tokens);
TokenRow call_of(const std::string& word, const std::string& bracket, TokenRow arguments,
                 const Token& beside);

/// The `(0)` of an initial value.
Token at_the_start(const Token& beside);

bool assigns(const Token& token);
/// Whether the token parts formulas or statements, or assigns.
bool ends_formula(const Token& token);
/// Mathematica's `x // f` and Julia's `x |> f` are calls of f.
void respell_postfixes(TokenRow& row, std::string_view sign, const std::string& bracket);
/// Makes groups of the blocks that words such as `for` and `end` enclose. A function becomes a
/// definition whose formula is a scope, and `begin` a group of that name.
void fold_blocks(TokenRow& program, bool has_do_blocks);
/// `f <- x -> F` defines a function, and any other `x -> F` in round brackets is one without a
/// name.
void respell_arrows(TokenRow& row, bool is_inside);

}  // namespace kahan
