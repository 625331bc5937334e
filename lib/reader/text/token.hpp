#pragma once
// Names, numbers and signs, and the groups that brackets make of them.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "reader/text/source.hpp"

namespace kahan {

constexpr std::size_t max_nesting = 200;

/// What stands before a factor. It matters only between vectors, and in Julia's 7÷2.
enum class Sign : std::uint8_t { none, dot, cross, whole };

struct Token {
  enum class Kind : std::uint8_t {
    number,    ///< as typed, or "1/2" for ½
    name,      ///< in ASCII: `alpha1` for α₁
    symbol,    ///< an operator, a separator, or one of "over", "in", "for" and "to"
    group,     ///< a pair of brackets; `text` is the opening one
    fraction,  ///< \frac and its kin
    root,      ///< \sqrt or √
    series,    ///< \sum or \prod; its range follows in braces
    fault,     ///< what cannot be read; it is an error unless a program's importer skips it
    line_end,
    nothing,
  };
  Kind kind = Kind::nothing;
  std::string text{};
  Place place{};
  std::vector<Token> inside{};
  std::uint32_t version = 0;  ///< which of a program's meanings of this name it is
  std::uint16_t primes = 0;   ///< on a name: x′, ẋ and \dot x have one
  /// How many characters a group's brackets have, so that it can be printed as it was typed.
  std::uint16_t opener_length = 0;
  std::uint16_t closer_length = 0;
  Sign sign = Sign::none;
  /// What sets it apart from the token before, beyond spaces: `&`, `~`, `q` for \quad and its
  /// kin, or `$` for the edge of a display.
  char gap = 0;
  bool space_before : 1 = false;
  bool space_before_closer : 1 = false;
  bool starts_line : 1 = false;  ///< a line end before it was dropped
  bool in_latex : 1 = false;     ///< its line has a LaTeX command or a `$`
  bool in_display : 1 = false;   ///< or in an environment
  bool is_command : 1 = false;   ///< it starts with a backslash
  bool is_implied : 1 = false;   ///< the text has it in another form, as x² has `^`
  bool is_bold : 1 = false;      ///< on a name that is set as a vector
  bool is_partial : 1 = false;   ///< on a `d` that can only be a differential, such as ∂
  bool is_pattern : 1 = false;   ///< on the x of Mathematica's f[x_]
  bool is_sized : 1 = false;     ///< on a bracket after \left
  bool opens_index : 1 = false;  ///< on a `[` that is known to hold the indices of the name before

  [[nodiscard]] bool is_name() const { return kind == Kind::name; }
  [[nodiscard]] bool is_number() const { return kind == Kind::number; }
  [[nodiscard]] bool is_group() const { return kind == Kind::group; }
  [[nodiscard]] bool is_fault() const { return kind == Kind::fault; }
  [[nodiscard]] bool is_line_end() const { return kind == Kind::line_end; }
  [[nodiscard]] bool is_typeset() const { return in_latex || in_display; }
  /// Whether it is this symbol, or a group that opens so.
  [[nodiscard]] bool is(std::string_view symbol) const {
    return (kind == Kind::symbol || is_group()) && text == symbol;
  }
  [[nodiscard]] bool is_one_of(std::string_view symbols) const {
    return text.size() == 1 && is(text) && symbols.find(text[0]) != std::string_view::npos;
  }
  [[nodiscard]] bool equates() const { return is("=") || is(":=") || is("=="); }
  [[nodiscard]] bool starts_operand() const { return kind != Kind::symbol && kind < Kind::fault; }
  [[nodiscard]] bool ends_operand() const { return is_name() || is_number() || is_group(); }
  [[nodiscard]] Place closer() const {
    return {place.source, place.end - closer_length, place.end, place.line};
  }
};

/// Tokens side by side, in storage of their own.
using TokenRow = std::vector<Token>;

/// A stretch of a row. No method but `any` and `each` looks inside a group.
class Tokens : public std::span<const Token> {
 public:
  using span::span;
  Tokens(span tokens) : span(tokens) {}

  /// Past either end there is a token that is nothing.
  const Token& operator[](std::size_t i) const {
    static const Token nothing;
    return i < size() ? data()[i] : nothing;
  }
  [[nodiscard]] Tokens before(std::size_t i) const { return first(std::min(i, size())); }
  [[nodiscard]] Tokens from(std::size_t i) const { return subspan(std::min(i, size())); }
  /// The size, if there is no such symbol.
  [[nodiscard]] std::size_t find(std::string_view symbol) const;
  [[nodiscard]] bool has(std::string_view symbol) const { return find(symbol) < size(); }
  /// The pieces between these symbols, the empty ones too.
  [[nodiscard]] std::vector<Tokens> split(std::string_view symbol) const;
  /// Without a pair of brackets that encloses all of them.
  [[nodiscard]] Tokens unbracketed() const {
    return size() == 1 && front().is_group() ? front().inside : *this;
  }
  [[nodiscard]] bool any(const std::function<bool(const Token&)>& holds) const;
  void each(const std::function<void(const Token&)>& visit) const;
  [[nodiscard]] TokenRow row() const { return {begin(), end()}; }
  /// Of at least one token.
  [[nodiscard]] Place place() const { return front().place.through(back().place); }
  /// Whether they are this one word, in any letter case.
  [[nodiscard]] bool is_word(std::string_view word) const;
  /// As typed, on one line and without comments.
  [[nodiscard]] std::string typed() const;
};

void append(TokenRow& row, Tokens more);
/// Edits the rows inside groups first.
void for_each_row(TokenRow& row, const std::function<void(TokenRow&)>& edit);

/// A token that the text implies, at the place of one that it holds.
Token implied(Token::Kind kind, std::string text, const Token& beside);
inline Token implied_symbol(std::string text, const Token& beside) {
  return implied(Token::Kind::symbol, std::move(text), beside);
}
Token implied_group(std::string bracket, TokenRow inside, const Token& beside);
Token fault_at(const Place& place, const std::string& cause, const std::string& fix = {});
/// Throws the InputError that a fault stands for.
[[noreturn]] void report(const Token& fault);

}  // namespace kahan
