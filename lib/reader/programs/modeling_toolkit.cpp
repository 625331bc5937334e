// Julia's ModelingToolkit: `@variables x(t)`, `eqs = [D(x) ~ …]` and `[x => 1]`.

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// Drops the prompt `julia>`, a package's name before one of its words, and the type of a list.
void drop_qualifiers(TokenRow& row) {
  static const std::set<std::string> packages = set_of_words("ModelingToolkit MTK Symbolics");
  static const std::set<std::string> types = set_of_words("Equation Pair Num Any Float64 Int");
  TokenRow kept;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Tokens at = Tokens(row).from(i);
    if (at[0].text == "julia" && at[1].is(">")) {
      kept.push_back(implied_symbol(";", row[i++]));
    } else if (packages.contains(at[0].text) && at[1].is(".") && i + 2 < row.size()) {
      row[i + 2].space_before = at[0].space_before;
      ++i;
    } else if (!types.contains(at[0].text) || !at[1].is("[")) {
      kept.push_back(std::move(row[i]));
    }
  }
  row = std::move(kept);
}

class Julia {
 public:
  explicit Julia(Warnings& warnings) : warnings_(warnings) {}

  void respell(TokenRow& program) {
    for_each_row(program, drop_qualifiers);
    respell_arrows(program, false);
    for (Tokens statement : statements_of(program)) {
      if (statement[0].text == "const") statement = statement.from(1);
      if (!statement[0].is_name() && !statement[0].is("@")) continue;
      if (statement[1].is("=")) operators_.erase(statement[0].text);
      if (statement[2].text == "Differential" && statement.size() == 4) {
        time_ = Tokens(statement[3].inside)[0].text;
        operators_[statement[0].text] = time_;
      }
      if (statement[2].text == "D_nounits" && statement.size() == 3)
        operators_[statement[0].text] = "";
      if (statement[1].text == "derivatives" && statement[2].is_name())
        operators_[statement[2].text] = "";
      if (statement[1].text == "mtkmodel" && statement[2].is_name())
        models_.insert(statement[2].text);
    }
    for_each_row(program, [&](TokenRow& row) {
      for (Token& token : row) {
        if (token.is("(")) respell_arrows(token.inside, true);
      }
    });
    for_each_row(program, [&](TokenRow& row) { respell_row(row, &row == &program); });
    fold_blocks(program, true);
    for_each_row(program, [&](TokenRow& row) {
      for (std::size_t i = 0; i + 1 < row.size(); ++i) {
        if (row[i].text == "$scope")
          splice(row[i + 1].inside, 2, row[i + 1].inside.size() - 2,
                 without_macros(Tokens(row[i + 1].inside).from(2)));
      }
    });
    program = without_macros(program);
  }

 private:
  void respell_row(TokenRow& row, bool holds_statements) {
    TokenRow done;
    for (std::size_t i = 0; i < row.size(); ++i) {
      Token& token = row[i];
      const Tokens at = row;
      const Token& last = Tokens(done)[done.size() - 1];
      if (last.is_name() && !token.space_before && (token.is_name() || token.is("!"))) {
        done.back().text += token.text;  // βS and plot! are one name each
        done.back().place = last.place.through(token.place);
        continue;
      }
      // ODEProblem{true}(…) and substitute.(…) are calls like any other.
      if (last.is_name() && at[i + 1].is("(") &&
          (token.is("{") || (token.is(".") && last.text == "substitute")))
        continue;
      if (token.is("[")) part_rows(token.inside);
      if (token.is("(") && respell_call(done, token)) continue;
      if (holds_statements && token.starts_line && token.is_one_of("+-") && last.ends_operand()) {
        warnings_.add(
            token.place,
            "Julia ends a complete line, so this one is not a part of the formula before it",
            "move the sign to the end of the line before, or remove the line");
        done.insert(done.end(), {implied_symbol(";", token), implied_group("skip", {}, token)});
      }
      if (token.is("//") && !Tokens(done)[done.size() - 2].is("/")) token.text = "/";
      if (token.is("^") && at[i + 1].is_number() && at[i + 2].ends_operand() &&
          !at[i + 2].space_before) {
        const Place exponent = at.from(i + 1).before(2).place();
        token = fault_at(exponent, "Julia reads all of " + exponent.quoted() + " as the exponent",
                         "write `*` after the exponent, or put it in brackets");
      }
      if (token.is(":=") || (token.is("=") && holds_statements &&
                             !(at[i - 2].text == "for" && at[i - 3].ends_operand())))
        token.text = last.is("(") && at[i - 2].is_name() ? "<~" : "<-";
      if (token.is("~") || token.is("==")) token.text = "=";
      if (token.is("=>")) token.text = "->";
      done.push_back(token);
    }
    row = std::move(done);
    respell_postfixes(row, "|>", "(");
  }

  /// In a vector without commas, a new line starts a new entry.
  static void part_rows(TokenRow& list) {
    // [substitute(e, rules) for e in eqs] is substitute(eqs, rules).
    if (list.size() == 6 && list[0].text == "substitute" &&
        Tokens(list[1].inside)[0].text == list[3].text && Tokens(list[1].inside)[1].is(",")) {
      list[1].inside[0] = list[5];
      list.resize(2);
    }
    if ((!Tokens(list).has("=") && !Tokens(list).has("->")) || Tokens(list).has(",")) return;
    for (std::size_t i = 1; i < list.size(); ++i) {
      if (list[i].starts_line && list[i - 1].ends_operand() && list[i].text != "for")
        splice(list, i, 0, {implied_symbol(",", list[i])});
    }
  }

  /// True if these brackets are those of D(x), which has become x'(t).
  bool respell_call(TokenRow& done, Token& brackets) {
    const Tokens at = done;
    const bool is_spelled_out =
        at[done.size() - 2].text == "Differential" && done.back().inside.size() == 1;
    const std::string word = at[done.size() - 1].text;
    if (!is_spelled_out && (!operators_.contains(word) || brackets.space_before)) {
      respell_arguments(done, brackets.inside, word);
      return false;
    }
    const std::string time = is_spelled_out
                                 ? done.back().inside[0].text
                                 : (operators_.at(word).empty() ? time_ : operators_.at(word));
    const Token first = std::move(done[done.size() - (is_spelled_out ? 2 : 1)]);
    done.resize(done.size() - (is_spelled_out ? 2 : 1));
    TokenRow x = brackets.inside;
    if (!x.empty() && x.back().is("(") && Tokens(x.back().inside)[0].text == time) x.pop_back();
    if (!Tokens(x)[0].is_name() || x.size() > (Tokens(x)[1].is("[") ? 2 : 1)) {
      done.push_back(fault_at(brackets.place, "only the derivative of a variable is read",
                              "solve the equations for each derivative"));
      return true;
    }
    ++x[0].primes;
    x[0].space_before = first.space_before;
    x[0].starts_line = first.starts_line;
    x.back().opens_index = x.size() == 2;
    append(done, x);
    done.push_back(implied_group("(", {implied(Token::Kind::name, time, x.back())}, x.back()));
    return true;
  }

  /// Leaves a system or a problem with its equations first, its start second, and then its values.
  void respell_arguments(TokenRow& done, TokenRow& arguments, const std::string& word) {
    static const std::set<std::string> with_values =
        set_of_words("defaults p parameter_dependencies observed");
    const Meaning meaning = modeling_toolkit.meaning_of(word);
    const bool is_model = models_.contains(word);
    if (!is_model && meaning != Meaning::transparent &&
        (meaning < Meaning::model || meaning > Meaning::solver))
      return;
    const Token comma = implied_symbol(",", done.back());
    std::ranges::replace_if(
        arguments, [](const Token& t) { return t.is(";"); }, comma);
    const std::vector<Tokens> given = Tokens(arguments).split(",");
    TokenRow kept =
        is_model ? TokenRow{std::exchange(done.back(), implied(Token::Kind::name, "System", comma))}
                 : given[0].row();
    kept.insert(kept.end(), {comma, implied_group("[", {}, comma)});
    const std::size_t start = kept.size() - 1;
    for (std::size_t i = is_model ? 0 : 1; i < given.size(); ++i) {
      const bool is_named = given[i][1].is("=");
      const bool is_start = !is_named && meaning == Meaning::problem && i < 3;
      if (is_named ? !is_model && !with_values.contains(given[i][0].text)
                   : meaning != Meaning::problem || i > 3)
        continue;
      if (given[i].is_word("nothing") || given[i][0].text == "unknowns" ||
          given[i][0].text == "states")
        continue;
      TokenRow& list = is_start ? kept[start].inside : kept;
      list.push_back(comma);
      if (is_model) list.insert(list.end(), {given[i][0], implied_symbol("->", comma)});
      append(list, given[i].from(is_named ? 2 : 0));
    }
    if (meaning == Meaning::transparent) kept.resize(start);
    while (!kept.empty() && kept.back().is(",")) kept.pop_back();
    arguments = std::move(kept);
  }

  TokenRow without_macros(Tokens statements) {
    static const std::set<std::string> idle =
        set_of_words("named mtkbuild mtkcompile time show btime const global local");
    TokenRow done;
    for (Tokens statement : statements_of(statements)) {
      const Token first = statement[0];
      if (statement[1].is("<-") && statement[2].is("@")) statement = statement.from(2);
      while (idle.contains(statement[statement[0].is("@") ? 1 : 0].text) &&
             statement[statement[0].is("@") ? 2 : 1].ends_operand())
        statement = statement.from(statement[0].is("@") ? 2 : 1);
      if (statement[0].is("@")) {
        expand_macro(statement, done);
      } else if (first.text == "using" || first.text == "import" || first.is("skip")) {
        done.push_back(implied_group("skip", {}, first));
      } else if (first.is("begin")) {
        append(done, without_macros(first.inside));
      } else if (statement[2].text != "Differential" && !statement[2].text.ends_with("_nounits")) {
        append(done, statement);
      }
      done.push_back(implied_symbol(";", first));
    }
    return done;
  }

  void expand_macro(Tokens statement, TokenRow& done) {
    static const std::set<std::string> constants =
        set_of_words("parameters constants structural_parameters");
    static const std::set<std::string> harmless = set_of_words(
        "info warn debug test testset assert printf unpack save benchmark animate gif layout df");
    const std::string& macro = statement[1].text;
    if (harmless.contains(macro)) return done.push_back(implied_group("skip", {}, statement[0]));
    const Tokens rest = statement.from(2);
    if (macro == "variables" || constants.contains(macro)) {
      const bool is_enclosed = rest.size() == 1 && rest[0].is_group();
      return declare(is_enclosed ? rest.unbracketed() : rest,
                     macro == "variables" ? macro : "parameters", done);
    }
    if (macro == "mtkmodel") {
      model_ = rest[0];
      return append(done, without_macros(rest[1].inside));
    }
    if (macro == "equations" && rest[0].is("begin")) {
      if (model_.is_name()) done.insert(done.end(), {model_, implied_symbol("<-", model_)});
      Token& list = done.emplace_back(implied_group("[", rest[0].inside, rest[0]));
      std::ranges::replace_if(list.inside, &Token::is_line_end, implied_symbol(",", list));
    } else if (macro != "independent_variables" && macro != "derivatives" &&
               macro != "description") {
      statement.before(2).place().fail("this macro is not read",
                                       "remove it, and keep the equations");
    }
  }

  /// `x(t) = 1 y(t)`, with spaces, commas or lines between them.
  void declare(Tokens list, const std::string& role, TokenRow& done) {
    for (std::size_t from = 0, i = 1; from < list.size(); ++i) {
      const bool is_separator = list[i - 1].is_one_of(",;") || list[i - 1].is_line_end();
      if (i < list.size() && !is_separator &&
          !(list[i].space_before && list[i].starts_operand() && list[i - 1].ends_operand()))
        continue;
      const Tokens item = list.before(is_separator ? i - 1 : i).from(std::exchange(from, i));
      // What stands in square brackets is a description.
      if (item.empty() || item[0].is("[") || item[0].text == time_) continue;
      const std::size_t sign = std::min({item.find("<-"), item.find("<~"), item.find("=")});
      const Tokens left = item.before(std::min(sign, item.find(":")));
      const Token& name = left[0].is("(") ? Tokens(left[0].inside)[0] : left[0];  // (x(t))[1:3]
      if (!name.is_name() || name.primes > 0 ||
          !std::ranges::all_of(left.from(1), &Token::is_group))
        item.place().fail("expected a name, not " + item.place().quoted(),
                          "use letters, digits and `_`");
      if (left.has("[") && sign < item.size())
        item.place().fail("the values of an array are not read",
                          "give each entry its own, as `k[1] = 2`");
      TokenRow declaration{implied(Token::Kind::name, left.has("[") ? role + "[]" : role, name),
                           name};
      append(declaration, item.from(sign + 1));
      done.insert(done.end(), {implied_group("declare", std::move(declaration), name),
                               implied_symbol(";", name)});
    }
  }

  Warnings& warnings_;
  std::string time_ = "t";
  std::map<std::string, std::string> operators_{{"D", ""},
                                                {"D_nounits", ""}};  ///< with their times
  std::set<std::string> models_;
  Token model_;  ///< the name of the last one
};

}  // namespace

const Language modeling_toolkit{
    .imaginary_unit = "im",
    .words = {{Meaning::harmless,
               set_of_words(
                   "display print println savefig equations unknowns states parameters latexify")},
              {Meaning::transparent,
               set_of_words(
                   "structural_simplify mtkcompile complete ode_order_lowering simplify expand")},
              {Meaning::container, set_of_words("vcat Dict merge Ref")},
              {Meaning::rules_last, {"substitute"}},
              {Meaning::change, set_of_words("pushfirst! pop! deleteat! merge! setindex!")},
              {Meaning::model, set_of_words("ODESystem System SDESystem")},
              {Meaning::solver, {"solve"}},
              {Meaning::append, set_of_words("push! append!")},
              {Meaning::problem, {"remake"}},
              {Meaning::map,
               set_of_words(
                   "Difference DiscreteUpdate DiscreteSystem DiscreteProblem Shift ShiftIndex")},
              {Meaning::extra,
               set_of_words(
                   "SDESystem SDEProblem JumpSystem PDESystem callback "
                   "continuous_events discrete_events systems noise_eqs jumps brownians")}},
    .respell = [](TokenRow& program, Warnings& warnings) { Julia(warnings).respell(program); }};

}  // namespace kahan
