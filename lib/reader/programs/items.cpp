#include "reader/programs/items.hpp"

#include <algorithm>
#include <cstddef>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/text/token.hpp"

namespace kahan {

std::size_t sign_of(Tokens item) { return std::min(item.find("="), item.find("->")); }

bool is_differential_equation(Tokens item) {
  return item[sign_of(item)].is("=") && (has_derivative(item.before(sign_of(item))) ||
                                         item.any([](const Token& t) { return t.primes > 0; }));
}

Tokens subject_of(Tokens item) {
  Tokens left = item.before(sign_of(item));
  if (left.size() == item.size() || item.has("..")) return {};
  if (left[0].is(":") || left[1].is(".")) left = left.from(left[0].is(":") ? 1 : 2);
  const bool is_name =
      left[0].is_name() && left[0].primes == 0 &&
      (left.size() == 1 || (left.size() == 2 && !literal_index(left[0].text, left[1]).empty()));
  return is_name ? left : Tokens();
}

bool is_start(Tokens item) {
  const Token& last = item[sign_of(item) - 1];
  return item.has("=") && last.is("(") && last.inside.size() == 1 && last.inside[0].is_number();
}

}  // namespace kahan
