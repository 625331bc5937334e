// What a program's calls do: its own functions, and its language's scopes, rules and solvers.

#include <fnmatch.h>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/programs/bindings.hpp"
#include "reader/programs/items.hpp"
#include "reader/programs/language.hpp"
#include "reader/programs/program.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

namespace {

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

void report_if_fault(const Token& token) {
  if (token.is_fault()) report(token);
}

/// What stands between commas and semicolons.
std::vector<Tokens> items_of(Tokens list) {
  std::vector<Tokens> items;
  for (const Tokens part : list.split(";"))
    std::ranges::copy(part.split(","), std::back_inserter(items));
  std::erase_if(items, [](Tokens item) { return item.empty(); });
  return items;
}

/// The place of the argument that has this name and a default; their number if there is none.
std::size_t place_of_keyword(const Token& name, const std::vector<Tokens>& arguments) {
  const auto fits = [&](Tokens argument) {
    return argument.size() > 2 && argument[0].text == name.text;
  };
  return std::ranges::find_if(arguments, fits) - arguments.begin();
}

/// An argument that the body assigns is one of its locals, which starts with the argument's value.
bool start_local_with(TokenRow& body, const Token& argument) {
  if (Tokens(body)[0].text != "$scope") return false;
  TokenRow& locals = body[1].inside[0].inside;
  const auto local = std::ranges::find(locals, argument.text, &Token::text);
  if (local == locals.end()) return false;
  locals.insert(local + 1, {implied_symbol("<-", argument), argument});
  return true;
}

}  // namespace

TokenRow Program::define_function(Tokens left, Tokens body, bool is_delayed) {
  Binding function{.name = left[0], .value = body.row(), .head = left[1], .is_delayed = true};
  function.head.inside.clear();
  TokenRow arguments = left[1].inside;
  for (Token& token : arguments) token.text = token.is("<-") ? "=" : token.text;
  for (const Tokens argument : items_of(arguments)) {
    const std::size_t sign =
        argument[2].is(":") ? sign_of(argument) : std::min(sign_of(argument), argument.find(":"));
    argument.before(1).each([&](Token name) {
      if (!name.is_name() || name.text == "name") return;
      if (name.text.ends_with("_Real") || name.text.ends_with("_Integer"))
        name.text.resize(name.text.rfind('_'));
      const Token symbol = bindings.add({name});
      if (!start_local_with(function.value, symbol))
        function.value = renamed(function.value, name, {&symbol, 1});
      if (!function.head.inside.empty()) function.head.inside.push_back(implied_symbol(",", name));
      function.head.inside.push_back(symbol);
      append(function.head.inside, argument.from(sign));  // its default
    });
  }
  if (!is_delayed) function.value = run(function.value);
  if (unsure_ > 0) doubt(left.before(1), left.place(), loop_may_change);
  bindings.assign(left[0], bindings.add(std::move(function)));
  return {};
}

/// Each argument gets its value by position, or if it has a default, by its name or from that.
std::optional<std::vector<TokenRow>> Program::values_for(const std::vector<Tokens>& arguments,
                                                         Tokens given) {
  std::vector<TokenRow> values(arguments.size());
  std::size_t position = 0;
  for (const Tokens value : items_of(given)) {
    const bool is_named = value[1].is("=") && language.call == "(";
    const std::size_t i = is_named ? place_of_keyword(value[0], arguments) : position++;
    if (i >= values.size()) return std::nullopt;
    values[i] = value.from(is_named ? 2 : 0).row();
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i].empty()) values[i] = evaluate(arguments[i].from(2));
    if (values[i].empty()) return std::nullopt;
  }
  return values;
}

TokenRow Program::call_function(const Token& name, const Token& brackets) {
  Binding& function = bindings.now(name);
  const std::vector<Tokens> arguments = items_of(function.head.inside);
  const TokenRow given = evaluate(brackets.inside);
  const std::optional<std::vector<TokenRow>> values = values_for(arguments, given);
  // A call that is not followed still decides which system is meant.
  if (!values && !given.empty())
    doubt(function.value, name.place.through(brackets.place),
          "this call is not followed, but may give a value to");
  if (!values || has_entries(name))
    return {fault_at(name.place.through(brackets.place),
                     "this call does not fit one definition of " + name.place.quoted(),
                     "write its formula out")};
  if (!calls_.insert(&function).second)
    return {fault_at(name.place, "a function that calls itself is not followed",
                     "write its formula out")};
  function.was_read = true;
  TokenRow body = function.value;
  bool has_own_arguments =
      !given.empty() && items_of(given).size() == arguments.size() && !Tokens(given).has("=");
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Tokens value = (*values)[i];
    const bool is_named =
        value[0].is_name() && std::ranges::all_of(value.from(1), &Token::is_group);
    has_own_arguments &= is_named && value[0].text == arguments[i][0].text &&
                         value[0].version == 0 && value.size() <= 2;
    Token argument = arguments[i][0];
    argument.place = brackets.place;
    argument.is_implied = true;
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
  if (meaning == Meaning::lambda) {
    scoped(arguments, false, word);
    return {fault_at(place, "a function without a name is not followed", "write its formula out")};
  }
  const Tokens first = arguments.split(",")[0];
  if (meaning == Meaning::append && append_to(first, arguments)) return first.row();
  if (meaning == Meaning::change || meaning == Meaning::append)
    doubt(bindings.current(first), place, may_change);
  if (meaning == Meaning::clear) clear(arguments);
  const int repeats = meaning == Meaning::repeater ? 1 : 0;
  const int is_unsure = meaning == Meaning::unknown ? 1 : repeats;
  const std::size_t before = entries.size();
  unsure_ += is_unsure;
  loops_ += repeats;
  Token group = brackets;
  group.inside = with_counters_hidden(arguments);
  unsure_ -= is_unsure;
  loops_ -= repeats;
  for (Items& entry : std::span(entries).subspan(repeats == 1 ? before : entries.size()))
    append(entry.rows[0], Tokens(group.inside).from(Tokens(group.inside).find(",")));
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
      value = with_rules_in_turn(std::move(value), rules, place);
    return value;
  }
  return {bindings.current({&word, 1})[0], std::move(group)};
}

/// False unless equations or rules are added to a list that has a name.
bool Program::append_to(Tokens name, Tokens arguments) {
  if (!is_plain_name(name) || bindings.now(name[0]).value.empty() ||
      sign_of(arguments) == arguments.size())
    return false;
  define(name[0], bracketed(evaluate(arguments), name[0]));
  return true;
}

TokenRow Program::scoped(Tokens arguments, bool is_dynamic, const Token& word) {
  TokenRow body = arguments.from(2).row();
  const Versions outer = is_dynamic ? bindings.state() : Versions();
  std::vector<std::pair<Token, TokenRow>> locals;
  for (const Tokens local : arguments.before(1).unbracketed().split(",")) {
    if (local[0].is_name()) locals.emplace_back(local[0], evaluate(local.from(2)));
  }
  for (auto& [name, value] : locals) {
    const Token symbol = is_dynamic ? name : bindings.add({name});
    if (is_dynamic) {
      bindings.clear(name);
    } else {
      body = renamed(body, name, {&symbol, 1});
    }
    if (!value.empty()) bindings.assign(symbol, bindings.add({name, std::move(value)}));
  }
  TokenRow value = bracketed(run(body), word);
  for (const auto& local : is_dynamic ? locals : decltype(locals)()) {
    const auto old = outer.find(Bindings::key(local.first));
    bindings.assign(local.first, {.version = old == outer.end() ? 0 : old->second});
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
    bindings.assign(name, {.version = old});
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

/// Maple's subs takes the members of a list at once, but those of a sequence in turn.
TokenRow Program::with_rules_in_turn(TokenRow formula, Tokens sequence, const Place& place) {
  const Bindings::Step step(bindings, sequence);
  const auto meant = [&](Tokens tokens) {
    return tokens.size() == 1 && bindings.has_value(tokens[0])
               ? Tokens(bindings.of(tokens[0]).value)
               : tokens;
  };
  for (const Tokens rules : sequence.split(",")) {
    const bool is_opened = rules.size() == 2 && rules[0].text == "op";
    const Tokens members = is_opened ? meant(rules[1].inside).unbracketed() : meant(rules);
    formula = members.data() == rules.data()
                  ? with_rules(std::move(formula), rules, place)
                  : with_rules_in_turn(std::move(formula), members, place);
  }
  return formula;
}

TokenRow Program::solve(const Token& word, Tokens arguments, Meaning meaning) {
  Items items{.place = word.place, .statement = statement_, .source = meaning};
  const std::vector<Tokens> given = arguments.split(",");
  const bool takes_values = language.words.contains(Meaning::problem);
  collect(given[0], items);
  if (std::ranges::none_of(items.rows, is_differential_equation)) {
    // What could not be read in the list says more than that it has no equation.
    for (const Tokens item : items.rows) {
      if (meaning != Meaning::solver || !takes_values) item.each(report_if_fault);
    }
    const std::string cause = "cannot find the equations of this " + word.place.quoted();
    const std::string fix =
        "paste them too, or write them out in its first argument, with no call or `//.` around "
        "them";
    if (meaning == Meaning::problem) warnings.add(word.place, cause, fix);
    if (meaning == Meaning::model || !takes_values) word.place.fail(cause, fix);
    return {fault_at(word.place, cause, fix)};
  }
  TokenRow value = given[0].row();
  for (std::size_t i = 1; i < given.size() && takes_values; ++i) {
    Items values;
    collect(given[i], values);
    append(items.labels, values.labels);
    for (const Tokens item : values.rows) {
      const bool is_broadcast = item[sign_of(item) - 1].is(".");
      if (sign_of(item) < item.size() && !is_broadcast) {
        value.push_back(implied_symbol(",", word));
        append(value, items.rows.emplace_back(item.row()));
      } else if (i > 1 || is_broadcast) {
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
  // A script that ends with Quit[] still has its system.
  if (names.empty() && statement_ + 1 < statements.size())
    clear_all_like("*", statements[statement_].place());
  names.each([&](const Token& name) {
    if (name.is_name()) clear_name(name);
    if (!name.is("\"")) return;
    const std::string text = Tokens(&name, 1).typed();
    const std::size_t start = std::max<std::size_t>(text.rfind('`') + 1, 1);  // after a context
    clear_all_like(text.substr(start, text.size() - 1 - start), name.place);
  });
}

void Program::clear_name(const Token& name) {
  if (bindings.clear(name)) followed.insert(statement_);
  if (unsure_ > 0 || has_entries(name))
    doubt({&name, 1}, name.place, "this is not followed, but clears");
}

/// In the pattern, `*` stands for any letters.
void Program::clear_all_like(const std::string& pattern, const Place& place) {
  if (pattern == "*" && solved.empty() && unsure_ == 0) entries.clear();
  TokenRow names;
  for (const auto& [key, version] : bindings.state())
    names.push_back(
        {.kind = Token::Kind::name, .text = key.first, .place = place, .version = key.second});
  for (const Items& entry : entries)
    names.push_back(implied(Token::Kind::name, entry.rows[0][0].text, {.place = place}));
  for (const Token& name : names) {
    if (name.text != "%" && fnmatch(pattern.c_str(), name.text.c_str(), 0) == 0) clear_name(name);
  }
}

bool Program::has_entries(const Token& name) const {
  return std::ranges::any_of(
      entries, [&](const Items& entry) { return entry.rows[0][0].text == name.text; });
}

}  // namespace kahan
