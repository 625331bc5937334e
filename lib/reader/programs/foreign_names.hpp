#pragma once
// Names that mean something in a program's language which they do not mean in ours.

#include <map>
#include <string>

#include "reader/programs/language.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// Words that make a system something other than an ordinary differential equation.
void doubt_foreign_words(Tokens row, const Language& language, Warnings& warnings);

/// We take k1, k_1 and k[1] for one name, and βS for two. The languages do not.
class ForeignSpellings {
 public:
  ForeignSpellings(Dialect dialect, Warnings& warnings) : dialect_(dialect), warnings_(warnings) {}

  /// Throws InputError if the row spells a name in another way than an earlier row.
  void check(Tokens row);

 private:
  Dialect dialect_;
  Warnings& warnings_;
  std::map<std::string, std::string> spellings_;  ///< the first of each key
};

}  // namespace kahan
