#include "reader/grammar/left_side.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <iterator>
#include <optional>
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

/// One character a token, so that a left side can be matched: `n(n,n)`. An index is a part of its
/// name.
struct Pattern {
  std::string shape{};
  std::vector<Name> names{};
  const Token* first;
  const Token* second;
};

void extend(Pattern& pattern, Tokens tokens) {
  for (std::size_t at = 0; at < tokens.size();) {
    const Token& token = tokens[at];
    if (token.is_name()) {
      pattern.shape += "n" + std::string(token.primes, '\'');
      pattern.names.push_back(take_name(tokens, at));
      continue;
    }
    if (token.is_group()) {
      pattern.shape += token.is("{") ? '{' : '(';
      extend(pattern, token.inside);
      pattern.shape += token.is("{") ? '}' : ')';
    } else if (token.kind == Token::Kind::symbol) {
      pattern.shape += token.is("over") ? '/' : token.text.size() == 1 ? token.text[0] : '?';
    } else {
      pattern.shape += token.kind == Token::Kind::fraction ? 'F' : token.is_number() ? '0' : '?';
    }
    ++at;
  }
}

Pattern pattern_of(Tokens tokens) {
  Pattern pattern{.first = &tokens[0], .second = &tokens[1]};
  extend(pattern, tokens);
  return pattern;
}

/// Matches dx/dt, d/dt x, \frac{dx}{dt}, ∂_t x, diff(x(t), t) and D(x)(t), where x may be
/// written x(t).
bool read_derivative(const Pattern& left, Statement& statement) {
  std::string shape = left.shape;
  std::erase_if(shape,
                [](char c) { return std::string_view("(){}").find(c) != std::string_view::npos; });
  const std::vector<Name>& names = left.names;
  std::size_t at = 0;
  const auto take = [&] { return at < names.size() ? names[at++] : Name{}; };
  const auto differential = [&] {  // what follows a d
    Name d = take();
    if (d.text == "d") return take();
    if (!d.text.starts_with('d') || std::isalpha(d.text[1]) == 0) return Name{};
    d.text.erase(0, 1);
    return d;
  };
  Name variable;
  Name time;
  std::optional<Name> argument;
  if (shape == "nn,n" || shape == "nnn,n") {
    const Name word = take();
    const bool is_mathematica = word.text == "D" && left.second->is("[");
    if (lower_case(word.text) != "diff" && word.text != "Derivative" && !is_mathematica)
      return false;
    variable = take();
    if (names.size() == 4) argument = take();
    time = take();
  } else if ((left.shape == "n(n)(n)" || left.shape == "(n(n))(n)")
                 ? names[0].text == "D"
                 : left.shape == "n{n}{n}" && names[0].text == "dv") {
    ++at;
    variable = take();
    time = take();
  } else if ((shape == "nn" || shape == "nnn") && names[0].text == "d_t" &&
             left.first->is_partial) {
    time = {"t", take().place};
    variable = take();
    if (at < names.size()) argument = take();
  } else if (shape.size() < 3 || std::ranges::count(shape, 'n') + 1 != std::ssize(shape) ||
             (shape.find('/') == std::string::npos && shape[0] != 'F')) {
    return false;
  } else if (shape.starts_with("n/")
                 ? names[0].text == "d"
                 : left.shape.find("F{n}") != std::string::npos && names[0].text == "d") {
    ++at;
    time = differential();
    variable = take();
    if (at < names.size()) argument = take();
  } else {
    variable = differential();
    if (at + 1 < names.size() && names[at].text != "d") argument = take();
    time = differential();
  }
  if (at != names.size() || variable.text.empty() || time.text.empty()) return false;
  if (argument && argument->text != time.text) return false;
  statement.names = {variable};
  statement.time = time;
  return true;
}

bool read_equation(const Pattern& left, Statement& statement) {
  statement.kind = Statement::Kind::equation;
  const std::string& shape = left.shape;
  if (shape != "n'" && shape != "n'(n)" && shape != "{n'}" && shape != "{n'}(n)" &&
      shape != "{n'(n)}")
    return read_derivative(left, statement);
  statement.names = {left.names[0]};
  if (left.names.size() == 2) statement.time = left.names[1];
  return true;
}

bool is_of_higher_order(const Pattern& left) {
  if (left.shape.find("''") != std::string::npos) return true;
  const auto count = [&](std::string_view word) {
    return std::ranges::count(left.names, word, &Name::text);
  };
  const auto has = [&](std::string_view part) {
    return left.shape.find(part) != std::string::npos;
  };
  if (count("d") > 0 && (has("{n^") || left.shape.starts_with("n^"))) return true;
  return count("diff") + count("D") > 0 &&
         (has("n(n(n(n") || has("),n,n)") || has("),n$0)") || has(",{n,0}"));
}

/// The number of tokens in the derivative with which these start, or 0.
std::size_t derivative_length(Tokens tokens, Statement& derivative) {
  constexpr std::size_t longest = 9;
  const Token& first = tokens[0];
  const bool is_fraction = first.kind == Token::Kind::fraction;
  if (first.primes == 0 && !is_fraction && !first.is_group() &&
      !(first.is_name() && lower_case(first.text)[0] == 'd'))
    return 0;
  std::size_t found = 0;
  for (std::size_t length = 1; length <= std::min(tokens.size(), longest); ++length) {
    // In d/dt x y the operator may act on the product.
    const bool ends_term = length == tokens.size() || tokens[length].is_one_of("+-,;");
    const bool is_closed = first.primes > 0 || first.text == "diff" || (is_fraction && length == 3);
    if ((ends_term || (is_closed && tokens[length].is_one_of("*/"))) &&
        read_equation(pattern_of(tokens.before(length)), derivative))
      found = length;
  }
  return found;
}

/// The tokens with a mark for each derivative, whose variable is added to the equation's names.
TokenRow with_derivatives_marked(Tokens tokens, Statement& equation) {
  TokenRow marked;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    Statement derivative;
    const std::size_t length = derivative_length(tokens.from(at), derivative);
    Token& token = marked.emplace_back(tokens[at]);
    if (length == 0) {
      token.inside = with_derivatives_marked(tokens[at].inside, equation);
      continue;
    }
    const Name& name = equation.names.emplace_back(derivative.names[0]);
    if (derivative.time && equation.time && derivative.time->text != equation.time->text)
      derivative.time->place.fail(
          "only ordinary differential equations are read, but this has derivatives by two names");
    if (derivative.time) equation.time = derivative.time;
    token = {.kind = Token::Kind::name,
             .text = std::string(derivative_mark),
             .place = tokens.from(at).before(length).place(),
             .inside = {{.kind = Token::Kind::name, .text = name.text, .place = name.place}},
             .gap = token.gap,
             .space_before = true};
    append(token.inside, name.index);
    at += length - 1;
  }
  return marked;
}

}  // namespace

std::optional<Statement> plain_left_side(Tokens left) {
  const Pattern pattern = pattern_of(left);
  Statement statement{.place = left.place()};
  if (read_equation(pattern, statement)) return statement;
  statement.names = pattern.names;
  std::string call = "n(n";
  for (std::size_t i = 2; i < pattern.names.size(); ++i) call += ",n";
  if (pattern.shape == "{n,n}") {
    statement.kind = Statement::Kind::bracket;
  } else if (pattern.shape == "n" || pattern.shape == call + ")") {
    statement.kind = Statement::Kind::definition;
  } else if (pattern.shape == "n(0)") {
    statement.kind = Statement::Kind::initial_value;
    statement.time = Name{left.back().inside.at(0).text, left.back().inside.at(0).place};
  } else {
    return std::nullopt;
  }
  return statement;
}

Statement read_left_side(Tokens left) {
  if (std::optional<Statement> statement = plain_left_side(left)) return std::move(*statement);
  const Place place = left.place();
  const Pattern pattern = pattern_of(left);
  if (is_of_higher_order(pattern))
    place.fail("only first-order equations are read", "name the velocity: `x' = v; v' = …`");
  if (pattern.shape == "n'(0)" || pattern.shape == "n(n)(0)")
    place.fail("the equation gives the derivative at the start",
               "give only values, such as `x(0) = 1`");
  if (pattern.shape == "n(n+0)")
    place.fail("this is a map, but only differential equations are read",
               "write the field, as `x' = …`");

  Statement statement{.kind = Statement::Kind::equation, .place = place};
  statement.left = with_derivatives_marked(left, statement);
  // A word before an equation is more likely a label than a coefficient.
  const std::string& word = left[0].text;
  const bool has_label = left.size() > 1 && left[0].is_name() && word.size() > 2 &&
                         parts_of(word).stem == word && !is_greek(word) && word != "eps" &&
                         !left[0].is_command && left[0].primes == 0 && left[1].space_before &&
                         left[1].starts_operand();
  if (!statement.names.empty() && has_label) {
    left[0].place.fail(left[0].place.quoted() + " could be a label or a coefficient",
                       "remove a label, or put `*` after a coefficient");
  }
  if (!statement.names.empty()) return statement;
  if (is_list_mark(left[0]) && left.size() > 1 && plain_left_side(left.from(1)))
    left[0].place.fail(left[0].place.quoted() +
                           " could be a list's mark, or a sign or factor that cannot stand here",
                       "remove a list's mark, or move a sign or factor to the right side");
  const std::string keyword = suggestion(word, {"variables", "parameters", "identity", "degree"});
  place.fail("cannot read " + place.quoted() + " as a left side",
             left[0].is_name() && !keyword.empty()
                 ? keyword + " A colon follows it."
                 : "write `x' = …`, `dx/dt = …`, `NAME = …` or `{x, y} = …`");
}

bool has_derivative(Tokens left) {
  Statement equation;
  if (left.any([](const Token& token) { return token.primes > 0; })) return true;
  // No brackets are known to hold indices yet.
  TokenRow indexed = left.row();
  for_each_row(indexed, [](TokenRow& row) {
    for (std::size_t i = 1; i < row.size(); ++i)
      row[i].opens_index |=
          row[i].is("[") && row[i - 1].text != "D" && !Tokens(row[i].inside).is_word("t");
  });
  with_derivatives_marked(indexed, equation);
  return !equation.names.empty() || is_of_higher_order(pattern_of(left));
}

bool is_label(Tokens tokens) {
  std::string label;
  for (const Token& part : tokens)
    label += (part.is_name() && part.primes == 0) || part.is_number() ? part.text : "??";
  const auto letters = std::ranges::count_if(label, [](char c) { return c > '9'; });
  return letters < 2 || label.find_first_not_of("ivx") == std::string::npos;
}

bool is_list_mark(const Token& token) {
  if (token.is_group()) return !token.is("{") && is_label(token.inside);
  return token.is_one_of("-+*") || (token.is_number() && token.text.ends_with('.'));
}

}  // namespace kahan
