#include "reader/grammar/formula_parser.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/grammar/conventions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/index_marks.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

using Node = WrittenFormula::Kind;

WrittenFormula joined(Node kind, WrittenFormulas operands) {
  if (operands.size() == 1) return std::move(operands[0]);
  const Place place = operands.front().place.through(operands.back().place);
  return {kind, place, {}, std::move(operands)};
}

WrittenFormula reciprocal(WrittenFormula divisor) {
  const Place place = divisor.place;
  return formula_of(Node::reciprocal, place, std::move(divisor));
}

WrittenFormula quotient(const Place& place, WrittenFormula above, WrittenFormula below) {
  return formula_of(Node::product, place, std::move(above), reciprocal(std::move(below)));
}

struct Function {
  std::string name;
  std::size_t fewest_arguments = 1;
  std::size_t most_arguments = 1;
  std::string form{};
};

/// By their names in lower case. None is reserved.
const std::map<std::string, Function> functions{
    {"dot", {"dot", 2, 2, "dot(u, v)"}},
    {"cross", {"cross", 2, 2, "cross(u, v)"}},
    {"diag", {"diag", 1, max_variables, "diag(a, b, c)"}},
    {"transpose", {"transpose", 1, 1, "transpose(A)"}},
    {"trace", {"trace", 1, 1, "trace(A)"}},
    {"det", {"det", 1, 1, "det(A)"}},
    {"diff", {"diff", 2, 100, "diff(F, x)"}},
    {"grad", {"grad", 1, 2, "grad(F)"}},
    {"jacobian", {"jacobian", 1, 2, "jacobian(v)"}}};

/// In our spelling, Maple's and Julia's.
const std::map<std::string, std::string> series_words{{"sum", "sum"},
                                                      {"add", "sum"},
                                                      {"product", "product"},
                                                      {"prod", "product"},
                                                      {"mul", "product"}};
const std::set<std::string> prose{"and", "for", "if", "or", "when", "where", "with"};

bool mentions(const WrittenFormula& formula, const std::string& counter) {
  return formula.text == counter ||
         formula.text.find(counter, formula.text.find('_')) != std::string::npos ||
         std::ranges::any_of(formula.operands,
                             [&](const WrittenFormula& part) { return mentions(part, counter); });
}

/// Reads one row. A group in it gets a parser of its own.
class Parser {
 public:
  Parser(Tokens tokens, Scope& scope) : tokens_(tokens), scope_(scope) {}

  WrittenFormula whole() {
    WrittenFormula result = sum();
    if (group_ != nullptr && group_->is("{") && peek().is("over")) {
      take();
      result = quotient(group_->place, std::move(result), sum());
    }
    if (at_ < tokens_.size()) unexpected();
    return result;
  }

 private:
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const { return tokens_[at_ + ahead]; }
  [[nodiscard]] Tokens enclosed() const { return peek().inside; }
  const Token& take() { return tokens_[at_++]; }

  /// Takes the group ahead, and gives the parser for what is inside.
  Parser enter() {
    Parser inner(enclosed(), scope_);
    inner.group_ = &take();
    inner.depth_ = depth_;
    return inner;
  }

  [[nodiscard]] Place from(const Token& first) const {
    return first.place.through(tokens_[at_ - 1].place);
  }

  [[noreturn]] void unexpected() const {
    const Token& token = peek();
    if (at_ >= tokens_.size() && group_ != nullptr)
      group_->closer().fail("unexpected " + group_->closer().quoted() + " in a formula");
    if (at_ >= tokens_.size())
      tokens_.back().place.fail("the formula ends after " + tokens_.back().place.quoted());
    if (token.is("!=")) refuse_cyclic_indices(token.place);
    if (token.is(",") && at_ > 0 && tokens_[at_ - 1].is_number() && peek(1).is_number() &&
        !peek(1).space_before) {
      token.place.fail("a decimal comma is not read, and a list cannot stand here",
                       "write decimals with a point, and a vector as `[1, 2]`");
    }
    if (token.is("for") || token.is("..")) {
      token.place.fail("a range cannot stand here",
                       "write `sum(u[i], i = 1..n)`, or a vector as `[u[i] for i = 1..n]`");
    }
    token.place.fail("unexpected " + token.place.quoted() + " in a formula",
                     token.is("=") ? "start a new statement on a new line or after `;`"
                     : token.is_one_of(",;")
                         ? "a vector is written `[a, b]`, and a matrix `[[a, b], [c, d]]`"
                         : "");
  }

  WrittenFormula sum() {
    WrittenFormulas terms;
    do {
      terms.push_back(product());
    } while (peek().is_one_of("+-"));
    return joined(Node::sum, std::move(terms));
  }

  WrittenFormula product() {
    WrittenFormulas parts;
    parts.push_back(signed_power());
    while (true) {
      if (peek().is_one_of("*/")) {
        const Token& operation = take();
        if (operation.sign == Sign::whole) {
          WrittenFormula above = joined(Node::product, std::exchange(parts, {}));
          parts.push_back(
              formula_of(Node::call, operation.place, std::move(above), signed_power()));
          parts.back().text = "÷";
        } else {
          parts.push_back(operation.is("/") ? reciprocal(signed_power()) : signed_power());
          parts.back().sign = operation.sign;
        }
        if (operation.is("/") && peek().starts_operand()) ambiguous_division(operation);
      } else if (peek().starts_operand()) {
        check_juxtaposition();
        parts.push_back(signed_power());
      } else {
        return joined(Node::product, std::move(parts));
      }
    }
  }

  [[noreturn]] void ambiguous_division(const Token& slash) const {
    slash.place.through(peek().place)
        .fail("ambiguous division: does 1/2x mean (1/2)*x or 1/(2*x)?",
              "write the `*`, or bracket the denominator");
  }

  void check_juxtaposition() const {
    const Token& before = tokens_[at_ - 1];
    const Place place = before.place.through(peek().place);
    if (peek().is_number()) {
      place.fail("an operator is missing before the number " + peek().place.quoted(),
                 "write `*` for a product or `^` for a power, and no spaces inside a number");
    }
    check_bracketed_number();
    check_remark();
    const auto is_numeral = [](const Token& token) {
      return token.is("{") && token.inside.size() == 1 && token.inside[0].is_number();
    };
    if (before.is_number() && !tokens_[at_ - 2].is("^") && peek().kind == Token::Kind::fraction &&
        (peek(1).is_number() || (is_numeral(peek(1)) && is_numeral(peek(2))))) {
      place.fail("this could be a mixed number or a product",
                 "write `+` or `*` before the fraction");
    }
  }

  [[nodiscard]] bool ends_line(std::size_t ahead) const {
    return (at_ + ahead >= tokens_.size() && group_ == nullptr) || peek(ahead).starts_line;
  }

  /// Nobody writes a factor as (2), but a paper numbers its equations so, and 0.1(6) recurs.
  void check_bracketed_number() const {
    const Tokens inner = enclosed();
    if (!peek().is_one_of("([") || peek().is_implied || !inner[0].is_number()) return;
    const bool has_letter = inner.size() == 2 && inner[1].is_name() && inner[1].text.size() == 1 &&
                            !inner[1].space_before;
    if (inner.size() > 1 && !(has_letter && peek().space_before && ends_line(1))) return;
    // Nobody sizes the brackets of an equation's number in mid-line.
    if (!ends_line(1) && peek().gap == 0 && peek().is_sized) return;
    const Place& place = peek().place;
    place.fail(place.quoted() + " could be an equation's number, an index or a factor",
               "remove it, or write `*` before it");
  }

  /// In `x(1 - x) logistic` and `x and y` a word is a remark, although it would do as a parameter.
  void check_remark() const {
    const Token& word = peek();
    if (!word.is_name() || !word.space_before || scope_.declared.contains(word.text)) return;
    if (prose.contains(word.text) || (ends_line(1) && scope_.lone_words.contains(word.text))) {
      word.place.fail(word.place.quoted() + " could be a remark or a parameter",
                      "put `#` before a comment, or `*` before a factor");
    }
  }

  /// A sign binds more loosely than a power, and powers group to the right.
  WrittenFormula signed_power() {
    const Token& first = peek();
    if (++depth_ > 2 * max_nesting)
      first.place.refuse(
          fmt::format("the formula is nested past the limit of {} levels", max_nesting));
    bool negative = false;
    while (peek().is_one_of("+-")) negative ^= take().is("-");
    WrittenFormula result = operand();
    if (peek().is("^")) {
      take();
      if (peek().is("{") && enclosed().size() == 1 && enclosed()[0].is("(") &&
          enclosed()[0].inside.size() == 1) {
        peek().place.fail("this could be an upper index, a derivative or a power",
                          "write an index as a subscript, or a power without the round brackets");
      }
      const bool is_variable = (result.kind == Node::name || result.kind == Node::indexed) &&
                               depends_on_time(key_of(result.text));
      WrittenFormula exponent = signed_power();
      const Place place = result.place.through(exponent.place);
      result = formula_of(Node::power, place, std::move(result), std::move(exponent));
      if (is_variable && peek().is_one_of("([")) take_time();  // x^2(t)
    }
    --depth_;
    return negative ? formula_of(Node::negative, from(first), std::move(result)) : result;
  }

  WrittenFormula operand() {
    if (!peek().starts_operand()) unexpected();
    const Token& token = peek();
    if (token.is("[") && enclosed().has("for")) return series("list", token);
    if (token.is_group()) return has_list_ahead() ? list() : bracketed();
    take();
    switch (token.kind) {
      case Token::Kind::number: return {Node::number, token.place, token.text};
      case Token::Kind::fraction: return fraction(token);
      case Token::Kind::root: return root(token);
      case Token::Kind::series: return typeset_series(token);
      default: return named(token);
    }
  }

  /// Each `for …` up to the end of the row.
  WrittenFormulas ranges() {
    if (!peek().is("for")) unexpected();
    WrittenFormulas all;
    for (const Tokens range : tokens_.from(at_ + 1).split("for")) {
      if (range.empty()) unexpected();
      std::ranges::move(parse_range(range, scope_), std::back_inserter(all));
    }
    return all;
  }

  /// The brackets of sum(F, i = 1..n) or [F for i = 1..n].
  WrittenFormula series(const std::string& operation, const Token& first) {
    Parser inner = enter();
    WrittenFormula result = formula_of(Node::series, from(first), inner.sum());
    std::ranges::move(inner.ranges(), std::back_inserter(result.operands));
    result.text = operation;
    return result;
  }

  /// \sum and \prod reach to the end of the term.
  WrittenFormula typeset_series(const Token& sign) {
    WrittenFormulas over = enter().ranges();
    const bool is_bracketed =
        peek().is_group() && !peek(1).starts_operand() && !peek(1).is_one_of("*/");
    const bool starts_with_sign =
        peek().kind == Token::Kind::fraction || peek().kind == Token::Kind::series;
    WrittenFormula term = product();
    const auto varies = [&](const WrittenFormula& factor) {
      return std::ranges::any_of(
          over, [&](const WrittenFormula& range) { return mentions(factor, range.text); });
    };
    const bool is_one_fraction =
        starts_with_sign && term.operands.size() == 2 && term.operands[1].kind == Node::reciprocal;
    if (sign.text == "product" && term.kind == Node::product && !is_bracketed && !is_one_fraction &&
        (!varies(term.operands.back()) || term.operands.back().kind == Node::series)) {
      term.operands.back().place.fail(
          "this factor could be inside the product or after it",
          "put brackets around the factors inside, or write it before the product");
    }
    over.insert(over.begin(), std::move(term));
    return {Node::series, from(sign), sign.text, std::move(over)};
  }

  [[nodiscard]] bool has_list_ahead() const {
    const Tokens inner = enclosed();
    const std::size_t comma = inner.find(",");
    if (comma == inner.size()) return inner.has(";");
    // (0,5) has a decimal comma.
    return peek().is("[") || !inner[comma - 1].is_number() || !inner[comma + 1].is_number() ||
           inner[comma + 1].space_before || split_at_commas(inner).size() > 2;
  }

  /// The formulas in the brackets ahead, between commas.
  WrittenFormulas items() {
    Parser inner = enter();
    WrittenFormulas formulas;
    formulas.push_back(inner.sum());
    while (inner.peek().is(",")) {
      inner.take();
      formulas.push_back(inner.sum());
    }
    if (inner.at_ < inner.tokens_.size()) inner.unexpected();
    return formulas;
  }

  WrittenFormula list() {
    const Token& open = peek();
    if (open.is("[") && enclosed().has(";"))
      return parse_matrix(tokens_.from(at_++).before(1), scope_).value();
    const bool is_row = at_ == 0 ? group_ != nullptr && group_->is("{") : tokens_[at_ - 1].is(",");
    WrittenFormulas entries = items();
    if (open.is("{") && entries.size() == 2 && entries[0].kind != Node::list && !is_row) {
      from(open).fail(from(open).quoted() + " could be a Poisson bracket or a vector",
                      "write `dot(grad(F), B*grad(G))` for a bracket, or `[a, b]` for a vector");
    }
    return {Node::list, from(open), open.text, std::move(entries)};
  }

  /// Whether a name that was just taken is one of our functions, and not a factor.
  [[nodiscard]] bool is_called(const std::string& name) const {
    if (!peek().is_one_of("([") || scope_.arguments.contains(name)) return false;
    return enclosed().has(",") ||
           (!scope_.declared.contains(name) &&
            (!peek().space_before || is_function(name) || holds_array(enclosed(), scope_)));
  }

  WrittenFormula call(const Token& word, const Function& function) {
    WrittenFormulas arguments = items();
    if (arguments.size() < function.fewest_arguments || arguments.size() > function.most_arguments)
      from(word).fail("`" + word.text + "` has the wrong number of arguments",
                      "write it like `" + function.form + "`");
    if (function.name == "diff" && arguments[1].text == scope_.time && scope_.time_is_named &&
        !scope_.declared.contains(scope_.time))
      from(word).fail("a derivative by time stands only on the left of an equation");
    return {Node::call, from(word), function.name, std::move(arguments)};
  }

  WrittenFormula bracketed() {
    WrittenFormula inner = enter().whole();
    inner.place = tokens_[at_ - 1].place;
    return inner;
  }

  /// A TeX argument: braces, or one digit or letter.
  WrittenFormula argument(const Token& command) {
    const Token& token = peek();
    if (token.is("{")) return bracketed();
    const bool single = token.text.size() == 1 || (token.is_name() && is_greek(token.text));
    if (!single || !(token.is_name() || token.is_number()) || token.primes > 0) {
      command.place.fail("an argument of " + command.place.quoted() + " needs braces",
                         "write `\\frac{1}{2}` or `\\sqrt{2}`");
    }
    take();
    return {token.is_name() ? Node::name : Node::number, token.place, token.text};
  }

  /// \frac{dH}{dp} is no quotient of products.
  void check_for_derivative(const Token& command) const {
    const Token& above = enclosed()[0];
    const Tokens below = peek(1).inside;
    if (!peek().is("{") || !peek(1).is("{") || !above.is_name() || above.text[0] != 'd' ||
        above.text.starts_with("delta"))
      return;
    const std::string& d = below[0].text;
    if (d == "d" ? below.size() == 2 && below[1].is_name()
                 : below.size() == 1 && d.starts_with('d') && parts_of(d).stem.size() == 2 &&
                       !scope_.declared.contains(key_of(d)))
      misplaced_derivative(command.place.through(peek(1).place));
  }

  [[noreturn]] static void misplaced_derivative(const Place& place) {
    place.fail("a derivative is written so only on the left of an equation",
               "write `diff(F, x)` for a derivative by a variable");
  }

  WrittenFormula fraction(const Token& command) {
    if (const Token& both = peek();
        both.is_number() && both.text.size() == 2 && both.text.find('.') == std::string::npos) {
      take();
      return quotient(from(command), {Node::number, both.place, both.text.substr(0, 1)},
                      {Node::number, both.place, both.text.substr(1)});
    }
    check_for_derivative(command);
    WrittenFormula above = argument(command);
    WrittenFormula below = argument(command);
    return quotient(from(command), std::move(above), std::move(below));
  }

  WrittenFormula root(const Token& sign) {
    const bool is_latex = sign.text == "sqrt";
    if (is_latex && peek().is("[")) sign.place.fail("only square roots are read");
    if (peek().kind == Token::Kind::root) unexpected();
    WrittenFormula radicand = is_latex ? argument(sign) : operand();
    return formula_of(Node::root, from(sign), std::move(radicand));
  }

  /// The keys of the names in the brackets ahead, if they hold nothing but a list of names. A
  /// variable may be written x(t).
  [[nodiscard]] std::vector<std::string> names_ahead() const {
    std::vector<std::string> keys;
    const Tokens inner = enclosed();
    for (std::size_t i = 0; inner[i].is_name() && inner[i].primes == 0; i += 2) {
      keys.push_back(key_of(inner[i].text));
      if (scope_.time_is_named && scope_.variables.contains(keys.back()) &&
          inner[i + 1].inside.size() == 1 && inner[i + 1].inside[0].text == scope_.time)
        ++i;
      if (i + 1 == inner.size()) return keys;
      if (!inner[i + 1].is(",")) break;
    }
    return {};
  }

  /// Whether a key is that of a variable, or of some member of a family of them.
  [[nodiscard]] bool depends_on_time(const std::string& key) const {
    const NameParts parts = parts_of(key);
    return scope_.variables.contains(key) ||
           (!parts.index && scope_.variable_stems.contains(parts.stem) &&
            scope_.families.contains(parts.stem));
  }

  WrittenFormula named(const Token& token) {
    if (token.primes > 0) {
      token.place.fail("a prime or dot stands only on the left of an equation",
                       "in a claim, write `next(" + token.text +
                           ")` for the value after one step; separate equations with `;`, and name "
                           "a constant without a prime");
    }
    if (token.is_partial) misplaced_derivative(token.place);
    const std::string& name = token.text;
    if (std::size_t first = 0; name == derivative_mark)
      return formula_of(Node::velocity, token.place,
                        parse_name(take_name(token.inside, first), scope_));
    const std::string word = lower_case(name);
    const bool declared = scope_.declared.contains(key_of(name));
    if ((word == "next" || word == "sqrt") && !declared) {
      if (!peek().is_group())
        token.place.fail("`" + word + "` needs brackets", "write `" + word + "(…)`");
      WrittenFormula inner = bracketed();
      return formula_of(word == "next" ? Node::next : Node::root, from(token), std::move(inner));
    }
    if (name == "Rational" && !declared && enclosed().split(",").size() == 2) {
      WrittenFormulas parts = items();
      return quotient(from(token), std::move(parts[0]), std::move(parts[1]));
    }
    if (series_words.contains(word) && enclosed().has("for"))
      return series(series_words.at(word), token);
    if (word == "sum" && !declared && peek().is_group())
      token.place.fail("this sum has no range", "write it like `sum(u[i], i = 1..n)`");
    if (const auto function = functions.find(word); function != functions.end() && is_called(name))
      return call(token, function->second);
    if ((word == "matrix" || word == "vector" || word == "array") && !declared && peek().is("(") &&
        enclosed()[0].is("["))
      return bracketed();
    if (is_function(name) && !declared && (peek().starts_operand() || peek().is("^")))
      not_a_polynomial(token.place, name);
    const Name whole = take_name(tokens_, --at_);
    WrittenFormula result = parse_name(whole, scope_);
    // The brackets that an importer puts around a value are those of a factor.
    if (peek().is_one_of("([") && !(peek().is_implied && peek().space_before))
      read_arguments(whole);
    result.place = from(token);
    return result;
  }

  /// Whether x[i + 1], x[-1] or x(t - tau) lies ahead.
  [[nodiscard]] bool shifted_index_ahead() const {
    const Tokens inner = enclosed();
    if (peek().is("[") && inner.size() == 2 && inner[0].is("-") && inner[1].is_number())
      return true;
    const std::string& letter = inner[0].text;
    const std::string_view letters = peek().is("[") ? "ijkn" : "ij";
    const bool counts = letter == scope_.time ||
                        (letter.size() == 1 && letters.find(letter) != std::string_view::npos);
    return counts && !scope_.declared.contains(letter) && inner.size() == 3 &&
           inner[1].is_one_of("+-") &&
           (inner[2].is_number() || (letter == scope_.time && inner[2].is_name() &&
                                     !scope_.variables.contains(key_of(inner[2].text))));
  }

  /// Takes `(t)`, if that is what lies ahead.
  bool take_time() {
    if (names_ahead() != std::vector{scope_.time} || scope_.declared.contains(scope_.time))
      return false;
    scope_.time_is_named = true;
    at_ += 1;
    return true;
  }

  /// Takes the brackets of x(t) or V(q), leaves those of a product, and refuses anything between.
  void read_arguments(const Name& name) {
    const std::string key = key_of(name.text);
    const std::vector<std::string> given = names_ahead();
    if (depends_on_time(key) && take_time()) return;
    if (scope_.arguments.contains(key)) {
      if (given != scope_.arguments.at(key)) {
        name.place.fail(name.place.quoted() +
                            " is an abbreviation, and takes only the arguments it was defined with",
                        "write its formula out here; or for a product, write `*`");
      }
      at_ += 1;
      return;
    }
    if (peek().space_before && given.empty()) return;
    const Tokens inner = enclosed();
    const Place place = name.place.through(peek().place);
    const std::string stem = parts_of(key).stem;
    const bool is_known = scope_.declared.contains(key) || scope_.families.contains(stem);
    if (given == std::vector{scope_.time} && !scope_.declared.contains(scope_.time) &&
        !scope_.variables.empty()) {
      place.fail(place.quoted() + " depends on time, but has no equation",
                 fmt::format("add `{0}' = …`, or write `{0}` alone for a constant", name.text));
    }
    // The `rx` of rx(1 - x) is refused later, with the other products that lack a `*`.
    if (stem.size() > 1 && !is_greek(stem) && stem != "eps" && !is_known &&
        (stem.size() > 3 || as_product(name.text, scope_.variables, scope_.declared).empty()))
      not_a_polynomial(name.place, name.text);
    const bool counts =
        key == stem && name.index.empty() && scope_.variable_stems.contains(stem) &&
        inner.any([&](const Token& token) { return scope_.counters.contains(token.text); });
    if (counts && lower_case(inner[0].text) == "mod")
      place.fail("a remainder is not read in an index",
                 "leave it out, and add `periodic: " + stem + "`");
    if (counts || shifted_index_ahead()) {
      place.fail(
          "this could be a shifted index, a delay or a product",
          "write an index in square brackets, with its range, as in `u[i+1] … for i = 1..n`; "
          "or `*` for a product. A delay is out of class");
    }
    const bool is_index = inner.size() == 1 && inner[0].is_number();
    const bool is_indexed_factor = given.size() == 1 && key != stem && depends_on_time(given[0]) &&
                                   !scope_.variables.contains(given[0]);
    if ((given.empty() && !is_index) || is_indexed_factor) return;
    if (peek().space_before && ends_line(1) && given.size() == 1 &&
        !scope_.declared.contains(given[0]) && parts_of(given[0]).index) {
      peek().place.fail(peek().place.quoted() + " could be an equation's label or a factor",
                        "remove it, or write `*` before it");
    }
    place.fail("this could be a function, an index or a product",
               is_index
                   ? fmt::format("write `{0}{1}` for an indexed name, or `{0}*{1}` for a product",
                                 name.text, inner[0].text)
                   : fmt::format("write `{0}*{1}` for a product, or define `{0}({1}) = …`",
                                 name.text, inner[0].text));
  }

  [[noreturn]] void not_a_polynomial(Place place, const std::string& function) const {
    if (peek().is_group()) place = place.through(peek().place);
    place.fail("the term " + place.quoted() +
                   " is out of class: formulas are rational, with square roots of numbers",
               is_function(function)
                   ? ""
                   : "write out what a function stands for; or for a product, write `*`");
  }

  Tokens tokens_;
  Scope& scope_;
  const Token* group_ = nullptr;  ///< that holds the row
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
};

/// The pieces between the tokens at which `splits` holds. A separating `,` or
/// `;` is dropped, as is an empty last piece.
template <class Predicate>
std::vector<Tokens> split(Tokens tokens, Predicate splits) {
  std::vector<Tokens> pieces;
  std::size_t from = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if ((i > from || tokens[i].is_one_of(",;")) && splits(i)) {
      if (i == from)
        tokens[i].place.fail("an entry or a row is missing before this " +
                             tokens[i].place.quoted());
      pieces.push_back(tokens.subspan(from, i - from));
      from = tokens[i].is_one_of(",;") ? i + 1 : i;
    }
  }
  if (from < tokens.size()) pieces.push_back(tokens.subspan(from));
  return pieces;
}

std::vector<Tokens> entries_of(Tokens row) {
  std::vector<Tokens> entries = split_at_commas(row);
  if (entries.size() > 1) return entries;
  // Spaces separate, as in MATLAB: `a -b` is two entries, and `a - b` is one.
  return split(row, [&](std::size_t i) {
    const bool is_sign = row[i].is_one_of("+-") && i + 1 < row.size() && !row[i + 1].space_before;
    return i > 0 && row[i].space_before && !row[i - 1].is_one_of("+-*/^") &&
           (row[i].starts_operand() || is_sign);
  });
}

}  // namespace

WrittenFormula parse_formula(Tokens tokens, Scope& scope) { return Parser(tokens, scope).whole(); }

WrittenFormula parse_name(const Name& name, Scope& scope) {
  WrittenFormula result{name.index.empty() ? Node::name : Node::indexed, name.place, name.text};
  for (const Token& brackets : name.index) {
    const Tokens inner = Tokens(brackets.inside).unbracketed();
    if (inner.empty()) brackets.place.fail("this index is empty");
    for (const Tokens index : split_at_commas(inner))
      result.operands.push_back(parse_formula(index, scope));
  }
  return result;
}

bool is_word_of_formulas(const std::string& name) {
  static const std::set<std::string> others{"next",  "sqrt",    "rational", "matrix", "vector",
                                            "array", "generic", "darboux",  "map",    "htilde"};
  const std::string word = lower_case(name);
  return is_function(word) || functions.contains(word) || series_words.contains(word) ||
         prose.contains(word) || others.contains(word);
}

bool holds_array(Tokens tokens, const Scope& scope) {
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const Token& token = tokens[i];
    if (token.is_name() && !scope.arrays.empty() && !tokens[i + 1].opens_index &&
        scope.arrays.contains(key_of(token.text)))
      return true;
    if (!token.is_group()) continue;
    const bool follows_name = tokens[i - 1].is_name() && !token.space_before;
    const std::string word = follows_name ? lower_case(tokens[i - 1].text) : "";
    if ((word == "grad" || word == "diag" || word == "jacobian") && !scope.declared.contains(word))
      return true;
    const Tokens inner = token.inside;
    const bool are_arguments =
        follows_name || tokens[i - 1].kind == Token::Kind::series || token.opens_index;
    if ((!are_arguments && (inner.has(",") || inner.has(";") || inner.has("for"))) ||
        holds_array(inner, scope))
      return true;
  }
  return false;
}

std::vector<Tokens> split_at_commas(Tokens tokens) {
  return split(tokens, [&](std::size_t i) { return tokens[i].is(","); });
}

void refuse_cyclic_indices(const Place& place) {
  place.fail("cyclic indices are not read",
             "write one equation for each index, with numbers for the letters");
}

std::optional<WrittenFormula> parse_matrix(Tokens tokens, Scope& scope) {
  WrittenFormula matrix{Node::list, tokens.place()};
  if (lower_case(tokens[0].text) == "matrix" || tokens[0].text == "array") tokens = tokens.from(1);
  // The brackets of Matrix(…), or those around a LaTeX array.
  const Tokens inner = tokens.unbracketed();
  if (inner.size() == 1 && (tokens[0].is("(") || Tokens(inner[0].inside).has(";"))) tokens = inner;
  const Tokens body = tokens[0].inside;
  if (tokens.size() != 1 || !(tokens[0].is("[") || (tokens[0].is("{") && body[0].is("{"))))
    return std::nullopt;
  std::vector<Tokens> rows = split(body, [&](std::size_t i) { return body[i].is_one_of(",;([{"); });
  if (std::ranges::all_of(rows,
                          [](Tokens row) { return row.size() == 1 && row[0].is_one_of("[{"); })) {
    std::ranges::transform(rows, rows.begin(), &Tokens::unbracketed);
  } else {
    const bool has_semicolon = body.has(";");
    rows = split(
        body, [&](std::size_t i) { return has_semicolon ? body[i].is(";") : body[i].starts_line; });
  }
  for (const Tokens row : rows) {
    WrittenFormulas& entries =
        matrix.operands.emplace_back(formula_of(Node::list, matrix.place)).operands;
    for (const Tokens entry : entries_of(row)) entries.push_back(parse_formula(entry, scope));
  }
  return matrix;
}

}  // namespace kahan
