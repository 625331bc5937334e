#pragma once
// What a program's names stand for. A name is never replaced by its value: its token gets the
// version that it had at the time. So in `c = 7; F = c*x; c = 3`, F keeps the first `c`.

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

/// Version 0 is the global name itself.
using Version = std::uint32_t;
using Versions = std::map<std::pair<std::string, Version>, Version>;

struct Binding {
  Token name{};
  TokenRow value{};  ///< empty for a symbol: a local name, a counter, or one that is declared
  Token head{};      ///< a function's brackets, with its arguments
  bool is_delayed = false;
  bool was_read = false;
  Version origin = 0;  ///< of which this is a copy with other versions inside
};

class Bindings {
 public:
  /// `evaluate` works out a delayed value.
  explicit Bindings(std::function<TokenRow(Tokens)> evaluate) : evaluate_(std::move(evaluate)) {}

  static Versions::key_type key(const Token& name) { return {key_of(name.text), name.version}; }
  [[nodiscard]] const Binding& of(const Token& name) const { return all_[name.version]; }
  [[nodiscard]] bool has_value(const Token& name) const { return !of(name).value.empty(); }
  /// What a name that has no value yet would get now.
  Binding& now(const Token& name);

  /// The name with the version of the new binding.
  Token add(Binding binding);
  /// A meaning of version 0 leaves the name without one.
  void assign(const Token& name, const Token& meaning);
  /// True if it had a meaning.
  bool clear(const Token& name);
  [[nodiscard]] const Versions& state() const { return state_; }
  void restore(Versions state);

  /// With the present meaning of each name that had none, however deep inside.
  TokenRow current(Tokens tokens) { return substituted(tokens, state_, current_); }
  /// With these meanings, all at once.
  TokenRow replaced(Tokens tokens, const Versions& rules);
  /// Visits the names in the tokens, and those in the values that are not yet `seen`.
  void reach(Tokens tokens, std::set<Version>& seen,
             const std::function<void(const Token&)>& visit);
  /// Whether it holds for some token in the values that these tokens need.
  bool any_value(Tokens tokens, const std::function<bool(const Token&)>& holds);
  /// Equal for formulas that are equal with all values written out.
  std::size_t fingerprint(Tokens tokens);

  /// Bounds the work and the depth of all that follows a program. Throws LimitError.
  class Step {
   public:
    Step(Bindings& bindings, Tokens tokens);
    ~Step() { --bindings_.depth_; }
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;

   private:
    Bindings& bindings_;
  };

 private:
  using Copies = std::map<Version, Version>;
  TokenRow substituted(Tokens tokens, const Versions& meanings, Copies& copies);
  Version copy_of(Version version, const Versions& meanings, Copies& copies);
  void forget(const Token& name);

  std::function<TokenRow(Tokens)> evaluate_;
  std::deque<Binding> all_{1};
  Versions state_;
  Copies current_;
  std::set<Versions::key_type> looked_up_;  ///< the names on which `current_` depends
  std::set<Version> in_progress_;
  std::map<std::vector<Version>, Version> by_contents_;
  std::map<Version, std::size_t> fingerprints_;
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
};

}  // namespace kahan
