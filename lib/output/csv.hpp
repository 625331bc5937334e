#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace kahan {

/// One line, with a cell quoted wherever it holds a comma, a quote or a line end.
void write_csv_row(std::ostream& out, const std::vector<std::string>& cells);

}  // namespace kahan
