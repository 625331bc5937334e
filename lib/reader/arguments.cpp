#include "reader/arguments.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/numeric.h>
#include <ginac/symbol.h>

#include "algebra/expression.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/meaning/indices.hpp"
#include "reader/meaning/interpreter.hpp"
#include "reader/meaning/reading.hpp"
#include "reader/reader.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "system/vocabulary.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

TokenRow plain_tokens(const Source& source, Scope& scope) {
  Warnings unused;
  TokenRow tokens = read_tokens(source, Dialect::plain, scope, unused).tokens;
  if (tokens.empty()) Place{&source, 0, source.text.size()}.fail("this is empty");
  return tokens;
}

}  // namespace

class Argument::Reading {
 public:
  explicit Reading(const Argument& argument)
      : file_(argument.file_),
        source_(argument.label_, argument.text_),
        tokens_(plain_tokens(source_, scope_)),
        interpreter_(file_.names, no_definitions_, {}) {
    interpreter_.set_variables(file_.system.variables);
    interpreter_.set_system(file_.system);
    for (const auto& [key, value] : file_.names) {
      scope_.declared.insert(key);
      if (is_rational_number(value))
        indices_.counters().add_size(key, GiNaC::ex_to<GiNaC::numeric>(value));
    }
  }

  [[nodiscard]] Place place() const { return {&source_, 0, source_.text.size()}; }
  [[nodiscard]] Tokens all() const { return tokens_; }

  [[nodiscard]] std::vector<Tokens> items() const {
    std::vector<Tokens> items = split_at_commas(all().unbracketed());
    if (items.empty()) place().fail("this is empty");
    return items;
  }

  ex formula(Tokens tokens) {
    const WrittenFormula parsed = indices_.written_out(parse_formula(tokens, scope_));
    for_each_name(parsed, [&](const WrittenFormula& name) {
      if (scope_.declared.contains(key_of(name.text))) return;
      name.place.fail("unknown name `" + name.text + "`: it is not part of the system",
                      suggestion(name.text, {scope_.declared.begin(), scope_.declared.end()}));
    });
    return interpreter_.value(parsed);
  }

  ex number(Tokens tokens) {
    ex value = formula(tokens);
    if (!symbols_in(value).empty() || vocabulary::occurs_in(value))
      tokens.place().fail("expected a number, not " + tokens.place().quoted());
    return value;
  }

  [[nodiscard]] std::size_t variable(Tokens tokens) const {
    std::vector<std::string> names;
    std::size_t length = 0;
    const Name name = take_name(tokens, length);
    const bool is_name = length == tokens.size() && tokens[0].primes == 0 && name.index.empty();
    for (const ex& x : file_.system.variables) {
      names.push_back(name_of(x));
      if (is_name && key_of(name.text) == key_of(name_of(x))) return names.size() - 1;
    }
    tokens.place().fail(tokens.place().quoted() + " is not a variable",
                        suggestion(tokens[0].text, names));
  }

  /// What stands before and after `symbol` in an item that is written like `form`.
  static std::pair<Tokens, Tokens> sides(Tokens item, std::string_view symbol,
                                         const std::string& form) {
    const std::size_t middle = item.find(symbol);
    if (middle == 0 || middle + 2 > item.size())
      item.place().fail("cannot read " + item.place().quoted(), "write it like `" + form + "`");
    return {item.first(middle), item.subspan(middle + 1)};
  }

 private:
  const SystemFile& file_;
  Source source_;
  Scope scope_;
  TokenRow tokens_;
  Indices indices_{scope_, {}};
  std::map<std::string, WrittenFormula> no_definitions_;
  Interpreter interpreter_;
};

ex free_formula(const std::string& label, const std::string& text) {
  const Source source(label, text);
  Scope scope;
  const TokenRow tokens = plain_tokens(source, scope);
  const WrittenFormula parsed = Indices(scope, {}).written_out(parse_formula(tokens, scope));
  std::map<std::string, ex> symbols;
  for_each_name(parsed, [&](const WrittenFormula& name) {
    symbols.try_emplace(key_of(name.text), GiNaC::symbol(name.text));
  });
  const std::map<std::string, WrittenFormula> no_definitions;
  return Interpreter(symbols, no_definitions, {}).polynomial(parsed, {}, 0, "it is not a formula");
}

ex Argument::formula() const {
  Reading reading(*this);
  return reading.formula(reading.all());
}

exvector Argument::numbers() const {
  Reading reading(*this);
  exvector numbers;
  for (const Tokens item : reading.items()) numbers.push_back(reading.number(item));
  return numbers;
}

std::vector<Argument::Range> Argument::ranges() const {
  Reading reading(*this);
  std::vector<Range> ranges;
  for (const Tokens item : reading.items()) {
    const auto [from, to] = Reading::sides(item, "..", "-1..1");
    // 0...5 could end at 5 or at .5.
    if (const Place& dots = from.end()->place; dots.end - dots.begin == 3)
      dots.fail("a range has two dots", "write it like `0..0.5`");
    ranges.push_back({reading.number(from), reading.number(to)});
  }
  return ranges;
}

std::vector<std::size_t> Argument::variables() const {
  const Reading reading(*this);
  std::vector<std::size_t> places;
  for (const Tokens item : reading.items()) places.push_back(reading.variable(item));
  return places;
}

exmap Argument::assignments() const {
  Reading reading(*this);
  const Symbols& variables = file_.system.variables;
  exmap values;
  for (const Tokens item : reading.items()) {
    const auto [name, value] = Reading::sides(item, "=", name_of(variables[0]) + " = 1/2");
    if (!values.emplace(variables[reading.variable(name)], reading.number(value)).second)
      name[0].place.fail(name[0].place.quoted() + " is given twice");
  }
  return values;
}

exvector Argument::point() const {
  const Reading reading(*this);
  const Symbols& variables = file_.system.variables;
  const auto is_named = [](Tokens item) { return item.find("=") < item.size(); };
  if (std::ranges::none_of(reading.items(), is_named)) {
    exvector point = numbers();
    if (point.size() == variables.size()) return point;
    reading.place().fail(
        fmt::format("expected one number for each variable, {} in all, but there {} {}",
                    variables.size(), point.size() == 1 ? "is" : "are", point.size()),
        "separate them with commas, and write decimals with a point");
  }
  const exmap values = assignments();
  for (const ex& x : variables) {
    if (!values.contains(x)) reading.place().fail("`" + name_of(x) + "` has no value");
  }
  return substitute(variables.list(), values);
}

}  // namespace kahan
