#include "output/json.hpp"

#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "print/canonical.hpp"
#include "print/plain.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

Json names_of(const exvector& symbols) {
  Json names = Json::array();
  for (const ex& symbol : symbols) names.push_back(name_of(symbol));
  return names;
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json json_of(const Degrees& degrees) {
  return Json::array({degrees.numerator, degrees.denominator});
}

Json json_of(const BoundedDegrees& bounded) {
  return {{"degrees", json_of(bounded.degrees)}, {"bound", json_of(bounded.bound)}};
}

Json json_of(const Witness& witness) {
  if (const auto& degrees = witness.degrees) {
    return {{"point", Json::object()},
            {"left", degrees->first.text()},
            {"right", degrees->second.text()},
            {"degrees", json_of(degrees->first)}};
  }
  // An ordered object looks for each new key from its start, which a lattice cannot afford.
  Json::object_t point;
  for (const auto& [name, value] : witness.point)
    point.emplace_back(name, plain(value, RootSpelling::as_powers));
  Json result{{"point", point},
              {"left", plain(witness.left, RootSpelling::as_powers)},
              {"right", plain(witness.right, RootSpelling::as_powers)}};
  if (!witness.part.empty()) result["part"] = witness.part;
  if (witness.modulus) result["modulus"] = std::to_string(*witness.modulus);
  return result;
}

/// The non-zero brackets {x, y} = value with x before y.
Json brackets_of(const System& system) {
  Json brackets = Json::array();
  const SparseMatrix& K = system.hamiltonian.value().K;
  for (std::size_t i = 0; i < K.size(); ++i) {
    for (const auto& [j, value] : K[i]) {
      if (i < j)
        brackets.push_back(Json::array({name_of(system.variables[i]), name_of(system.variables[j]),
                                        plain(value, RootSpelling::as_powers)}));
    }
  }
  return brackets;
}

/// Formulas hold only characters that need no escape.
class QuotientWriter {
 public:
  explicit QuotientWriter(std::ostream& out) : out_(out) {}

  void write(const std::optional<Quotient>& quotient) {
    if (!quotient) {
      out_ << "null";
      return;
    }
    out_ << R"({"numerator": ")";
    write_plain(out_, quotient->numerator(), RootSpelling::as_powers);
    // Most denominators are the same polynomial, which is spelled once.
    if (denominator_ != quotient->denominator()) {
      denominator_ = quotient->denominator();
      spelled_ = plain(*denominator_, RootSpelling::as_powers);
    }
    out_ << R"(", "denominator": ")" << spelled_ << "\"}";
  }

  void write(const std::vector<Quotient>& map) {
    out_ << '[';
    for (const Quotient& component : map) {
      out_ << (&component == map.data() ? "\n    " : ",\n    ");
      write(component);
    }
    out_ << "\n  ]";
  }

 private:
  std::ostream& out_;
  std::optional<ScaledPolynomial> denominator_;
  std::string spelled_;
};

}  // namespace

void write_document(std::ostream& out, const Json& fields) {
  Json document{{"schema", 1}};
  document.update(fields);
  out << document.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

Json json_of(const System& system) {
  return {{"variables", names_of(system.variables.list())},
          {"parameters", names_of(system.parameters)},
          {"step", plain(system.step.value, RootSpelling::as_powers)},
          {"brackets", system.hamiltonian ? brackets_of(system) : Json()}};
}

Json json_of(const System& system, const SystemFile& file) {
  Json fields = json_of(system);
  fields["field"] = Json::array();
  for (const ex& component : system.field)
    fields["field"].push_back(plain(component, RootSpelling::as_powers));
  fields["warnings"] = file.warnings;
  fields["dialect"] = lower_case(name_of(file.dialect));
  fields["skipped_lines"] = file.skipped_lines;
  fields["values"] = Json::array();
  for (const auto& [name, value, line] : file.values) {
    fields["values"].push_back({{"name", name},
                                {"value", plain(value, RootSpelling::as_powers)},
                                {"line", line > 0 ? Json(line) : Json()}});
  }
  return fields;
}

Json json_of(const Decision& decision, const SystemFile& file) {
  const Claim& claim = decision.claim;
  Json result{{"kind", name_of(claim.kind)},
              {"file", file.name},
              {"line", claim.line > 0 ? Json(claim.line) : Json()},
              {"statement", claim.statement},
              {"expected", name_of(decision.expected())},
              {"verdict", name_of(decision.verdict)},
              {"method", decision.method},
              {"witness", decision.witness ? json_of(*decision.witness) : Json()}};
  if (decision.cofactor) {
    const Spelling::Renaming words = names_of_words(file.system);
    result["cofactor"] = plain(*decision.cofactor, {RootSpelling::as_powers, &words});
  }
  if (decision.fails_at_order) result["fails_at_order"] = *decision.fails_at_order;
  if (decision.error_bits) result["error_bound"] = "1/2^" + std::to_string(*decision.error_bits);
  if (!decision.note.empty()) result["note"] = decision.note;
  return result;
}

Json json_of(const NotAttempted& skipped, const std::string& file) {
  return {{"kind", name_of(skipped.claim.kind)},
          {"file", file},
          {"statement", skipped.claim.statement},
          {"reason", skipped.reason}};
}

void write_formulas_json(std::ostream& out, const SystemFile& file, const MapFormulas& formulas) {
  Json head = json_of(file.system, file);
  head["rank"] = or_null(formulas.rank);
  head["casimirs"] = formulas.rank ? Json::array() : Json();
  for (const Polynomial& casimir : formulas.casimirs)
    head["casimirs"].push_back(plain(casimir, RootSpelling::as_powers));
  out << "{\n  \"schema\": 1";
  for (const auto& field : head.items())
    out << ",\n  \"" << field.key()
        << "\": " << field.value().dump(-1, ' ', false, Json::error_handler_t::replace);
  QuotientWriter writer(out);
  out << ",\n  \"map\": ";
  writer.write(formulas.map);
  if (formulas.inverse) {
    out << ",\n  \"inverse\": ";
    writer.write(*formulas.inverse);
  }
  out << ",\n  \"modified_hamiltonian\": ";
  writer.write(formulas.modified_hamiltonian);
  out << ",\n  \"density\": ";
  writer.write(formulas.density);
  out << "\n}\n";
}

void write_verification_json(std::ostream& out, const SystemFile& file,
                             const Verification& verification, const Json& remarks) {
  Json fields = json_of(file.system, file);
  fields["rank"] = or_null(verification.rank);
  fields["expanded"] = verification.formulas.has_value();
  fields["claims"] = Json::array();
  fields["not_attempted"] = Json::array();
  for (const Decision& decision : verification.decisions)
    fields["claims"].push_back(json_of(decision, file));
  for (const NotAttempted& skipped : verification.not_attempted)
    fields["not_attempted"].push_back(json_of(skipped, file.name));
  if (const auto& liouville = verification.liouville) {
    Json lines = Json::array();
    for (const Claim& claim : liouville->integrals)
      lines.push_back(claim.line > 0 ? Json(claim.line) : Json());
    fields["liouville"] = {
        {"bracket", liouville->bracket.line}, {"rank", liouville->rank}, {"integrals", lines}};
  }
  fields.update(remarks);
  write_document(out, fields);
}

void write_degrees_json(std::ostream& out, const std::vector<DegreeRow>& rows) {
  Json list = Json::array();
  for (const DegreeRow& row : rows) {
    list.push_back({{"dimension", row.dimension},
                    {"rank", or_null(row.rank)},
                    {"modified_hamiltonian",
                     row.modified_hamiltonian ? json_of(*row.modified_hamiltonian) : Json()},
                    {"map", json_of(row.map)},
                    {"exact", row.exact},
                    {"upper_bound", row.upper_bound},
                    {"witness", row.witness.empty() ? Json() : Json(row.witness)}});
  }
  write_document(out, {{"rows", list}});
}

}  // namespace kahan
