#include "reader/meaning/structure.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "algebra/expression.hpp"
#include "algebra/fraction.hpp"
#include "print/plain.hpp"
#include "reader/doubts/doubtful_names.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/indices.hpp"
#include "reader/meaning/quantity.hpp"
#include "system/system.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// The rows of a matrix that is written out or named.
WrittenFormulas rows_of(const WrittenFormula& matrix, Interpreter& interpreter) {
  using Kind = WrittenFormula::Kind;
  if (matrix.kind == Kind::list) return matrix.operands;
  const Quantity value = interpreter.evaluate(matrix);
  if (!value.array) matrix.place.fail("K must be a matrix, but this is a scalar");
  WrittenFormulas rows(value.array->rows);
  for (std::uint32_t slot = 0; slot < value.array->entries.size(); ++slot)
    rows[slot / value.array->columns].operands.push_back(
        {Kind::component, matrix.place, {}, {matrix}, Sign::none, slot});
  return rows;
}

/// The row and the column in K_1_2 or K12; empty for any other name.
std::vector<long> entry_named(const std::string& key) {
  const std::vector<long> indices =
      parts_of(key).stem == "K" ? indices_in(key, "K") : std::vector<long>();
  if (indices.size() == 1 && key.size() == 3) return {indices[0] / 10, indices[0] % 10};
  return indices.size() == 2 ? indices : std::vector<long>();
}

std::size_t place_of(const Name& variable, const std::map<std::string, std::size_t>& places) {
  const std::string key = key_of(variable.text);
  if (places.contains(key)) return places.at(key);
  std::vector<std::string> keys;
  for (const auto& place : places) keys.push_back(place.first);
  variable.place.fail("`" + variable.text + "` in this bracket is not a variable",
                      suggestion(key, keys, "list it under `variables:`"));
}

}  // namespace

void take_entries_of_K(ParsedFile& parsed, const std::set<std::string>& in_system) {
  if (std::ranges::any_of(in_system, [](const auto& key) { return !entry_named(key).empty(); }))
    return;
  const bool is_indexed = parsed.scope.families.contains("K") && parsed.scope.families["K"] == 2;
  for (const Name& name : parsed.defined) {
    const std::vector<long> at = entry_named(key_of(name.text));
    if (at.empty()) continue;
    if (std::ranges::min(at) < 1 || std::ranges::max(at) > std::ssize(parsed.variables)) {
      if (!is_indexed) continue;
      name.place.fail(
          fmt::format("K has no entry ({}, {})", at[0], at[1]),
          fmt::format("count its rows and columns from 1 to {}", parsed.variables.size()));
    }
    const Name& first = parsed.variables[at[0] - 1];
    const Name& second = parsed.variables[at[1] - 1];
    if (is_indexed) {
      if (!parsed.structure) parsed.structure = {name.place};
      parsed.structure->brackets.push_back(
          {{first.text, name.place}, second, {WrittenFormula::Kind::name, name.place, name.text}});
      continue;
    }
    // K12 = q1*p2 − q2*p1 is more likely an integral.
    bool is_constant = true;
    for_each_name(parsed.definitions.at(key_of(name.text)), [&](const WrittenFormula& used) {
      is_constant &= !parsed.scope.variables.contains(key_of(used.text));
    });
    if (is_constant) {
      parsed.warnings.add(
          name.place,
          name.place.quoted() + " is read as an abbreviation, but could be an entry of K",
          fmt::format("write `K[{}, {}] = …`, or give it another name", at[0], at[1]));
    }
  }
}

SparseMatrix structure_of(ParsedFile& parsed, const Symbols& variables, Interpreter& interpreter) {
  const std::size_t n = variables.size();
  if (!parsed.structure)
    return default_structure(parsed.variables, parsed.defined_at.at("H").place, parsed.warnings);
  const WrittenStructure& written = *parsed.structure;
  if (written.darboux_rank) {
    const ex rank = interpreter.value(*written.darboux_rank);
    if (!rank.info(GiNaC::info_flags::even) || GiNaC::ex_to<GiNaC::numeric>(rank) < 0 ||
        GiNaC::ex_to<GiNaC::numeric>(rank) > n) {
      written.darboux_rank->place.fail(
          fmt::format("the rank must be even, and between 0 and the dimension {}", n));
    }
    return darboux_form(n, GiNaC::ex_to<GiNaC::numeric>(rank).to_long());
  }
  SparseMatrix K(n);
  const auto set = [&](std::size_t i, std::size_t j, const WrittenFormula& formula) {
    const ex value = interpreter.polynomial(formula, variables, 0, "K must be constant");
    if ((i == j || K[i].contains(j)) && !vanishes(value - entry(K[i], j))) {
      formula.place.fail(
          fmt::format("K is not antisymmetric: entry ({}, {}), the bracket {{{}, {}}}, must be {}",
                      i + 1, j + 1, name_of(variables[i]), name_of(variables[j]),
                      plain(entry(K[i], j), RootSpelling::as_sqrt)));
    }
    K[i][j] = value;
    K[j][i] = (-value).expand();
  };
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < n; ++i) places.emplace(key_of(parsed.variables[i].text), i);
  std::set<std::pair<std::size_t, std::size_t>> given;
  for (const auto& [first, second, formula] : written.brackets) {
    const std::size_t i = place_of(first, places);
    const std::size_t j = place_of(second, places);
    if (!given.emplace(i, j).second)
      first.place.fail("the bracket {" + first.text + ", " + second.text + "} is given twice");
    set(i, j, formula);
  }
  if (written.matrix) {
    const WrittenFormulas rows = rows_of(*written.matrix, interpreter);
    for (std::size_t i = 0; i < n; ++i) {
      if (rows.size() != n || rows[i].operands.size() != n) {
        written.place.fail(
            fmt::format("K has the wrong size: it must be {0} × {0} for {0} variables, but {1}", n,
                        rows.size() != n
                            ? fmt::format("the number of rows is {}", rows.size())
                            : fmt::format("row {} has length {}", i + 1, rows[i].operands.size())));
      }
      for (std::size_t j = 0; j < n; ++j) set(i, j, rows[i].operands[j]);
    }
  }
  for (SparseRow& row : K)
    std::erase_if(row, [](const auto& item) { return vanishes(item.second); });
  return K;
}

}  // namespace kahan
