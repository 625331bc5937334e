#include "reader/grammar/formula.hpp"

#include <cstddef>
#include <functional>
#include <string>

#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

void for_each_name(const WrittenFormula& formula,
                   const std::function<void(const WrittenFormula&)>& visit) {
  if (formula.kind == WrittenFormula::Kind::name) visit(formula);
  for (const WrittenFormula& operand : formula.operands) for_each_name(operand, visit);
}

std::string literal_index(const std::string& name, const Token& next) {
  if (!next.is("[") || next.space_before || next.inside.size() != 1) return "";
  const Tokens inner = next.inside[0].is("[") ? next.inside[0].inside : next.inside;
  const bool is_index = inner.size() == 1 && inner[0].is_number() && !parts_of(name).index &&
                        parts_of(name + inner[0].text).index;
  return is_index ? inner[0].text : "";
}

Name take_name(Tokens tokens, std::size_t& at) {
  Name name{tokens[at].text, tokens[at].place};
  const std::size_t from = ++at;
  if (const std::string digits = literal_index(name.text, tokens[at]);
      !digits.empty() && !tokens[at + 1].opens_index) {
    name.text += digits;
    ++at;
  } else {
    while (tokens[at].opens_index) ++at;
    name.index = tokens.before(at).from(from);
  }
  name.place = name.place.through(tokens[at - 1].place);
  return name;
}

bool is_indexed_by(const Name& name, const std::string& counter) {
  return name.text.find(counter, name.text.find('_')) != std::string::npos ||
         name.index.any([&](const Token& token) { return token.text == counter; });
}

}  // namespace kahan
