// Maple: `sys := {diff(x(t), t) = …, x(0) = 1};`, inside `dsolve` or not.

#include <cstddef>
#include <set>
#include <string>
#include <utility>

#include "reader/grammar/statements.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// A derivative's t$2, a vector <1, 2>, and the statements `read` and `use`.
void respell_maple_idioms(TokenRow& row, std::size_t i) {
  const Tokens at = Tokens(row).from(i);
  const Token& token = at[0];
  if (at[1].is("$") && at[2].is_number()) {
    splice(row, i + 1, 2,
           at[2].text == "1" ? TokenRow() : TokenRow{implied_symbol(",", token), token});
  } else if (const std::size_t end = at[1].is("<") ? at.find(">") : 0;
             token.is("<-") && at[end].is(">") && !at.before(end).has("|")) {
    splice(row, i + 1, end, {implied_group("[", at.before(end).from(2).row(), at[1])});  // a vector
  } else if (token.text == "read" && at[1].is("\"")) {
    splice(row, i, 2, {implied_group("skip", {}, token)});
  } else if (token.text == "use" && at[1].is_name() && at[2].is("=")) {
    token.place.fail("values that `use` gives are not followed", "assign them with `:=`");
  }
}

void respell_maple_row(TokenRow& row) {
  static const std::set<std::string> packages =
      set_of_words("plots plottools DEtools LinearAlgebra");
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Tokens at = Tokens(row).from(i);
    Token& token = row[i];
    if (token.is("(")) respell_arrows(token.inside, true);
    if (token.is_name() && at[1].is("[") && at[1].inside.empty())
      splice(row, i, 2, call_of("op", "(", {token}, token));
    if (token.is(":=")) token.text = "<-";
    if (token.is("==")) token.text = "=";
    if (token.is("%")) token.kind = Token::Kind::name;
    if (token.text == "union") token = implied_symbol(",", token);
    if (token.is("'") && at[1].primes > 0) row[i + 1].primes = 0;
    if (token.is_name() && at[1].is(":=") && at[2].is("'") && at[3].text == token.text) {
      splice(row, i, 4, call_of("unassign", "(", {token}, token));
    } else if (at[1].is(":-") || (packages.contains(token.text) && at[1].inside.size() == 1)) {
      splice(row, i, at[1].is(":-") ? 3 : 2, {at[1].is(":-") ? at[2] : at[1].inside[0]});
    } else if (token.text == "restart") {
      splice(row, i, 1, call_of("restart", "(", {}, token));
    }
    respell_maple_idioms(row, i);
  }
}

void respell_maple(TokenRow& program, Warnings& /*warnings*/) {
  respell_arrows(program, false);
  for_each_row(program, respell_maple_row);
  TokenRow kept;
  std::size_t start = 0;
  for (std::size_t i = 0; i < program.size(); ++i) {
    Token& token = program[i];
    const Tokens so_far = Tokens(kept).from(start);
    // A colon ends a statement, unless it follows a keyword of ours or stands in one of our ranges.
    if (token.is(":")) {
      const bool is_last = i + 1 == program.size() || program[i + 1].is_line_end();
      const bool follows_word = so_far.size() == (lower_case(so_far[0].text) == "not" ? 2 : 1) &&
                                so_far[0].is_name() &&
                                (is_keyword(so_far.back().text) || !is_last) &&
                                so_far[0].text != "od" && so_far[0].text != "fi";
      const bool in_range = !is_last && !program[i + 1].space_before &&
                            so_far.any([](const Token& t) { return t.text == "for"; });
      if (!follows_word && !in_range) token.text = ";";
    }
    if (token.text == "local" || (token.is(">") && (kept.empty() || kept.back().is_line_end())))
      continue;
    if (token.is(";") || token.is_line_end()) start = kept.size() + 1;
    kept.push_back(std::move(token));
  }
  program = std::move(kept);
  fold_blocks(program, false);
}

}  // namespace

const Language maple{
    .imaginary_unit = "I",
    .words = {{Meaning::harmless,
               set_of_words(
                   "with display print printf lprint latex interface unprotect assume solve fsolve "
                   "evalf rhs lhs odetest odeadvisor")},
              {Meaning::transparent, set_of_words("simplify expand factor normal")},
              {Meaning::container, {"op"}},
              {Meaning::repeater, set_of_words("seq sum add mul product")},
              {Meaning::rules_first, {"subs"}},
              {Meaning::rules_last, {"eval"}},
              {Meaning::clear, set_of_words("restart unassign")},
              {Meaning::change, set_of_words("assign alias macro")},
              {Meaning::solver, set_of_words("dsolve DEplot DEplot3d phaseportrait dfieldplot")},
              {Meaning::map, {"rsolve"}},
              {Meaning::extra, {"events"}}},
    .respell = respell_maple};

}  // namespace kahan
