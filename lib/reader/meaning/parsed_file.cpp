#include "reader/meaning/parsed_file.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <cstdlib>
#include <deque>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/doubts/doubtful_spellings.hpp"
#include "reader/grammar/conventions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/grammar/statements.hpp"
#include "reader/meaning/counters.hpp"
#include "reader/meaning/indices.hpp"
#include "reader/meaning/juxtaposition.hpp"
#include "reader/meaning/mass_matrix.hpp"
#include "reader/meaning/reading.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

std::set<std::string> lone_words(const std::deque<TokenRow>& texts) {
  std::map<std::string, int> counts;
  for (const Tokens tokens : texts) {
    tokens.each([&](const Token& token) {
      const std::string& word = token.text;
      if (token.is_name() && word.size() > 3 &&
          token.place.end - token.place.begin == word.size() && !token.is_command &&
          parts_of(word).stem == word && !is_greek(word) && word != "hbar")
        ++counts[word];
    });
  }
  std::set<std::string> words;
  for (const auto& [word, count] : counts) {
    if (count == 1) words.insert(word);
  }
  return words;
}

/// `\sum_{j=1}^n` without n lacks more than the range of its equation, so that is said first.
void require_sizes(Tokens body, const Scope& scope, const Counters& counters) {
  bool in_range = false;
  for (std::size_t i = 0; i < body.size(); ++i) {
    require_sizes(body[i].inside, scope, counters);
    in_range |= body[i].is("for");
    const Token& bound = body[i + 1];
    if (in_range && (body[i].is("..") || body[i].is("to")) && bound.is_name() &&
        !body[i + 2].is_group() && !scope.counters.contains(bound.text) &&
        !counters.is_size(bound.text))
      Counters::has_no_value(bound.text, bound.place);
  }
}

bool is_coupled(const Statement& statement) {
  return statement.kind == Statement::Kind::equation && statement.names.size() > 1;
}

/// Beside `m = 5`, the lattice w_m' = w_m*w_{m+1} would be one equation for w5.
void require_ranges(const std::vector<Statement>& statements, const Counters& counters) {
  std::map<std::string, std::vector<const Statement*>> by_stem;
  for (const Statement& statement : statements) {
    if (statement.kind == Statement::Kind::equation)
      by_stem[parts_of(statement.names[0].text).stem].push_back(&statement);
  }
  for (const auto& [stem, equations] : by_stem) {
    const Name& name = equations[0]->names[0];
    const std::string letter = name.index.empty()
                                   ? name.text.substr(std::min(stem.size() + 1, name.text.size()))
                                   : Tokens(name.index[0].inside)[0].text;
    const auto is_shifted = [&](const Token& token) {
      return token.opens_index && token.inside.size() > 1 &&
             Tokens(token.inside).any([&](const Token& t) { return t.text == letter; });
    };
    if (equations.size() > 1 || !equations[0]->ranges.empty() || !counters.is_size(letter) ||
        !equations[0]->body.any(is_shifted))
      continue;
    name.place.fail(
        fmt::format("`{}` has one value, so this is one equation and not a lattice", letter),
        fmt::format("add `for {0} = 1..4`, with the lattice's size for 4, and give `{0}` no value",
                    letter));
  }
}

/// Programs write `du[1] = …` or `D(x) = …`, and no equation at all.
void check_for_program(const std::vector<Statement>& statements) {
  const auto is_system = [](const Statement& statement) {
    return statement.kind == Statement::Kind::equation ||
           (statement.kind == Statement::Kind::definition && statement.names[0].text == "H");
  };
  const bool has_system = std::ranges::any_of(statements, is_system);
  std::set<std::string> operators;
  for (const Statement& statement : statements) {
    const bool is_start = statement.kind == Statement::Kind::initial_value;
    if (statement.kind != Statement::Kind::definition && !is_start) continue;
    const std::string& name = statement.names[0].text;
    std::string x = has_system || is_greek(parts_of(name).stem) ? "" : differentiated_name(name);
    if (statement.names.size() == 2 && is_derivative_operator(name) &&
        (!has_system || !operators.insert(name).second))
      x = statement.names[1].text;
    if (x.empty() || std::isalpha(x[0]) == 0) continue;
    statement.place.fail(
        statement.place.quoted() + " looks like a derivative, but would be an abbreviation",
        "write the equation as `" + x + (is_start ? statement.time->text : "") + "' = …`");
  }
}

}  // namespace

ParsedFile::ParsedFile(const std::string& name, std::string_view bytes,
                       const std::vector<std::string>& settings, const Limits& limits,
                       std::optional<Dialect> given)
    : indices(scope, limits) {
  std::vector<Statement> statements = read(name, bytes, given);
  start = {&sources_.front()};
  for (const std::string& setting : settings) apply(setting, statements);
  scope.lone_words = lone_words(tokens_);
  scope.is_latex = Tokens(tokens_.front()).any([](const Token& token) { return token.in_latex; });
  scope.has_partial =
      Tokens(tokens_.front()).any([](const Token& token) { return token.is_partial; });
  check_for_program(statements);
  find_arrays(statements);
  require_components(tokens_.front(), scope);
  for (const Statement& statement : statements) indices.learn(statement);
  for (const Statement& statement : statements)
    require_sizes(statement.body, scope, indices.counters());
  require_ranges(statements, indices.counters());
  declare(statements);
  indices.find_extents();
  declare_equations(statements);
  declare_definitions(statements);
  indices.find_extents();
  indices.check_periodic_names();
  part_juxtaposed_letters(statements, scope, tokens_);
  const bool are_coupled = std::ranges::any_of(statements, is_coupled);
  if (are_coupled) add_coupled_equations(statements);
  for (const Statement& statement : statements) {
    if (statement.kind == Statement::Kind::equation && !are_coupled) {
      for_each_subject(statement, [&](const Name& x, WrittenFormula right) {
        add_equation(x, std::move(right));
      });
    } else if (statement.kind == Statement::Kind::definition) {
      define(statement);
    } else if (statement.kind == Statement::Kind::initial_value) {
      add_initial_value(statement);
    } else if (statement.kind == Statement::Kind::claim) {
      std::ranges::move(parse_claims(statement, scope, indices), std::back_inserter(claims));
    }
  }
  for (const Statement& statement : statements) {
    if (statement.kind == Statement::Kind::bracket) add_brackets(statement);
  }
  std::erase_if(fixed,
                [&](const Name& size) { return indices.counters().was_used(key_of(size.text)); });
  doubt(statements);
}

void ParsedFile::for_each_subject(const Statement& statement,
                                  const std::function<void(const Name&, WrittenFormula)>& take) {
  WrittenFormulas right;
  right.push_back(parse_formula(statement.body, scope));
  if (!statement.left.empty())
    right[0] = solved_for_derivative(parse_formula(statement.left, scope), std::move(right[0]));
  std::size_t done = 0;
  indices.repeat(statement, std::move(right), [&](WrittenFormulas& instance) {
    take(statement.subjects.at(done++), std::move(instance[0]));
  });
}

void ParsedFile::add_brackets(const Statement& statement) {
  if (structure && (structure->matrix || structure->darboux_rank || structure->generic))
    statement.place.fail("K is given twice: as a whole and by brackets");
  if (!structure) structure = {statement.place};
  Statement pairs = statement;
  pairs.subjects = indices.subjects(statement, 0);
  const std::vector<Name> seconds = indices.subjects(statement, 1);
  std::size_t done = 0;
  for_each_subject(pairs, [&](const Name& first, WrittenFormula value) {
    structure->brackets.push_back({first, seconds.at(done++), std::move(value)});
  });
}

/// The system is autonomous, so the start may be at any one time.
void ParsedFile::add_initial_value(const Statement& statement) {
  const Name& time = statement.time.value();
  const auto meaning = [](const std::string& text) {
    return std::isalpha(text[0]) != 0 ? key_of(text)
                                      : fmt::format("{}", std::strtod(text.c_str(), nullptr));
  };
  if (start_time_ && meaning(start_time_->text) != meaning(time.text)) {
    time.place.fail("values are given at two times, " + start_time_->text + " and " + time.text,
                    "give them all at the start, or leave them out");
  }
  start_time_ = time;
  for_each_subject(statement, [&](const Name& variable, WrittenFormula value) {
    initial_values.push_back({variable, std::move(value)});
  });
}

void ParsedFile::doubt(const std::vector<Statement>& statements) {
  if (!is_program(dialect)) doubt_labels(statements, warnings);
  for (const Statement& statement : statements) {
    const bool is_definition = statement.kind == Statement::Kind::definition;
    // The entries of a matrix stand side by side, and are no factors.
    if (is_definition && structure && statement.names[0].text == "K") continue;
    doubt_spellings(statement.body, scope, warnings);
    if (is_definition) doubt_units(statement.body, scope, warnings);
  }
  for (const auto* formulas : {&equations, &definitions}) {
    for (const auto& entry : *formulas) {
      doubt_order_of_factors(entry.second, scope, warnings);
      if (dialect == Dialect::mathematica) doubt_products_of_lists(entry.second, scope, warnings);
    }
  }
}

std::vector<Statement> ParsedFile::read(const std::string& name, std::string_view bytes,
                                        std::optional<Dialect> given) {
  Reading reading = read_tokens(sources_.emplace_back(name, bytes), given, scope, warnings);
  if (tokens_.empty()) {
    dialect = reading.dialect;
    skipped_lines = std::move(reading.skipped_lines);
  }
  return split_statements(tokens_.emplace_back(std::move(reading.tokens)));
}

void ParsedFile::apply(const std::string& setting, std::vector<Statement>& statements) {
  const std::vector<Statement> given =
      read("--set", setting.find('=') == std::string::npos ? "" : setting, Dialect::plain);
  if (given.size() != 1 || given[0].kind != Statement::Kind::definition) {
    const Source& source = sources_.emplace_back("--set", setting);
    Place{&source}.fail("a setting is one definition",
                        "write `--set NAME=FORMULA`, once for each name");
  }
  const std::string key = key_of(given[0].names[0].text);
  Statement replacement = given[0];
  const auto overridden = std::erase_if(statements, [&](const Statement& statement) {
    if (statement.kind == Statement::Kind::bracket) return key == "K";
    if (statement.kind != Statement::Kind::definition || key_of(statement.names[0].text) != key ||
        !statement.names[0].index.empty() || !replacement.names[0].index.empty())
      return false;
    if (replacement.names.size() == 1)
      replacement.names.insert(replacement.names.end(), statement.names.begin() + 1,
                               statement.names.end());
    return true;
  });
  replacement.is_new = overridden == 0;
  statements.push_back(std::move(replacement));
}

void ParsedFile::declare(const std::vector<Statement>& statements) {
  std::optional<Name> renamed_step;
  for (const Statement& statement : statements) {
    if (statement.kind == Statement::Kind::step) {
      if (renamed_step || statement.names.size() != 1)
        statement.place.fail("the step has exactly one name",
                             "write `step: tau`, and give it a value with `tau = 1/3`");
      renamed_step = statement.names[0];
      step = renamed_step->text;
    }
    if (statement.kind != Statement::Kind::variables &&
        statement.kind != Statement::Kind::parameters)
      continue;
    std::vector<Name> names;
    for (const Name& name : indices.listed(statement))
      std::ranges::move(components_of(name), std::back_inserter(names));
    for (const Name& name : names) {
      if (!scope.declared.insert(key_of(name.text)).second)
        name.place.fail("`" + name.text + "` is declared twice");
      statement.kind == Statement::Kind::variables ? declare_variable(name)
                                                   : parameters.push_back(name);
    }
  }
}

void ParsedFile::declare_variable(const Name& name) {
  if (variables.size() == max_variables)
    name.place.refuse(fmt::format("the system is past the limit of {} variables", max_variables));
  variables.push_back(name);
  scope.variables.insert(key_of(name.text));
  const std::string stem = parts_of(name.text).stem;
  if (name.text.find_first_of("0123456789") <= stem.size() + 1) scope.variable_stems.insert(stem);
}

/// Of several derivatives, those whose index is not shifted.
std::vector<Name> ParsedFile::subjects_of_equation(const Statement& equation) {
  std::vector<Name> subjects;
  for (std::size_t i = 0; i < equation.names.size(); ++i) {
    if (!is_coupled(equation) || equation.ranges.empty() ||
        !equation.names[i].index.any([](const Token& t) { return t.is_one_of("+-"); }))
      std::ranges::move(indices.subjects(equation, i), std::back_inserter(subjects));
  }
  return subjects;
}

/// The field becomes the definition of a vector, of which each equation takes an entry.
void ParsedFile::add_coupled_equations(const std::vector<Statement>& statements) {
  using Kind = WrittenFormula::Kind;
  const Place place = std::ranges::find_if(statements, is_coupled)->place;
  WrittenFormula field{Kind::call, place, "solve"};
  for (const Statement& equation : statements) {
    if (equation.kind != Statement::Kind::equation) continue;
    WrittenFormula left = equation.left.empty() ? formula_of(Kind::velocity, equation.place,
                                                             parse_name(equation.names[0], scope))
                                                : parse_formula(equation.left, scope);
    indices.repeat(
        equation,
        {formula_of(
            Kind::sum, equation.place, std::move(left),
            formula_of(Kind::negative, equation.place, parse_formula(equation.body, scope)))},
        [&](WrittenFormulas& residual) { field.operands.push_back(std::move(residual[0])); });
  }
  definitions.emplace(derivative_mark, std::move(field));
  WrittenFormula entry{
      Kind::component, place, {}, {{Kind::name, place, std::string(derivative_mark)}}};
  for (const Name& variable : variables) {
    equations.emplace(key_of(variable.text), entry);
    ++entry.slot;
  }
}

void ParsedFile::declare_equations(std::vector<Statement>& statements) {
  const bool listed = !variables.empty();
  const bool are_coupled = std::ranges::any_of(statements, is_coupled);
  std::map<std::string, int> lines;
  for (Statement& statement : statements) {
    if (statement.kind != Statement::Kind::equation) continue;
    statement.subjects = subjects_of_equation(statement);
    std::vector<Name> names;
    for (const Name& name : statement.subjects)
      std::ranges::move(components_of(name), std::back_inserter(names));
    for (const Name& name : names) {
      const std::string key = key_of(name.text);
      if (const auto [first, is_new] = lines.emplace(key, name.place.line); !is_new) {
        if (are_coupled) continue;
        name.place.fail(
            fmt::format("the variable `{}` is defined twice; its first equation is on line {}",
                        name.text, first->second));
      }
      if (listed && !scope.variables.contains(key)) {
        name.place.fail("`" + name.text + "` has an equation, but is not among the variables",
                        suggestion(key, {scope.variables.begin(), scope.variables.end()},
                                   "add it to `variables:`"));
      }
      if (!listed) {
        if (!scope.declared.insert(key).second)
          name.place.fail("`" + name.text + "` is declared as a parameter, but has an equation");
        declare_variable(name);
      }
    }
    if (statement.time) {
      if (scope.time_is_named && scope.time != key_of(statement.time->text))
        statement.time->place.fail("the equations use different names for time");
      scope.time = key_of(statement.time->text);
      scope.time_is_named = true;
    }
  }
  for (const Name& name : variables) {
    if (!lines.empty() && !lines.contains(key_of(name.text))) {
      name.place.fail("missing equation for the variable `" + name.text + "`",
                      "add `" + name.text + "' = …`");
    }
  }
  for (const Statement& statement : statements) {
    if (statement.kind == Statement::Kind::equation && statement.time &&
        scope.variables.contains(scope.time))
      statement.time->place.fail("`" + scope.time + "` is both time and a variable");
  }
  has_equations_ = !lines.empty();
}

void ParsedFile::declare_definitions(std::vector<Statement>& statements) {
  for (Statement& statement : statements) {
    if (statement.kind != Statement::Kind::definition &&
        statement.kind != Statement::Kind::initial_value)
      continue;
    statement.subjects = indices.subjects(statement);
    // x(t0) = 1 is no abbreviation.
    if (statement.names.size() == 2 && !statement.subjects.empty() &&
        statement.names[1].text != scope.time &&
        scope.variables.contains(key_of(statement.subjects[0].text))) {
      statement.kind = Statement::Kind::initial_value;
      statement.time = statement.names[1];
    }
    if (statement.kind != Statement::Kind::definition) continue;
    for (const Name& name : statement.subjects) {
      const std::string key = key_of(name.text);
      scope.declared.insert(key);
      if (statement.place.source != start.source) set_keys_.insert(key);
      if (statement.is_new) fixed.push_back(name);
      for (const Name& argument : std::span(statement.names).subspan(1))
        scope.arguments[key].push_back(key_of(argument.text));
    }
  }
  if (!scope.arguments.contains("H") && !variables.empty() && !has_equations_) {
    for (const Name& name : variables) scope.arguments["H"].push_back(key_of(name.text));
  }
}

void ParsedFile::define(const Statement& statement) {
  const Name& written = statement.names[0];
  const bool is_plain = statement.ranges.empty() && written.index.empty();
  if (written.text == "H" && is_plain)
    arguments_of_H.assign(statement.names.begin() + 1, statement.names.end());
  if (written.text == "H" && is_plain && statement.body.is_word("generic")) {
    generic_H = statement.body[0].place;
    return note_definition(written);
  }
  if (written.text == "K" && is_plain && define_structure(statement))
    return note_definition(written);
  for_each_subject(statement, [&](const Name& name, WrittenFormula value) {
    const std::string key = key_of(name.text);
    if (statement.place.source == start.source && set_keys_.contains(key)) return;
    note_definition(name);
    definitions.emplace(key, std::move(value));
  });
}

void ParsedFile::note_definition(const Name& name) {
  const std::string key = key_of(name.text);
  if (scope.variables.contains(key)) {
    name.place.fail(
        "`" + name.text + "` is a variable, and cannot be given a value",
        fmt::format("an equation is written `{0}' = …`, and an initial value `{0}(0) = …`",
                    name.text));
  }
  if (const auto [first, is_new] = defined_at.emplace(key, name); !is_new) {
    name.place.fail(fmt::format("`{}` is defined twice; the first time is on line {}", name.text,
                                first->second.place.line));
  }
  defined.push_back(name);
  const std::string word = lower_case(key);
  if (word == "variables" || word == "parameters" || word == "integral" || word == "density" ||
      word == "identity" || (word == "step" && key_of(step) != key)) {
    name.place.fail("`" + name.text + "` is a keyword", word == "step"
                                                            ? "write `h = …` for the step's value"
                                                            : "put a colon after it, not `=`");
  }
}

bool ParsedFile::define_structure(const Statement& statement) {
  const Tokens body = statement.body;
  WrittenStructure K{body.front().place.through(body.back().place)};
  K.generic = body.is_word("generic");
  if (body.size() > 1 && body.before(1).is_word("darboux")) {
    K.darboux_rank = indices.written_out(parse_formula(body.subspan(1), scope));
  } else if (body[0].is("[") && body.unbracketed().has("for")) {
    K.matrix = indices.written_out(parse_formula(body, scope));
    if (!std::ranges::all_of(K.matrix->operands, [](const WrittenFormula& row) {
          return row.kind == WrittenFormula::Kind::list;
        }))
      return false;
  } else if (std::optional<WrittenFormula> rows = parse_matrix(body, scope)) {
    K.matrix = indices.written_out(std::move(*rows));
  }
  if (!K.generic && !K.darboux_rank && !K.matrix) return false;
  structure = std::move(K);
  return true;
}

void ParsedFile::find_arrays(const std::vector<Statement>& statements) {
  std::vector<const Statement*> pending;
  for (const Statement& statement : statements) {
    if (statement.kind == Statement::Kind::definition && holds_array(statement.body, scope))
      pending.push_back(&statement);
  }
  if (pending.empty()) return;
  std::map<std::string, std::vector<const Statement*>> users;
  for (const Statement& statement : statements) {
    statement.body.each([&](const Token& token) {
      if (statement.kind == Statement::Kind::definition && token.is_name())
        users[key_of(token.text)].push_back(&statement);
    });
  }
  while (!pending.empty()) {
    const Statement& statement = *pending.back();
    pending.pop_back();
    const std::string key = key_of(statement.names[0].text);
    if (!statement.ranges.empty() || !statement.names[0].index.empty() ||
        !scope.arrays.insert(key).second)
      continue;
    array_definitions_.emplace(key, statement);
    pending.insert(pending.end(), users[key].begin(), users[key].end());
  }
}

std::vector<Name> ParsedFile::components_of(const Name& name) {
  const auto definition = array_definitions_.find(key_of(name.text));
  if (definition == array_definitions_.end()) return {name};
  std::vector<Name> components;
  const auto collect = [&](const auto& self, const WrittenFormula& part) -> void {
    if (part.kind == WrittenFormula::Kind::name)
      return components.push_back({part.text, part.place});
    if (part.kind != WrittenFormula::Kind::list) {
      name.place.fail(
          "`" + name.text + "` cannot stand for variables: its entries are not all names",
          fmt::format(
              "define it like `{0} = [{0}1, {0}2, {0}3]`, or write an equation for each variable",
              name.text));
    }
    for (const WrittenFormula& entry : part.operands) self(self, entry);
  };
  indices.repeat(
      definition->second, {parse_formula(definition->second.body, scope)},
      [&](const WrittenFormulas& value) { collect(collect, value[0]); }, Indices::Role::declared);
  return components;
}

/// The right side of `m' = …` becomes the definition of `m'`, of which each equation takes an
/// entry.
void ParsedFile::add_equation(const Name& name, WrittenFormula right) {
  using Kind = WrittenFormula::Kind;
  if (!scope.arrays.contains(key_of(name.text))) {
    equations.emplace(key_of(name.text), std::move(right));
    return;
  }
  const Place place = right.place;
  const std::string velocity = name.text + "'";
  definitions.emplace(
      key_of(velocity),
      WrittenFormula{
          Kind::call, place, "=", {{Kind::name, name.place, name.text}, std::move(right)}});
  WrittenFormula entry{Kind::component, place, {}, {{Kind::name, place, velocity}}};
  for (const Name& component : components_of(name)) {
    equations.emplace(key_of(component.text), entry);
    ++entry.slot;
  }
}

}  // namespace kahan
