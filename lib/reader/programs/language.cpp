#include "reader/programs/language.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/text/dialect.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// What the statements of a function do with its names stays inside, unless one is `global`.
TokenRow as_scope(TokenRow body, const Token& word) {
  TokenRow locals;
  bool has_global = false;
  bool may_return_early = false;
  for_each_row(body, [&](TokenRow& row) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (row[i].is_name() && Tokens(row)[i + 1].is("<-"))
        locals.insert(locals.end(), {row[i], implied_symbol(",", word)});
      has_global |= row[i].text == "global";
      may_return_early |= row[i].text == "return" && &row != &body;
    }
    std::erase_if(row, [](const Token& token) { return token.text == "return"; });
  });
  if (may_return_early)
    body.insert(body.end(),
                {implied_symbol(";", word),
                 fault_at(word.place, "this has several results", "write the formula out")});
  body.insert(body.begin(), {implied_group("[", has_global ? TokenRow() : locals, word),
                             implied_symbol(",", word)});
  return call_of("$scope", "(", std::move(body), word);
}

/// `1..n` for Julia's `in 1:n`, and for Maple's `from 1 to n do` or `to n do`; else empty.
TokenRow range_of_loop(Tokens rest) {
  const auto ends = [](const Token& token) {
    return token.is_line_end() || token.is(";") || token.text == "do";
  };
  TokenRow range(rest.begin(), std::ranges::find_if(rest, ends));
  if (Tokens(range)[0].text == "to")
    splice(range, 0, 0, {Token(), implied(Token::Kind::number, "1", rest[0])});
  const auto is_dots = [](const Token& token) { return token.is(":") || token.text == "to"; };
  const auto has_step = [](const Token& token) {
    return token.text == "by" || token.text == "while";
  };
  if (std::ranges::count_if(range, is_dots) != 1 || std::ranges::any_of(range, has_step)) return {};
  std::ranges::replace_if(range, is_dots, implied_symbol("..", rest[0]));
  return Tokens(range).from(1).row();
}

/// `block` is its first word, and all up to its `end`.
TokenRow folded(Tokens block, const Token& end) {
  Token word = block[0];
  word.place = word.place.through(end.place);
  const Token stop = implied_symbol(";", block[0]);
  if (word.text == "begin") return {implied_group("begin", block.from(1).row(), word)};
  if (word.text == "let") return as_scope(block.from(1).row(), word);
  if (const std::size_t head = word.text == "proc" ? 1 : 2;
      word.text == "proc" || word.text == "function") {
    TokenRow definition = block.before(head + 1).from(1).row();
    definition.push_back(implied_symbol("<~", word));
    append(definition, as_scope(block.from(head + 1).row(), word));
    return definition;
  }
  if (word.text == "do") {
    const Tokens names(block.begin() + 1, std::ranges::find_if(block, &Token::is_line_end));
    TokenRow arguments{implied_group("[", names.row(), word), implied_symbol(",", word)};
    append(arguments, block.from(names.size() + 1));
    return call_of("$lambda", "(", std::move(arguments), word);
  }
  TokenRow body = block.from(1).row();
  if (word.text == "for" && block[1].is_name()) {
    Token counter =
        implied_group("declare", {implied(Token::Kind::name, "counter", word), block[1]}, block[1]);
    append(counter.inside, range_of_loop(block.from(2)));
    splice(body, 0, block[2].is("<-") ? 2 : 1, {counter, stop});
  }
  static const std::set<std::string> parts = set_of_words("do then else elif elseif catch");
  std::ranges::replace_if(
      body, [](const Token& token) { return parts.contains(token.text); }, stop);
  return {implied_group("unsure", std::move(body), word)};
}

}  // namespace

Meaning Language::meaning_of(const std::string& word) const {
  if (word == "$scope") return Meaning::scope;
  if (word == "$lambda") return Meaning::lambda;
  for (const auto& [meaning, list] : words) {
    if (list.contains(word)) return meaning;
  }
  if (word.ends_with("Problem") && words.contains(Meaning::problem)) return Meaning::problem;
  return lower_case(word).find("plot") != std::string::npos ? Meaning::harmless : Meaning::unknown;
}

const Language& language_of(Dialect dialect) {
  switch (dialect) {
    case Dialect::maple: return maple;
    case Dialect::mathematica: return mathematica;
    case Dialect::xppaut: return xppaut;
    default: return modeling_toolkit;
  }
}

std::vector<Tokens> statements_of(Tokens row) {
  std::vector<Tokens> statements;
  for (std::size_t from = 0, i = 0; i <= row.size(); ++i) {
    const bool goes_on = row[i - 1].is_one_of(",:");
    if (i < row.size() && !row[i].is(";") && !(row[i].is_line_end() && !goes_on)) continue;
    if (i > from) statements.push_back(row.before(i).from(from));
    from = i + 1;
  }
  return statements;
}

bool starts_with_keyword(Tokens statement) {
  return statement[0].is_name() &&
         statement[lower_case(statement[0].text) == "not" ? 2 : 1].is(":");
}

void splice(TokenRow& row, std::size_t at, std::size_t count, TokenRow tokens) {
  const auto first = row.begin() + static_cast<long>(at);
  if (count == tokens.size()) {
    std::ranges::move(tokens, first);
    return;
  }
  row.insert(row.erase(first, first + static_cast<long>(count)),
             std::make_move_iterator(tokens.begin()), std::make_move_iterator(tokens.end()));
}

TokenRow call_of(const std::string& word, const std::string& bracket, TokenRow arguments,
                 const Token& beside) {
  return {implied(Token::Kind::name, word, beside),
          implied_group(bracket, std::move(arguments), beside)};
}

Token at_the_start(const Token& beside) {
  return implied_group("(", {implied(Token::Kind::number, "0", beside)}, beside);
}

bool assigns(const Token& token) { return token.is("<-") || token.is("<~"); }

bool ends_formula(const Token& token) {
  return token.is_one_of(",;") || token.is_line_end() || assigns(token);
}

void respell_postfixes(TokenRow& row, std::string_view sign, const std::string& bracket) {
  std::size_t start = 0;
  std::size_t depth = 0;
  for (std::size_t i = 0; i < row.size() && depth < max_nesting; ++i) {
    const Tokens at = row;
    if (ends_formula(at[i])) {
      start = i + 1;
      depth = 0;
    }
    if (!at[i].is(sign) || !at[i + 1].is_name() || at[i + 2].starts_operand()) continue;
    Token name = at[i + 1];
    name.place = at.before(i + 2).from(start).place();
    splice(row, start, i + 2 - start,
           call_of(name.text, bracket, at.before(i).from(start).row(), name));
    i = start;
    ++depth;
  }
}

void respell_arrows(TokenRow& row, bool is_inside) {
  for (std::size_t i = 1; i < row.size(); ++i) {
    const Tokens at = row;
    if (!at[i].is("->") || !at[i - 1].ends_operand()) continue;
    Token head = at[i - 1].is_group() ? at[i - 1] : implied_group("(", {at[i - 1]}, at[i - 1]);
    if ((at[i - 2].is(":=") || at[i - 2].is("=")) && at[i - 3].is_name() && !is_inside) {
      splice(row, i - 2, 3, {std::move(head), implied_symbol("<~", at[i - 2])});
    } else if (is_inside) {
      const Tokens body = at.from(i + 1).before(at.from(i + 1).find(","));
      TokenRow arguments{head, implied_symbol(",", head)};
      append(arguments, body);
      splice(row, i - 1, body.size() + 2, call_of("$lambda", "(", std::move(arguments), head));
    }
  }
}

void fold_blocks(TokenRow& program, bool has_do_blocks) {
  static const std::set<std::string> openers =
      set_of_words("for while if try let function proc struct");
  static const std::set<std::string> leaders = set_of_words("; <- do then else");
  TokenRow done;
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < program.size(); ++i) {
    const Token& token = program[i];
    const Token& before = Tokens(program)[i - 1];
    const bool starts = i == 0 || before.is_line_end() || leaders.contains(before.text);
    if (!open.empty() && (token.text == "end" || token.text == "od" || token.text == "fi")) {
      const TokenRow block = folded(Tokens(done).from(open.back()), token);
      // Maple's f := proc(x) is f(x) <~, and its `end` may repeat a word.
      const bool is_procedure =
          done[open.back()].text == "proc" && Tokens(done)[open.back() - 1].is("<-");
      done.resize(open.back() - (is_procedure ? 1 : 0));
      append(done, block);
      open.pop_back();
      if (const std::string& next = Tokens(program)[i + 1].text;
          next == "do" || openers.contains(next))
        ++i;
      continue;
    }
    if (token.text == "begin" || (has_do_blocks && token.text == "do") ||
        (starts && openers.contains(token.text)))
      open.push_back(done.size());
    if (open.size() > max_nesting)
      token.place.refuse(fmt::format("blocks are nested past the limit of {} levels", max_nesting));
    done.push_back(token);
  }
  program = std::move(done);
}

}  // namespace kahan
