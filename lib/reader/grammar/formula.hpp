#pragma once
// Names and formulas as they were written, before any name has a meaning.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

constexpr std::size_t max_variables = 100'000;

struct Name {
  /// How a name in a list is tied to the one before it.
  enum class Link : std::uint8_t { none, range, range_after_comma };
  std::string text;
  Place place;
  Tokens index{};  ///< the `[i + 1]` of u[i + 1], until that is worked out
  Link link = Link::none;
};

struct WrittenFormula {
  enum class Kind : std::uint8_t {
    number,
    name,
    sum,
    product,
    negative,
    reciprocal,
    power,
    root,
    next,
    velocity,   ///< the derivative by time of its operand
    list,       ///< a vector, or the rows of a matrix
    call,       ///< of the function named by `text`
    component,  ///< entry number `slot` of its operand, row by row
    entry,      ///< of the vector or matrix that is its first operand; the others count from 1
    // These are written out before a formula gets its value.
    indexed,  ///< a name, with its indices as operands
    series,   ///< a "sum", "product" or "list" of its first operand, over the ranges that follow
    range,    ///< the values of the counter `text`: each operand is a value or an interval
    interval,
    open_end,   ///< of an interval, which then ends where the variables do
    condition,  ///< stands among ranges, and compares its two operands by the sign `text`
  };
  Kind kind = Kind::number;
  Place place{};
  std::string text{};  ///< of a number or a name
  std::vector<WrittenFormula> operands{};
  Sign sign = Sign::none;
  std::uint32_t slot = 0;
};
using WrittenFormulas = std::vector<WrittenFormula>;

/// What the left sides of a file say about its names, by key.
struct Scope {
  std::set<std::string> variables;
  std::set<std::string> declared;  ///< variables, declared parameters and defined names
  std::map<std::string, std::vector<std::string>> arguments;  ///< of a definition such as V(q)
  std::set<std::string> arrays;      ///< definitions that are built from vectors or matrices
  std::set<std::string> lone_words;  ///< names of several Latin letters that the file has only once
  std::set<std::string> counters;    ///< names that some range binds
  std::set<std::string> sizes;       ///< names at which some range ends
  std::map<std::string, std::size_t> families;  ///< stems of computed names, with how many indices
  std::set<std::string> variable_stems;         ///< of the variables that have an index
  std::string time = "t";
  std::string call_bracket;  ///< in a program, the bracket that makes a call of the name before it
  bool time_is_named = false;  ///< by dx/dt or x(t), so that it cannot pass for a parameter
  bool has_partial = false;    ///< some derivative is written with ∂
  bool is_latex = false;       ///< some line of the file is
};

void for_each_name(const WrittenFormula& formula,
                   const std::function<void(const WrittenFormula&)>& visit);

/// A formula of these operands, which are moved and not copied.
template <class... Operands>
WrittenFormula formula_of(WrittenFormula::Kind kind, Place place, Operands... operands) {
  WrittenFormula result{kind, place};
  (result.operands.push_back(std::move(operands)), ...);
  return result;
}

/// The digits in an index `[1]` or `[[1]]` that follows this name; else empty.
std::string literal_index(const std::string& name, const Token& next);
/// The name at `at` with its indices, which `at` then moves past: x[1] is x1.
Name take_name(Tokens tokens, std::size_t& at);
/// Whether the counter occurs in the name's index or subscript.
bool is_indexed_by(const Name& name, const std::string& counter);

}  // namespace kahan
