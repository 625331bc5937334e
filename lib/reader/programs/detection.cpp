// Which language a text is in.

#include <algorithm>
#include <cstddef>
#include <string>

#include "reader/grammar/left_side.hpp"
#include "reader/programs/importer.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/token.hpp"

namespace kahan {

namespace {

/// Whether it holds for the tokens from some place on, in some row.
bool somewhere(Tokens row, bool (*holds)(Tokens)) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (holds(row.from(i)) || somewhere(row[i].inside, holds)) return true;
  }
  return false;
}

bool is_modeling_toolkit(Tokens at) {
  const std::string& macro = at[1].text;
  return (at[0].is("@") &&
          (macro == "variables" || macro == "parameters" || macro == "mtkmodel")) ||
         (at[0].text == "D" && at[1].is("(") && at[2].gap == '~' && !at[2].is_typeset());
}

bool starts_function(Tokens at) {
  return (at[0].text == "def" && at[1].is_name() && at[2].is("(")) ||
         (at[0].text == "function" && at[1].space_before && (at[1].is_name() || at[1].is("["))) ||
         (at[0].is("@") && at[1].is("(")) ||
         (at[0].text == "lambda" && at[2].is(",") && at[4].is(":"));
}

/// Whether brackets hold an equation, and not only a range.
bool lists_equation(Tokens at) {
  const Tokens inner = at[0].inside;
  const std::size_t sign = std::ranges::find_if(inner, &Token::equates) - inner.begin();
  const bool has_range = inner.has("..") ||
                         inner.any([](const Token& t) { return t.text == "for"; }) ||
                         inner[sign + 2].is(",");
  return sign < inner.size() &&
         (!has_range || inner[sign + 4].equates() || has_derivative(inner.before(sign)));
}

bool is_mathematica_call(Tokens at) {
  return at[1].is("[") &&
         (at[0].text == "Subscript" || at[0].text == "Sum" || at[0].text == "Product");
}

/// Our own syntax takes `==` for `=`, so that alone is no sign.
bool is_like_mathematica(Tokens at) {
  return (at[0].is_name() && at[1].is("[") && !at[1].opens_index) || lists_equation(at) ||
         (at[0].is("=") && at[2].is("=="));
}

bool is_maple(Tokens at) {
  return at[0].is(":=") || at[0].text == "restart" || lists_equation(at) ||
         (at[1].is("(") && !at[1].space_before &&
          (at[0].text == "with" || at[0].text == "print" || at[0].text == "assume"));
}

}  // namespace

Dialect dialect_of(Tokens tree) {
  if (somewhere(tree, is_modeling_toolkit)) return Dialect::modeling_toolkit;
  if (has_xppaut_line(tree)) return Dialect::xppaut;
  for (std::size_t i = 0; i < tree.size(); ++i) {
    if (starts_function(tree.from(i)))
      tree[i].place.fail("a function that returns the right sides is not read",
                         "write one equation for each variable, as `u' = …`");
  }
  const bool has_double_sign =
      tree.any([](const Token& t) { return t.is("==") && !t.is_typeset(); });
  if (somewhere(tree, is_mathematica_call) ||
      (has_double_sign && somewhere(tree, is_like_mathematica)))
    return Dialect::mathematica;
  if (tree.any(&Token::is_typeset)) return Dialect::plain;
  return somewhere(tree, is_maple) ? Dialect::maple : Dialect::plain;
}

}  // namespace kahan
