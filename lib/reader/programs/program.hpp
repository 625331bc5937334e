#pragma once
// Follows a program's statements in their order, as far as that takes no arithmetic.

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "reader/programs/bindings.hpp"
#include "reader/programs/items.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

constexpr const char* may_change = "this is not followed, but may change";
constexpr const char* loop_may_change = "this loop or condition is not followed, but may change";

/// A statement that is not followed, and matters only if the system has one of these names.
struct Unfollowed {
  Place place;
  std::set<std::string> keys;
  std::string cause;
  std::size_t statement;
};

bool is_plain_name(Tokens tokens);
TokenRow bracketed(TokenRow formula, const Token& beside);

class Program {
 public:
  /// `core` must outlive the program.
  Program(Tokens core, const Language& language, Warnings& warnings);

  /// Adds the items of a list, through its inner lists and its names.
  void collect(Tokens list, Items& items);
  /// "variables" or "parameters" for a name that the program declares; else empty.
  [[nodiscard]] std::string role_of(const Token& name) const;

  const Language& language;
  Warnings& warnings;
  Bindings bindings{[this](Tokens tokens) { return run(tokens); }};
  std::vector<Tokens> statements;
  std::set<std::size_t> followed;  ///< statements that are used, although they leave no formula
  std::vector<Items> solved;       ///< what each solver and each model was given
  std::vector<Items> stated;       ///< the equations that stand by themselves
  std::vector<Items> entries;      ///< values such as k[1] = 2
  std::vector<TokenRow> own;       ///< claims, declarations of ours, and what nobody can read
  std::vector<TokenRow> declared;  ///< each a role, a name, and perhaps a default
  std::vector<Unfollowed> unfollowed;

 private:
  void follow(Tokens statement);
  void declare(Tokens role_name_and_default);
  void follow_formula(Tokens statement);
  /// The value of the last of these statements.
  TokenRow run(Tokens sequence);
  /// Formulas between commas.
  TokenRow evaluate(Tokens list);
  TokenRow value_of(Tokens formula);
  std::optional<TokenRow> assign(Tokens statement);
  void define(const Token& name, TokenRow value);
  TokenRow define_function(Tokens left, Tokens body, bool is_delayed);
  TokenRow call(const Token& word, const Token& brackets);
  std::optional<std::vector<TokenRow>> values_for(const std::vector<Tokens>& arguments,
                                                  Tokens given);
  TokenRow call_function(const Token& name, const Token& brackets);
  TokenRow scoped(Tokens arguments, bool is_dynamic, const Token& word);
  TokenRow with_counters_hidden(Tokens arguments);
  TokenRow with_rules(TokenRow formula, Tokens rules, const Place& place);
  TokenRow with_rules_in_turn(TokenRow formula, Tokens sequence, const Place& place);
  TokenRow solve(const Token& word, Tokens arguments, Meaning meaning);
  void add_entry(Tokens left, Tokens value, const Place& place);
  void follow_unsure(const Token& block);
  bool append_to(Tokens name, Tokens arguments);
  /// Takes the values away from these names or patterns, or from all names if there is none.
  void clear(Tokens names);
  void clear_name(const Token& name);
  void clear_all_like(const std::string& pattern, const Place& place);
  [[nodiscard]] bool has_entries(const Token& name) const;
  void doubt(Tokens names, const Place& place, const std::string& cause);

  std::map<std::string, std::string> roles_;
  std::set<const Binding*> calls_;  ///< the functions that are being followed
  std::size_t statement_ = 0;
  /// How many loops, conditions and unknown calls are around the statement that is followed.
  int unsure_ = 0;
  int loops_ = 0;  ///< those of them whose range is known
};

}  // namespace kahan
