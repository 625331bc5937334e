#include "reader/meaning/indices.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <iterator>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/index_marks.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/meaning/subscripts.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// u3 or u_3, a_1_2, and u_minus1.
std::string indexed_name(const std::string& stem, const std::vector<long>& values, bool has_bar) {
  std::string text = stem;
  has_bar |= values.size() > 1 || std::isalpha(stem.back()) == 0;
  for (const long value : values) {
    text += value < 0 ? "_minus" : (has_bar ? "_" : "");
    text += std::to_string(std::abs(value));
  }
  return text;
}

bool is_typed_with(const Place& place, char32_t sign) {
  const std::u32string_view text = place.source->text;
  const std::u32string_view typed = text.substr(place.begin, place.end - place.begin);
  const std::size_t first = typed.find_first_of(U"_[");
  return first != std::u32string_view::npos && typed[first] == sign;
}

WrittenFormula whole_number(long value, const Place& place) {
  WrittenFormula number{WrittenFormula::Kind::number, place, std::to_string(std::abs(value))};
  return value < 0 ? formula_of(WrittenFormula::Kind::negative, place, std::move(number)) : number;
}

}  // namespace

std::vector<long> indices_in(const std::string& name, const std::string& stem) {
  constexpr std::size_t most_digits = 9;
  std::vector<long> values;
  for (std::size_t at = stem.size(); at < name.size();) {
    const bool is_negative = name.compare(at, 6, "_minus") == 0;
    at += is_negative ? 6 : (name[at] == '_' ? 1 : 0);
    const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    if (digits == 0 || digits > most_digits || (digits > 1 && name[at] == '0')) return {};
    values.push_back(std::stol(name.substr(at, digits)) * (is_negative ? -1 : 1));
    at += digits;
  }
  return values;
}

Indices::Indices(Scope& scope, const Limits& limits)
    : scope_(scope), counters_(scope), most_nodes_(std::max<Count>(limits.terms / 3, 20'000)) {}

bool Indices::is_idle() const {
  return scope_.counters.empty() && scope_.families.empty() && scope_.arrays.empty() &&
         periodic_.empty();
}

void Indices::learn(const Statement& statement) {
  if (statement.kind == Statement::Kind::periodic) {
    for (const Name& name : statement.names) periodic_.emplace(name.text, name.place);
  }
  if (statement.kind != Statement::Kind::definition || !statement.ranges.empty() ||
      !statement.names[0].index.empty())
    return;
  const std::string key = key_of(statement.names[0].text);
  counters_.add_size(key, statement.body);
  if (scope_.arrays.contains(key) && statement.body.any([&](const Token& token) {
        return token.is_name() && parts_of(token.text).stem == key;
      }))
    own_names_.insert(key);
}

void Indices::find_extents() {
  if (is_idle()) return;
  extents_.clear();
  for (const std::string& key : scope_.declared) {
    const std::string stem = parts_of(key).stem;
    if (scope_.variable_stems.contains(stem) ? !scope_.variables.contains(key)
                                             : !enumerated_.contains(stem))
      continue;
    const Values values = indices_in(key, stem);
    if (values.empty()) continue;
    Extent& extent = extents_[stem];
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i == extent.size()) extent.emplace_back(values[i], values[i]);
      extent[i] = {std::min(extent[i].first, values[i]), std::max(extent[i].second, values[i])};
    }
  }
}

void Indices::check_periodic_names() const {
  for (const auto& [stem, place] : periodic_) {
    if (scope_.families.contains(stem) || extents_.contains(stem)) continue;
    place.fail("`" + stem + "` is not the name of an indexed family",
               "name the `u` of `u[i]` alone, as in `periodic: u`");
  }
}

WrittenFormulas Indices::ranges_of(const Statement& statement) {
  WrittenFormulas ranges;
  for (const Tokens range : statement.ranges)
    std::ranges::move(parse_range(range, scope_), std::back_inserter(ranges));
  return ranges;
}

/// A sum without its ends, such as \sum_j, runs over the variables that its counter picks.
void Indices::close_ranges(WrittenFormula& formula) const {
  using Kind = WrittenFormula::Kind;
  for (WrittenFormula& operand : formula.operands) close_ranges(operand);
  for (WrittenFormula& range : formula.operands) {
    if (range.kind != Kind::range || range.operands[0].kind != Kind::interval ||
        range.operands[0].operands[0].kind != Kind::open_end)
      continue;
    std::set<std::pair<long, long>> found;
    const auto search = [&](const auto& self, const WrittenFormula& part) -> void {
      const auto extent = part.kind == Kind::indexed ? extents_.find(part.text) : extents_.end();
      for (std::size_t i = 0; i < part.operands.size(); ++i) {
        self(self, part.operands[i]);
        if (extent == extents_.end() || !scope_.variable_stems.contains(part.text) ||
            i >= extent->second.size())
          continue;
        for_each_name(part.operands[i], [&](const WrittenFormula& name) {
          if (name.text == range.text) found.insert(extent->second[i]);
        });
      }
    };
    search(search, formula.operands[0]);
    // In \sum_{j \ne i} a_j, the counter is compared with one that runs over the variables.
    if (found.empty() && scope_.variable_stems.size() == 1 &&
        formula.operands.back().kind == Kind::condition) {
      const auto extent = extents_.find(*scope_.variable_stems.begin());
      if (extent != extents_.end() && extent->second.size() == 1) found.insert(extent->second[0]);
    }
    if (found.size() != 1) {
      range.place.fail(
          fmt::format("cannot tell the range of `{}` from the variables: it needs both its ends",
                      range.text),
          fmt::format("write it like `_{{{}=1}}^{{n}}`", range.text));
    }
    WrittenFormulas& ends = range.operands[0].operands;
    ends[0] = whole_number(found.begin()->first, range.place);
    if (ends[1].kind == Kind::open_end) ends[1] = whole_number(found.begin()->second, range.place);
  }
}

void Indices::count(Ranges ranges, const WrittenFormulas& formulas, const Place& place) {
  nodes_ = plus(nodes_, counters_.nodes(ranges, formulas, most_nodes_));
  if (nodes_ > most_nodes_ + place.source->text.size()) {
    place.refuse(
        fmt::format("written out, the ranges are past the limit of {} symbols", most_nodes_),
        "raise --max-terms, of which they may use a third");
  }
}

void Indices::append_range(std::vector<Name>& names, const Name& last) {
  const Name first = names.back();
  const Place place = first.place.through(last.place);
  const NameParts from = parts_of(first.text);
  NameParts to = parts_of(last.text);
  // u_n and un.
  if (!to.index && last.text.starts_with(from.stem) && last.text != from.stem) {
    const std::string size =
        last.text.substr(from.stem.size() + (last.text[from.stem.size()] == '_' ? 1 : 0));
    if (size.size() == 1 || counters_.is_size(size))
      to = {from.stem, counters_.whole({WrittenFormula::Kind::name, last.place, size})};
  }
  if (!from.index || !to.index || from.stem != to.stem || *from.index > *to.index)
    place.fail("this is not a range of names", "write it like `x1..x6` or `x1..x[n]`");
  if (names.size() > 1 && last.link == Name::Link::range_after_comma) {
    // x1, x3, …, x9 goes in twos.
    const NameParts before = parts_of(names[names.size() - 2].text);
    if (before.stem == from.stem && before.index && *before.index + 1 != *from.index)
      place.fail("a range goes up in ones, but the names before it do not", "list every name");
  }
  if (names.size() + *to.index - *from.index > max_variables)
    place.refuse(fmt::format("this range is past the limit of {} names", max_variables));
  const std::size_t digits_at = first.text.find_first_of("0123456789");
  const std::size_t width = first.text.size() - digits_at;
  for (long i = *from.index + 1; i <= *to.index; ++i)
    names.push_back({fmt::format("{}{:0{}}", first.text.substr(0, digits_at), i, width), place});
  enumerated_.insert(from.stem);
}

std::vector<Name> Indices::listed(const Statement& statement) {
  std::vector<Name> names;
  for (std::size_t i = 0; i < statement.names.size(); ++i) {
    const Name& written = statement.names[i];
    const bool is_repeated = std::ranges::any_of(statement.ranges, [&](Tokens range) {
      return std::ranges::any_of(counters_of(range), [&](const std::string& counter) {
        return is_indexed_by(written, counter);
      });
    });
    if (is_repeated) {
      std::ranges::move(subjects(statement, i), std::back_inserter(names));
      continue;
    }
    WrittenFormula formula = parse_name(written, scope_);
    if (!written.index.empty()) find_subscripts(formula, {}, scope_, counters_);
    const Name name{expanded(formula, Role::declared).text, written.place, {}, written.link};
    name.link == Name::Link::none ? names.push_back(name) : append_range(names, name);
  }
  return names;
}

std::vector<Name> Indices::subjects(const Statement& statement, std::size_t which) {
  const Name& written = statement.names[which];
  if (is_idle()) return {written};
  const WrittenFormulas ranges = ranges_of(statement);
  WrittenFormulas formulas{parse_name(written, scope_)};
  // A plain name may be that of a counter elsewhere, as in `n = 5`.
  if (!written.index.empty() || written.text.find('_') != std::string::npos)
    find_subscripts(formulas[0], ranges, scope_, counters_);
  count(ranges, formulas, statement.place);
  const bool declares = statement.kind == Statement::Kind::definition || statement.body.empty();
  const bool is_variable =
      statement.kind == Statement::Kind::equation || statement.kind == Statement::Kind::variables;
  // a[i, i] = 0 leaves the other entries free.
  const bool is_partial = statement.kind == Statement::Kind::definition &&
                          formulas[0].operands.size() > 1 && !periodic_.contains(formulas[0].text);
  if (declares && !ranges.empty() && !is_partial) enumerated_.insert(formulas[0].text);
  std::vector<Name> names;
  counters_.for_each(ranges, [&] {
    if (is_variable && names.size() == max_variables)
      statement.place.refuse(
          fmt::format("the system is past the limit of {} variables", max_variables));
    names.push_back(
        {expanded(formulas[0], declares ? Role::declared : Role::subject).text, written.place});
  });
  return names;
}

void Indices::repeat(const Statement& statement, WrittenFormulas formulas,
                     const std::function<void(WrittenFormulas&)>& take, Role role) {
  if (is_idle()) return take(formulas);
  const WrittenFormulas ranges = ranges_of(statement);
  for (WrittenFormula& formula : formulas) {
    find_subscripts(formula, ranges, scope_, counters_);
    close_ranges(formula);
  }
  count(ranges, formulas, formulas.empty() ? statement.place : formulas.back().place);
  defining_ = statement.kind == Statement::Kind::definition && !statement.names.empty()
                  ? statement.names[0].text
                  : "";
  WrittenFormulas instance;
  counters_.for_each(ranges, [&] {
    instance.clear();
    for (const WrittenFormula& formula : formulas) instance.push_back(expanded(formula, role));
    take(instance);
  });
}

WrittenFormula Indices::written_out(WrittenFormula formula) {
  const Statement statement{.place = formula.place};
  WrittenFormulas formulas;
  formulas.push_back(std::move(formula));
  WrittenFormula result;
  repeat(statement, std::move(formulas),
         [&](WrittenFormulas& instance) { result = std::move(instance[0]); });
  return result;
}

WrittenFormula Indices::expanded(const WrittenFormula& formula, Role role) {
  using Kind = WrittenFormula::Kind;
  WrittenFormula result{formula.kind, formula.place};
  if (formula.kind == Kind::name) {
    result = plain_name(formula, role);
  } else if (formula.kind == Kind::indexed) {
    Values values;
    for (const WrittenFormula& index : formula.operands) values.push_back(counters_.whole(index));
    result = member(formula.text, std::move(values), formula, role);
  } else if (formula.kind == Kind::series) {
    result.kind =
        formula.text == "sum" ? Kind::sum : (formula.text == "list" ? Kind::list : Kind::product);
    counters_.for_each(std::span(formula.operands).subspan(1),
                       [&] { result.operands.push_back(expanded(formula.operands[0], role)); });
  } else {
    result.text = formula.text;
    result.operands.reserve(formula.operands.size());
    for (const WrittenFormula& operand : formula.operands)
      result.operands.push_back(expanded(operand, role));
  }
  result.sign = formula.sign;
  return result;
}

WrittenFormula Indices::plain_name(const WrittenFormula& name, Role role) {
  if (const long* value = counters_.bound(name.text); value != nullptr && role == Role::used)
    return whole_number(*value, name.place);
  const std::string stem = parts_of(name.text).stem;
  const auto family = scope_.families.find(stem);
  const bool is_family = family != scope_.families.end();
  if (stem == name.text ||
      (!is_family && !periodic_.contains(stem) && !scope_.arrays.contains(stem)))
    return name;
  Values values = indices_in(name.text, stem);
  // Beside a_{ij}, a_{12} has two indices.
  const std::string digits = key_of(name.text).substr(stem.size());
  if (is_family && family->second > 1 && digits.size() == family->second &&
      parts_of(name.text).index && !own_names_.contains(stem)) {
    values.clear();
    for (const char digit : digits) values.push_back(digit - '0');
  }
  return values.empty() ? name : member(stem, std::move(values), name, role);
}

bool Indices::is_entry(const std::string& stem, std::size_t indices) const {
  return scope_.arrays.contains(stem) && stem != defining_ &&
         (indices == 2 || !own_names_.contains(stem));
}

void Indices::wrap(const std::string& stem, Values& values, const Place& place) const {
  auto extent = extents_.find(stem);
  // Coefficients that nothing lists go round with the variables.
  if (extent == extents_.end() && !scope_.variable_stems.empty()) {
    extent = extents_.find(*scope_.variable_stems.begin());
    for (const std::string& other : scope_.variable_stems) {
      if (extent != extents_.end() &&
          (!extents_.contains(other) || extents_.at(other) != extent->second))
        extent = extents_.end();
    }
  }
  if (extent == extents_.end() || extent->second.size() != values.size()) {
    periodic_.at(stem).fail(
        "cannot tell the period of `" + stem + "`",
        fmt::format("list its members under `variables:` or `parameters:`, as `{0}1..{0}[n]`",
                    stem));
  }
  const Values given = values;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto [first, last] = extent->second[i];
    const long period = last - first + 1;
    values[i] = first + ((values[i] - first) % period + period) % period;
  }
  if (values == given) return;
  if (const std::string name = indexed_name(stem, given, false); scope_.declared.contains(name)) {
    place.fail(fmt::format("`{}` has a meaning of its own, but `{}` is periodic", name, stem),
               fmt::format("remove `{}`, or take `{}` out of `periodic:`", name, stem));
  }
}

WrittenFormula Indices::member(const std::string& stem, Values values,
                               const WrittenFormula& written, Role role) {
  using Kind = WrittenFormula::Kind;
  const Place& place = written.place;
  const bool is_computed = written.kind == Kind::indexed;
  if (role != Role::declared && periodic_.contains(stem) &&
      (role == Role::used || extents_.contains(stem)))
    wrap(stem, values, place);
  WrittenFormula name{Kind::name, place, indexed_name(stem, values, is_typed_with(place, U'_'))};
  if (role != Role::used || scope_.declared.contains(key_of(name.text))) return name;
  if (is_entry(stem, values.size())) {
    WrittenFormula entry = formula_of(Kind::entry, place, WrittenFormula{Kind::name, place, stem});
    for (const long value : values) entry.operands.push_back(whole_number(value, place));
    return entry;
  }
  if (extents_.contains(stem) && (is_computed || is_typed_with(place, U'['))) {
    const std::string where = counters_.bindings();
    place.fail(fmt::format("the index is out of range: {}there is no `{}`",
                           where.empty() ? "" : "at " + where + ", ", name.text),
               fmt::format("add `periodic: {}`, or define it, as `{}[{}] = 0`", stem, stem,
                           fmt::join(values, ", ")));
  }
  const bool is_shifted = is_computed && !written.operands[0].operands.empty();
  if (is_shifted && scope_.variables.empty() && (stem == "q" || stem == "p" || stem == "x")) {
    place.fail("cannot tell which names are the variables, and so where this index ends",
               fmt::format("list them, as in `variables: {0}1..{0}[n]`", stem));
  }
  return name;
}

}  // namespace kahan
