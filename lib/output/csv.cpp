#include "output/csv.hpp"

#include <algorithm>
#include <iomanip>
#include <ostream>

namespace kahan {

void write_csv_row(std::ostream& out, const std::vector<std::string>& cells) {
  const auto needs_quotes = [](char c) { return c == ',' || c == '"' || c == '\r' || c == '\n'; };
  for (const std::string& cell : cells) {
    if (&cell != cells.data()) out.put(',');
    if (std::ranges::any_of(cell, needs_quotes)) {
      out << std::quoted(cell, '"', '"');
    } else {
      out << cell;
    }
  }
  out.put('\n');
}

}  // namespace kahan
