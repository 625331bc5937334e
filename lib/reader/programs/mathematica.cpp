// Mathematica: `NDSolve[{x'[t] == …, x[0] == 1}, x, {t, 0, 1}]`, or the list alone.

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

bool is_call(Tokens tokens, std::string_view word) {
  return tokens[0].text == word && tokens[1].is("[");
}

/// Subscript[u, 1] is u[1], Subscript[k, on] is k_on, and Derivative[1][x] is x'.
void respell_names(TokenRow& row, std::size_t i, const std::set<std::string>& patterns) {
  const Tokens at = Tokens(row).from(i);
  const Tokens inner = at[1].inside;
  if (is_call(at, "Subscript") && inner[0].is_name() && inner[1].is(",")) {
    TokenRow name{at[0], at[1]};
    name[0].text = inner[0].text;
    name[1].inside = inner.from(2).row();
    name[1].opens_index = true;
    if (inner.size() == 3 && inner[2].is_name() && !patterns.contains(inner[2].text) &&
        !patterns.contains(inner[0].text + "_")) {
      name[0].text += "_" + inner[2].text;
      name[0].place = at.before(2).place();
      name.pop_back();
    }
    splice(row, i, 2, std::move(name));
  } else if (is_call(at, "Derivative") && inner.size() == 1 && inner[0].is_number() &&
             inner[0].text != "0" && Tokens(at[2].inside)[0].is_name()) {
    TokenRow name = at[2].inside;
    name[0].primes += inner[0].text == "1" ? 1 : 2;
    name[0].space_before = at[0].space_before;
    if (name.size() > 1) name[1].opens_index = name[1].is("[");
    splice(row, i, 3, std::move(name));
  } else if (is_call(at, "D") && inner.split(",").size() > 1 && inner.back().text != "t" &&
             inner.back().text != Tokens(inner[inner.find(",") - 1].inside)[0].text &&
             !inner.back().is("{")) {
    row[i].text = "diff";  // by anything but time
  }
}

/// Other ways to write a function, a list or a swept name, and what only loads or describes.
void respell_idioms(TokenRow& row, std::size_t i) {
  const Tokens at = Tokens(row).from(i);
  const Tokens inner = at[1].inside;
  if (at[0].is_name() && at[1].is("=") && is_call(at.from(2), "Function") &&
      Tokens(at[3].inside)[1].is(",") && !at[4].is_group()) {
    const Tokens parts = at[3].inside;
    splice(row, i + 1, 3,
           {implied_group("[", parts.before(1).unbracketed().row(), parts[0]),
            implied_symbol(":=", at[1]), implied_group("(", parts.from(2).row(), at[3])});
  } else if (is_call(at, "In") && at[2].is(":=")) {
    splice(row, i, 3, {implied_symbol(";", at[0])});
  } else if (at[0].is("~") && at[1].text == "Join" && at[2].is("~")) {
    splice(row, i, 3, {implied_symbol("&&", at[1])});
  } else if (is_call(at, "Flatten")) {
    row[i + 1].inside.resize(inner.find(","));
  } else if (is_call(at, "Control") && Tokens(row)[i - 1].is(",") && inner.size() == 1) {
    splice(row, i, 2, inner.row());
  } else if ((at[0].is("<") && at[1].is("<")) || (at[1].is(":") && at[2].is(":"))) {
    const auto end =
        std::ranges::find_if(at, [](const Token& t) { return t.is(";") || t.is_line_end(); });
    splice(row, i, end - at.begin(), {implied_group("skip", {}, at[0])});
  } else if (at[0].is("->") && at[1].text == "Set") {
    at[1].place.fail("rules that become assignments are not followed", "write the assignments out");
  } else if (at[0].is("$") && at[1].is_name()) {
    splice(row, i, 2, {implied(Token::Kind::name, "$" + at[1].text, at[1])});
  }
}

/// {i, 2, n} is `i in 2..n`, and {i, n} is `i in 1..n`.
void respell_iterators(TokenRow& arguments) {
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const Token& list = arguments[i];
    const std::vector<Tokens> parts = Tokens(list.inside).split(",");
    const Token& counter = parts[0].unbracketed()[0];
    if (!list.is("{") || !arguments[i - 1].is(",") || parts.size() < 2 || !counter.is_name() ||
        parts[0].size() > 1)
      continue;
    TokenRow range{counter, implied_symbol("in", list)};
    append(range,
           parts.size() == 2 ? TokenRow{implied(Token::Kind::number, "1", list)} : parts[1].row());
    range.push_back(implied_symbol("..", list));
    append(range, parts[parts.size() == 2 ? 1 : 2]);
    if (parts.size() > 3)
      range.push_back(
          fault_at(list.place, "a range goes up in ones",
                   "count in ones, and write the index as a formula such as `2*i - 1`"));
    splice(arguments, i, 1, std::move(range));
  }
}

/// `f @ x` is f[x].
void respell_prefixes(TokenRow& row) {
  for (std::size_t i = 1; i < row.size(); ++i) {
    const Tokens at = row;
    if (!at[i].is("@") || !at[i - 1].is_name() || !at[i + 1].ends_operand()) continue;
    const std::size_t length = at[i + 2].is("[") ? 2 : 1;
    splice(row, i, length + 1,
           {implied_group("[", at.from(i + 1).before(length).row(), at[i + 1])});
  }
}

/// `a && b` and `a ~Join~ b` are the list {a, b}, which is one argument of a call or of a rule.
void respell_conjunctions(TokenRow& row) {
  const auto binds_more_loosely = [](const Token& token) {
    return ends_formula(token) || token.is("/.") || token.is("//") || token.is("->");
  };
  for (std::size_t start = 0; start < row.size(); ++start) {
    const Tokens rest = Tokens(row).from(start);
    const Tokens formula(rest.begin(), std::ranges::find_if(rest, binds_more_loosely));
    if (!formula.has("&&")) {
      start += formula.size();
      continue;
    }
    Token list = implied_group("{", formula.row(), formula[0]);
    list.place = formula.place();
    for (Token& token : list.inside) token.text = token.is("&&") ? "," : token.text;
    splice(row, start++, formula.size(), {std::move(list)});
  }
}

/// Writes the `*` where our own syntax would see two readings: in `a/b c`, `4 10^3` and `c (u[t])`.
void mark_products(TokenRow& row) {
  if (Tokens(row).has(";") && std::ranges::none_of(row, &Token::equates)) return;  // [0 1; -1 0]
  TokenRow marked;
  bool follows_slash = false;
  for (Token& token : row) {
    const Tokens inner = token.inside;
    const bool is_factor = !marked.empty() && marked.back().ends_operand() &&
                           marked.back().text != "for" && token.ends_operand() && !token.is("[") &&
                           token.text != "for";
    const bool is_doubtful =
        token.is_number()
            ? !token.text.starts_with('0') || token.text.starts_with("0.")
            : token.is("(") && inner[0].is_name() && (token.space_before || inner[1].is("["));
    if (is_factor && (follows_slash || is_doubtful)) marked.push_back(implied_symbol("*", token));
    if (!token.ends_operand() && !token.is("^")) follows_slash = token.is("/");
    marked.push_back(std::move(token));
  }
  row = std::move(marked);
}

void respell_mathematica_row(TokenRow& row, const std::set<std::string>& patterns,
                             std::set<std::string>& functions) {
  static const std::map<std::string, std::string> signs{
      {"=", "<-"}, {":=", "<~"}, {"==", "="}, {":>", "->"}};
  respell_prefixes(row);
  for (std::size_t i = 0; i < row.size(); ++i) {
    respell_names(row, i, patterns);
    respell_idioms(row, i);
    if (row[i].is("%")) row[i].kind = Token::Kind::name;
  }
  mark_products(row);
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Tokens at = Tokens(row).from(i);
    const Tokens arguments = at[1].inside;
    const Meaning meaning =
        at[0].is_name() && at[1].is("[") ? mathematica.meaning_of(at[0].text) : Meaning::unknown;
    if (meaning == Meaning::repeater || meaning == Meaning::harmless)
      respell_iterators(row[i + 1].inside);
    if (at[0].primes > 0 && !at[1].opens_index) functions.insert(at[0].text);
    if (is_call(at, "D") && arguments[2].is(",")) functions.insert(arguments[0].text);
    if (at[0].is_name() && at[1].is("=") && at[2].is("."))
      splice(row, i, 3, call_of("Clear", "[", {at[0]}, at[0]));
    if (row[i].kind == Token::Kind::symbol && signs.contains(row[i].text))
      row[i].text = signs.at(row[i].text);
  }
  respell_conjunctions(row);
  respell_postfixes(row, "//", "[");
}

void respell_mathematica(TokenRow& program, Warnings& warnings) {
  std::set<std::string> patterns;  // the i of f[i_], and `k_` for Subscript[k, i_]
  for_each_row(program, [&](Tokens row) {
    for (const Token& token : row) {
      if (token.is_pattern)
        patterns.insert({token.text, row[0].is_pattern ? token.text : row[0].text + "_"});
    }
  });
  std::set<std::string> functions;
  for_each_row(program, [&](TokenRow& row) { respell_mathematica_row(row, patterns, functions); });
  // For a function of time, x[0] == 1 is an initial value, and no index.
  for_each_row(program, [&](TokenRow& row) {
    for (std::size_t i = 1; i + 1 < row.size(); ++i) {
      if (row[i].is("[") && row[i].inside.size() == 1 && row[i].inside[0].is_number() &&
          (row[i + 1].is("=") ||
           (row[i + 1].is("<-") && &row != &program && Tokens(row).has("="))) &&
          (row[i - 1].is("[") || functions.contains(row[i - 1].text)))
        row[i].text = "(";
    }
  });
  for (const Tokens statement : statements_of(program)) {
    for (std::size_t i = 1; i < statement.size() && (statement.has("<-") || statement.has("<~"));
         ++i) {
      if (statement[i].starts_line && statement[i].is_one_of("+-") &&
          statement[i - 1].ends_operand())
        warnings.add(
            statement[i].place,
            "this line is read as a part of the one before, but Mathematica ends a complete line",
            "move the sign to the end of the line before");
    }
  }
}

}  // namespace

const Language mathematica{
    .call = "[",
    .imaginary_unit = "I",
    .words =
        {{Meaning::harmless,
          set_of_words("Needs Show Print Export Manipulate Animate Grid Column Row TableForm "
                       "MatrixForm TeXForm TraditionalForm Solve NSolve FindRoot Eigenvalues")},
         {Meaning::transparent,
          set_of_words("Evaluate Simplify FullSimplify Expand Factor Together Quiet")},
         {Meaning::container, set_of_words("Join Flatten Union List And Append")},
         {Meaning::repeater, set_of_words("Do Table ParallelTable Sum Product")},
         {Meaning::scope, set_of_words("With Module DynamicModule")},
         {Meaning::block, {"Block"}},
         {Meaning::lambda, {"Function"}},
         {Meaning::append, {"AppendTo"}},
         {Meaning::rules_last, {"ReplaceAll"}},
         {Meaning::clear, set_of_words("Clear ClearAll Remove Quit Exit")},
         {Meaning::change,
          set_of_words("Set SetDelayed Unset PrependTo AddTo TimesBy Increment Control")},
         {Meaning::solver,
          set_of_words(
              "NDSolve NDSolveValue DSolve DSolveValue ParametricNDSolve ParametricNDSolveValue")},
         {Meaning::map, set_of_words("RSolve RSolveValue RecurrenceTable")},
         {Meaning::extra, set_of_words("WhenEvent ItoProcess StratonovichProcess")}},
    .respell = respell_mathematica};

}  // namespace kahan
