#include "reader/programs/choice.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/programs/bindings.hpp"
#include "reader/programs/items.hpp"
#include "reader/programs/language.hpp"
#include "reader/programs/program.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

namespace {

/// A named list of equations.
struct Part {
  Place place;
  std::set<std::string> variables{};
  std::set<std::string> names{};
};

class Chooser {
 public:
  explicit Chooser(Program& program)
      : program_(program), bindings_(program.bindings), warnings_(program.warnings) {}

  Choice run() {
    gather_lists();
    program_.solved.empty() ? take_all_equations() : take_solved_equations();
    return std::move(choice_);
  }

 private:
  /// The equations and rules that the program ends with, named or not.
  void gather_lists() {
    const std::size_t calls = program_.solved.size();
    for (const Items& items : program_.stated) {
      Items& now = choice_.lists.emplace_back(items);
      for (TokenRow& row : now.rows) row = calls == 0 ? bindings_.current(row) : row;
    }
    for (const auto& [key, version] : Versions(bindings_.state())) {
      const Binding& binding = bindings_.of({.version = version});
      if (key.second != 0 || key.first == "%" || binding.value.empty() ||
          (binding.head.is_group() && binding.was_read))
        continue;
      Items items{.place = binding.name.place,
                  .source = binding.was_read ? Meaning::harmless : Meaning::container};
      program_.collect(calls == 0 || binding.is_delayed ? bindings_.current({&binding.name, 1})
                                                        : TokenRow{binding.name},
                       items);
      if (std::ranges::any_of(items.rows, [](Tokens row) { return sign_of(row) < row.size(); }))
        choice_.lists.push_back(std::move(items));
    }
    program_.solved.resize(calls);
    for (const std::vector<Items>* all : {&choice_.lists, &program_.solved}) {
      for (const Items& items : *all) {
        for (const TokenRow& row : items.rows) choice_.listed.insert(row[0].place.begin);
      }
    }
    std::ranges::stable_sort(choice_.lists, {},
                             [](const Items& items) { return items.place.begin; });
  }

  /// Two lists that share no variable are likely two systems, unless a later list joins them.
  void doubt_merging(const std::vector<Part>& parts) {
    std::map<std::string, int> holders;  // how many lists hold each name
    std::set<std::string> variables;
    for (const Part& part : parts) {
      for (const std::string& name : part.names) ++holders[name];
      variables.insert(part.variables.begin(), part.variables.end());
    }
    const auto is_shared = [&](const std::string& x) {
      return variables.contains(x) && holders[x] > 1;
    };
    for (const Part& part : parts) {
      if (&part == parts.data() || std::ranges::any_of(part.names, is_shared)) continue;
      warnings_.add(
          part.place,
          fmt::format(
              "this is read as one system with the list on line {}, but could be a second system",
              parts[0].place.line),
          "keep one of them, or join them in one list");
    }
  }

  Part part_of(const Items& list) {
    Part part{list.place};
    std::set<Version> seen;
    for (const Tokens row : list.rows) {
      if (!is_differential_equation(row)) continue;
      const std::size_t sign = sign_of(row);
      for (std::size_t i = 0; i < sign; ++i) {
        if (row[i].primes > 0) part.variables.insert(row[i].text);
        if (row[i].text == "diff" || row[i].text == "D")
          part.variables.insert(Tokens(row[i + 1].inside)[0].text);
      }
      bindings_.reach(row, seen, [&](const Token& name) { part.names.insert(name.text); });
    }
    return part;
  }

  /// Without a solver, every equation counts. One that a rule has changed counts in its last form.
  void take_all_equations() {
    std::map<std::uint32_t, std::size_t> rows;  // by their place in the text
    std::vector<Part> parts;
    for (const Items& list : choice_.lists) {
      const bool has_equation = std::ranges::any_of(list.rows, is_differential_equation);
      bool is_taken = false;
      for (const TokenRow& row : list.rows) {
        if (!has_equation && (!subject_of(row).empty() || !Tokens(row).has("="))) continue;
        is_taken = true;
        const auto [known, is_new] = rows.emplace(row[0].place.begin, choice_.system.rows.size());
        if (is_new) choice_.system.rows.emplace_back();
        TokenRow& taken = choice_.system.rows[known->second];
        if (!is_new && bindings_.fingerprint(taken) != bindings_.fingerprint(row)) {
          warnings_.add(list.place,
                        "this is read as the system, but could be a special case of the one before",
                        "remove one of them, or give the one that is meant to a solver");
        }
        taken = row;
      }
      if (!is_taken) continue;
      const bool is_list =
          !list.labels.empty() && Tokens(bindings_.of(list.labels[0]).value)[0].is_one_of("[{");
      if (has_equation &&
          (is_list || std::ranges::count_if(list.rows, is_differential_equation) > 1) &&
          list.source != Meaning::unknown)
        parts.push_back(part_of(list));
      append(choice_.system.labels, list.labels);
      choice_.system.indexed_rules.insert(choice_.system.indexed_rules.end(),
                                          list.indexed_rules.begin(), list.indexed_rules.end());
    }
    doubt_merging(parts);
  }

  /// What tells one system from another: its equations and its parameters' values, but not its
  /// start.
  std::set<std::size_t> fingerprints_of(const Items& items) {
    std::set<std::size_t> fingerprints;
    for (const TokenRow& row : items.rows) {
      const Tokens subject = subject_of(row);
      if (is_differential_equation(row) ||
          (!subject.empty() && program_.role_of(subject[0]) != "variables"))
        fingerprints.insert(bindings_.fingerprint(row));
    }
    return fingerprints;
  }

  void take_solved_equations() {
    choice_.system = *std::ranges::max_element(program_.solved, {}, &Items::source);
    program_.followed.insert(choice_.system.statement);
    const auto doubt_second = [&](const Place& place) {
      warnings_.add(place,
                    fmt::format("this is a second system; the one that is read is on line {}",
                                program_.statements[choice_.system.statement][0].place.line),
                    "keep one of them, or join them in one list");
    };
    const std::set<std::size_t> fingerprints = fingerprints_of(choice_.system);
    std::set<std::uint32_t> places;  // of the rows that are taken or warned about
    for (const TokenRow& row : choice_.system.rows) places.insert(row[0].place.begin);
    for (const Items& other : program_.solved) {
      if (other.source != choice_.system.source || fingerprints_of(other) == fingerprints) continue;
      // A function that is called twice has one solver for both systems.
      doubt_second(other.place.begin == choice_.system.place.begin
                       ? program_.statements[other.statement].place()
                       : other.place);
      for (const TokenRow& row : other.rows) places.insert(row[0].place.begin);
    }

    const bool has_start = std::ranges::any_of(choice_.system.rows, is_start);
    for (const Items& list : choice_.lists) {
      for (const TokenRow& row : list.rows) {
        if (places.contains(row[0].place.begin) ||
            fingerprints.contains(bindings_.fingerprint(row)))
          continue;
        const bool is_ours =
            list.source == Meaning::unknown && Tokens(row).has("=") && subject_of(row).empty();
        if (is_differential_equation(row)) {
          doubt_second(Tokens(row).place());
        } else if (is_start(row) ? !has_start : is_ours) {
          places.insert(choice_.system.rows.emplace_back(row)[0].place.begin);
        }
      }
    }
  }

  Program& program_;
  Bindings& bindings_;
  Warnings& warnings_;
  Choice choice_;
};

}  // namespace

Choice choose_system(Program& program) { return Chooser(program).run(); }

}  // namespace kahan
