#include "reader/meaning/reading.hpp"

#include <optional>
#include <utility>

#include "reader/grammar/brackets.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/index_marks.hpp"
#include "reader/grammar/typeset.hpp"
#include "reader/programs/importer.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/scanner.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

Reading read_tokens(const Source& source, std::optional<Dialect> dialect, Scope& scope,
                    Warnings& warnings) {
  Warnings found;
  const auto tree_in = [&](Dialect language) {
    found = {};
    return bracket_tree(Scanner(source, language, found).run(), language);
  };
  Reading reading{.tokens = tree_in(dialect.value_or(Dialect::plain))};
  reading.dialect = dialect ? *dialect : dialect_of(reading.tokens);
  if (is_program(reading.dialect)) {
    // Comments and numbers are each language's own.
    if (!dialect) reading.tokens = tree_in(reading.dialect);
    Import program = import_program(std::move(reading.tokens), reading.dialect, found);
    reading.tokens = std::move(program.statements);
    scope.call_bracket = language_of(reading.dialect).call;
    reading.skipped_lines = std::move(program.skipped_lines);
  } else {
    reading.tokens = without_typesetting(std::move(reading.tokens));
    if (Tokens(reading.tokens).any(&Token::is_typeset)) reading.dialect = Dialect::latex;
  }
  require_our_signs(reading.tokens);
  mark_ranges_and_indices(reading.tokens, scope);
  warnings.add(found);
  return reading;
}

}  // namespace kahan
