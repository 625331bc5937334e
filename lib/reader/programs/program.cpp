#include "reader/programs/program.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/programs/bindings.hpp"
#include "reader/programs/items.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

bool changes(const Token& token) {
  return token.is("++") ||
         (token.kind == Token::Kind::symbol && token.text.size() == 2 && token.text[1] == '=' &&
          std::string_view("+-*/^").find(token.text[0]) != std::string_view::npos);
}
/// An equation's name may have an index, as eq[1] has. Any other pair of tokens gives nothing.
Token name_of_entry(const Token& name, const Token& next) {
  const std::string index = name.is_name() ? literal_index(name.text, next) : "";
  if (index.empty()) return {};
  return {.kind = Token::Kind::name,
          .text = name.text + "[" + index + "]",
          .place = name.place.through(next.place)};
}
bool has_range(Tokens tokens) {
  return std::ranges::any_of(
      tokens, [](const Token& token) { return token.is("..") || token.text == "for"; });
}

}  // namespace

bool is_plain_name(Tokens tokens) {
  return tokens.size() == 1 && tokens[0].is_name() && tokens[0].primes == 0;
}

TokenRow bracketed(TokenRow formula, const Token& beside) {
  TokenRow group{implied_group("(", std::move(formula), beside)};
  group[0].space_before = true;
  return group;
}

Program::Program(Tokens core, const Language& its_language, Warnings& all_warnings)
    : language(its_language), warnings(all_warnings) {
  for (const Tokens statement : statements_of(core)) {
    const std::vector<Tokens> parts = statement.split(",");
    const bool are_statements =
        std::ranges::all_of(parts, [](Tokens part) { return std::ranges::any_of(part, assigns); });
    for (const Tokens part : are_statements ? parts : std::vector{statement})
      statements.push_back(part[0].is_line_end() ? part.from(1) : part);
  }
  for (std::size_t i = 0; i < statements.size(); ++i) {
    statement_ = i;
    follow(statements[i]);
  }
  // A function that is never called shows its system with its arguments as parameters.
  const Versions state = bindings.state();
  for (const auto& [key, version] : state) {
    const Token name = bindings.of({.version = version}).name;
    if (!bindings.of(name).is_delayed || bindings.of(name).was_read) continue;
    bindings.current({&name, 1});
    bindings.restore(state);
  }
}

void Program::follow(Tokens statement) {
  const Token& first = statement[0];
  if (first.is("skip") || (first.is_fault() && assigns(statement[1]))) return;
  if (first.is("declare")) return declare(first.inside);
  if (starts_with_keyword(statement)) return own.push_back(statement.row());
  TokenRow written = statement.row();
  const std::size_t sign = literal_index(first.text, statement[1]).empty() ? 1 : 2;
  if (is_plain_name(statement.before(1)) && statement[sign].is("=") &&
      statement.split("=").size() == 2 && !has_range(statement)) {
    written[sign].text = "<-";
    if (&language != &xppaut && !first.is_implied && &language != &modeling_toolkit)
      unfollowed.push_back({statement.place(), {key_of(first.text)}, "", statement_});
  }
  if (const std::optional<TokenRow> value = assign(written))
    return define(implied(Token::Kind::name, "%", first), *value);
  // Such as sys.a = 4, which changes a part of something else.
  if (statement[1].is(".") && statement.has("<-"))
    return doubt(bindings.current(statement.before(statement.find("<-"))), statement.place(),
                 may_change);
  follow_formula(written);
}

/// A declared name is a new symbol, whatever value it had.
void Program::declare(Tokens role_name_and_default) {
  const Token& role = role_name_and_default[0];
  const Token& name = role_name_and_default[1];
  TokenRow declaration{role, bindings.add({name})};
  append(declaration, evaluate(role_name_and_default.from(2)));
  bindings.assign(name, declaration[1]);
  if (role.text == "counter") return;
  declared.push_back(std::move(declaration));
  roles_.emplace(name.text, role.text.substr(0, role.text.find('[')));
  followed.insert(statement_);
}

/// A statement that assigns nothing: equations, a call, or a formula that is only shown.
void Program::follow_formula(Tokens statement) {
  const Token& first = statement[0];
  const std::size_t calls = solved.size();
  const bool is_known = !bindings.now(first).value.empty();
  // A value that is called, and is no function of this program, may be anything.
  const bool is_followed =
      is_known && (bindings.now(first).head.is_group() || !statement[1].is("("));
  TokenRow value = evaluate(statement);
  Items items{.place = statement.place(), .statement = statement_};
  collect(value, items);
  define(implied(Token::Kind::name, "%", first), value);
  if (solved.size() > calls || first.is("unsure") || std::ranges::any_of(statement, changes))
    return;
  if (!solved.empty() &&
      (statement.has("<-") || std::ranges::none_of(items.rows, is_differential_equation)) &&
      bindings.any_value(bindings.current(statement), &Token::is_fault))
    return;  // it uses the solution
  if (std::ranges::any_of(items.rows, [](Tokens item) { return sign_of(item) < item.size(); }))
    return stated.push_back(std::move(items));
  const bool is_call =
      first.text.size() > 1 && first.is_name() && (statement[1].is_group() || statement[1].is("."));
  if (std::ranges::all_of(statement.split(","), is_plain_name) || first.is("\"") ||
      (is_call && (is_followed || language.meaning_of(first.text) != Meaning::unknown)))
    return;
  if (!is_call && !is_known && !statement.has("/.")) return own.push_back(statement.row());
  doubt(value, statement.place(), "this statement is not followed, but names");
}

TokenRow Program::run(Tokens sequence) {
  TokenRow value;
  for (const Tokens statement : statements_of(sequence)) {
    if (statement[0].is("declare")) {
      follow(statement);
    } else if (std::optional<TokenRow> assigned = assign(statement)) {
      value = std::move(*assigned);
    } else {
      value = evaluate(statement);
    }
  }
  return value;
}

TokenRow Program::evaluate(Tokens list) {
  const Bindings::Step step(bindings, list);
  TokenRow values;
  for (std::size_t at = 0; at < list.size(); ++at) {
    std::size_t end = at;
    while (end < list.size() && !list[end].is_one_of(",;") && !list[end].is_line_end()) ++end;
    const Tokens formula = list.before(end).from(std::exchange(at, end));
    const std::optional<TokenRow> assigned = assign(formula);
    append(values, assigned ? *assigned : value_of(formula));
    if (list[end].is_one_of(",;")) values.push_back(list[end]);
  }
  return values;
}

TokenRow Program::value_of(Tokens formula) {
  if (formula.has("/.")) {
    const std::vector<Tokens> parts = formula.split("/.");
    TokenRow value = value_of(parts[0]);
    for (const Tokens rules : std::span(parts).subspan(1))
      value = with_rules(std::move(value), evaluate(rules), formula.place());
    return value;
  }
  if (std::ranges::any_of(formula, changes))
    doubt(formula.before(changes(formula[0]) ? 2 : 1), formula.place(), may_change);
  TokenRow value;
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const Token& token = formula[i];
    const Token& next = formula[i + 1];
    if (const Token entry = name_of_entry(token, next); !bindings.now(entry).value.empty()) {
      append(value, bindings.current({&entry, 1}));
      ++i;
    } else if (token.is_name() && (next.is(language.call) || token.text.starts_with('$')) &&
               next.is_group() && token.primes == 0) {
      append(value,
             bindings.now(token).head.is_group() ? call_function(token, next) : call(token, next));
      ++i;
    } else if (token.is("unsure")) {
      follow_unsure(token);
      value.push_back(
          fault_at(token.place, "a loop or a condition is not followed", "write the formula out"));
    } else if (token.is_group()) {
      const bool is_sequence =
          token.is("begin") || (token.is("(") && Tokens(token.inside).has(";"));
      value.emplace_back(token).inside =
          is_sequence ? run(token.inside) : with_counters_hidden(token.inside);
    } else {
      append(value, bindings.current(formula.from(i).before(1)));
      if (assigns(token)) value.back().text = "=";
    }
  }
  return value;
}

std::optional<TokenRow> Program::assign(Tokens statement) {
  const std::size_t sign = std::ranges::find_if(statement, assigns) - statement.begin();
  const Tokens left = statement.before(sign);
  const Tokens right = statement.from(sign + 1);
  if (left.empty() || right.empty() ||
      (has_range(right) && !right.has("=") && &language != &maple) || left[0].primes > 0)
    return std::nullopt;
  const Tokens head = left[1].inside;
  const bool is_delayed = statement[sign].is("<~");
  if (left.size() == 2 && left[0].is_name() && left[1].is_group() && !head[0].is_number() &&
      (is_delayed || left[1].is("(") || head[0].is_pattern))
    return define_function(left, right, is_delayed);
  if (is_delayed && is_plain_name(left)) return define_function(left, right, true);
  const std::vector<Tokens> names = left.unbracketed().split(",");
  const bool is_entry =
      left[0].is_name() && left[1].is("[") && std::ranges::all_of(left.from(1), &Token::is_group);
  if (!is_entry && !std::ranges::all_of(names, is_plain_name)) return std::nullopt;
  TokenRow value = run(right);
  if (const Token entry = name_of_entry(left[0], left[1]); entry.is_name() && left.size() == 2 &&
                                                           Tokens(value).has("=") &&
                                                           bindings.now(left[0]).value.empty()) {
    define(entry, value);
  } else if (is_entry) {
    add_entry(left, value, statement.place());
  } else if (is_plain_name(left)) {
    define(left[0], value);
  } else {
    const bool is_named = value.size() == 1 && bindings.has_value(value[0]);
    const std::vector<Tokens> parts = Tokens(is_named ? bindings.of(value[0]).value : value)
                                          .unbracketed()
                                          .unbracketed()
                                          .split(",");
    if (left[0].is("{") && names.size() == 2 && parts.size() == 1 &&
        !Tokens(value).any(&Token::is_fault) && solved.empty())
      return std::nullopt;  // our own {q, p} = 1
    const TokenRow unknown{fault_at(statement.place(), "cannot tell which value each name gets",
                                    "give each name its own statement")};
    for (std::size_t i = 0; i < names.size(); ++i)
      define(names[i][0], parts.size() == names.size() ? parts[i].row() : unknown);
  }
  return value;
}

void Program::add_entry(Tokens left, Tokens value, const Place& place) {
  TokenRow entry{left[0]};
  append(entry, bindings.current(left.from(1)));
  // An entry of a list of numbers gets a name of its own. One of any other value changes that
  // value.
  const Tokens whole = bindings.now(left[0]).value;
  if (!whole.empty() && (!whole[0].is_group() || whole.any([](const Token& token) {
        return token.is("=") || token.is("->");
      })))
    doubt(bindings.current(left), place, may_change);
  if (unsure_ > loops_) doubt(left.before(1), place, loop_may_change);
  entry.push_back(implied_symbol("=", left.back()));
  append(entry, value);
  entries.push_back({.rows = {entry}, .place = place, .statement = statement_});
}

/// A loop over a range may fill in entries, as `for i to n do k[i] := i od` does.
void Program::follow_unsure(const Token& block) {
  const Tokens head =
      Tokens(block.inside)[0].is("declare") ? Tokens(block.inside[0].inside) : Tokens();
  const TokenRow range = bindings.current(head.from(2));
  const std::size_t before = entries.size();
  ++unsure_;
  loops_ += range.empty() ? 0 : 1;
  run(block.inside);
  --unsure_;
  loops_ -= range.empty() ? 0 : 1;
  if (!head.empty() && (range.empty() || entries.size() == before))
    doubt(head.before(2).from(1), head[1].place, "this loop is not followed, but sweeps");
  for (Items& entry : std::span(entries).subspan(range.empty() ? entries.size() : before)) {
    entry.rows[0].insert(entry.rows[0].end(),
                         {implied_symbol(",", head[1]), head[1], implied_symbol("in", head[1])});
    append(entry.rows[0], range);
  }
}

void Program::define(const Token& name, TokenRow value) {
  if (value.empty()) return;
  if (unsure_ > 0) doubt({&name, 1}, name.place, loop_may_change);
  // In c = 2c the old value is written out, so that there is one `c` to name.
  if (const Binding& old = bindings.now(name);
      !old.value.empty() && !old.is_delayed && name.text != "%") {
    for_each_row(value, [&](TokenRow& row) {
      for (Token& token : row) {
        if (token.is_name() && bindings.of(token).origin == old.origin)
          token = bracketed(bindings.of(token).value, token)[0];
      }
    });
  }
  bindings.assign(name, bindings.add({name, std::move(value)}));
}

void Program::doubt(Tokens names, const Place& place, const std::string& cause) {
  Unfollowed& statement = unfollowed.emplace_back(Unfollowed{place, {}, cause, statement_});
  std::set<Version> seen;
  bindings.reach(names, seen, [&](const Token& name) { statement.keys.insert(key_of(name.text)); });
}

std::string Program::role_of(const Token& name) const {
  return roles_.contains(name.text) ? roles_.at(name.text) : "";
}

void Program::collect(Tokens list, Items& items) {
  const Bindings::Step step(bindings, list);
  const std::size_t before = items.rows.size();
  for (std::size_t at = 0, end = 0; at < list.size(); at = end + 1) {
    for (end = at; end < list.size() && !list[end].is_one_of(",;");) ++end;
    Tokens item = list.before(end).from(at);
    if (item.size() > 1 && item.back().is("..") && item.size() <= 3)
      item = item.before(item.size() - 1);  // Julia's v...
    const Meaning meaning = item.size() == 2 && item[1].is(language.call)
                                ? language.meaning_of(item[0].text)
                                : Meaning::unknown;
    const std::size_t first = items.rows.size();
    if (item.size() == 1 && item[0].is_group()) {
      collect(item[0].inside, items);
      if (item[0].is("/."))
        items.indexed_rules.emplace_back(
            item[0].place,
            std::ranges::count_if(std::span(items.rows).subspan(first), is_differential_equation));
    } else if (item.size() == 1 && bindings.has_value(item[0])) {
      items.labels.push_back(bindings.of(item[0]).name);
      collect(bindings.of(item[0]).value, items);
    } else if (meaning == Meaning::container || meaning == Meaning::repeater) {
      const Tokens arguments = item[1].inside;
      const std::size_t comma =
          meaning == Meaning::repeater ? arguments.find(",") : arguments.size();
      collect(arguments.before(comma), items);
      for (TokenRow& row : std::span(items.rows).subspan(first)) append(row, arguments.from(comma));
    } else if (first > before && !is_differential_equation(item) &&
               (item[0].is_number() || item[0].is("..") || list[at - 2].is("..") ||
                (item[1].is("=") && item.has("..")))) {
      append(items.rows.back(),
             list.before(end).from(at - 1));  // the rest of a range, or a decimal comma
    } else if (!item.empty()) {
      items.rows.push_back(item.row());
    }
  }
}

}  // namespace kahan
