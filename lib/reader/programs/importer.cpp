#include "reader/programs/importer.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/grammar/brackets.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/statements.hpp"
#include "reader/programs/bindings.hpp"
#include "reader/programs/choice.hpp"
#include "reader/programs/foreign_names.hpp"
#include "reader/programs/items.hpp"
#include "reader/programs/language.hpp"
#include "reader/programs/program.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

std::string key_of_subject(Tokens subject) {
  std::size_t at = 0;
  return key_of(take_name(subject, at).text);
}

TokenRow equated(Tokens left, Tokens right) {
  TokenRow statement = left.row();
  statement.push_back(implied_symbol("=", left.back()));
  append(statement, right);
  return statement;
}

/// Writes down a program's system, with the values that it needs.
class Importer {
 public:
  Importer(Program& program, const Choice& choice, Dialect dialect)
      : program_(program),
        bindings_(program.bindings),
        warnings_(program.warnings),
        choice_(choice),
        system_(choice.system),
        dialect_(dialect) {}

  Import run() {
    if (!program_.solved.empty()) used_.push_back(system_.place);
    take_system();
    doubt_system();
    take_rest();
    return written();
  }

 private:
  /// Notes the names that these tokens need.
  void need(Tokens tokens) {
    bindings_.reach(tokens, seen_, [&](const Token& name) {
      Use& use = uses_.try_emplace(key_of(name.text), Use{name}).first->second;
      if (!use.is_settled) use.versions.insert(bindings_.has_value(name) ? name.version : 0);
      if (name.primes > 0) moving_.insert(name.text);
    });
  }

  void take(TokenRow statement) {
    need(statement);
    statements_.push_back(std::move(statement));
  }

  [[nodiscard]] bool is_free(const std::string& name) const {
    const auto use = uses_.find(key_of(name));
    return use != uses_.end() && use->second.versions.contains(0);
  }

  /// The name with its final meaning, if it has one.
  void take_name(const std::string& text) {
    if (const Binding& binding = bindings_.now({.text = text}); !binding.value.empty())
      need(bindings_.current({&binding.name, 1}));
  }

  void take_system() {
    for (const TokenRow& row : system_.rows) {
      if (Tokens(row)[sign_of(row)].is("->") && !subject_of(row).empty()) continue;
      if (program_.language.meaning_of(row[0].text) == Meaning::extra && row.size() == 2) continue;
      // No proof needs a start, so one that is no formula of ours, such as RandomReal[], is left
      // out.
      const Tokens right = Tokens(row).from(sign_of(row) + 1);
      if (is_start(row) && right[0].is_name() && right[1].is(program_.language.call) &&
          right[0].text.size() > 2 && lower_case(right[0].text) != "sqrt")
        continue;
      take(row);
    }
    for (TokenRow& row : statements_) {
      for_each_row(row, [&](Tokens at) {
        for (std::size_t i = 0; i < at.size(); ++i) {
          const Tokens time = at[i + 1].inside;
          if (at[i].ends_operand() && at[i + 1].is(program_.language.call) && time.size() == 1 &&
              time[0].is_name() && !bindings_.has_value(time[0])) {
            moving_.insert({at[i].text, time[0].text});
            has_time_ = true;
          }
        }
      });
    }
    if (std::ranges::none_of(statements_, is_differential_equation)) {
      take_name("H");
      take_name("K");
    }
    // In XPPAUT x0 is x[0].
    for (const auto& [key, version] :
         dialect_ == Dialect::xppaut ? bindings_.state() : Versions()) {
      if (parts_of(key.first).index && uses_.contains(parts_of(key.first).stem))
        take_name(key.first);
    }
    take_values();
    take_late_values();
    take_entries();
  }

  /// Defaults, then the system's own rules, and then those that no solver was given.
  void take_values() {
    std::map<std::string, TokenRow> values;
    std::set<std::string> loose;
    for (const TokenRow& declaration : program_.declared) {
      const Tokens name = Tokens(declaration).before(2).from(1);
      const TokenRow value = bindings_.current(Tokens(declaration).from(2));
      // In `@parameters a = a`, the default may be an argument that nobody gave.
      const auto is_itself = [&](const Token& token) {
        return token.text == name[0].text && !bindings_.has_value(token);
      };
      if (!value.empty() && !Tokens(value).any(is_itself) && !bindings_.any_value(value, is_itself))
        values[key_of(name[0].text)] = equated(name, value);
    }
    for (const Tokens row : system_.rows) {
      if (const Tokens name = subject_of(row); row[sign_of(row)].is("->") && !name.empty())
        values[key_of_subject(name)] = equated(name, row.from(sign_of(row) + 1));
    }
    for (const Items& list : choice_.lists) {
      if (system_.source >= Meaning::problem ||
          std::ranges::any_of(list.rows, is_differential_equation))
        continue;
      for (const Tokens row : list.rows) {
        const Tokens name = subject_of(row);
        const bool is_julia = dialect_ == Dialect::modeling_toolkit;
        if (name.empty() ||
            (!is_julia && (moving_.contains(name[0].text) ||
                           !(is_free(name[0].text) || is_free(key_of_subject(name))))))
          continue;
        const TokenRow value = equated(name, row.from(sign_of(row) + 1));
        TokenRow& known = values[key_of_subject(name)];
        if (bindings_.fingerprint(known) == bindings_.fingerprint(value)) continue;
        if (!loose.insert(key_of_subject(name)).second)
          name.place().fail(name.place().quoted() + " is given two values", "keep one of them");
        known = value;
        if (!is_julia || list.source == Meaning::harmless) {
          warnings_.add(
              row.place(),
              "this value is read as a part of the system, but the program never puts it there",
              "remove it, or give it in a statement of its own");
        }
      }
    }
    for (const auto& entry : values) take_value(entry.second);
  }

  void take_value(Tokens value) {
    const Token& name = value[0];
    TokenRow left = value.before(sign_of(value)).row();
    const Tokens right = value.from(left.size() + 1);
    if (moving_.contains(name.text)) {
      if (left.size() == 1 && (right[0].is("[") || right[1].is("(")))
        return;  // that of a whole array
      left.push_back(at_the_start(name));
    } else if (program_.role_of(name) == "variables" ||
               (program_.role_of(name).empty() && !is_free(name.text) &&
                !is_free(key_of_subject(left)))) {
      return;
    } else if (right.any([&](const Token& token) {
                 return token.is_name() && program_.role_of(token) == "variables";
               })) {
      return warnings_.add(value.place(),
                           "this means a variable's initial value, so " + name.place.quoted() +
                               " is read as a parameter without one",
                           "give it a number");
    }
    take(equated(left, right));
  }

  void doubt_late_value(const Place& place) {
    warnings_.add(place,
                  "this value is read as a part of the system, but is given only after the "
                  "system is solved",
                  "move it before the solver, or remove it");
  }

  void take_late_values() {
    for (const auto& [key, use] : std::map(uses_)) {
      const Binding& late = bindings_.now(use.first);
      if (use.first.version != 0 || late.value.empty() || late.is_delayed ||
          moving_.contains(use.first.text) || Tokens(late.value).any([](const Token& token) {
            return token.is_name() || token.is_fault() || token.is_one_of(",:");
          }))
        continue;
      take(equated({&use.first, 1}, late.value));
      statements_.back()[0].place = late.name.place;
      doubt_late_value(late.name.place);
    }
  }

  /// Values such as k[1] = 2 hold for the whole system. They may need each other, the last first.
  void take_entries() {
    for (std::size_t i = program_.entries.size(); i-- > 0;) {
      Items& entry = program_.entries[i];
      if (entry.rows.empty()) continue;
      const Tokens row = entry.rows[0];
      if (!uses_.contains(key_of(row[0].text)) && !uses_.contains(key_of_subject(row))) continue;
      if (system_.source == Meaning::solver && entry.statement > system_.statement) {
        if (moving_.contains(row[0].text)) continue;
        doubt_late_value(entry.place);
      }
      take(bindings_.current(row));
      entry.rows.clear();
    }
  }

  void doubt_system() {
    std::set<std::string> keys;
    for (const auto& use : uses_) keys.insert(use.first);
    for (const Token& label : system_.labels) keys.insert(key_of(label.text));
    for (const auto& [place, named, cause, statement] : program_.unfollowed) {
      const auto key = std::ranges::find_if(named, [&](const std::string& k) {
        return keys.contains(k) && !is_word_of_formulas(k) && k != "t";
      });
      if (key == named.end() ||
          (system_.source >= Meaning::problem && statement > system_.statement))
        continue;
      if (!cause.empty()) {
        warnings_.add(place, fmt::format("{} `{}`, which the system uses", cause, *key),
                      "remove it, and give the system its final values");
      } else if (has_time_ && system_.source == Meaning::solver) {
        warnings_.add(
            place,
            fmt::format("this is read as a value of `{}`, but {} takes it for an equation", *key,
                        name_of(dialect_)),
            "make it an assignment, or remove it");
      }
    }
    for (const auto& [place, equations] : system_.indexed_rules) {
      if (std::cmp_less(equations, std::ranges::count_if(system_.rows, is_differential_equation)))
        warnings_.add(place, "this rule for an indexed name is read as holding for every equation",
                      "write the value into the equation");
    }
    const std::string& unit = program_.language.imaginary_unit;
    if (has_time_ && is_free(unit) && !moving_.contains(unit) &&
        program_.role_of(uses_.at(unit).first).empty() &&
        std::ranges::none_of(program_.own, [&](Tokens row) {
          return lower_case(row[0].text) == "parameters" &&
                 row.any([&](const Token& t) { return t.text == unit; });
        })) {
      warnings_.add(uses_.at(unit).first.place,
                    fmt::format("`{}` is read as a parameter, but is the imaginary unit in {}",
                                unit, name_of(dialect_)),
                    fmt::format("write `sqrt(-1)`, or declare it with `parameters: {}`", unit));
    }
    if (!has_time_ && dialect_ != Dialect::xppaut) return;
    ForeignSpellings spellings(dialect_, warnings_);
    for (TokenRow& row : statements_) {
      if (!is_start(row)) for_each_row(row, [&](Tokens at) { spellings.check(at); });
    }
    for (const Version version : seen_) {
      TokenRow definition = bindings_.of({.version = version}).value;
      definition.insert(definition.begin(), {bindings_.of({.version = version}).name, Token()});
      for_each_row(definition, [&](Tokens at) { spellings.check(at); });
    }
  }

  /// Whether an abbreviation that nothing needs is a formula in names that the system has.
  bool is_plain(Tokens row) {
    const Bindings::Step step(bindings_, row);
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!starts_plainly(row.from(i))) return false;
    }
    return true;
  }

  bool starts_plainly(Tokens row) {
    const Token& token = row[0];
    if (token.is_group()) return !token.inside.empty() && is_plain(token.inside);
    if (token.is("^")) {
      const Tokens exponent = row.from(1).before(1).unbracketed();
      return exponent.size() == 1 && exponent[0].is_number() && !exponent[0].text.starts_with('0');
    }
    if (!token.is_name()) return token.is_number() || token.is_one_of("+-*/");
    const bool is_known =
        bindings_.has_value(token) ? seen_.contains(token.version) : is_free(token.text);
    const bool is_called =
        row[1].is_group() && !row[1].space_before && !moving_.contains(token.text);
    return is_known && token.primes == 0 && !is_called;
  }

  /// False for a program's own H, K or h that is a plot, a part of a solution or a logarithm.
  bool is_algebraic(const std::string& text) {
    static const std::set<std::string> ours = set_of_words("sum det diff");
    const Binding& binding = bindings_.now({.text = text});
    return binding.value.empty() ||
           !bindings_.any_value(bindings_.current({&binding.name, 1}), [&](const Token& token) {
             return token.is_fault() || token.is("\"") ||
                    (token.is_name() &&
                     ((is_function(token.text) && !ours.contains(lower_case(token.text))) ||
                      program_.language.meaning_of(token.text) == Meaning::harmless));
           });
  }

  /// Claims, and the abbreviations that they or the command line may name. In these a name means
  /// what it means in the system.
  void take_rest() {
    for (auto& [key, use] : uses_) {
      use.is_settled = true;
      bindings_.assign({.text = key},
                       {.version = use.versions.size() == 1 ? *use.versions.begin() : 0});
    }
    for (const TokenRow& statement : program_.own) {
      const std::size_t body = starts_with_keyword(statement) ? Tokens(statement).find(":") : 0;
      TokenRow row = Tokens(statement).before(body).row();
      const TokenRow rest = bindings_.current(Tokens(statement).from(body));
      need(rest);
      append(row, rest);
      statements_.push_back(std::move(row));
    }
    for (const char* name : {"H", "K", "h"}) {
      if (is_algebraic(name)) take_name(name);
    }
    take_entries();
    std::set<Version> in_order;
    for (const auto& [key, version] : bindings_.state()) {
      if (key.second == 0 && key.first != "%" && !uses_.contains(key.first) &&
          !is_keyword(key.first))
        in_order.insert(version);
    }
    for (const Version version : in_order) {
      const TokenRow name = bindings_.current({&bindings_.of({.version = version}).name, 1});
      const Binding& binding = bindings_.of(name[0]);
      if (!binding.value.empty() && is_plain(binding.value)) need(name);
    }
  }

  /// A name that has several meanings is told apart by a version that no text can spell.
  void rename(TokenRow& row) const {
    for (std::size_t i = 0; i < row.size(); ++i) {
      Token& token = row[i];
      if (assigns(token)) token.text = "=";
      if (token.is("/.") && token.is_group())
        token = fault_at(token.place, "a rule for an indexed name is followed only on equations",
                         "write the value into the formula");
      if (!token.is_name() || !bindings_.has_value(token) ||
          uses_.at(key_of(token.text)).versions == std::set{token.version})
        continue;
      if (Tokens(row)[i + 1].is("["))
        token.place.fail(token.place.quoted() + " has several values in this system",
                         "give each its own name");
      token.text += "'" + std::to_string(token.version);
    }
  }

  Import written() {
    for (const Version version : seen_) {
      const Binding& binding = bindings_.of({.version = version});
      TokenRow left{binding.name};
      if (!binding.head.inside.empty()) left.push_back(binding.head);
      TokenRow& definition = statements_.emplace_back(equated(left, binding.value));
      for_each_row(definition, [&](TokenRow& row) {
        for (Token& list : row)
          list.text = list.is("{") && dialect_ == Dialect::mathematica ? "[" : list.text;
      });
    }
    std::ranges::stable_sort(statements_, {},
                             [](const TokenRow& row) { return row[0].place.begin; });
    Import result{declarations(), {}};
    for (TokenRow& row : statements_) {
      for_each_row(row, [&](TokenRow& part) { rename(part); });
      Tokens(row).each([&](const Token& token) { used_.push_back(token.place); });
      append(result.statements, row);
      result.statements.push_back(implied(Token::Kind::line_end, "", row.back()));
    }
    for (const Token& label : system_.labels) used_.push_back(label.place);
    std::ranges::sort(used_, {}, &Place::begin);
    for (std::size_t i = 0; i < program_.statements.size(); ++i) {
      const Place place = program_.statements[i].place();
      const auto next = std::ranges::lower_bound(used_, place.begin, {}, &Place::begin);
      const bool is_used =
          program_.followed.contains(i) || (next != used_.end() && next->begin < place.end);
      if (system_.source < Meaning::problem || i <= system_.statement)
        doubt_lost_equations(program_.statements[i]);
      if (!is_used && (result.skipped_lines.empty() || result.skipped_lines.back() != place.line))
        result.skipped_lines.push_back(place.line);
    }
    return result;
  }

  /// No differential equation is dropped in silence. One may stand in a call that is not known,
  /// such as Thread[…].
  void doubt_lost_equations(Tokens row) {
    for (const Token& token : row) {
      if (token.is_group()) doubt_lost_equations(token.inside);
    }
    for (Tokens item : row.split(",")) {
      item = item.split("<-").back().split("<~").back();
      if (!is_differential_equation(item) || choice_.listed.contains(item[0].place.begin)) continue;
      const std::string cause =
          "this differential equation is not read: it is overwritten, or stands in a call that "
          "is not followed";
      const std::string fix = "remove it, or write it out as one of the system's equations";
      statements_.empty() ? item.place().fail(cause, fix) : warnings_.add(item.place(), cause, fix);
    }
  }

  /// The program's own, as `variables: x;`. A variable without an equation is left to the formulas.
  [[nodiscard]] TokenRow declarations() const {
    const bool has_array = std::ranges::any_of(
        program_.declared, [](const TokenRow& row) { return row[0].text == "variables[]"; });
    std::set<std::string> done;
    for (const TokenRow& row : statements_) {
      if (row[0].primes == 0 && Tokens(row)[1].is("=") && program_.role_of(row[0]) == "variables")
        done.insert(row[0].text);
    }
    TokenRow result;
    for (const TokenRow& row : program_.declared) {
      const bool is_wanted = row[0].text == "parameters" ||
                             (row[0].text == "variables" && !has_array && is_free(row[1].text));
      if (is_wanted && done.insert(row[1].text).second)
        result.insert(result.end(),
                      {row[0], implied_symbol(":", row[1]), row[1], implied_symbol(";", row[1])});
    }
    return result;
  }

  struct Use {
    Token first;
    std::set<Version> versions{};  ///< 0 if it also stands without a value
    bool is_settled = false;       ///< by the system, so that no claim can change what it means
  };

  Program& program_;
  Bindings& bindings_;
  Warnings& warnings_;
  const Choice& choice_;
  const Items& system_;
  Dialect dialect_;
  std::vector<TokenRow> statements_;
  std::map<std::string, Use> uses_;  ///< by key
  std::set<Version> seen_;           ///< the values that are needed
  std::set<std::string> moving_;     ///< time, and the functions of it
  bool has_time_ = false;            ///< so that the text is surely not ours
  std::vector<Place> used_;
};

}  // namespace

Import import_program(TokenRow tree, Dialect dialect, Warnings& warnings) {
  const Language& language = language_of(dialect);
  if (dialect != Dialect::xppaut) require_balance(tree);
  join_lines(tree);
  doubt_foreign_words(tree, language, warnings);
  language.respell(tree, warnings);
  Program program(tree, language, warnings);
  const Choice choice = choose_system(program);
  return Importer(program, choice, dialect).run();
}

}  // namespace kahan
