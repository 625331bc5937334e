#include "reader/text/token.hpp"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "reader/text/source.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace kahan {

namespace {

/// Adds what is not yet in `text` of this part of the source. A superscript is several tokens.
void type(const Place& place, bool after_space, std::u32string& text, std::size_t& done) {
  if (place.end <= done) return;
  if (after_space && !text.empty()) text += U' ';
  const std::size_t begin = std::max<std::size_t>(place.begin, done);
  text += place.source->text.substr(begin, place.end - begin);
  done = place.end;
}

void type(Tokens tokens, std::u32string& text, std::size_t& done) {
  for (const Token& token : tokens) {
    Place place = token.place;
    if (token.is("for") && place.begin > done) {
      // The comma or word before a range leaves no token of its own.
      const std::u32string skipped = place.source->text.substr(done, place.begin - done);
      text += skipped.find_first_of(U"#\n") == std::u32string::npos ? skipped : U" for ";
    }
    if (token.is_group()) place.end = place.begin + token.opener_length;
    type(place, token.space_before, text, done);
    type(token.inside, text, done);
    if (token.is_group()) type(token.closer(), token.space_before_closer, text, done);
  }
}

}  // namespace

std::size_t Tokens::find(std::string_view symbol) const {
  return std::ranges::find_if(*this, [&](const Token& token) { return token.is(symbol); }) -
         begin();
}

std::vector<Tokens> Tokens::split(std::string_view symbol) const {
  std::vector<Tokens> pieces;
  for (std::size_t at = 0; at <= size(); at += pieces.back().size() + 1)
    pieces.push_back(from(at).before(from(at).find(symbol)));
  return pieces;
}

bool Tokens::any(const std::function<bool(const Token&)>& holds) const {
  return std::ranges::any_of(
      *this, [&](const Token& token) { return holds(token) || Tokens(token.inside).any(holds); });
}

void Tokens::each(const std::function<void(const Token&)>& visit) const {
  for (const Token& token : *this) {
    visit(token);
    Tokens(token.inside).each(visit);
  }
}

bool Tokens::is_word(std::string_view word) const {
  return size() == 1 && front().is_name() && lower_case(front().text) == word;
}

std::string Tokens::typed() const {
  std::u32string text;
  std::size_t done = front().place.begin;
  type(*this, text, done);
  return to_utf8(text);
}

void append(TokenRow& row, Tokens more) { row.insert(row.end(), more.begin(), more.end()); }

void for_each_row(TokenRow& row, const std::function<void(TokenRow&)>& edit) {
  for (Token& token : row) {
    if (token.is_group()) for_each_row(token.inside, edit);
  }
  edit(row);
}

Token implied(Token::Kind kind, std::string text, const Token& beside) {
  return {.kind = kind, .text = std::move(text), .place = beside.place, .is_implied = true};
}

Token implied_group(std::string bracket, TokenRow inside, const Token& beside) {
  Token group = implied(Token::Kind::group, std::move(bracket), beside);
  group.inside = std::move(inside);
  return group;
}

Token fault_at(const Place& place, const std::string& cause, const std::string& fix) {
  return {.kind = Token::Kind::fault, .text = cause + '\n' + fix, .place = place};
}

void report(const Token& fault) {
  const std::size_t cut = fault.text.find('\n');
  fault.place.fail(fault.text.substr(0, cut), fault.text.substr(cut + 1));
}

}  // namespace kahan
