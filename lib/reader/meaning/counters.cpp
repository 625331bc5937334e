#include "reader/meaning/counters.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <span>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <ginac/operators.h>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

constexpr int max_index_bits = 40;
constexpr long max_index = 999'999'999;
constexpr std::size_t max_index_depth = 1'000;

Count nodes_as_written(std::span<const WrittenFormula> formulas) {
  Count count = 0;
  for (const WrittenFormula& formula : formulas) count += 1 + nodes_as_written(formula.operands);
  return count;
}

bool holds_series(const WrittenFormula& formula) {
  return formula.kind == WrittenFormula::Kind::series ||
         std::ranges::any_of(formula.operands, holds_series);
}

[[noreturn]] void not_whole(const Place& place) {
  place.fail(place.quoted() + " is not a whole number, as an index or a bound must be",
             "use counters, whole numbers and sizes such as `n = 5`");
}

}  // namespace

bool Counters::is_size(const std::string& name) const {
  return bodies_.contains(key_of(name)) || sizes_.contains(key_of(name));
}

void Counters::has_no_value(const std::string& name, const Place& place) {
  place.fail("`" + name + "` has no value, but an index or a range needs one",
             fmt::format("define it, as `{0} = 3`, or give `--set {0}=3`", name));
}

const long* Counters::bound(const std::string& name) const {
  for (std::size_t i = bound_.size(); i-- > 0;) {
    if (bound_[i].first == name) return &bound_[i].second;
  }
  return nullptr;
}

std::string Counters::bindings() const {
  std::string text;
  for (const auto& [name, number] : bound_)
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, number);
  return text;
}

long Counters::whole(const WrittenFormula& formula) {
  const GiNaC::numeric number = value(formula);
  if (!number.is_integer()) not_whole(formula.place);
  if (GiNaC::abs(number) > max_index)
    formula.place.refuse(fmt::format("this is past the limit of {} for an index", max_index));
  return number.to_long();
}

GiNaC::numeric Counters::value(const WrittenFormula& formula) {
  if (++depth_ > max_index_depth)
    formula.place.refuse(
        fmt::format("sizes are nested past the limit of {} levels", max_index_depth));
  GiNaC::numeric result = operation(formula);
  --depth_;
  return result;
}

GiNaC::numeric Counters::operation(const WrittenFormula& formula) {
  using Kind = WrittenFormula::Kind;
  const auto checked = [&](const GiNaC::numeric& number) {
    if (number.is_integer()
            ? number.int_length() > max_index_bits
            : std::max(number.numer().int_length(), number.denom().int_length()) > max_index_bits)
      formula.place.refuse(fmt::format("this is past the limit of {} for an index", max_index));
    return number;
  };
  const auto inverse = [&](const GiNaC::numeric& number) {
    if (number.is_zero()) formula.place.fail("division by zero in an index or a bound");
    return number.inverse();
  };
  switch (formula.kind) {
    case Kind::number: {
      const std::size_t digits =
          std::min(formula.text.find_first_not_of("0123456789"), formula.text.size());
      // The point may be that of a sentence.
      if (digits == 0 || (digits < formula.text.size() &&
                          (formula.text[digits] != '.' ||
                           formula.text.find_first_not_of('0', digits + 1) != std::string::npos)))
        not_whole(formula.place);
      constexpr std::size_t most_digits = 18;
      return checked(std::stol(formula.text.substr(0, std::min(digits, most_digits))));
    }
    case Kind::name: {
      const long* counter = bound(formula.text);
      return counter != nullptr ? GiNaC::numeric(*counter) : size(formula);
    }
    case Kind::negative: return -value(formula.operands[0]);
    case Kind::reciprocal: return inverse(value(formula.operands[0]));
    case Kind::sum:
    case Kind::product: {
      GiNaC::numeric total = formula.kind == Kind::sum ? 0 : 1;
      for (const WrittenFormula& operand : formula.operands)
        total =
            checked(formula.kind == Kind::sum ? total + value(operand) : total * value(operand));
      return total;
    }
    case Kind::power: {
      const GiNaC::numeric base = value(formula.operands[0]);
      const long exponent = whole(formula.operands[1]);
      if (exponent == 0) return 1;
      // Any other base is past the limit long before, and these keep only the parity.
      const long capped =
          std::min(std::abs(exponent), 2L * max_index_bits + std::abs(exponent) % 2);
      return checked((exponent < 0 ? inverse(base) : base).power(capped));
    }
    case Kind::call:
      if (formula.text != "÷") not_whole(formula.place);
      return whole_quotient(value(formula.operands[0]) * inverse(value(formula.operands[1])));
    default: not_whole(formula.place);
  }
}

GiNaC::numeric Counters::size(const WrittenFormula& name) {
  const std::string key = key_of(name.text);
  if (const auto known = sizes_.find(key); known != sizes_.end()) return known->second;
  const auto definition = bodies_.find(key);
  if (definition == bodies_.end()) {
    if (scope_.variables.contains(key)) not_whole(name.place);
    has_no_value(name.text, name.place);
  }
  // An empty body marks the definitions that are being evaluated.
  const Tokens body = std::exchange(definition->second, {});
  if (body.empty()) name.place.fail("circular definition of `" + name.text + "`");
  auto outer = std::exchange(bound_, {});
  GiNaC::numeric number = value(parse_formula(body, scope_));
  bound_ = std::move(outer);
  sizes_.emplace(key, number);
  return number;
}

Counters::Intervals Counters::intervals(const WrittenFormula& range) {
  Intervals list;
  for (const WrittenFormula& item : range.operands) {
    const bool is_interval = item.kind == WrittenFormula::Kind::interval;
    const long first = whole(is_interval ? item.operands[0] : item);
    const long last = is_interval ? whole(item.operands[1]) : first;
    if (is_interval && !list.empty() && list.back().second + 1 != first) {
      range.place.fail("a range goes up in ones, but the values before it do not",
                       "count in ones, and write the index as a formula such as `2*i - 1`");
    }
    if (is_interval && last < first && bound_.empty() &&
        item.operands[1].kind == WrittenFormula::Kind::number)
      range.place.fail("this range runs downwards", "put the lower end first");
    list.emplace_back(first, last);
  }
  // In 1, 2, …, n the first values only show the way.
  if (list.size() > 1 && list.back().second < list.back().first) {
    const long last = list.back().second;
    std::erase_if(list, [&](const auto& interval) { return interval.first > last; });
  }
  return list;
}

void Counters::for_each(Ranges ranges, const std::function<void()>& visit) {
  if (ranges.empty()) return visit();
  if (const WrittenFormula& condition = ranges[0];
      condition.kind == WrittenFormula::Kind::condition) {
    const long gap = whole(condition.operands[0]) - whole(condition.operands[1]);
    const std::string& sign = condition.text;
    const bool holds = sign == "!="
                           ? gap != 0
                           : sign.find(gap == 0 ? '=' : (gap < 0 ? '<' : '>')) != std::string::npos;
    if (holds) for_each(ranges.subspan(1), visit);
    return;
  }
  for (const auto& [first, last] : intervals(ranges[0])) {
    bound_.emplace_back(ranges[0].text, first);
    for (; bound_.back().second <= last; ++bound_.back().second) for_each(ranges.subspan(1), visit);
    bound_.pop_back();
  }
}

Count Counters::nodes(Ranges ranges, std::span<const WrittenFormula> formulas, Count most) {
  using Kind = WrittenFormula::Kind;
  Count count = 0;
  if (ranges.empty()) {
    for (const WrittenFormula& formula : formulas) {
      const std::span<const WrittenFormula> operands = formula.operands;
      if (count > most) break;
      count = plus(count, 1);
      if (formula.kind == Kind::series) {
        count = plus(count, nodes(operands.subspan(1), operands.first(1), most));
      } else {
        count = plus(count, nodes({}, operands, most));
      }
    }
    return count;
  }
  if (ranges[0].kind == Kind::condition) return nodes(ranges.subspan(1), formulas, most);
  if (ranges.size() + bound_.size() > max_nesting)
    ranges[0].place.refuse(
        fmt::format("ranges are nested past the limit of {} levels", max_nesting));
  // Even a range that is empty costs its reading.
  const Count least = nodes_as_written(formulas) + nodes_as_written(ranges.subspan(1));
  const bool is_uniform = ranges.size() == 1 && std::ranges::none_of(formulas, holds_series);
  count = nodes_as_written(ranges.first(1));
  for (const auto& [first, last] : intervals(ranges[0])) {
    const Count at_least = times(least, std::max(last - first + 1, 0L));
    if (is_uniform || plus(count, at_least) > most) {
      count = plus(count, at_least);
      continue;
    }
    bound_.emplace_back(ranges[0].text, first);
    for (; bound_.back().second <= last && count <= most; ++bound_.back().second)
      count = plus(count, std::max(least, nodes(ranges.subspan(1), formulas, most)));
    bound_.pop_back();
  }
  return count;
}

}  // namespace kahan
