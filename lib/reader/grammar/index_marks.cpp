#include "reader/grammar/index_marks.hpp"

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

bool rises(const Token& token) { return token.is("<") || token.is("<="); }
bool compares(const Token& token) {
  return rises(token) || token.is(">") || token.is(">=") || token.is("!=");
}
bool binds(const Token& token) { return token.is("=") || token.is("in"); }

bool is_counting_letter(const Token& token) {
  return token.is_name() && token.text.size() == 1 &&
         counting_letters.find(token.text) != std::string_view::npos;
}

/// The tokens before the first of which this holds.
Tokens until(Tokens tokens, bool (*stops)(const Token&)) {
  return {tokens.begin(), std::ranges::find_if(tokens, stops)};
}

/// Whether the values after `i =` are `1..n` or `1, 2, 3`, and no formula.
bool lists_values(const Token& counter, Tokens values) {
  if (is_counting_letter(counter) && values[0].is_number() && values[1].is(",") &&
      values[2].is_number())
    return !rises(values[3]);
  return until(values, [](const Token& t) { return t.is_line_end() || t.is_one_of(";=:"); })
      .has("..");
}

/// The number of tokens up to the `=`, `in` or `≤` of the range that starts here; else 0.
std::size_t head_of_range(Tokens tokens, bool after_for) {
  if (tokens[0].is_number()) return rises(tokens[1]) && is_counting_letter(tokens[2]) ? 1 : 0;
  if (!tokens[0].is_name() || tokens[0].primes > 0) return 0;
  std::size_t last = 0;
  while (last < 2 * counting_letters.size() && is_counting_letter(tokens[last]) &&
         tokens[last + 1].is(",") && is_counting_letter(tokens[last + 2]))
    last += 2;
  const Token& sign = tokens[last + 1];
  const bool is_range =
      sign.is("in") || (after_for && sign.text == "in") ||
      (sign.is("=") && (after_for || lists_values(tokens[last], tokens.from(last + 2))));
  return is_range ? last + 1 : 0;
}

/// Under a sum, `jk` is `j, k`, and `j (≠ i)` is `j ≠ i`.
void spell_out_counters(TokenRow& range) {
  if (!Tokens(range)[0].is("for") || range.size() < 2 || !range[1].is_name()) return;
  if (range.size() > 2 && range[2].is("(") && compares(Tokens(range[2].inside)[0])) {
    const TokenRow condition = range[2].inside;
    range.insert(range.erase(range.begin() + 2), condition.begin(), condition.end());
  }
  const Token letters = range[1];
  if (!letters.in_latex || letters.text.find_first_not_of(counting_letters) != std::string::npos)
    return;
  range[1].text.resize(1);
  for (std::size_t i = letters.text.size(); i-- > 1;) {
    range.insert(range.begin() + 2, {implied_symbol(",", letters),
                                     implied(Token::Kind::name, {letters.text[i]}, letters)});
  }
}

void mark_ranges(TokenRow& row) {
  spell_out_counters(row);
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i].is("(") && (row[i].gap != 0 || row[i].space_before) &&
        head_of_range(row[i].inside, false) > 0) {
      const TokenRow range = std::move(row[i].inside);
      row[i] = implied_symbol(",", row[i]);
      row.insert(row.begin() + static_cast<long>(i) + 1, range.begin(), range.end());
    }
    const Token& before = Tokens(row)[i - 1];
    const bool after_for = before.text == "for";
    const bool may_start = after_for || before.is_one_of(",;") || before.is_line_end() ||
                           (before.ends_operand() && row[i].gap != 0);
    const std::size_t head = may_start ? head_of_range(Tokens(row).from(i), after_for) : 0;
    if (head == 0) continue;
    if (row[i + head].text == "in") row[i + head].kind = Token::Kind::symbol;
    if (!after_for && !before.is(",")) row.emplace(row.begin() + static_cast<long>(i++));
    row[i - 1] = implied_symbol("for", row[i]);
    i += head;
  }
}

void note_counters_and_sizes(Tokens row, Scope& scope) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (!row[i].is("for")) continue;
    const Tokens range = until(row.from(i + 1), [](const Token& token) {
      return token.is_line_end() || token.is(";") || token.is("for");
    });
    for (std::string& counter : counters_of(range)) scope.counters.insert(std::move(counter));
    range.each([&](const Token& token) { scope.sizes.insert(token.text); });
  }
}

class IndexMarker {
 public:
  explicit IndexMarker(Scope& scope) : scope_(scope) {}

  void run(TokenRow& tokens) {
    visit(tokens, false);
    for (const auto& family : scope_.families) stems_.insert(family.first);
    if (!stems_.empty()) visit(tokens, true);
  }

 private:
  void visit(TokenRow& row, bool knows_stems) {
    const Tokens at = row;
    for (std::size_t i = 0; i < row.size(); ++i) {
      visit(row[i].inside, knows_stems);
      if (!at[i].is_name() || (knows_stems && !stems_.contains(at[i].text))) continue;
      const bool ends_range = at[i - 1].is("..") || (at[i - 1].is(",") && at[i - 2].is(".."));
      if (!knows_stems) note_subscript(at[i].text, ends_range);
      if (at[i + 1].is("..") && parts_of(at[i].text).index)
        stems_.insert(parts_of(at[i].text).stem);
      if (at[i + 1].is("[")) mark_brackets(row, i, knows_stems || at[i - 1].is(".."));
      if (ends_range)
        Tokens(at[i + 1].inside).each([&](const Token& size) { scope_.sizes.insert(size.text); });
    }
  }

  void add_family(const std::string& stem, std::size_t indices) {
    scope_.families[stem] = std::max(scope_.families[stem], indices);
    // The du of du/dt.
    if (stem.size() > 1 && stem[0] == 'd') scope_.families.try_emplace(stem.substr(1), indices);
  }

  void note_subscript(const std::string& text, bool ends_range) {
    const std::size_t bar = text.find('_');
    if (bar == std::string::npos || bar + 1 == text.size() || parts_of(text).index) return;
    std::string letters = text.substr(bar + 1);
    if (ends_range) scope_.sizes.insert(letters);
    if (scope_.counters.contains(letters) || ends_range) return add_family(text.substr(0, bar), 1);
    std::erase(letters, '_');
    if (std::ranges::all_of(letters, [&](char c) { return scope_.counters.contains({c}); }))
      add_family(text.substr(0, bar), letters.size());
  }

  /// Square brackets also group, as in x[1 - x], and hold arguments, as in x[t].
  [[nodiscard]] bool holds_index(Tokens row, std::size_t i, bool is_expected) const {
    const Tokens inner = row[i].inside;
    const auto counts = [&](const Token& token) { return scope_.counters.contains(token.text); };
    const auto is_member = [&](const Token& token) {
      return token.is("for") || (token.is_name() && !counts(token) &&
                                 scope_.families.contains(parts_of(token.text).stem));
    };
    for (std::size_t k = 0; k < inner.size(); ++k) {
      if (inner[k].is_name() && inner[k + 1].is("[")) return false;
    }
    if (inner.any(is_member)) return false;
    const bool has_name = inner.any(&Token::is_name);
    const bool is_time =
        inner.size() == 1 && inner[0].is_name() && (inner[0].text == "t" || row[i - 1].primes > 0);
    const bool is_in_row = row[i - 1].is("[") || !literal_index("x", row[i + 1]).empty();
    return inner.any(counts) || (!has_name && (inner.unbracketed().has(",") || is_in_row)) ||
           (is_expected && !is_time);
  }

  void mark_brackets(TokenRow& row, std::size_t i, bool is_expected) {
    const std::string& name = row[i].text;
    const bool takes_no_index = is_word_of_formulas(name) || name.find('_') != std::string::npos;
    // u[1][i] has two indices, though u[1] alone is only a name.
    const bool has_literal = !literal_index(name, row[i + 1]).empty();
    std::size_t indices = 0;
    for (std::size_t k = i + 1; k < row.size() && row[k].is("[") && !row[k].space_before; ++k) {
      const bool is_literal = indices == 0 && has_literal;
      if (!row[k].opens_index && !is_literal &&
          (takes_no_index || !holds_index(row, k, is_expected && indices == 0)))
        break;
      indices += Tokens(row[k].inside).unbracketed().split(",").size();
      row[k].opens_index |= !is_literal;
    }
    if (indices <= (has_literal ? 1U : 0U)) return;
    row[i + 1].opens_index = true;
    add_family(name, indices);
  }

  Scope& scope_;
  std::set<std::string> stems_;  ///< after which a square bracket is expected to hold an index
};

/// The pieces of `1 ≤ i < j ≤ n`.
std::vector<Tokens> between_comparisons(Tokens range) {
  std::vector<Tokens> pieces;
  for (std::size_t at = 0; at <= range.size(); at += pieces.back().size() + 1)
    pieces.push_back(until(range.from(at), compares));
  return pieces;
}

/// `\sum_{j = 1, j ≠ i}^n` has the head `j = 1`, one condition, and the upper end `n`.
struct RangeParts {
  Tokens head;
  std::vector<Tokens> conditions;
  Tokens upper;

  explicit RangeParts(Tokens range)
      : head(range.before(range.find("to"))), upper(range.from(head.size() + 1)) {
    while (true) {
      const Tokens last = head.split(",").back();
      const Tokens rest = head.before(head.size() - std::min(last.size() + 1, head.size()));
      if (std::ranges::count_if(last, compares) != 1 || std::ranges::count_if(rest, rises) == 1)
        return;
      conditions.push_back(last);
      head = rest;
    }
  }

  [[nodiscard]] bool is_chain() const {
    return until(head, compares).size() < until(head, binds).size();
  }
};

[[noreturn]] void unreadable_range(Tokens range) {
  range.place().fail(
      "cannot read " + range.place().quoted() + " as a range: it needs both its ends",
      "write it like `i = 1..n`, `_{i=1}^{n}` or `1 <= i < j <= n`");
}

void add_ranges(WrittenFormulas& ranges, Tokens counters, const WrittenFormulas& values,
                Tokens whole) {
  for (const Tokens counter : counters.split(",")) {
    if (counter.size() != 1 || !counter[0].is_name()) unreadable_range(whole);
    ranges.push_back({WrittenFormula::Kind::range, whole.place(), counter[0].text, values});
  }
}

void add_chain(WrittenFormulas& ranges, Tokens chain, Scope& scope) {
  using Kind = WrittenFormula::Kind;
  const std::vector<Tokens> pieces = between_comparisons(chain);
  if (std::ssize(pieces) != std::ranges::count_if(chain, rises) + 1 || pieces.size() < 3 ||
      std::ranges::any_of(pieces, &Tokens::empty))
    unreadable_range(chain);
  const Place place = chain.place();
  const auto bound = [&](Tokens piece, bool is_lower) {
    WrittenFormula value = formula_of(Kind::sum, place, parse_formula(piece, scope));
    const WrittenFormula one{Kind::number, place, "1"};
    if ((is_lower ? *piece.end() : *(piece.begin() - 1)).is("<"))
      value.operands.push_back(is_lower ? one : formula_of(Kind::negative, place, one));
    return value;
  };
  for (std::size_t i = 1; i + 1 < pieces.size(); ++i) {
    add_ranges(ranges, pieces[i],
               {formula_of(Kind::interval, place, bound(pieces[i - 1], true),
                           bound(pieces.back(), false))},
               chain);
  }
}

/// `1..n`, `1:n`, `1, 2, 3` or `1, 2, …, n`.
WrittenFormulas values_of(Tokens list, Tokens upper, Tokens whole, Scope& scope) {
  using Kind = WrittenFormula::Kind;
  WrittenFormulas values;
  bool in_interval = false;
  const auto add = [&](Tokens item, bool opens_interval) {
    if (!item.empty() && std::exchange(in_interval, false)) {
      values.back() =
          formula_of(Kind::interval, whole.place(), values.back(), parse_formula(item, scope));
    } else if (!item.empty()) {
      values.push_back(parse_formula(item, scope));
    }
    if (opens_interval && (values.empty() || values.back().kind == Kind::interval))
      unreadable_range(whole);
    in_interval |= opens_interval;
  };
  for (std::size_t at = 0; at < list.size(); ++at) {
    const Tokens item =
        until(list.from(at), [](const Token& t) { return t.is_one_of(",:") || t.is(".."); });
    at += item.size();
    add(item, at < list.size() ? !list[at].is(",") : !upper.empty());
  }
  add(upper, false);
  if (in_interval || values.empty() || (values.size() == 1 && values[0].kind != Kind::interval))
    unreadable_range(whole);
  return values;
}

}  // namespace

void mark_ranges_and_indices(TokenRow& tokens, Scope& scope) {
  for_each_row(tokens, [&](TokenRow& row) {
    mark_ranges(row);
    note_counters_and_sizes(row, scope);
  });
  IndexMarker(scope).run(tokens);
}

std::vector<std::string> counters_of(Tokens range) {
  const RangeParts parts(range);
  std::vector<Tokens> pieces{until(parts.head, binds)};
  if (parts.is_chain()) {
    pieces = between_comparisons(parts.head);
    pieces = {pieces.begin() + 1, pieces.end() - 1};
  }
  std::vector<std::string> counters;
  for (const Tokens piece : parts.head.empty() ? parts.conditions : pieces) {
    for (const Token& token : piece) {
      const bool is_like_a_size = parts.head.empty() &&
                                  token.text.find_first_not_of("ijkl") != std::string::npos &&
                                  &token != piece.data();
      if (token.is_name() && !is_like_a_size) counters.push_back(token.text);
    }
  }
  return counters;
}

WrittenFormulas parse_range(Tokens range, Scope& scope) {
  using Kind = WrittenFormula::Kind;
  const RangeParts parts(range);
  const Tokens counters = until(parts.head, binds);
  const Tokens list = parts.head.from(counters.size() + 1);
  WrittenFormulas ranges;
  if (parts.is_chain()) {
    if (!parts.upper.empty()) unreadable_range(range);
    add_chain(ranges, parts.head, scope);
  } else if (counters.size() < parts.head.size()) {
    add_ranges(ranges, counters,
               values_of(list[0].is("{") ? list.unbracketed() : list, parts.upper, range, scope),
               range);
  } else {
    // The counters of a bare condition are marked, since an outer range may bind one of them.
    const WrittenFormula end{Kind::open_end, range.place()};
    const WrittenFormula all =
        formula_of(Kind::interval, end.place, end,
                   parts.upper.empty() ? end : parse_formula(parts.upper, scope));
    for (const std::string& counter : counters_of(range))
      ranges.push_back(
          {Kind::range, end.place, counter, {all}, Sign::none, parts.head.empty() ? 1U : 0U});
    if (ranges.empty() || parts.head.any([](const Token& t) { return !t.is_name() && !t.is(","); }))
      unreadable_range(range);
  }
  for (const Tokens condition : parts.conditions) {
    const std::vector<Tokens> sides = between_comparisons(condition);
    if (sides[0].empty() || sides[1].empty()) unreadable_range(range);
    ranges.push_back(formula_of(Kind::condition, condition.place(), parse_formula(sides[0], scope),
                                parse_formula(sides[1], scope)));
    ranges.back().text = condition[sides[0].size()].text;
  }
  return ranges;
}

}  // namespace kahan
