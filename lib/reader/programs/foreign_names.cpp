#include "reader/programs/foreign_names.hpp"

#include <cstddef>
#include <string>

#include <fmt/format.h>

#include "reader/grammar/formula.hpp"
#include "reader/programs/language.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

void doubt_foreign_words(Tokens row, const Language& language, Warnings& warnings) {
  const auto is_among = [&](Meaning meaning, const Token& word) {
    return word.is_name() && language.words.contains(meaning) &&
           language.words.at(meaning).contains(word.text);
  };
  for (std::size_t i = 0; i < row.size(); ++i) {
    doubt_foreign_words(row[i].inside, language, warnings);
    if (row[i + 1].is(language.call) && is_among(Meaning::map, row[i]))
      row[i].place.fail("this is a map, but only differential equations are read",
                        "write the field, as `x' = …`");
    if ((row[i + 1].is(language.call) || (row[i + 1].is("=") && row[i - 1].is_one_of(",;"))) &&
        is_among(Meaning::extra, row[i]))
      warnings.add(
          row[i].place,
          "what " + row[i].place.quoted() +
              " adds to the equations is left out: noise, events and further parts are not read",
          "remove it, if the equations alone are meant");
  }
}

void ForeignSpellings::check(Tokens row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Token& name = row[i];
    if (!name.is_name() || name.is_implied) continue;
    const std::string index =
        dialect_ == Dialect::xppaut ? "" : literal_index(name.text, row[i + 1]);
    const std::string typed =
        dialect_ == Dialect::modeling_toolkit ? name.place.quoted() : "`" + name.text + "`";
    const std::string spelling = index.empty() ? typed : "`" + name.text + "[" + index + "]`";
    if (const std::string& first =
            spellings_.emplace(key_of(name.text + index), spelling).first->second;
        first != spelling)
      name.place.fail(fmt::format("{} and {} are two names in {}, and one here", first, spelling,
                                  name_of(dialect_)),
                      "keep one spelling, or rename one of them");
    if (row[i + 1].is_name() && name.place.end == row[i + 1].place.begin) {
      const Place both = row.from(i).before(2).place();
      warnings_.add(both,
                    fmt::format("{} is read as a product, but is one name in {}", both.quoted(),
                                name_of(dialect_)),
                    "write `*` for a product, or `_` in a name");
    }
  }
}

}  // namespace kahan
