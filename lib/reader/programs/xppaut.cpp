// XPPAUT's .ode files: equations, `par a=1`, `init x=1`, `@ total=5` and `done`.

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// The word with which a line such as `par a=1` starts, in lower case; else empty.
std::string directive_of(Tokens line) {
  const bool is_directive = line.size() > 1 && line[0].is_name() && line[0].primes == 0 &&
                            !line[0].is_typeset() && line[1].ends_operand() &&
                            !line[1].is_group() && line[1].primes == 0 && line[1].space_before &&
                            !line[2].is("/") && !starts_with_keyword(line);
  return is_directive ? lower_case(line[0].text) : "";
}

bool is_last_line(Tokens line) {
  return line.size() == 1 && line[0].is_name() &&
         std::string_view("done").starts_with(lower_case(line[0].text));
}

std::vector<Tokens> lines_of(Tokens tokens) {
  std::vector<Tokens> lines;
  for (std::size_t from = 0, i = 0; i <= tokens.size(); ++i) {
    if (i < tokens.size() && !tokens[i].is_line_end()) continue;
    if (i > from) lines.push_back(tokens.before(i).from(from));
    from = i + 1;
  }
  return lines;
}

/// With `@ meth=discrete`, x' is the next value of x.
void refuse_a_map(Tokens options) {
  for (std::size_t i = 1; i + 2 < options.size(); ++i) {
    if (lower_case(options[i].text).starts_with("meth") &&
        lower_case(options[i + 2].text).starts_with('d'))
      options.from(i).before(3).place().fail(
          "this makes the equations a map, but only differential equations are read");
  }
}

/// `a=1, b=2 c=3`.
void append_values(TokenRow& core, Tokens list, bool are_initial, Warnings& warnings) {
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Token& token = list[i];
    const bool is_named = token.is_name() && list[i + 1].is("=");
    if (is_named || token.is(",")) core.push_back(implied_symbol(";", token));
    if (!token.is(",")) core.push_back(token);
    if (!is_named) continue;
    if (are_initial) core.push_back(at_the_start(token));
    const Tokens value = list.from(list[i + 2].is_one_of("+-") ? i + 3 : i + 2);
    if (!value[0].is_number() || !(value.size() == 1 || value[1].is(",") || value[2].is("="))) {
      warnings.add(token.place,
                   "the value of " + token.place.quoted() +
                       " is read as a formula, but XPPAUT reads only its first number",
                   fmt::format("give a decimal, or make it a formula with `!{}=…`", token.text));
    }
  }
}

/// Time is always t, and x[1..5]' = x[j-1] is an equation for each j.
void append_statement(TokenRow& core, Tokens line) {
  TokenRow statement = line.row();
  const std::size_t sign = line.find("=");
  if (line[1].is("[") && Tokens(line[1].inside).has("..")) {
    const Token counter = implied(Token::Kind::name, "j", line[1]);
    statement[1].inside = {counter};
    statement.insert(statement.end(),
                     {implied_symbol("for", counter), counter, implied_symbol("=", counter)});
    append(statement, line[1].inside);
  }
  if (line[0].primes > 0 && !line[sign - 1].is("("))
    splice(statement, sign, 0,
           {implied_group("(", {implied(Token::Kind::name, "t", line[sign - 1])}, line[sign - 1])});
  if (sign == 2 && line[sign].is("=") && line[0].primes == 0 && line[1].is("(") &&
      Tokens(line[1].inside)[0].is_name() && !Tokens(line[1].inside).has("+"))
    statement[sign].text = "<~";
  append(core, statement);
}

/// Powers group to the left, and each name keeps the letter case in which it was first written.
void respell_xppaut_row(TokenRow& row, std::map<std::string, std::string>& spellings) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Tokens at = Tokens(row).from(i);
    if (at[0].is_name() && !starts_with_keyword(at)) {
      const bool is_differential = at[0].text.size() > 1 && lower_case(at[0].text)[0] == 'd' &&
                                   at[1].is("/") && lower_case(at[2].text) == "dt" && at[3].is("=");
      const std::string name = at[0].text.substr(is_differential ? 1 : 0);
      row[i].text = (is_differential ? "d" : "") +
                    spellings.try_emplace(lower_case(name), name).first->second;
    }
    respell_xppaut_row(row[i].inside, spellings);
  }
  for (std::size_t i = 1; i < row.size(); ++i) {
    const Tokens at = row;
    const std::size_t next = i + (at[i + 1].is_one_of("+-") ? 3 : 2);
    if (!at[i].is("^") || !at[next + (at[next].is_group() ? 1 : 0)].is("^")) continue;
    if (at[i - 2].is_name() || at[next].is_group() || at[next + 2].is("^")) {
      row[i] = fault_at(at[i].place, "XPPAUT takes these powers from the left", "add brackets");
    } else {
      splice(row, i - 1, next - i + 1,
             {implied_group("(", at.before(next).from(i - 1).row(), at[i - 1])});
    }
  }
}

void respell_xppaut(TokenRow& program, Warnings& warnings) {
  static const std::set<std::string> out_of_class = set_of_words("wi ma gl ta vo sp so");
  TokenRow core;
  bool is_done = false;
  for (const Tokens line : lines_of(program)) {
    // XPPAUT tells its words by their first letters.
    const std::string word = directive_of(line).substr(0, 2);
    const bool is_outside =
        out_of_class.contains(word) || word == "w" || word == "m" || word == "g" || word == "t";
    // The fix for a model with its own `h` is likely to be put at the very end.
    const bool is_read =
        !is_done || (line.size() == 3 && line[0].text == "step" && line[1].is(":"));
    if (!is_read && starts_with_keyword(line))
      warnings.add(line.place(), "nothing after `done` is read", "move this line before it");
    if (!is_done && line[0].is("@")) refuse_a_map(line);
    if (!is_done && (is_outside || (line[0].text == "global" && line[1].is("-"))))
      line[0].place.fail(line[0].place.quoted() +
                         " is out of class: the system must be an ordinary differential equation");
    if (!is_read || line[0].is_one_of("@\"") || word.find_first_of("abos") == 0) {
      core.push_back(implied_group("skip", {}, line[0]));
    } else if (word.find_first_of("pni") == 0 && Tokens(line[2].inside).has("..")) {
      TokenRow statement = line.from(1).row();
      if (word[0] == 'i') splice(statement, 2, 0, {at_the_start(line[2])});
      append_statement(core, statement);
    } else if (word.find_first_of("pni") == 0) {
      append_values(core, line.from(1), word[0] == 'i', warnings);
    } else if (is_last_line(line)) {
      is_done = true;
    } else {
      append_statement(core, line.from(line[0].is("!") ? 1 : 0));  // `!` starts a derived parameter
    }
    core.push_back(implied_symbol(";", line.back()));
  }
  std::map<std::string, std::string> spellings{{"t", "t"}, {"dt", "dt"}};
  respell_xppaut_row(core, spellings);
  std::set<std::string> defined;
  for (const Tokens statement : statements_of(core)) {
    if (statement[0].primes == 0 && statement[1].is("=") &&
        !defined.insert(statement[0].text).second)
      statement[0].place.fail(statement[0].place.quoted() + " is defined twice",
                              "keep one of them; XPPAUT ignores letter case");
  }
  program = std::move(core);
}

}  // namespace

const Language xppaut{.respell = respell_xppaut};

bool has_xppaut_line(Tokens tree) {
  return std::ranges::any_of(lines_of(tree), [](Tokens line) {
    const std::string word = directive_of(line);
    const bool is_theirs = word.starts_with("init") || word == "aux" || word.starts_with("num") ||
                           (word.starts_with("par") && word != "parameters") || word == "p" ||
                           word == "i";
    return (is_theirs && line[2].is("=")) || (line[0].is("@") && line[2].is("=")) ||
           (is_last_line(line) && line[0].text.size() == 4 && !line[0].space_before);
  });
}

}  // namespace kahan
