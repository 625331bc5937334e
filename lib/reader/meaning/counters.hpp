#pragma once
// The whole numbers of indices and ranges: the counters that are bound, and sizes such as n.

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <ginac/numeric.h>

#include "reader/grammar/formula.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "runtime/counting.hpp"

namespace kahan {

using Ranges = std::span<const WrittenFormula>;

/// Julia's ÷ rounds a quotient towards zero.
inline GiNaC::numeric whole_quotient(const GiNaC::numeric& q) {
  return GiNaC::iquo(q.numer(), q.denom());
}

class Counters {
 public:
  explicit Counters(Scope& scope) : scope_(scope) {}

  /// A definition, which is evaluated only if an index or a range needs it.
  void add_size(const std::string& key, Tokens body) { bodies_.emplace(key, body); }
  void add_size(const std::string& key, const GiNaC::numeric& value) { sizes_.emplace(key, value); }
  [[nodiscard]] bool is_size(const std::string& name) const;
  [[nodiscard]] bool was_used(const std::string& key) const { return sizes_.contains(key); }
  [[noreturn]] static void has_no_value(const std::string& name, const Place& place);

  /// Null unless this counter is bound.
  [[nodiscard]] const long* bound(const std::string& name) const;
  /// As in "i = 1, j = 2".
  [[nodiscard]] std::string bindings() const;
  /// Throws InputError unless it is a whole number.
  long whole(const WrittenFormula& formula);

  /// Binds the counters to each of their values in turn, the last one fastest.
  void for_each(Ranges ranges, const std::function<void()>& visit);
  /// The nodes that these formulas have when written out over the ranges. The count stops soon
  /// after `most`, and takes no longer than that.
  Count nodes(Ranges ranges, std::span<const WrittenFormula> formulas, Count most);

 private:
  using Intervals = std::vector<std::pair<long, long>>;

  Intervals intervals(const WrittenFormula& range);
  GiNaC::numeric value(const WrittenFormula& formula);
  GiNaC::numeric operation(const WrittenFormula& formula);
  GiNaC::numeric size(const WrittenFormula& name);

  Scope& scope_;
  std::vector<std::pair<std::string, long>> bound_;
  std::map<std::string, Tokens> bodies_;
  std::map<std::string, GiNaC::numeric> sizes_;
  std::size_t depth_ = 0;
};

}  // namespace kahan
