#include "proof/stated_text.hpp"

#include <cstddef>
#include <string>

#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "algebra/expression.hpp"
#include "print/plain.hpp"

namespace kahan {

namespace {

using StatedKind = StatedFormula::Kind;

std::string spelled_value(const ex& formula) { return plain(formula, RootSpelling::as_powers); }

/// In brackets if it is a sum, or has a sign.
std::string as_factor(const std::string& text) {
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
    if (depth == 0 && (c == '+' || c == '-')) return "(" + text + ")";
  }
  return text;
}

}  // namespace

std::string StatedText::formula(std::size_t i) {
  const bool is_stated = i < claim_.stated.size() && claim_.stated[i];
  return is_stated ? text(*claim_.stated[i]) : spelled_value(claim_.formulas.at(i));
}

std::string StatedText::abbreviated(const StatedFormula& formula) {
  constexpr std::size_t longest_in_place = 30;
  if (const auto known = known_.find(&formula); known != known_.end()) return known->second;
  std::string spelled = text(formula);
  if (spelled.size() > longest_in_place) {
    const auto [name, is_new] = names_.emplace(spelled, "$" + std::to_string(names_.size() + 1));
    if (is_new) abbreviations_ += "  where " + name->second + ": " + spelled + "\n";
    spelled = name->second;
  }
  return known_[&formula] = spelled;
}

std::string StatedText::product_text(const StatedFormula& formula) {
  std::string factors;
  bool is_negative = false;
  for (const Stated& factor : formula.operands) {
    const bool is_unit = factor->kind == StatedKind::value &&
                         (factor->value.is_equal(1) || factor->value.is_equal(-1));
    if (is_unit) {
      is_negative ^= factor->value.is_equal(-1);
    } else {
      factors += (factors.empty() ? "" : "*") + as_factor(text(*factor));
    }
  }
  return (is_negative ? "-" : "") + (factors.empty() ? "1" : factors);
}

std::string StatedText::text(const StatedFormula& formula) {
  switch (formula.kind) {
    case StatedKind::value: return spelled_value(formula.value);
    case StatedKind::product: return product_text(formula);
    case StatedKind::next: return "next(" + text(*formula.operands[0]) + ")";
    case StatedKind::derivative:
      return "diff(" + abbreviated(*formula.operands[0]) + ", " + name_of(formula.by) + ")";
    case StatedKind::power: {
      const long exponent = GiNaC::ex_to<GiNaC::numeric>(formula.by).to_long();
      std::string power = exponent < 0 ? "1/" : "";
      append_power(power, "(" + text(*formula.operands[0]) + ")",
                   exponent < 0 ? -exponent : exponent);
      return power;
    }
    case StatedKind::sum: break;
  }
  std::string terms;
  for (const Stated& operand : formula.operands) {
    const std::string term = text(*operand);
    terms += terms.empty() ? term : (term[0] == '-' ? " - " + term.substr(1) : " + " + term);
  }
  return terms;
}

}  // namespace kahan
