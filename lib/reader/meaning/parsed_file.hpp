#pragma once
// A file's statements, sorted by role and parsed, with the settings applied.

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/meaning/indices.hpp"
#include "reader/meaning/written_claims.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

struct WrittenBracket {
  Name first;
  Name second;
  WrittenFormula value;
};

struct WrittenStart {
  Name variable;  ///< or a vector of them
  WrittenFormula value;
};

/// K, in whichever way it was given.
struct WrittenStructure {
  Place place{};
  std::optional<WrittenFormula> matrix{};
  std::vector<WrittenBracket> brackets{};
  std::optional<WrittenFormula> darboux_rank{};
  bool generic = false;
};

class ParsedFile {
  // Every place and token below points into these.
  std::deque<Source> sources_;
  std::deque<TokenRow> tokens_;

 public:
  ParsedFile(const std::string& name, std::string_view bytes,
             const std::vector<std::string>& settings, const Limits& limits,
             std::optional<Dialect> given);

  Place start;
  Dialect dialect = Dialect::plain;
  std::vector<int> skipped_lines;
  Scope scope;
  Indices indices;
  Warnings warnings;
  std::vector<Name> variables;  ///< declared, or else those of the equations
  std::vector<Name> parameters;
  std::string step = "h";
  std::vector<Name> arguments_of_H;
  std::optional<Place> generic_H;
  std::map<std::string, WrittenFormula> equations;    ///< by the variable's key
  std::map<std::string, WrittenFormula> definitions;  ///< by key; H is one of them
  std::map<std::string, Name> defined_at;
  std::vector<Name> defined;  ///< the same, in the order of the text
  std::optional<WrittenStructure> structure;
  std::vector<WrittenClaim> claims;
  std::vector<WrittenStart> initial_values;
  std::vector<Name> fixed;  ///< what the settings name that the file does not define

 private:
  std::vector<Statement> read(const std::string& name, std::string_view bytes,
                              std::optional<Dialect> given);
  void apply(const std::string& setting, std::vector<Statement>& statements);
  void declare(const std::vector<Statement>& statements);
  void declare_variable(const Name& name);
  void declare_equations(std::vector<Statement>& statements);
  void declare_definitions(std::vector<Statement>& statements);
  /// Passes on the right side for each subject of the statement.
  void for_each_subject(const Statement& statement,
                        const std::function<void(const Name&, WrittenFormula)>& take);
  void define(const Statement& statement);
  void note_definition(const Name& name);
  void add_initial_value(const Statement& statement);
  void add_brackets(const Statement& statement);
  bool define_structure(const Statement& statement);
  void find_arrays(const std::vector<Statement>& statements);
  /// The names in the vector or matrix of this name; else the name itself.
  std::vector<Name> components_of(const Name& name);
  void add_equation(const Name& name, WrittenFormula right);
  void add_coupled_equations(const std::vector<Statement>& statements);
  std::vector<Name> subjects_of_equation(const Statement& equation);
  void doubt(const std::vector<Statement>& statements);

  std::map<std::string, Statement> array_definitions_;
  std::set<std::string> set_keys_;  ///< what the settings define
  std::optional<Name> start_time_;
  bool has_equations_ = false;
};

}  // namespace kahan
