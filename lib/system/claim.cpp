#include "system/claim.hpp"

#include <algorithm>
#include <array>

#include <ginac/function.h>
#include <ginac/symbol.h>

namespace kahan {

std::string_view name_of(ClaimKind kind) {
  constexpr std::array<std::string_view, claim_kind_count> names{
      "equation", "reversibility", "invariance", "measure",  "evenness",
      "degrees",  "integral",      "density",    "identity", "degree"};
  return names.at(static_cast<std::size_t>(kind));
}

namespace vocabulary {

using GiNaC::ex;

namespace {

unsigned next_serial() {
  static const unsigned serial = GiNaC::function::register_new(GiNaC::function_options("next", 1));
  return serial;
}

unsigned reversed_serial() {
  static const unsigned serial =
      GiNaC::function::register_new(GiNaC::function_options("reversed", 1));
  return serial;
}

bool is_call(const ex& formula, unsigned serial) {
  return GiNaC::is_a<GiNaC::function>(formula) &&
         GiNaC::ex_to<GiNaC::function>(formula).get_serial() == serial;
}

}  // namespace

ex next(const ex& F) { return GiNaC::function(next_serial(), F); }
ex reversed(const ex& F) { return GiNaC::function(reversed_serial(), F); }
bool is_next(const ex& formula) { return is_call(formula, next_serial()); }
bool is_reversed(const ex& formula) { return is_call(formula, reversed_serial()); }

// No user's name starts with @, so these stay apart from a user's own D in a certificate.
const ex& D() {
  static const ex symbol = GiNaC::symbol("@D");
  return symbol;
}

const ex& Htilde() {
  static const ex symbol = GiNaC::symbol("@Htilde");
  return symbol;
}

const ex& J() {
  static const ex symbol = GiNaC::symbol("@J");
  return symbol;
}

bool occurs_in(const ex& formula) {
  return GiNaC::is_a<GiNaC::function>(formula) || formula.is_equal(D()) ||
         formula.is_equal(Htilde()) || formula.is_equal(J()) ||
         std::any_of(formula.begin(), formula.end(), occurs_in);
}

}  // namespace vocabulary

}  // namespace kahan
