#include "reader/doubts/doubtful_spellings.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/grammar/conventions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

bool is_long_word(const std::string& name) {
  return name.size() > 2 && parts_of(name).stem == name && !is_greek(name);
}

/// Nobody writes a coefficient as `2.`, `(a)` or `[prey]`, or calls it `o`, which is a bullet.
bool is_never_a_coefficient(const Token& token) {
  if (!token.is_group()) return token.text == "o" || (token.is_number() && is_list_mark(token));
  const Tokens inside = token.inside;
  const auto is_plain = [](const Token& part) {
    return (part.is_name() || part.is_number()) && !part.is_command && part.text != derivative_mark;
  };
  return !token.is("{") && !token.is_implied && std::ranges::all_of(inside, is_plain) &&
         (is_label(inside) || inside.size() == 1 ||
          std::ranges::any_of(inside, is_long_word, &Token::text));
}

class Spellings {
 public:
  Spellings(Tokens tokens, const Scope& scope, Warnings& warnings)
      : row_(tokens), scope_(scope), warnings_(warnings), has_array_(holds_array(tokens, scope)) {}

  void doubt_all() {
    for (std::size_t i = 0; i < row_.size(); ++i) {
      if (at(i).is_group()) {
        Spellings inner = *this;
        inner.row_ = at(i).inside;
        inner.is_inside_ = true;
        inner.doubt_all();
        doubt_call(i);
        doubt_bracketed_names(i);
        if (scope_.is_latex) doubt_invisible_braces(i);
      }
      if (at(i).is_name()) doubt_name(i);
      doubt_upper_index(i);
      if (!has_array_) doubt_cross_product(i);
      doubt_long_exponent(i);
      if (at(i - 1).ends_operand() && at(i).starts_operand()) doubt_juxtaposition(i);
    }
  }

 private:
  [[nodiscard]] const Token& at(std::size_t i) const { return row_[i]; }

  [[nodiscard]] bool is_new_name(const Token& token) const {
    return token.is_name() && !scope_.declared.contains(key_of(token.text)) &&
           !scope_.counters.contains(token.text) &&
           !scope_.families.contains(parts_of(token.text).stem);
  }
  [[nodiscard]] bool ends_line(std::size_t i) const {
    return (i + 1 == row_.size() && !is_inside_) || at(i + 1).starts_line;
  }

  void doubt_juxtaposition(std::size_t i) {
    const Token& token = at(i);
    if (at(i - 2).kind == Token::Kind::series) return;
    if ((token.gap == '&' || token.gap == '~') && !scope_.is_latex && !token.starts_line) {
      const std::size_t sign = token.place.source->text.rfind(token.gap, token.place.begin);
      Place{token.place.source, sign, sign + 1, token.place.line}.fail(
          fmt::format("unexpected character `{}` between two factors", token.gap),
          "write `*` for a product");
    }
    const bool is_apart = (token.gap == '&' || token.gap == 'q') && !token.starts_line;
    const bool is_upright = is_new_name(token) && is_long_word(token.text) && token.is_command &&
                            !has_accent(token.text) && token.space_before && ends_line(i);
    if (is_apart || is_upright) remark_or_factor(token.place);
    if (at(i - 1).is_number() && !token.space_before && is_new_name(token) &&
        (token.text == "j" || token.text == "i" || token.text == "im")) {
      const Place place = at(i - 1).place.through(token.place);
      warnings_.add(place,
                    place.quoted() + " is read as a product, but could be an imaginary number",
                    fmt::format("write `{0}*sqrt(-1)` or `{0}*{1}`", at(i - 1).text, token.text));
    }
  }

  void remark_or_factor(const Place& place) {
    warnings_.add(place, place.quoted() + " is read as a factor, but could be a remark",
                  "remove a remark, or put `*` before a factor");
  }

  /// For us r(1 − x) is a product, but no program reads it so.
  void doubt_call(std::size_t open) {
    const Token& name = at(open - 1);
    const Token& brackets = at(open);
    const bool is_time = brackets.inside.size() == 1 && brackets.inside[0].text == scope_.time;
    if (!scope_.time_is_named || !brackets.is(scope_.call_bracket) || brackets.is_implied ||
        brackets.opens_index || is_time || !name.is_name() || is_word_of_formulas(name.text) ||
        scope_.arguments.contains(key_of(name.text)) || !literal_index(name.text, brackets).empty())
      return;
    const Place place = name.place.through(brackets.place);
    warnings_.add(place, place.quoted() + " is read as a product, but in this program it is a call",
                  "write `*` and round brackets for a product, or write out the function's value");
  }

  /// `(prey)` after a formula, and the `(t)` of `(x y)(t)`.
  void doubt_bracketed_names(std::size_t open) {
    const Tokens inside = at(open).inside;
    if (at(open).is("{") || at(open).opens_index || at(open).is_implied ||
        !at(open - 1).ends_operand() || inside.empty())
      return;
    if (!std::ranges::all_of(inside, [&](const Token& token) { return is_new_name(token); }))
      return;
    const bool is_power = at(open - 2).is("^");
    const bool is_call =
        (at(open - 1).is_name() || at(open - 1).is("[")) && !is_power && inside.size() == 1;
    const bool is_time = inside.size() == 1 && inside[0].text == scope_.time;
    // The parser has taken it: `sqrt(a)`, `x(t)` and `x^2(t)`.
    if ((is_call && (is_time || !at(open - 1).is("["))) ||
        (is_time && is_power && scope_.time_is_named))
      return;
    const Place& place = at(open).place;
    if (inside.size() == 1 && !at(open).space_before) {
      warnings_.add(place, place.quoted() + " is read as a factor, but could be an argument",
                    "remove an argument, or put `*` before a factor");
    } else if (at(open).space_before && ends_line(open) &&
               (inside.size() == 1 || std::ranges::any_of(inside, is_long_word, &Token::text))) {
      remark_or_factor(place);
    }
  }

  /// Braces group for us, but TeX does not print them.
  void doubt_invisible_braces(std::size_t open) {
    const auto is_argument = [](Tokens row, std::size_t i) {
      return row[i - 1].is("^") || row[i - 1].kind == Token::Kind::root ||
             row[i - 1].kind == Token::Kind::fraction || row[i - 2].kind == Token::Kind::fraction;
    };
    const Token& before = at(open - 1);
    const Tokens inner = at(open).inside;
    if (!at(open).is("{") || at(open).is_command || at(open).is_implied || before.is("/") ||
        is_argument(row_, open) || inner.has("over") || inner.has(","))
      return;
    bool is_sum = false;
    std::size_t operands = 0;
    for (std::size_t i = 0; i < inner.size(); ++i) {
      is_sum |= inner[i].is_one_of("+-") && inner[i - 1].ends_operand();
      operands += (inner[i].starts_operand() || inner[i].is("-")) && !is_argument(inner, i) ? 1 : 0;
    }
    const Token& after = at(open + 1);
    const bool is_factor = before.ends_operand() || before.is_one_of("*-") ||
                           after.starts_operand() || after.is_one_of("*/");
    if (!(after.is("^") && operands > 1) && !(is_sum && is_factor)) return;
    const Place& place = at(open).place;
    warnings_.add(place,
                  place.quoted() + " is read as if in brackets, but TeX prints none" +
                      (after.is("^") ? ", and sets the power on the last factor alone" : ""),
                  "write round brackets, or leave out the braces");
  }

  void doubt_cross_product(std::size_t i) {
    const Token& sign = at(i);
    if (sign.sign != Sign::cross || sign.starts_line) return;
    const Tokens before = at(i - 1).inside;
    const bool name_before =
        at(i - 1).is_name() || (at(i - 1).is_one_of("([") && before[before.size() - 1].is_name());
    const bool name_after = at(i + 1).is_name() || Tokens(at(i + 1).inside)[0].is_name();
    if (!name_before || !name_after || at(i + 1).starts_line) return;
    warnings_.add(
        sign.place,
        sign.place.quoted() +
            " between two names is read as a product of numbers, but could be a cross product",
        "give each its components, as in `m = [m1, m2, m3]`; or use `*`");
  }

  /// Γ_{ij}^k and x_i^0.
  void doubt_upper_index(std::size_t i) {
    const Token& sign = at(i);
    if (!sign.is("^") || !sign.is_typeset() || sign.is_implied) return;
    const Token& exponent =
        at(i + 1).is("{") && at(i + 1).inside.size() == 1 ? at(i + 1).inside[0] : at(i + 1);
    const Token& base = at(i - 1);
    const bool has_subscript =
        base.is_name() ? parts_of(base.text).stem != base.text : base.is("[") && base.is_implied;
    const bool counts =
        has_subscript && exponent.is_name() && scope_.counters.contains(exponent.text);
    const bool is_idle = (has_subscript || base.is_name()) && exponent.is_number() &&
                         (exponent.text == "0" || exponent.text == "1");
    if (!counts && !is_idle) return;
    const Place place = sign.place.through(at(i + 1).place);
    warnings_.add(
        place, place.quoted() + " is read as a power, but could be an upper index",
        "move an index into the subscript, or put round brackets around the base of a power");
  }

  /// Kronecker's δ, Levi-Civita's ε, Landau's O, and the `kn` of a statement that counts with n.
  void doubt_name(std::size_t i) {
    const Token& token = at(i);
    const std::string& name = token.text;
    if (name == "O" && at(i + 1).is("(") && is_new_name(token))
      warnings_.add(token.place, "`O` is read as a parameter, but could stand for higher terms",
                    "remove those terms, or write `O*` for a factor");
    static const std::set<std::string> operators =
        set_of_words("Re Im div curl rot grad tr Tr sgn sign");
    const Token& operand = at(i + 1).is_group() ? Tokens(at(i + 1).inside)[0] : at(i + 1);
    if (is_new_name(token) &&
        (name == "Delta" ? scope_.has_partial : token.is_command && operators.contains(name)) &&
        scope_.variables.contains(key_of(operand.text))) {
      warnings_.add(
          token.place, "`" + name + "` is read as a parameter, but could be an operator",
          "write out what an operator gives, or declare it with `parameters: " + name + "`");
    }
    if (scope_.counters.empty()) return;
    const auto counts = [&](char letter) { return scope_.counters.contains({letter}); };
    const std::string stem = parts_of(name).stem;
    if (name.size() == 2 && stem == name && is_new_name(token) && !is_greek(name) &&
        !is_function(name) && counts(name[1])) {
      warnings_.add(
          token.place,
          fmt::format("`{}` is read as one parameter, but `{}` counts here", name, name[1]),
          fmt::format("write `{0}*{1}` or `{0}[{1}]`, or declare it with `parameters: {0}{1}`",
                      name[0], name[1]));
    }
    std::string indices = name.substr(stem.size());
    std::erase(indices, '_');
    const bool is_symbol =
        stem == "delta" ? indices.size() == 2 : stem.ends_with("epsilon") && indices.size() == 3;
    const auto given = scope_.declared.lower_bound(stem);
    if (is_symbol && std::ranges::any_of(indices, counts) &&
        (given == scope_.declared.end() || !given->starts_with(stem))) {
      warnings_.add(
          token.place,
          fmt::format("{} is read as a family of parameters, but could be {}'s symbol",
                      token.place.quoted(), stem == "delta" ? "Kronecker" : "Levi-Civita"),
          "write those terms out, or give the parameters another name");
    }
  }

  void doubt_long_exponent(std::size_t i) {
    const Token& exponent = at(i);
    if (!scope_.is_latex || !exponent.is_number() || exponent.text.size() < 2 ||
        !at(i - 1).is("^") || at(i - 1).is_implied)
      return;
    const std::string& digits = exponent.text;
    warnings_.add(
        at(i - 1).place.through(exponent.place),
        fmt::format("the exponent is read as {}, but TeX raises only its first digit", digits),
        fmt::format("write `^{{{}}}`, or `^{} \\cdot {}`", digits, digits[0], digits.substr(1)));
  }

  Tokens row_;
  const Scope& scope_;
  Warnings& warnings_;
  bool has_array_;
  bool is_inside_ = false;
};

/// The names in a term, in their order, each with its power. A sum stands as "0".
std::vector<std::string> names_in_order(const WrittenFormula& term, bool& negative) {
  using Kind = WrittenFormula::Kind;
  if (term.kind == Kind::name) return {term.text};
  negative ^= term.kind == Kind::negative;
  std::vector<std::string> names;
  if (term.kind == Kind::sum || term.kind >= Kind::list) return {"0"};
  for (const WrittenFormula& factor : term.operands) {
    for (const std::string& name : names_in_order(factor, negative)) names.push_back(name);
  }
  if (term.kind == Kind::power && !names.empty()) names[0] += "^" + term.operands[1].text;
  return names;
}

/// In m × A m, an A without entries is a number, and the term is zero.
void doubt_parallel_vectors(const WrittenFormula& formula, const Scope& scope, Warnings& warnings) {
  using Kind = WrittenFormula::Kind;
  const auto& operands = formula.operands;
  const bool is_cross =
      formula.kind == Kind::call
          ? formula.text == "cross"
          : formula.kind == Kind::product &&
                std::ranges::count(operands, Sign::cross, &WrittenFormula::sign) == 1;
  if (!is_cross) return;
  std::vector<std::string> vectors;
  std::string scalar;
  for (const WrittenFormula& operand : operands) {
    bool negative = false;
    for (const std::string& power : names_in_order(operand, negative)) {
      const std::string name = power.substr(0, power.find('^'));
      if (name == "0" || scope.arrays.contains(key_of(name))) {
        vectors.push_back(name);
      } else if (!scope.declared.contains(key_of(name))) {
        scalar = name;
      }
    }
  }
  if (scalar.empty() || vectors.size() != 2 || vectors[0] != vectors[1] || vectors[0] == "0")
    return;
  warnings.add(formula.place,
               fmt::format("{} is zero, since `{}` is read as a number, but it could be a matrix",
                           formula.place.quoted(), scalar),
               fmt::format("give it its entries, as in `{0} = diag({0}1, {0}2, {0}3)`", scalar));
}

}  // namespace

void doubt_spellings(Tokens formula, const Scope& scope, Warnings& warnings) {
  Spellings(formula, scope, warnings).doubt_all();
}

void doubt_order_of_factors(const WrittenFormula& formula, const Scope& scope, Warnings& warnings) {
  for (const WrittenFormula& operand : formula.operands)
    doubt_order_of_factors(operand, scope, warnings);
  doubt_parallel_vectors(formula, scope, warnings);
  if (formula.kind != WrittenFormula::Kind::sum) return;
  struct Seen {
    std::vector<std::string> order;
    bool negative;
    Place place;
  };
  std::map<std::vector<std::string>, Seen> terms;
  for (const WrittenFormula& term : formula.operands) {
    bool negative = false;
    const std::vector<std::string> order = names_in_order(term, negative);
    const auto is_component = [&](const std::string& power) {
      const std::string name = power.substr(0, power.find('^'));
      return name.find_first_of("0123456789_") != std::string::npos || scope.arrays.contains(name);
    };
    if (order.size() < 2 || std::ranges::any_of(order, is_component)) continue;
    std::vector<std::string> sorted = order;
    std::ranges::sort(sorted);
    const Seen& first = terms.try_emplace(sorted, Seen{order, negative, term.place}).first->second;
    const bool has_capital = std::isupper(sorted[0][0]) != 0;
    if (first.order == order || (first.negative == negative && !has_capital)) continue;
    const Place place = first.place.through(term.place);
    warnings.add(
        place,
        place.quoted() +
            " has the same factors in two orders: they are read as numbers, but could be matrices",
        "give matrices their entries, as in `A = [[a, b], [c, d]]`; or collect the terms");
  }
}

void doubt_products_of_lists(const WrittenFormula& formula, const Scope& scope,
                             Warnings& warnings) {
  using Kind = WrittenFormula::Kind;
  for (const WrittenFormula& operand : formula.operands)
    doubt_products_of_lists(operand, scope, warnings);
  const auto lists = std::ranges::count_if(formula.operands, [&](const WrittenFormula& operand) {
    return operand.kind == Kind::list ||
           (operand.kind == Kind::name && scope.arrays.contains(key_of(operand.text)));
  });
  if ((formula.kind == Kind::product && lists > 1) || (formula.kind == Kind::power && lists > 0)) {
    warnings.add(formula.place,
                 "this is read as a product of matrices, but Mathematica multiplies entry by entry",
                 "write the entries out");
  }
}

void doubt_labels(const std::vector<Statement>& statements, Warnings& warnings) {
  std::string section;  // the `2.` of the label 2.3 before
  for (const Statement& statement : statements) {
    const Tokens left = statement.left;
    const Token& label = left[0];
    const std::string before =
        std::exchange(section, label.is_number() && label.text[0] != '0'
                                   ? label.text.substr(0, label.text.find('.') + 1)
                                   : "");
    const bool is_numbered = (label.is_number() && label.text == "1") ||
                             (!section.empty() && (label.text.ends_with('1') || section == before));
    // Within dollars a sign or a number belongs to the formula.
    const bool is_mark = is_never_a_coefficient(label) ||
                         ((label.is("-") || is_numbered) && label.gap != '$' && !label.in_display);
    const bool is_apart = left[1].gap == '&' || left[1].gap == 'q';
    const bool has_space = left[1].place.begin > label.place.end || label.is_group();
    if (!has_space || !(left[1].starts_operand() || left[1].is("-")) ||
        !(is_mark || (is_apart && !label.is("-"))))
      continue;
    if (label.is("-")) {
      warnings.add(label.place, "this `-` is read as a minus sign, but could be a list's mark",
                   "remove a list's mark, or the space after a minus sign");
    } else {
      warnings.add(label.place,
                   label.place.quoted() + " is read as a coefficient, but could be a label",
                   "remove a label, or put `*` after a coefficient");
    }
  }
}

void doubt_units(Tokens definition, const Scope& scope, Warnings& warnings) {
  static const std::set<std::string> words = set_of_words(
      "sec ms msec second seconds minute minutes hr hour hours day days week weeks month months "
      "yr year years mm cm km nm um kg mg mol mmol mM uM nM mL ml Hz kHz Pa mV mA rad deg cell "
      "cells per");
  const std::string_view letters = "smgdKMLNJWVA";
  const std::size_t first = definition[0].is_one_of("+-") ? 1 : 0;
  if (definition.size() < first + 2 || !definition[first].is_number()) return;
  const Tokens rest = definition.subspan(first + 1);
  // `0.5/s` is as likely a quotient, so a single letter counts only after a space.
  const bool is_apart =
      rest[0].space_before &&
      (rest[0].is_name() || (rest.size() > 1 && rest[0].is("/") && !rest[1].space_before));
  bool has_unit = false;
  for (const Token& token : rest) {
    if (!token.is_name()) continue;
    if (scope.declared.contains(key_of(token.text))) return;
    has_unit |= words.contains(token.text) || (is_apart && token.text.size() == 1 &&
                                               letters.find(token.text) != std::string_view::npos);
  }
  if (!has_unit) return;
  warnings.add(rest.place(),
               rest.place().quoted() + " is read as a formula in parameters, but could be a unit",
               "put `#` before a unit, or declare the names under `parameters:`");
}

}  // namespace kahan
