#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "output/discovery.hpp"
#include "output/discovery_wording.hpp"
#include "output/json.hpp"

namespace kahan {

using namespace wording;

namespace {

std::string_view word_for(Origin origin) {
  if (origin == Origin::darboux) return "darboux";
  return origin == Origin::linear ? "linear" : "hamiltonian";
}

std::string word_for(const Trend& trend) {
  if (trend.kind == Trend::Kind::unclear) return "unclear";
  return trend.kind == Trend::Kind::polynomial ? "polynomial" : "exponential";
}

/// Spells formulas of the working system for JSON, with each new coordinate as a bracket.
class JsonSpeller {
 public:
  explicit JsonSpeller(const Discovery& discovery) {
    if (!discovery.change) return;
    for (std::size_t i = 0; i < discovery.system.dimension(); ++i) {
      brackets_[name_of(discovery.change->system.variables[i])] =
          "(" + spelled(discovery.change->new_from_old[i], discovery.system, Roots::as_powers) +
          ")";
    }
  }

  [[nodiscard]] std::string operator()(const Pieces& pieces) const {
    std::string text;
    for (const auto& piece : pieces) {
      const auto* polynomial = std::get_if<Polynomial>(&piece);
      text += polynomial != nullptr ? plain(*polynomial, Roots::as_powers) : std::get<0>(piece);
    }
    std::string result;
    for (std::size_t from = 0; from < text.size();) {
      const std::size_t to = std::max(from + 1, text.find_first_of(" +-*/^()", from));
      const std::string word = text.substr(from, to - from);
      result += brackets_.contains(word) ? brackets_.at(word) : word;
      from += word.size();
    }
    return result;
  }

 private:
  std::map<std::string, std::string> brackets_;
};

Json findings_json(const std::vector<Invariant>& findings, const JsonSpeller& spell) {
  Json list = Json::array();
  for (const Invariant& finding : findings) {
    const Decision& decision = finding.decision;
    Json entry{{"formula", finding.formula ? spell(pieces_of(*finding.formula, {}))
                                           : spell({in_words(finding, Roots::as_powers)})},
               {"verdict", name_of(decision.verdict)},
               {"origin", word_for(finding.origin)},
               {"limit", finding.limit ? Json(spell(pieces_of(*finding.limit, {}))) : Json()}};
    if (decision.error_bits) entry["error_bound"] = fmt::format("1/2^{}", *decision.error_bits);
    if (!decision.note.empty()) entry["note"] = decision.note;
    list.push_back(entry);
  }
  return list;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json structure_json(const Discovery& discovery) {
  const System& system = discovery.system;
  if (!system.hamiltonian) return {};
  const auto spell = [&](const ex& formula) { return spelled(formula, system, Roots::as_powers); };
  // The brackets stand for a matrix that would be huge.
  Json K = system.dimension() <= 200 ? Json::array() : Json();
  for (std::size_t i = 0; K.is_array() && i < system.dimension(); ++i) {
    Lines row(system.dimension(), "0");
    for (const auto& [j, value] : system.hamiltonian->K[i]) row[j] = spell(value);
    K.push_back(row);
  }
  Lines casimirs;
  for (const ex& casimir : discovery.casimirs) casimirs.push_back(spell(casimir));
  return {{"H", spell(system.hamiltonian->H)},
          {"K", K},
          {"rank", discovery.rank ? Json(*discovery.rank) : Json()},
          {"casimirs", discovery.rank ? Json(casimirs) : Json()},
          {"given", discovery.structure_was_given}};
}

Json searched_json(const Discovery& discovery, const JsonSpeller& spell) {
  const Searched& searched = discovery.searched;
  Json factors = searched.factors ? Json::array() : Json();
  for (const auto& [degree, exponent, formula] :
       searched.factors.value_or(std::vector<JacobianFactor>())) {
    factors.push_back({{"degree", degree},
                       {"exponent", exponent},
                       {"formula", formula ? Json(spell({*formula})) : Json()}});
  }
  Json degrees = Json::array();
  for (const auto& [degree, cofactors, is_complete] : searched.degrees)
    degrees.push_back({{"degree", degree}, {"cofactors", cofactors}, {"complete", is_complete}});
  return {{"structure_decided", discovery.structure_is_decided},
          {"dimension", searched.dimension},
          {"max_degree", searched.max_degree},
          {"jacobian_factors", factors},
          {"degrees", degrees},
          {"exhausted", discovery.is_exhausted()},
          {"skipped", text_or_null(searched.skipped)},
          {"stopped", text_or_null(searched.stopped)}};
}

}  // namespace

void write_discovery_json(std::ostream& out, const Discovery& discovery) {
  const JsonSpeller spell(discovery);
  Json fields = json_of(discovery.system);
  fields["hamiltonian"] = structure_json(discovery);
  fields["coordinates"] = discovery.change ? Json::array() : Json();
  for (std::size_t i = 0; discovery.change && i < discovery.system.dimension(); ++i)
    fields["coordinates"].push_back(
        spelled(discovery.change->new_from_old[i], discovery.system, Roots::as_powers));
  fields["independent_integrals"] = discovery.integrals.size();
  fields["integrals"] = findings_json(discovery.integrals, spell);
  fields["densities"] = findings_json(discovery.densities, spell);
  fields["searched"] = searched_json(discovery, spell);
  fields["growth"] = Json();
  if (const auto& growth = discovery.growth) {
    const bool is_polynomial = growth->trend.kind == Trend::Kind::polynomial;
    fields["growth"] = {{"status", "evidence"},
                        {"degrees", growth->degrees},
                        {"looks", word_for(growth->trend)},
                        {"order", is_polynomial ? Json(growth->trend.order) : Json()},
                        {"stopped", text_or_null(growth->stopped)}};
  }
  write_document(out, fields);
}

}  // namespace kahan
