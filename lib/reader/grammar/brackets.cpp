#include "reader/grammar/brackets.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/grammar/left_side.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

constexpr std::string_view unbalanced = "unbalanced bracket: ";

/// Works in place, because a large file's tokens take more memory than anything else in the reader.
class TreeBuilder {
 public:
  TreeBuilder(TokenRow tokens, Dialect dialect)
      : tokens_(std::move(tokens)),
        dialect_(dialect),
        is_typeset_(!is_program(dialect) && std::ranges::any_of(tokens_, &Token::is_typeset)) {}

  TokenRow run() {
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      Token token = std::move(tokens_[i]);
      if (token.is_line_end() && dialect_ == Dialect::xppaut) abandon_open_brackets();
      if (ends_label(token, Tokens(tokens_).from(i + 1))) {
        kept_ -= token.is(">") ? 0 : 1;
      } else if (token.is_one_of(")]}")) {
        close(token);
      } else if (!token.is("'") || token.space_before || !prime_indexed_name()) {
        keep(std::move(token));
      }
    }
    abandon_open_brackets();
    tokens_.resize(kept_);
    return std::move(tokens_);
  }

 private:
  void keep(Token token) {
    if (token.is_one_of("([{")) open_.push_back(kept_);
    if (open_.size() > max_nesting)
      token.place.refuse(
          fmt::format("brackets are nested past the limit of {} levels", max_nesting));
    tokens_[kept_++] = std::move(token);
  }

  /// Whether the token ends a list's `1)`, `a.` or `ii:`, or is the `>` of a quotation. Unlike
  /// `(a)`, none of these can be a coefficient.
  [[nodiscard]] bool ends_label(const Token& token, Tokens rest) const {
    const Tokens kept = Tokens(tokens_).before(kept_);
    const std::size_t start = kept_ - (token.is(">") ? 0 : 1);
    if (is_program(dialect_) || !open_.empty() || !token.is_one_of(").:>") || start > kept_ ||
        !rest[0].space_before || !rest[0].starts_operand())
      return false;
    // In `M . v'` and `M. v'` the point may multiply by a matrix.
    if (start < kept_ && (token.space_before || lower_case(kept[start].text) != kept[start].text))
      return false;
    const bool starts_line =
        start == 0 || (kept[start - 1].is_line_end() && !kept[start - 2].is_one_of("+-*/^=:"));
    const Tokens line(rest.begin(), std::ranges::find_if(rest, &Token::is_line_end));
    return starts_line && (start == kept_ || is_label(kept.from(start))) &&
           (line.has("=") || line.has(":"));
  }

  /// The prime of u[i]' goes to the name, as that of u_i' does.
  bool prime_indexed_name() {
    std::size_t i = kept_;
    while (i > 0 && tokens_[i - 1].is_group() && tokens_[i - 1].is("["))
      tokens_[--i].opens_index = true;
    if (i == 0 || i == kept_ || !tokens_[i - 1].is_name()) return false;
    ++tokens_[i - 1].primes;
    return true;
  }

  /// Whether the innermost open bracket is a brace that LaTeX sets around whole equations.
  [[nodiscard]] bool is_in_system() const {
    if (!is_typeset_ || open_.empty()) return false;
    const Tokens rest = Tokens(tokens_).before(kept_).from(open_.back());
    return rest[0].is("{") && !rest[1].is("for") && std::ranges::any_of(rest, &Token::equates);
  }

  /// Such a brace does no more than end a line.
  void dissolve() {
    tokens_[open_.back()] = implied(Token::Kind::line_end, "", tokens_[open_.back()]);
    open_.pop_back();
  }

  void close(const Token& closer) {
    if (closer.is("}")) {
      // Beside a system, \left\{ pairs with an invisible \right., and \right\} with \left.
      if (!closer.is_command && open_.size() > 1 && is_in_system() &&
          tokens_[open_.back()].is_command)
        dissolve();
      const bool ends_system = is_in_system();
      if (ends_system && (!closer.is_command || tokens_[open_.back()].is_command)) dissolve();
      if (ends_system || (closer.is_command && open_.empty()))
        return keep(implied(Token::Kind::line_end, "", closer));
    }
    if (open_.empty()) return keep(fault(closer, "nothing opens this " + closer.place.quoted()));
    Token& group = tokens_[open_.back()];
    if (std::string_view("([{").find(group.text) != std::string_view(")]}").find(closer.text))
      return keep(fault(closer, group.place.quoted() + " is closed by " + closer.place.quoted()));
    group.kind = Token::Kind::group;
    group.inside.assign(std::make_move_iterator(&group + 1),
                        std::make_move_iterator(tokens_.data() + kept_));
    group.opener_length = group.place.end - group.place.begin;
    group.closer_length = closer.place.end - closer.place.begin;
    group.space_before_closer = closer.space_before;
    group.place = group.place.through(closer.place);
    kept_ = open_.back() + 1;
    open_.pop_back();
  }

  void abandon_open_brackets() {
    while (!open_.empty()) {
      Token& opener = tokens_[open_.back()];
      if (opener.is_command && is_in_system()) {
        dissolve();
        continue;
      }
      opener = fault(
          opener, "this " + opener.place.quoted() + " is never closed",
          opener.is("{") ? "close it, or remove a brace that stands before a whole system" : "");
      open_.pop_back();
    }
  }

  /// Only the first has its cause, since the others may follow from it.
  Token fault(const Token& bracket, const std::string& cause, const std::string& fix = {}) {
    if (std::exchange(has_fault_, true) && dialect_ != Dialect::xppaut)
      return implied_symbol(",", bracket);
    return fault_at(bracket.place, std::string(unbalanced) + cause, fix);
  }

  TokenRow tokens_;
  Dialect dialect_;
  bool is_typeset_;
  bool has_fault_ = false;
  std::size_t kept_ = 0;
  std::vector<std::size_t> open_;
};

bool is_unbalanced(const Token& token) {
  return token.is_fault() && token.text.starts_with(unbalanced);
}

bool joins_lines(const Token& token) {
  return token.is_one_of("+-*/^~") || token.equates() || token.is("/.") || token.is("//") ||
         token.is("&&") || token.is("=>");
}

void join_row(TokenRow& row, bool is_inside) {
  std::optional<Token> line_end;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < row.size(); ++i) {
    Token token = std::move(row[i]);
    if (token.is_line_end()) {
      if (!line_end && (kept > 0 || is_inside)) line_end = std::move(token);
      continue;
    }
    const Token& before = Tokens(row)[kept - 1];
    const bool continues =
        line_end && (is_inside || joins_lines(before) || before.is("->") || joins_lines(token));
    if (continues && token.is("-") &&
        (before.is("-") || (Tokens(row)[i + 1].is("-") && row[i + 1].gap != '$'))) {
      token =
          fault_at(token.place, "two minus signs meet at a line break: is that one minus or two?",
                   "keep only one; a comment starts with `#`");
    }
    if (line_end && !continues) row[kept++] = std::move(*line_end);
    line_end.reset();
    token.starts_line |= continues;
    token.space_before |= continues;
    if (token.is_group()) join_row(token.inside, true);
    row[kept++] = std::move(token);
  }
  row.resize(kept);
}

[[noreturn]] void unexpected_sign(const Token& sign, const Token& before) {
  const std::string quoted = sign.place.quoted();
  if (sign.is("\""))
    sign.place.fail("text in quotation marks is not read", "remove it; a comment starts with `#`");
  if (sign.is("//") || sign.is("/*") || sign.is("(*"))
    sign.place.fail(quoted + " is not read", "a comment starts with `#`, and a fraction is `1/2`");
  if (sign.is("_") && before.is_group()) {
    before.place.through(sign.place)
        .fail("an entry of a product, or a component of a vector formula, is not read",
              R"(write that component out, as `\sum_{j=1}^n C_{ij} u_j` for `(C u)_i`)");
  }
  sign.place.fail(fmt::format("unexpected character {} (U+{:04X})", quoted, int{sign.text[0]}),
                  sign.is("%")   ? "a comment starts with `#`"
                  : sign.is("'") ? "a prime goes straight after a variable's name"
                                 : "");
}

void check_signs(TokenRow& row) {
  static const std::set<std::string> ours{"..", "->", "<=", ">=", "!=", "over", "in", "for", "to"};
  for (std::size_t i = 0; i < row.size(); ++i) {
    Token& token = row[i];
    if (token.is_fault() && !is_unbalanced(token)) report(token);
    if (token.equates()) token.text = "=";
    if (token.kind == Token::Kind::symbol && !token.is_one_of("+-*/^=:,;.<>") &&
        !ours.contains(token.text))
      unexpected_sign(token, Tokens(row)[i - 1]);
    check_signs(token.inside);
  }
}

}  // namespace

TokenRow bracket_tree(TokenRow tokens, Dialect dialect) {
  return TreeBuilder(std::move(tokens), dialect).run();
}

void require_balance(Tokens tree) {
  tree.each([](const Token& token) {
    if (is_unbalanced(token)) report(token);
  });
}

void join_lines(TokenRow& tree) { join_row(tree, false); }

void require_our_signs(TokenRow& tree) {
  check_signs(tree);
  require_balance(tree);
}

}  // namespace kahan
