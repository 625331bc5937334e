#include "reader/grammar/typeset.hpp"

#include <cstddef>
#include <string>
#include <utility>

#include "reader/grammar/brackets.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

bool is_name_in_brackets(const Token& token) {
  return token.is("[") && !token.opens_index && token.inside.size() == 1 &&
         token.inside[0].is_name() && token.inside[0].text != "t";
}

/// Whether there is a d[A]/dt, beside which every [B] is a concentration.
bool has_rate(Tokens row, bool in_braces) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Token& before = row[i - 1];
    const bool follows_d =
        before.text == "d" && (row[i + 1].is("/") || (in_braces && i + 1 == row.size()));
    const bool follows_dt =
        (before.is("{") && !before.inside.empty() ? before.inside.back() : before).text == "dt";
    if (is_name_in_brackets(row[i]) && (follows_d || (follows_dt && row[i + 1].equates())))
      return true;
    if (has_rate(row[i].inside, row[i].is("{"))) return true;
  }
  return false;
}

void unwrap(Token& group) {
  Token inner = std::move(group.inside[0]);
  inner.place = group.place;
  inner.space_before = group.space_before;
  inner.gap = group.gap;
  group = std::move(inner);
}

/// T^* is the name Tstar, (a, b)^T is the vector (a, b), x{(t)} is x(t), and ={} is =.
void drop_marks(TokenRow& row) {
  const Tokens at = row;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < row.size(); ++i) {
    Token& token = row[i];
    if (token.is("{") && token.inside.empty() && token.is_typeset() && !token.is_command &&
        (at[kept - 1].is_one_of("=+-") || at[i + 1].is_one_of("=+-")))
      continue;
    const Tokens mark = at[i + 2].is("{") ? at[i + 2].inside : at.from(i + 2).before(1);
    const bool is_marked = at[i + 1].is("^") && !at[i + 1].is_implied && mark.size() == 1;
    const bool is_starred = is_marked && token.is_name() && mark[0].is("*");
    const bool is_transposed = is_marked && at[i + 1].is_typeset() && mark[0].text == "T" &&
                               token.is("(") && Tokens(token.inside).has(",");
    if (is_starred) token.text.insert(parts_of(token.text).stem.size(), "star");
    if (token.is("{") && token.inside.size() == 1 && token.inside[0].is("(") &&
        Tokens(token.inside[0].inside).is_word("t") && at[kept - 1].is_name() &&
        !at[kept - 2].is("^") && at[kept - 2].kind != Token::Kind::fraction)
      unwrap(token);
    if (kept++ < i) row[kept - 1] = std::move(token);
    if (is_starred || is_transposed) i += 2;
  }
  row.resize(kept);
}

bool is_operator_by_time(Tokens tokens) {
  std::string letters;
  tokens.before(3).each([&](const Token& token) { letters += token.text; });
  return tokens[0].kind == Token::Kind::fraction && letters == tokens[0].text + "{d{dt";
}

/// A column of derivatives, or d/dt of a column of names, gets a name: `v = [x, y]; v' = …`.
void name_columns(TokenRow& row) {
  for (std::size_t start = 0; start < row.size(); ++start) {
    if (start > 0 && !row[start - 1].is_line_end()) continue;
    const Tokens line = Tokens(row).from(start);
    const std::size_t skipped = is_operator_by_time(line) ? 3 : 0;
    Token column = line[skipped];
    bool is_column = column.is_one_of("[(") && column.is_typeset() && line[skipped + 1].equates() &&
                     column.inside.size() > 2 && column.inside.size() % 2 == 1;
    for (std::size_t i = 0; is_column && i < column.inside.size(); ++i) {
      Token& entry = column.inside[i];
      is_column = i % 2 == 0 ? entry.is_name() && entry.primes == (skipped == 0 ? 1 : 0)
                             : entry.is_one_of(",;");
      entry.primes = 0;
      if (i % 2 == 1) entry.text = ",";
    }
    if (!is_column) continue;
    column.text = "[";
    Token vector = implied(Token::Kind::name, "column" + std::to_string(start), column);
    const TokenRow named{vector, implied_symbol("=", vector), column, implied_symbol(";", vector)};
    vector.primes = 1;
    row[start + skipped] = vector;
    const auto first = row.begin() + static_cast<long>(start);
    row.insert(row.erase(first, first + static_cast<long>(skipped)), named.begin(), named.end());
  }
}

}  // namespace

TokenRow without_typesetting(TokenRow tree) {
  const bool has_concentrations = has_rate(tree, false);
  for_each_row(tree, [&](TokenRow& row) {
    for (Token& token : row) {
      if (has_concentrations && is_name_in_brackets(token)) unwrap(token);
    }
    drop_marks(row);
  });
  join_lines(tree);
  name_columns(tree);
  return tree;
}

}  // namespace kahan
