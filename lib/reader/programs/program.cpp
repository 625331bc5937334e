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
#include "reader/grammar/left_side.hpp"
#include "reader/programs/bindings.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

bool assigns(const Token& token) { return token.is("<-") || token.is("<~"); }
bool changes(const Token& token) {
  return token.is("++") ||
         (token.kind == Token::Kind::symbol && token.text.size() == 2 && token.text[1] == '=' &&
          std::string_view("+-*/^").find(token.text[0]) != std::string_view::npos);
}
bool is_plain_name(Tokens tokens) {
  return tokens.size() == 1 && tokens[0].is_name() && tokens[0].primes == 0;
}
bool has_range(Tokens tokens) {
  return std::ranges::any_of(
      tokens, [](const Token& token) { return token.is("..") || token.text == "for"; });
}

TokenRow bracketed(TokenRow formula, const Token& beside) {
  TokenRow group{implied_group("(", std::move(formula), beside)};
  group[0].space_before = true;
  return group;
}

/// The tokens with `meaning` in the place of each `name`.
TokenRow renamed(Tokens tokens, const Token& name, Tokens meaning) {
  TokenRow result;
  for (const Token& token : tokens) {
    if (!token.is_name() || Bindings::key(token) != Bindings::key(name)) {
      result.emplace_back(token).inside = renamed(token.inside, name, meaning);
      continue;
    }
    append(result, meaning);
    Token& first = result[result.size() - meaning.size()];
    first.primes += token.primes;
    first.space_before = token.space_before;
    if (meaning.size() == 1 && first.text == token.text) first.place = token.place;
  }
  return result;
}

}  // namespace

std::size_t sign_of(Tokens item) { return std::min(item.find("="), item.find("->")); }

bool is_differential_equation(Tokens item) {
  return item[sign_of(item)].is("=") && (has_derivative(item.before(sign_of(item))) ||
                                         item.any([](const Token& t) { return t.primes > 0; }));
}

Program::Program(Tokens core, const Language& its_language, Warnings& all_warnings)
    : language(its_language), warnings(all_warnings) {
  for (const Tokens statement : statements_of(core)) {
    const std::vector<Tokens> parts = statement.split(",");
    const bool are_statements =
        std::ranges::all_of(parts, [](Tokens part) { return std::ranges::any_of(part, assigns); });
    for (const Tokens part : are_statements ? parts : std::vector{statement}) {
      statement_ = statements.size();
      statements.push_back(part[0].is_line_end() ? part.from(1) : part);
      follow(statements.back());
    }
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
  if (first.is("skip") || (first.kind == Token::Kind::fault && assigns(statement[1]))) return;
  if (first.is("declare")) {
    TokenRow& declaration =
        declared.emplace_back(TokenRow{first.inside[0], bindings.add({first.inside[1]})});
    append(declaration, evaluate(Tokens(first.inside).from(2)));
    bindings.assign(first.inside[1], declaration[1]);
    if (declaration[0].text != "counter") return void(followed.insert(statement_));
    doubt(Tokens(first.inside).from(1), first.place, "this loop is not followed, but sweeps");
    return declared.pop_back();
  }
  if (starts_with_keyword(statement)) return own.push_back(statement.row());
  TokenRow written = statement.row();
  if (is_plain_name(statement.before(1)) && statement[1].is("=") &&
      statement.split("=").size() == 2 && !has_range(statement)) {
    written[1].text = "<-";
    if (&language != &xppaut && !first.is_implied && &language != &modeling_toolkit)
      unfollowed.push_back({statement.place(), {key_of(first.text)}, "", statement_});
  }
  if (const std::optional<TokenRow> value = assign(written))
    return define(implied(Token::Kind::name, "%", first), *value);
  follow_formula(written);
}

/// A statement that assigns nothing: equations, a call, or a formula that is only shown.
void Program::follow_formula(Tokens statement) {
  const Token& first = statement[0];
  const std::size_t calls = solved.size();
  const bool is_known = !bindings.now(first).value.empty();
  TokenRow value = evaluate(statement);
  Items items{.place = statement.place(), .statement = statement_};
  collect(value, items);
  define(implied(Token::Kind::name, "%", first), value);
  if (solved.size() > calls || first.is("unsure") || std::ranges::any_of(statement, changes))
    return;
  if (std::ranges::any_of(items.rows, [](Tokens item) { return sign_of(item) < item.size(); }))
    return stated.push_back(std::move(items));
  const bool is_call =
      first.text.size() > 1 && first.is_name() && (statement[1].is_group() || statement[1].is("."));
  if (std::ranges::all_of(statement.split(","), is_plain_name) || first.is("\"") ||
      (is_call && (is_known || language.meaning_of(first.text) != Meaning::unknown)))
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
    doubt(formula.before(1), formula.place(), "this is not followed, but may change");
  TokenRow value;
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const Token& token = formula[i];
    const Token& next = formula[i + 1];
    if (token.is_name() && (next.is(language.call) || token.text == "$scope") &&
        token.primes == 0) {
      append(value,
             bindings.now(token).head.is_group() ? call_function(token, next) : call(token, next));
      ++i;
    } else if (token.is("unsure")) {
      const bool was_unsure = std::exchange(is_unsure_, true);
      run(token.inside);
      is_unsure_ = was_unsure;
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
  if (is_entry) {
    TokenRow entry{left[0]};
    append(entry, bindings.current(left.from(1)));
    entry.push_back(implied_symbol("=", statement[sign]));
    append(entry, value);
    entries.push_back({.rows = {entry}, .place = statement.place(), .statement = statement_});
    if (is_unsure_)
      doubt(left.before(1), statement.place(),
            "this loop or condition is not followed, but may change");
  } else if (is_plain_name(left)) {
    define(left[0], value);
  } else {
    const bool is_named = value.size() == 1 && bindings.has_value(value[0]);
    const std::vector<Tokens> parts =
        Tokens(is_named ? bindings.of(value[0]).value : value).unbracketed().split(",");
    if (left[0].is("{") && names.size() == 2 && parts.size() == 1 &&
        !Tokens(value).any([](const Token& t) { return t.kind == Token::Kind::fault; }) &&
        solved.empty())
      return std::nullopt;  // our own {q, p} = 1
    const TokenRow unknown{fault_at(statement.place(), "cannot tell which value each name gets",
                                    "give each name its own statement")};
    for (std::size_t i = 0; i < names.size(); ++i)
      define(names[i][0], parts.size() == names.size() ? parts[i].row() : unknown);
  }
  return value;
}

void Program::define(const Token& name, TokenRow value) {
  if (value.empty()) return;
  if (is_unsure_)
    doubt({&name, 1}, name.place, "this loop or condition is not followed, but may change");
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

TokenRow Program::define_function(Tokens left, Tokens body, bool is_delayed) {
  Binding function{.name = left[0], .value = body.row(), .head = left[1], .is_delayed = true};
  function.head.inside.clear();
  for (const Tokens argument : Tokens(left[1].inside).split(",")) {
    Token name = argument[argument[0].is(";") ? 1 : 0];
    if (!name.is_name() || name.text == "name") continue;
    if (name.text.ends_with("_Real") || name.text.ends_with("_Integer"))
      name.text.resize(name.text.rfind('_'));
    if (sign_of(argument) < argument.size())
      argument.place().fail("the default of an argument is not read",
                            "make it a statement of its own");
    const Token symbol = bindings.add({name});
    function.value = renamed(function.value, name, {&symbol, 1});
    if (!function.head.inside.empty()) function.head.inside.push_back(implied_symbol(",", name));
    function.head.inside.push_back(symbol);
  }
  if (!is_delayed) function.value = run(function.value);
  if (is_unsure_)
    doubt(left.before(1), left.place(), "this loop or condition is not followed, but may change");
  bindings.assign(left[0], bindings.add(std::move(function)));
  return {};
}

TokenRow Program::call_function(const Token& name, const Token& brackets) {
  Binding& function = bindings.now(name);
  function.was_read = true;
  const TokenRow given = evaluate(brackets.inside);
  const std::vector<Tokens> values = Tokens(given).split(",");
  const std::vector<Tokens> arguments = Tokens(function.head.inside).split(",");
  if (values.size() != arguments.size() || given.empty() != function.head.inside.empty() ||
      std::ranges::any_of(entries,
                          [&](const Items& entry) { return entry.rows[0][0].text == name.text; }))
    return {fault_at(name.place.through(brackets.place),
                     "this call does not fit one definition of " + name.place.quoted(),
                     "write its formula out")};
  if (!calls_.insert(&function).second)
    return {fault_at(name.place, "a function that calls itself is not followed",
                     "write its formula out")};
  TokenRow body = function.value;
  bool has_own_arguments = !given.empty();
  for (std::size_t i = 0; i < values.size() && !given.empty(); ++i) {
    const Tokens value = values[i];
    const bool is_named =
        value[0].is_name() && std::ranges::all_of(value.from(1), &Token::is_group);
    has_own_arguments &= is_named && value[0].text == arguments[i][0].text &&
                         value[0].version == 0 && value.size() <= 2;
    Token argument = arguments[i][0];
    argument.place = brackets.place;
    const TokenRow meaning = is_named ? value.row()
                             : value.any(&Token::is_name)
                                 ? bracketed(value.row(), brackets)
                                 : TokenRow{bindings.add({argument, value.row()})};
    body = renamed(body, arguments[i][0], meaning);
  }
  const std::size_t calls = solved.size();
  TokenRow value = bracketed(run(body), brackets);
  calls_.erase(&function);
  Items items;
  collect(value, items);
  if (!has_own_arguments || solved.size() > calls || items.rows.size() != 1 ||
      sign_of(items.rows[0]) < items.rows[0].size())
    return value;
  // V(q) at its own arguments stays an abbreviation, which claims and settings can name.
  value = bindings.current({&name, 1});
  value.emplace_back(brackets).inside = given;
  return value;
}

TokenRow Program::call(const Token& word, const Token& brackets) {
  const Tokens arguments = brackets.inside;
  const Place place = word.place.through(brackets.place);
  const Meaning meaning =
      bindings.now(word).origin == 0 ? language.meaning_of(word.text) : Meaning::unknown;
  if (meaning == Meaning::scope || meaning == Meaning::block)
    return scoped(arguments, meaning == Meaning::block, word);
  if (meaning == Meaning::change)
    doubt(bindings.current(arguments.split(",")[0]), place, "this is not followed, but may change");
  if (meaning == Meaning::change)
    doubt(arguments.split(",")[0], place, "this is not followed, but may change");
  if (meaning == Meaning::clear) clear(arguments);
  const bool was_unsure = is_unsure_;
  is_unsure_ |= meaning == Meaning::unknown || meaning == Meaning::repeater;
  Token group = brackets;
  group.inside = with_counters_hidden(arguments);
  is_unsure_ = was_unsure;
  const std::vector<Tokens> values = Tokens(group.inside).split(",");
  if (meaning >= Meaning::model && meaning <= Meaning::solver)
    return solve(word, group.inside, meaning);
  if (values.size() == 1 && (meaning == Meaning::transparent || meaning == Meaning::rules_last))
    return bracketed(group.inside, brackets);
  if (meaning == Meaning::rules_last && values.size() == 2)
    return with_rules(values[0].row(), values[1], place);
  if (meaning == Meaning::rules_first) {
    TokenRow value = values.back().row();
    for (const Tokens rules : std::span(values).first(values.size() - 1))
      value = with_rules(std::move(value), rules, place);
    return value;
  }
  return {bindings.current({&word, 1})[0], std::move(group)};
}

TokenRow Program::scoped(Tokens arguments, bool is_dynamic, const Token& word) {
  TokenRow body = arguments.from(2).row();
  const Versions outer = is_dynamic ? bindings.state() : Versions();
  std::vector<std::pair<Token, TokenRow>> locals;
  for (const Tokens local : Tokens(arguments[0].inside).split(",")) {
    if (local[0].is_name()) locals.emplace_back(local[0], evaluate(local.from(2)));
  }
  for (auto& [name, value] : locals) {
    const Token symbol = is_dynamic ? name : bindings.add({name});
    is_dynamic ? void(bindings.clear(name)) : void(body = renamed(body, name, {&symbol, 1}));
    if (!value.empty()) bindings.assign(symbol, bindings.add({name, std::move(value)}));
  }
  TokenRow value = bracketed(run(body), word);
  for (const auto& local : is_dynamic ? locals : decltype(locals)()) {
    const auto old = outer.find(Bindings::key(local.first));
    old == outer.end() ? void(bindings.clear(local.first))
                       : bindings.assign(local.first, {.version = old->second});
  }
  return value;
}

/// Inside Table[…, {c, 1, 3}], seq(…, c = 1..3) and [… for c in 1:3], no outer value reaches `c`.
TokenRow Program::with_counters_hidden(Tokens arguments) {
  std::vector<std::pair<Token, Version>> hidden;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Tokens rest = arguments.from(i);
    const bool counts =
        arguments[i - 1].text == "for" || rest[1].text == "in" ||
        (arguments[i - 1].is(",") && rest[1].is("=") && rest.before(rest.find(",")).has(".."));
    if (!rest[0].is_name() || !counts) continue;
    hidden.emplace_back(rest[0], bindings.now(rest[0]).name.version);
    bindings.assign(rest[0], bindings.add({rest[0]}));
  }
  TokenRow values = evaluate(arguments);
  for (const auto& [name, old] : std::vector(hidden.rbegin(), hidden.rend()))
    old == 0 ? void(bindings.clear(name)) : bindings.assign(name, {.version = old});
  return values;
}

TokenRow Program::with_rules(TokenRow formula, Tokens rules, const Place& place) {
  Items items;
  collect(rules, items);
  Versions meanings;
  TokenRow indexed;
  // Two rules for one name may be two lists of rules, which give two formulas.
  bool is_followed = !Tokens(formula).empty();
  for (const Tokens rule : items.rows) {
    const std::size_t sign = sign_of(rule);
    is_followed &= sign + 1 < rule.size() && is_plain_name(rule.before(1)) &&
                   !bindings.has_value(rule[0]) &&
                   (sign == 1 || (sign == 2 && !literal_index(rule[0].text, rule[1]).empty()));
    if (is_followed && sign == 1)
      is_followed =
          meanings
              .emplace(Bindings::key(rule[0]), bindings.add({rule[0], rule.from(2).row()}).version)
              .second;
    if (is_followed && sign == 2) {
      indexed.push_back(implied_symbol(",", rule[0]));
      append(indexed, rule);
    }
  }
  TokenRow value = bindings.replaced(formula, meanings);
  append(value, indexed);
  if (!is_followed) value.push_back(implied_symbol(",", {.place = place}));
  if (!is_followed)
    value.push_back(fault_at(place, "only rules that give each name one value are followed",
                             "write the formula out as it is after the rule"));
  const Token beside{.place = place};
  if (!indexed.empty()) return {implied_group("/.", std::move(value), beside)};
  return bracketed(std::move(value), beside);
}

TokenRow Program::solve(const Token& word, Tokens arguments, Meaning meaning) {
  Items items{.place = word.place, .statement = statement_, .source = meaning};
  const std::vector<Tokens> given = arguments.split(",");
  collect(given[0], items);
  if (std::ranges::none_of(items.rows, is_differential_equation)) {
    for (const Tokens item : items.rows)
      item.each([](const Token& t) { t.kind == Token::Kind::fault ? report(t) : void(); });
    const std::string cause = "cannot find the equations of this " + word.place.quoted();
    const std::string fix = "paste them too, or write them out in its first argument";
    meaning == Meaning::problem ? warnings.add(word.place, cause, fix)
                                : word.place.fail(cause, fix);
    return {fault_at(word.place, cause, fix)};
  }
  TokenRow value = given[0].row();
  for (std::size_t i = 1; i < given.size() && meaning != Meaning::solver; ++i) {
    Items values;
    collect(given[i], values);
    append(items.labels, values.labels);
    for (const Tokens item : values.rows) {
      if (sign_of(item) < item.size()) {
        value.push_back(implied_symbol(",", word));
        append(value, items.rows.emplace_back(item.row()));
      } else if (i > 1) {
        warnings.add(given[i].place(),
                     "values that are given by position are not read, so each parameter keeps its "
                     "default or stays a symbol",
                     "name them, as in `[c => 7]`");
      }
    }
  }
  solved.push_back(std::move(items));
  if (meaning != Meaning::solver) return bracketed(std::move(value), word);
  return {fault_at(word.place, "a solution cannot be a part of a system",
                   "write one system with all its equations")};
}

void Program::clear(Tokens names) {
  if (names.empty() || names.has("\"")) {
    if (!bindings.state().empty() && statement_ > 0) followed.insert(statement_);
    const std::string text = names.empty() ? "*" : names.typed();
    if (text.find('*') != std::string::npos) return bindings.restore({});
    bindings.clear({.text = text.substr(1, text.size() - 2)});
  }
  names.each([&](const Token& name) {
    if (name.is_name() && bindings.clear(name)) followed.insert(statement_);
    if (name.is_name() && (is_unsure_ || std::ranges::any_of(entries, [&](const Items& entry) {
                             return entry.rows[0][0].text == name.text;
                           })))
      doubt({&name, 1}, name.place, "this is not followed, but clears");
  });
}

void Program::doubt(Tokens names, const Place& place, const std::string& cause) {
  Unfollowed& statement = unfollowed.emplace_back(Unfollowed{place, {}, cause, statement_});
  std::set<Version> seen;
  bindings.reach(names, seen, [&](const Token& name) { statement.keys.insert(key_of(name.text)); });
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
