#include "reader/reader.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/operators.h>
#include <ginac/symbol.h>

#include "algebra/expression.hpp"
#include "algebra/fraction.hpp"
#include "algebra/modular/prime_field.hpp"
#include "print/plain.hpp"
#include "reader/doubts/doubtful_names.hpp"
#include "reader/grammar/conventions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/array_algebra.hpp"
#include "reader/meaning/interpreter.hpp"
#include "reader/meaning/parsed_file.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/meaning/structure.hpp"
#include "reader/meaning/written_claims.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "system/vocabulary.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

constexpr std::size_t max_generic_dimension = 40;

/// The first use of each name, by key.
using Uses = std::map<std::string, Name>;

std::set<std::string> keys_of(const Uses& uses) {
  std::set<std::string> keys;
  for (const auto& use : uses) keys.insert(use.first);
  return keys;
}

/// Gives each name its role, and then each formula its value.
class Reader {
 public:
  Reader(ParsedFile& parsed, const Limits& limits)
      : parsed_(parsed), limits_(limits), step_key_(key_of(parsed.step)) {}

  SystemFile run() {
    SystemFile file;
    file.name = parsed_.start.source->name;
    file.dialect = parsed_.dialect;
    file.skipped_lines = parsed_.skipped_lines;
    check_for_disguised_equations();
    decide_whether_hamiltonian();
    file.variables_inferred = parsed_.variables.empty();
    file.variables_inferred ? infer_variables() : check_that_H_has_the_variables();
    if (parsed_.variables.size() > max_variables)
      parsed_.start.refuse(
          fmt::format("the system is past the limit of {} variables", max_variables));
    write_out_generic();
    const auto is_like_K = [](const Name& name) { return name.text.starts_with('K'); };
    if (hamiltonian_ && !parsed_.structure && std::ranges::any_of(parsed_.defined, is_like_K))
      take_entries_of_K(parsed_, keys_of(uses_of(system_formulas())));
    assign_roles();

    Interpreter interpreter(symbols_, parsed_.definitions, limits_);
    interpreter.set_variables(variables_);
    interpreter.allow_for(parsed_.indices.nodes());
    file.names = symbols_;
    const auto define = [&](bool of_system) {
      for (const Name& name : definitions_in_order()) {
        if (in_system_.contains(key_of(name.text)) != of_system) continue;
        const Quantity quantity =
            interpreter.evaluate({WrittenFormula::Kind::name, name.place, name.text});
        if (quantity.array) continue;
        file.names[key_of(name.text)] = quantity.formula;
        if (of_system && is_program(parsed_.dialect) && !variables_.occur_in(quantity.formula)) {
          file.values.push_back({name.text.substr(0, name.text.find('\'')), quantity.formula,
                                 name.place.source == parsed_.start.source ? name.place.line : 0});
        }
      }
    };
    define(true);
    file.system = build_system(interpreter);
    interpreter.set_system(file.system);
    if (claims_use_K_) interpreter.define("K", structure_matrix(file.system));
    define(false);
    if (!absent_variable_.empty())
      doubt_absent_variable(absent_variable_, file.system, implicit_parameters_, parsed_.warnings);
    file.structure_inferred = hamiltonian_ && !parsed_.structure;
    for (const WrittenClaim& claim : parsed_.claims)
      file.claims.push_back(claim_from(claim, file.system, interpreter, parsed_.warnings));
    file.system.radicands = interpreter.radicands();
    file.divisors = interpreter.divisors();
    file.initial_values = initial_values(interpreter);
    file.warnings = parsed_.warnings.messages();
    return file;
  }

 private:
  /// The names that these formulas use, directly or through definitions.
  [[nodiscard]] Uses uses_of(std::vector<const WrittenFormula*> pending) const {
    Uses uses;
    std::unordered_set<std::string_view> spellings;
    for (std::size_t i = 0; i < pending.size(); ++i) {
      for_each_name(*pending[i], [&](const WrittenFormula& name) {
        if (!spellings.insert(name.text).second) return;
        const std::string key = key_of(name.text);
        if (!uses.try_emplace(key, Name{name.text, name.place}).second) return;
        if (parsed_.definitions.contains(key)) pending.push_back(&parsed_.definitions.at(key));
      });
    }
    return uses;
  }

  [[nodiscard]] std::vector<const WrittenFormula*> system_formulas() const {
    std::vector<const WrittenFormula*> formulas;
    for (const auto& equation : parsed_.equations) formulas.push_back(&equation.second);
    if (hamiltonian_ && parsed_.definitions.contains("H"))
      formulas.push_back(&parsed_.definitions.at("H"));
    if (!parsed_.structure) return formulas;
    for (const WrittenBracket& bracket : parsed_.structure->brackets)
      formulas.push_back(&bracket.value);
    if (parsed_.structure->darboux_rank) formulas.push_back(&*parsed_.structure->darboux_rank);
    if (parsed_.structure->matrix) formulas.push_back(&*parsed_.structure->matrix);
    return formulas;
  }

  /// So that a long chain of definitions, written in order, never recurses deeply.
  [[nodiscard]] std::vector<Name> definitions_in_order() const {
    std::vector<Name> names = parsed_.defined;
    std::erase_if(
        names, [&](const Name& name) { return !parsed_.definitions.contains(key_of(name.text)); });
    return names;
  }

  /// Programs write `dxdt = …` or `xdot = …`. As an abbreviation that nothing uses, it would leave
  /// x a parameter.
  void check_for_disguised_equations() const {
    if (parsed_.definitions.empty() || parsed_.equations.empty()) return;
    std::vector<const WrittenFormula*> formulas = system_formulas();
    for (const auto& definition : parsed_.definitions) formulas.push_back(&definition.second);
    for (const WrittenClaim& claim : parsed_.claims) {
      for (const WrittenFormula& formula : claim.formulas) formulas.push_back(&formula);
    }
    const Uses uses = uses_of(formulas);
    for (const Name& name : definitions_in_order()) {
      const std::string key = key_of(name.text);
      if (uses.contains(key)) continue;
      const auto lacks_equation = [&](const std::string& x) {
        const NameParts parts = parts_of(x);
        return (uses.contains(key_of(x)) ||
                (parts.index && parsed_.scope.variable_stems.contains(parts.stem))) &&
               !parsed_.scope.declared.contains(key_of(x));
      };
      const auto fix = [](const std::string& x) {
        return "write the equation as `" + x + "' = …`";
      };
      const std::string surely = differentiated_name(name.text);
      if (lacks_equation(surely))
        name.place.fail(
            name.place.quoted() + " looks like a derivative, but would be an abbreviation",
            fix(surely));
      if (const auto call = parsed_.scope.arguments.find(key);
          call != parsed_.scope.arguments.end() && is_derivative_operator(name.text) &&
          !parsed_.scope.declared.contains(call->second[0])) {
        name.place.fail(
            fmt::format("`{}({})` looks like a derivative, but would be an abbreviation", name.text,
                        call->second[0]),
            fix(call->second[0]));
      }
      const auto is_variable = [&](const auto& use) {
        return parsed_.scope.variables.contains(use.first);
      };
      const bool is_lone =
          parts_of(surely).stem.size() == 1 && !parsed_.scope.declared.contains(key_of(surely)) &&
          std::ranges::any_of(uses_of({&parsed_.definitions.at(key)}), is_variable);
      if (const std::string x = is_lone ? surely : perhaps_differentiated_name(name.text);
          is_lone || lacks_equation(x)) {
        parsed_.warnings.add(
            name.place,
            "`" + name.text +
                "` is read as an abbreviation that nothing uses, but could be a derivative",
            fix(x) + ", or declare `parameters: " + x + "`");
      }
    }
  }

  void decide_whether_hamiltonian() {
    const bool has_H = parsed_.generic_H || parsed_.definitions.contains("H");
    // A K that is worked out from other matrices is the structure, unless the equations use it.
    if (has_H && !parsed_.structure && parsed_.scope.arrays.contains("K") &&
        !uses_of(system_formulas()).contains("K")) {
      const Place place = parsed_.definitions.at("K").place;
      parsed_.structure = {place, WrittenFormula{WrittenFormula::Kind::name, place, "K"}};
    }
    if (parsed_.equations.empty()) {
      if (!has_H)
        parsed_.start.fail(
            "there is no system here",
            "write equations such as `x' = x*y`, or a Hamiltonian such as `H = p^2/2 + q^3`");
      if (parsed_.definitions.contains("K") && !parsed_.structure)
        parsed_.definitions.at("K").place.fail("K must be a matrix",
                                               "write `K = [[0, 1], [-1, 0]]`, brackets such as "
                                               "`{q, p} = 1`, `generic` or `darboux(k)`");
      hamiltonian_ = true;
    } else if (parsed_.generic_H || (has_H && parsed_.structure)) {
      hamiltonian_ = true;
    } else if (has_H && !uses_of(system_formulas()).contains("H")) {
      // Beside equations, H is an ordinary name if they use it or if it is a constant.
      hamiltonian_ = std::ranges::any_of(
          uses_of({&parsed_.definitions.at("H")}),
          [&](const auto& use) { return parsed_.scope.variables.contains(use.first); });
    }
    if (parsed_.structure && !hamiltonian_)
      parsed_.structure->place.fail("K is given, but there is no Hamiltonian", "add `H = …`");
  }

  [[nodiscard]] Place place_of_H() const { return parsed_.defined_at.at("H").place; }

  /// With `variables: x, y`, an H in q and p would be a constant, and every claim trivially true.
  void check_that_H_has_the_variables() const {
    if (!hamiltonian_ || !parsed_.definitions.contains("H")) return;
    bool has_variable = false;
    for_each_name(parsed_.definitions.at("H"), [&](const WrittenFormula& name) {
      has_variable = has_variable || parsed_.scope.variables.contains(key_of(name.text));
    });
    if (has_variable) return;
    std::set<std::string> keys = keys_of(uses_of({&parsed_.definitions.at("H")}));
    if (std::ranges::any_of(keys,
                            [&](const auto& key) { return parsed_.scope.variables.contains(key); }))
      return;
    std::erase_if(keys, [&](const auto& key) { return parsed_.scope.declared.contains(key); });
    if (usual_variables(keys, std::nullopt))
      place_of_H().fail("H holds none of the variables", "list its own under `variables:`");
  }

  void infer_variables() {
    Uses uses = uses_of(system_formulas());
    std::optional<std::size_t> dimension;
    if (parsed_.structure) {
      if (const auto& K = parsed_.structure->matrix; K && !K->operands.empty())
        dimension = K->operands.size();
      for (const WrittenBracket& bracket : parsed_.structure->brackets) {
        for (const Name& name : {bracket.first, bracket.second})
          uses.try_emplace(key_of(name.text), name);
      }
    }
    std::erase_if(uses,
                  [&](const auto& use) { return parsed_.scope.declared.contains(use.first); });
    const std::string fix = "add a line such as `variables: q, p`";
    parsed_.variables = parsed_.arguments_of_H;
    for (const Name& argument : parsed_.arguments_of_H) {
      const bool is_vector = std::ranges::any_of(uses, [&](const auto& use) {
        return parts_of(use.first).stem == argument.text && parts_of(use.first).index &&
               !uses.contains(argument.text);
      });
      if (is_vector)
        argument.place.fail("`" + argument.text + "` seems to stand for several variables", fix);
    }
    if (parsed_.variables.empty()) {
      const auto usual = usual_variables(keys_of(uses), dimension);
      if (!usual) place_of_H().fail("cannot tell which names are the variables", fix);
      for (const std::string& key : *usual) {
        parsed_.variables.push_back(uses.contains(key) ? uses.at(key) : Name{key, place_of_H()});
        if (!uses.contains(key) && absent_variable_.empty()) absent_variable_ = key;
      }
    }
    for (const Name& name : parsed_.variables) {
      if (parsed_.scope.declared.contains(key_of(name.text)) ||
          !parsed_.scope.variables.insert(key_of(name.text)).second) {
        place_of_H().fail("cannot tell which names are the variables: `" + name.text +
                              "` has another meaning here",
                          fix);
      }
    }
  }

  /// H = Σ c_i_j_k xᵢxⱼxₖ over i ≤ j ≤ k, with x₀ = 1; and {xᵢ, xⱼ} = k_i_j.
  void write_out_generic() {
    const std::size_t n = parsed_.variables.size();
    const auto named = [&](const Place& place, const std::string& text) {
      if (n > max_generic_dimension)
        place.refuse(
            fmt::format("`generic` is past its limit of {} variables", max_generic_dimension));
      parsed_.scope.declared.insert(key_of(text));
      return WrittenFormula{WrittenFormula::Kind::name, place, text};
    };
    if (const auto& place = parsed_.generic_H) {
      WrittenFormula H{WrittenFormula::Kind::sum, *place};
      for (std::size_t i = 0; i <= n; ++i) {
        for (std::size_t j = i; j <= n; ++j) {
          for (std::size_t k = j; k <= n; ++k) {
            WrittenFormula term{WrittenFormula::Kind::product,
                                *place,
                                {},
                                {named(*place, fmt::format("c_{}_{}_{}", i, j, k))}};
            for (const std::size_t index : {i, j, k}) {
              if (index > 0)
                term.operands.push_back(named(*place, parsed_.variables[index - 1].text));
            }
            H.operands.push_back(std::move(term));
          }
        }
      }
      parsed_.definitions.emplace("H", std::move(H));
    }
    for (std::size_t i = 0; parsed_.structure && parsed_.structure->generic && i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j) {
        parsed_.structure->brackets.push_back(
            {parsed_.variables[i], parsed_.variables[j],
             named(parsed_.structure->place, fmt::format("k_{}_{}", i + 1, j + 1))});
      }
    }
  }

  void assign_roles() {
    in_system_ = uses_of(system_formulas());
    for (const Name& name : parsed_.variables) {
      if (key_of(name.text) == step_key_) clashes_with_step(name);
      variable_stems_.insert(parts_of(name.text).index ? parts_of(name.text).stem : "");
    }
    if (in_system_.contains(step_key_)) clashes_with_step(in_system_.at(step_key_));
    Uses uses = in_system_;
    if (parsed_.definitions.contains(step_key_))
      uses.merge(uses_of({&parsed_.definitions.at(step_key_)}));

    exvector variables;
    for (const Name& name : parsed_.variables) variables.push_back(new_symbol(name.text));
    variables_ = Symbols(std::move(variables));
    step_ = GiNaC::symbol(parsed_.step);
    symbols_.emplace(step_key_, step_);
    for (const Name& name : parsed_.parameters) {
      if (!is_given(key_of(name.text))) parameters_.push_back(new_symbol(name.text));
    }
    add_implicit_parameters(uses);
    resolve_other_names();
  }

  [[nodiscard]] bool is_given(const std::string& key) const {
    return symbols_.contains(key) || parsed_.definitions.contains(key);
  }

  ex new_symbol(const std::string& name) {
    return symbols_.emplace(key_of(name), GiNaC::symbol(name)).first->second;
  }

  [[noreturn]] void clashes_with_step(const Name& name) const {
    std::string fix = fmt::format("if the model has its own `{}`, rename the step: add `step: {}`",
                                  name.text, name.text == "tau" ? "dt" : "tau");
    if (!parsed_.scope.variables.contains(step_key_)) {
      fix += fmt::format("; if it is the step itself, write `{1}` in its place and add `{0} = {1}`",
                         name.text, name.text == "eps" ? "delta" : "eps");
    }
    name.place.fail("`" + name.text + "` is the step, and cannot be part of the system", fix);
  }

  void add_implicit_parameters(const Uses& uses) {
    std::set<std::string> all_keys = keys_of(uses);
    all_keys.insert(parsed_.scope.declared.begin(), parsed_.scope.declared.end());
    all_keys.insert(parsed_.scope.variables.begin(), parsed_.scope.variables.end());
    std::vector<std::string> names;
    for (const auto& [key, name] : uses) {
      if (is_given(key)) continue;
      if (key == "Htilde") name.place.fail("`Htilde` belongs in claims only");
      if (key == "K" && (parsed_.structure || parsed_.equations.empty()))
        name.place.fail("beside a Hamiltonian, `K` is the matrix in K∇H",
                        "give this parameter another name");
      if (!parsed_.scope.declared.contains(key)) {
        if (key == parsed_.scope.time && parsed_.scope.time_is_named)
          name.place.fail(
              "the system depends on time `" + key + "`, but must be autonomous",
              "make it a variable: write the equations with primes, and add `" + key + "' = 1`");
        check_implicit_parameter(name, parsed_.scope.variables, variable_stems_, all_keys);
        implicit_parameters_.push_back(name);
      }
      names.push_back(name.text);
    }
    check_for_products(implicit_parameters_, parsed_.scope.variables, all_keys);
    doubt_parameters(implicit_parameters_, all_keys, parsed_.scope, parsed_.warnings);
    std::ranges::sort(names, [](const std::string& a, const std::string& b) {
      return in_natural_order(key_of(a), key_of(b));
    });
    for (const std::string& name : names) parameters_.push_back(new_symbol(name));
  }

  /// Claims and their abbreviations bring no new names, apart from D and Htilde.
  void resolve_other_names() {
    std::vector<const WrittenFormula*> formulas = system_formulas();
    for (const WrittenClaim& claim : parsed_.claims) {
      for (const WrittenFormula& formula : claim.formulas) formulas.push_back(&formula);
    }
    if (hamiltonian_ && parsed_.equations.empty() && is_given("D")) {
      const Uses in_claims =
          uses_of({formulas.begin() + std::ssize(system_formulas()), formulas.end()});
      const Uses in_H = uses_of({&parsed_.definitions.at("H")});
      if (in_claims.contains("D") && !(in_claims.contains("H") && in_H.contains("D") &&
                                       in_claims.at("D").place.begin == in_H.at("D").place.begin)) {
        in_claims.at("D").place.fail("`D` could be the file's own or det(I − (h/2) f′)",
                                     "give the file's `D` another name");
      }
    }
    if (parsed_.scope.declared.contains("Htilde") && hamiltonian_)
      place_of_H().fail("beside a Hamiltonian, `Htilde` is the modified Hamiltonian",
                        "give the file's `Htilde` another name");
    for (const auto& definition : parsed_.definitions) formulas.push_back(&definition.second);
    const Uses uses = uses_of(formulas);

    if (!is_given("D")) symbols_.emplace("D", vocabulary::D());
    if (hamiltonian_) symbols_.emplace("Htilde", vocabulary::Htilde());
    std::vector<std::string> known;
    for (const auto& symbol : symbols_) known.push_back(symbol.first);
    for (const auto& [key, name] : parsed_.defined_at) {
      if (std::ranges::none_of(
              parsed_.fixed, [&name = name](const Name& fixed) { return fixed.text == name.text; }))
        known.push_back(key);
    }
    std::vector<const WrittenFormula*> starts;
    for (const WrittenStart& start : parsed_.initial_values) starts.push_back(&start.value);
    const Uses in_starts = uses_of(starts);
    for (const Name& name : parsed_.fixed) {
      const std::string key = key_of(name.text);
      const bool declared = std::ranges::any_of(
          parsed_.parameters, [&](const Name& p) { return key_of(p.text) == key; });
      if (!uses.contains(key) && !in_starts.contains(key) && !declared && key != step_key_ &&
          !(hamiltonian_ && (key == "K" || key == "H"))) {
        name.place.fail("unknown name `" + name.text + "`: the system does not use it",
                        suggestion(key, known));
      }
    }
    for (const auto& [key, name] : uses) {
      if (is_given(key)) continue;
      if (key == "K" && hamiltonian_) {
        claims_use_K_ = true;
        continue;
      }
      if (key == "Htilde" || key == "H")
        name.place.fail("`" + key + "` needs a Hamiltonian, and this file has none", "add `H = …`");
      check_implicit_parameter(name, parsed_.scope.variables, {}, {known.begin(), known.end()});
      check_for_products({name}, parsed_.scope.variables, {known.begin(), known.end()});
      name.place.fail(
          "unknown name `" + name.text + "`: it is not part of the system",
          suggestion(key, known,
                     "if it is meant, declare it with `parameters: " + name.text + "`"));
    }
  }

  /// A value in names that mean nothing else, as in `x(0) = x0`, says nothing.
  exmap initial_values(Interpreter& interpreter) const {
    exmap values;
    for (const auto& [name, written] : parsed_.initial_values) {
      const std::string key = key_of(name.text);
      const exvector variables =
          is_given(key)
              ? interpreter.evaluate({WrittenFormula::Kind::name, name.place, name.text}).entries()
              : exvector();
      if (variables.empty() || !std::ranges::all_of(variables, [&](const ex& x) {
            return variables_.find(x).has_value();
          })) {
        name.place.fail(
            "`" + name.text + "` is given an initial value, but is not a variable",
            fmt::format("add its equation `{0}' = …`; an index is written `{0}[1]`", name.text));
      }
      if (!std::ranges::all_of(uses_of({&written}),
                               [&](const auto& use) { return is_given(use.first); }))
        continue;
      const exvector given = interpreter.evaluate(written).entries();
      if (given.size() != variables.size())
        written.place.fail(fmt::format("`{}` needs {} initial values, but has {}", name.text,
                                       variables.size(), given.size()));
      for (std::size_t i = 0; i < given.size(); ++i) {
        if (!values.emplace(variables[i], given[i]).first->second.is_equal(given[i]))
          name.place.fail("`" + name_of(variables[i]) + "` is given two initial values",
                          "keep one of them");
      }
    }
    return values;
  }

  [[nodiscard]] Quantity structure_matrix(const System& system) const {
    const Place place = place_of_H();
    Count work = 0;
    return ArrayAlgebra(place, work)
        .matrix(system.dimension(), system.dimension(), [&](std::size_t i, std::size_t j) {
          return measured(entry(system.hamiltonian.value().K[i], j), place);
        });
  }

  System build_system(Interpreter& interpreter) const {
    Step step{step_, step_};
    if (parsed_.definitions.contains(step_key_)) {
      const WrittenFormula& given = parsed_.definitions.at(step_key_);
      const std::string word = lower_case(given.text);
      if ((word == "inf" || word == "infinity" || word == "oo") &&
          !parsed_.scope.declared.contains(given.text))
        given.place.fail("the step must be finite",
                         "`kahan plot levels --infinite-step` draws the limit");
      step.defined_at = given.place.location();
      step.value = interpreter.polynomial(parsed_.definitions.at(step_key_), variables_, 0,
                                          "the step cannot depend on the variables");
    }
    exvector field;
    for (std::size_t i = 0; i < parsed_.equations.size(); ++i) {
      field.push_back(interpreter.polynomial(
          equation(i), variables_, 2,
          "the field must be quadratic, a polynomial of degree at most 2 in the variables"));
    }
    if (!hamiltonian_) return field_system(variables_, parameters_, step, field);

    const ex H = interpreter.polynomial(
        parsed_.definitions.at("H"), variables_, 3,
        "H must be cubic, a polynomial of degree at most 3 in the variables");
    System system = hamiltonian_system(variables_, parameters_, step, H,
                                       structure_of(parsed_, variables_, interpreter));
    for (std::size_t i = 0; i < field.size(); ++i) {
      if (vanishes(field[i] - system.field[i])) continue;
      equation(i).place.fail(
          "this equation does not agree with H: K∇H gives " +
              plain(system.field[i], RootSpelling::as_sqrt),
          parsed_.structure ? "" : "give K, or another name to H if it is not the Hamiltonian");
    }
    return system;
  }

  [[nodiscard]] const WrittenFormula& equation(std::size_t i) const {
    return parsed_.equations.at(key_of(parsed_.variables[i].text));
  }

  ParsedFile& parsed_;
  Limits limits_;
  std::string step_key_;
  bool hamiltonian_ = false;
  bool claims_use_K_ = false;
  Uses in_system_;
  std::set<std::string> variable_stems_;
  std::string absent_variable_;  ///< one that was inferred, though H does not hold it
  std::vector<Name> implicit_parameters_;
  std::map<std::string, ex> symbols_;
  Symbols variables_;
  exvector parameters_;
  ex step_;
};

}  // namespace

SystemFile read_system(const std::string& name, std::string_view bytes,
                       const std::vector<std::string>& settings, const Limits& limits,
                       std::optional<Dialect> dialect) {
  ParsedFile parsed(name, bytes, settings, limits, dialect);
  SystemFile file = Reader(parsed, limits).run();
  file.seed = Random(bytes)();
  for (const std::string& setting : settings) file.seed += Random(setting)();
  return file;
}

}  // namespace kahan
