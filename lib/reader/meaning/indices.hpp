#pragma once
// Writes out `for`, `sum` and `product`, and turns u[i + 1] into a name. What comes after this
// knows no indices.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/meaning/counters.hpp"
#include "reader/text/source.hpp"
#include "runtime/limits.hpp"

namespace kahan {

/// The indices in u3, a_1_2 or u_minus1. Empty for a name of another form.
std::vector<long> indices_in(const std::string& name, const std::string& stem);

class Indices {
 public:
  /// What may happen to a name: one that is being declared stays as it is, one on the left of an
  /// equation wraps around, and one in a formula must also exist.
  enum class Role : std::uint8_t { declared, subject, used };

  Indices(Scope& scope, const Limits& limits);

  Counters& counters() { return counters_; }
  /// Takes note of a size, a vector or `periodic:`.
  void learn(const Statement& statement);
  /// From the names that the scope has so far, finds where each family begins and ends.
  void find_extents();
  /// Fails if `periodic:` lists a name that has no index anywhere.
  void check_periodic_names() const;

  /// The names of a declaration, with its ranges written out.
  std::vector<Name> listed(const Statement& statement);
  /// One of the names on a left side, for each repetition of the statement.
  std::vector<Name> subjects(const Statement& statement, std::size_t which = 0);
  /// Passes on the formulas written out, once for each repetition of the statement.
  void repeat(const Statement& statement, WrittenFormulas formulas,
              const std::function<void(WrittenFormulas&)>& take, Role role = Role::used);
  WrittenFormula written_out(WrittenFormula formula);

  /// The size of all that has been written out.
  [[nodiscard]] Count nodes() const { return nodes_; }

 private:
  using Values = std::vector<long>;
  using Extent = std::vector<std::pair<long, long>>;  ///< of each index

  [[nodiscard]] bool is_idle() const;
  WrittenFormulas ranges_of(const Statement& statement);
  void close_ranges(WrittenFormula& formula) const;
  void count(Ranges ranges, const WrittenFormulas& formulas, const Place& place);
  void append_range(std::vector<Name>& names, const Name& last);
  WrittenFormula expanded(const WrittenFormula& formula, Role role);
  WrittenFormula plain_name(const WrittenFormula& name, Role role);
  WrittenFormula member(const std::string& stem, Values values, const WrittenFormula& written,
                        Role role);
  void wrap(const std::string& stem, Values& values, const Place& place) const;
  [[nodiscard]] bool is_entry(const std::string& stem, std::size_t indices) const;

  Scope& scope_;
  Counters counters_;
  Count most_nodes_;
  Count nodes_ = 0;
  std::map<std::string, Place> periodic_;
  std::set<std::string> enumerated_;  ///< stems that a range declares or defines
  std::map<std::string, Extent> extents_;
  std::set<std::string> own_names_;  ///< vectors such as m = [m1, m2, m3]
  std::string defining_;
};

}  // namespace kahan
