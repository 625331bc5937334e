#include "reader/grammar/statements.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/index_marks.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "system/claim.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

const std::map<std::string, Statement::Kind> declarations{
    {"variables", Statement::Kind::variables},
    {"parameters", Statement::Kind::parameters},
    {"periodic", Statement::Kind::periodic},
    {"step", Statement::Kind::step}};

/// Nothing unless a file can state claims of that kind.
std::optional<ClaimKind> claim_named(const std::string& word) {
  const std::optional<ClaimKind> kind = kind_named(word);
  return kind && rule_for(*kind).subject != Subject::system ? kind : std::nullopt;
}

std::vector<Name> name_list(Tokens written) {
  written = written.unbracketed();
  std::vector<Name> names;
  bool in_range = false;
  bool after_comma = false;
  for (std::size_t at = 0; at < written.size();) {
    const Token& token = written[at];
    if (token.is_name() && token.primes == 0) {
      names.push_back(take_name(written, at));
      if (std::exchange(in_range, false))
        names.back().link = after_comma ? Name::Link::range_after_comma : Name::Link::range;
      after_comma = false;
      continue;
    }
    if (token.is("..") && !names.empty()) {
      in_range = true;
    } else if (token.is(",")) {
      after_comma |= !in_range;
    } else if (!token.is_line_end()) {
      token.place.fail("expected a name, not " + token.place.quoted(),
                       token.is("=") || token.is_number()
                           ? "a value is a statement of its own, such as `h = 1/3`"
                           : "");
    }
    ++at;
  }
  if (in_range) written.back().place.fail("this range has no end", "write it like `x1..x6`");
  return names;
}

class Splitter {
 public:
  explicit Splitter(Tokens tokens) : tokens_(tokens) {}

  std::vector<Statement> run() {
    while (at_ < tokens_.size()) {
      if (tokens_[at_].is_line_end() || tokens_[at_].is_one_of(";,.:")) {
        ++at_;
      } else if (tokens_[at_].is("for")) {
        attach(take_range());
      } else {
        statement();
      }
    }
    return std::move(statements_);
  }

 private:
  [[nodiscard]] bool ends_line(std::size_t i) const {
    return i >= tokens_.size() || tokens_[i].is_line_end();
  }

  /// Up to the end of the line, or to `for` or one of `stops`.
  Tokens take_until(std::string_view stops) {
    const std::size_t from = at_;
    while (!ends_line(at_) && !tokens_[at_].is_one_of(stops) && !tokens_[at_].is("for")) ++at_;
    return tokens_.subspan(from, at_ - from);
  }

  /// At the `=` of a further statement, goes back to the comma, \quad, `&` or new line before that
  /// statement, if there is one after `from`.
  bool go_back_to_gap(std::size_t from) {
    for (std::size_t i = at_; i-- > from + 1;) {
      const Token& token = tokens_[i];
      const bool follows_mark =
          i > from + 1 && tokens_[i - 1].starts_line && is_list_mark(tokens_[i - 1]);
      if (token.is(",") || token.starts_line ||
          (token.gap != 0 && token.gap != '~' && !follows_mark)) {
        at_ = i;
        return true;
      }
    }
    return false;
  }

  Tokens take_range() {
    const Token& word = tokens_[at_];
    const std::size_t from = ++at_;
    const Tokens head = take_until(";.=");
    const bool is_whole = std::ranges::any_of(
        head, [](const Token& token) { return token.is("in") || token.is("<") || token.is("<="); });
    if (!is_whole && tokens_[at_].is("=")) {
      ++at_;
      take_until(";.=");
    }
    if (tokens_[at_].is("=")) go_back_to_gap(from);
    std::size_t end = at_;
    while (end > from && tokens_[end - 1].is_one_of(",:")) --end;
    if (end == from || statements_.empty())
      word.place.fail("a range follows the statement that it repeats",
                      "write it like `u[i]' = u[i]^2 for i = 1..n`");
    return tokens_.subspan(from, end - from);
  }

  /// A paper gives one range for several equations: for each that has the index on its left side,
  /// back to the last range of that index.
  void attach(Tokens range) {
    const std::vector<std::string> counters = counters_of(range);
    bool is_attached = false;
    if (!counters.empty() && statements_.back().kind != Statement::Kind::claim) {
      std::size_t& done = repeated_up_to_[counters[0]];
      for (; done < statements_.size(); ++done) {
        Statement& earlier = statements_[done];
        const bool is_list = earlier.body.empty() && done + 1 < statements_.size();
        if (is_list || std::ranges::none_of(earlier.names, [&](const Name& name) {
              return is_indexed_by(name, counters[0]);
            }))
          continue;
        earlier.ranges.push_back(range);
        is_attached = true;
      }
    }
    if (is_attached) return;
    if (statements_.back().kind != Statement::Kind::claim) {
      range.place().fail(
          "this range has no statement to repeat: no left side before it has its index",
          "write it like `u[i]' = u[i]^2 for i = 1..n`, or remove it");
    }
    statements_.back().ranges.push_back(range);
  }

  /// What was taken since `from`, if it can be a formula.
  Tokens formula_since(std::size_t from) {
    const Token& before = tokens_[from - 1];
    const Tokens body = tokens_.subspan(from, at_ - from);
    if (body.empty()) before.place.fail("a formula must follow " + before.place.quoted());
    if (tokens_[at_].is(",") && body.back().is_number() && tokens_[at_ + 1].is_number()) {
      const Place place = body.back().place.through(tokens_[at_ + 1].place);
      place.fail("a decimal comma is not read",
                 "write " + body.back().text + "." + tokens_[at_ + 1].text +
                     ", with a point, and no separator for thousands");
    }
    // Maple ends a statement with a colon, but after a keyword it starts one.
    if (tokens_[at_].is(":") && is_keyword(body.back().text)) {
      body.back().place.fail(
          "the keyword " + body.back().place.quoted() + " stands inside a formula",
          "finish the statement before it, and start a new line or write `;`");
    }
    if (tokens_[at_].is_one_of(".:") && !ends_line(at_ + 1) &&
        (!tokens_[at_ + 1].space_before || tokens_[at_ + 1].is_one_of("+-*/^"))) {
      tokens_[at_].place.fail("unexpected " + tokens_[at_].place.quoted() + " in a formula",
                              "a product is written with `*`");
    }
    return body;
  }

  /// A list goes on after a comma at the end of a line, unless a statement starts there.
  Tokens take_list() {
    const std::size_t from = at_;
    take_until(";.");
    while (tokens_[at_].is_line_end() && tokens_[at_ - 1].is_one_of(",:")) {
      const std::size_t line_end = at_++;
      take_until(";.=:");
      if (tokens_[at_].is_one_of("=:")) {
        at_ = line_end;
        break;
      }
    }
    return tokens_.subspan(from, at_ - from);
  }

  void statement() {
    // A bullet, or any list's mark that stands outside the dollars, is no part of the formula.
    const Token& mark = tokens_[at_];
    if (is_list_mark(mark) && mark.gap != '$' &&
        (tokens_[at_ + 1].gap == '$' || (mark.is("*") && tokens_[at_ + 1].space_before)))
      ++at_;
    const Tokens left = take_until(";=:");
    const Token& separator = tokens_[at_];
    if (left.empty()) separator.place.fail("nothing stands before this `=`");
    if (separator.is("=")) return assignment(left);
    const Place place = left.place();
    if (separator.is(":")) {
      ++at_;
      return read_keyword(left, statements_.emplace_back(Statement{.place = place}));
    }
    if (left.has("!=")) refuse_cyclic_indices(place);
    if (left.has("->")) {
      place.fail("reactions and rules are not read",
                 "write the rate equations, such as `A' = -k*A; B' = k*A`");
    }
    const std::string word = lower_case(left[0].text);
    place.fail("this is not a statement: it has no `=` and no keyword",
               is_keyword(word) ? "put a colon after `" + word + "`"
                                : "to continue a formula, end the line before with an operator; a "
                                  "comment starts with `#`");
  }

  /// In a chain such as dx/dt = x' = F or a = b = 1, every left side gets the last formula.
  void assignment(Tokens left) {
    std::vector<Statement> chain{read_left_side(left)};
    std::size_t from = ++at_;
    for (Tokens part = take_until(";,.:="); tokens_[at_].is("=") && !go_back_to_gap(from);
         part = take_until(";,.:=")) {
      std::optional<Statement> link = part.empty() ? std::nullopt : plain_left_side(part);
      if (!link) {
        tokens_[at_].place.fail("this statement has a second `=`",
                                "keep one right side, or separate equations with `;`");
      }
      const bool repeats = link->kind == Statement::Kind::equation &&
                           link->kind == chain.back().kind && chain.back().left.empty() &&
                           link->names[0].index.empty() &&
                           key_of(link->names[0].text) == key_of(chain.back().names[0].text);
      if (!repeats) {
        chain.push_back(std::move(*link));
      } else if (link->time) {
        chain.back().time = link->time;
      }
      from = ++at_;
    }
    const Tokens body = formula_since(from);
    for (Statement& link : chain) {
      link.body = body;
      statements_.push_back(std::move(link));
    }
  }

  void read_keyword(Tokens left, Statement& result) {
    result.negated = left.size() == 2 && lower_case(left[0].text) == "not";
    const std::string word =
        left.size() == (result.negated ? 2 : 1) ? lower_case(left.back().text) : "";
    if (const auto kind = claim_named(word)) {
      result.kind = Statement::Kind::claim;
      result.claim = *kind;
      if (tokens_[at_].is_line_end()) ++at_;
      const Subject subject = rule_for(*kind).subject;
      const std::size_t from = at_;
      take_until(subject == Subject::list || subject == Subject::substitution ? ";.:" : ";,.:");
      result.body = formula_since(from);
    } else if (declarations.contains(word) && !result.negated) {
      result.kind = declarations.at(word);
      result.names = name_list(take_list());
    } else {
      std::vector<std::string> keywords{"variables", "parameters", "periodic", "step"};
      for (const ClaimKind known : claim_kinds()) {
        if (rule_for(known).subject != Subject::system) keywords.emplace_back(name_of(known));
      }
      if (left.size() > 2 && std::ranges::all_of(left, &Token::is_name))
        result.place.fail("words around the equations are not read",
                          "remove them, or put `#` before them");
      result.place.fail(
          "unknown keyword " + result.place.quoted(),
          suggestion(
              word, keywords,
              fmt::format("the keywords are {} and {}",
                          fmt::join(keywords.begin(), keywords.end() - 1, ", "), keywords.back())));
    }
  }

  Tokens tokens_;
  std::size_t at_ = 0;
  std::vector<Statement> statements_;
  std::map<std::string, std::size_t> repeated_up_to_;  ///< by counter
};

}  // namespace

bool is_keyword(const std::string& word) {
  return declarations.contains(lower_case(word)) || claim_named(lower_case(word));
}

std::vector<Statement> split_statements(Tokens tokens) { return Splitter(tokens).run(); }

}  // namespace kahan
