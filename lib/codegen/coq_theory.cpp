#include "codegen/coq_theory.hpp"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/add.h>
#include <ginac/function.h>
#include <ginac/lst.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "codegen/coq_names.hpp"
#include "codegen/coq_prelude.hpp"
#include "method/lazy_orbit.hpp"
#include "print/shape.hpp"
#include "system/vocabulary.hpp"
#include "text/line_filler.hpp"

namespace kahan::coq {

namespace {

unsigned call_serial() {
  static const unsigned serial = GiNaC::function::register_new(GiNaC::function_options("call", 2));
  return serial;
}

ex call_of(const ex& number, const exvector& arguments) {
  GiNaC::lst list;
  for (const ex& argument : arguments) list.append(argument);
  return GiNaC::function(call_serial(), number, list);
}

ex called_at(const ex& call, const exvector& arguments) { return call_of(call.op(0), arguments); }

ex with_operands(const ex& formula, const std::function<ex(const ex&)>& change) {
  struct Change : GiNaC::map_function {
    explicit Change(const std::function<ex(const ex&)>& given) : function(given) {}
    ex operator()(const ex& operand) override { return function(operand); }
    const std::function<ex(const ex&)>& function;
  } each(change);
  return formula.map(each);
}

bool is_division(const ex& formula) {
  return GiNaC::is_a<GiNaC::power>(formula) && formula.op(1).info(GiNaC::info_flags::negint);
}

/// Visits a formula and its parts, but not the arguments of calls.
void for_each_part(const ex& formula, const std::function<void(const ex&)>& visit) {
  visit(formula);
  if (is_call(formula)) return;
  for (const ex& operand : formula) for_each_part(operand, visit);
}

}  // namespace

bool is_call(const ex& formula) {
  return GiNaC::is_a<GiNaC::function>(formula) &&
         GiNaC::ex_to<GiNaC::function>(formula).get_serial() == call_serial();
}

exvector arguments_of(const ex& call) {
  const ex list = call.op(1);
  return {list.begin(), list.end()};
}

exvector joined(exvector first, const exvector& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string list_of(const Texts& items) { return fmt::format("[{}]", fmt::join(items, "; ")); }

std::string in_lines(const Texts& items, const std::string& joint) {
  std::ostringstream out;
  LineFiller filler(out, line_width - 1, "  ");
  for (const std::string& item : items) {
    const std::string word = &item == &items.back() ? item : item + joint;
    &item == items.data() ? filler.append("  " + word) : filler.add_word(word);
  }
  filler.finish();
  return out.str();
}

Theory::Theory(const System& system, std::size_t levels)
    : system_(&system), ring_(system.generators()) {
  name_symbols(levels);
  h_ = coefficient(system.step.value);
  define_field();
  define_step();
  define_matrix();
  define_gradient();
  constant_divisors_ = in_order(constant_divisors_);
}

// The definitions that every file has.

void Theory::name_symbols(std::size_t levels) {
  const exvector symbols = free_symbols(*system_);
  for (const ex& symbol : symbols) taken_.insert(name_of(symbol));
  for (const ex& symbol : symbols) {
    const std::string given = name_of(symbol);
    const std::string usable = as_identifier(given);
    renamed_[given] = usable == given && !is_reserved(given) ? given : fresh(usable);
    if (renamed_[given] != given)
      write(fmt::format("(* Coq has a use for the name {}, so here it is {}. *)\n", usable,
                        renamed_[given]));
    if (!system_->variables.find(symbol)) parameters_.push_back(symbol);
  }
  for (const char* word : {"step", "M", "jacobian", "gradient", "given", "A", "F", "grad"})
    words_[word] = fresh(word);
  t_ = GiNaC::symbol(fresh("t"));
  const std::string J = fresh("J");
  points_.push_back(system_->variables.list());
  for (std::size_t level = 1; level < levels; ++level) {
    determinants_.push_back(GiNaC::symbol(J + std::string(level - 1, '\'')));
    points_.emplace_back();
    for (const ex& x : system_->variables)
      points_.back().push_back(GiNaC::symbol(text(x) + std::string(level, '\'')));
  }
  if (!parameters_.empty()) {
    Texts fields;
    for (const ex& parameter : parameters_) fields.push_back(text(parameter) + " : R");
    write(fmt::format("Class Parameters := {{ {} }}.\n\n", fmt::join(fields, "; ")));
  }
  write("Section Statements.\n");
  if (!parameters_.empty()) write(fmt::format("Context {{{} : Parameters}}.\n", word("given")));
}

ex Theory::coefficient(const ex& formula) {
  ex result = translated(formula);
  constant_divisors_ = joined(constant_divisors_, divisors_in(result));
  return result;
}

void Theory::define_field() {
  const exvector& x = point(0);
  const auto& hamiltonian = system_->hamiltonian;
  if (hamiltonian) {
    write("\n(* The Hamiltonian and its gradient. *)\n");
    H_ = define("H", coefficient(hamiltonian->H));
    for (std::size_t i = 0; i < x.size(); ++i)
      gradient_.push_back(define("H_" + text(x[i]), coefficient(hamiltonian->gradient[i])));
  }
  write(hamiltonian ? "\n(* The field, K grad H. *)\n" : "\n(* The field. *)\n");
  for (std::size_t i = 0; i < x.size(); ++i) {
    exvector terms;
    if (hamiltonian) {
      for (const auto& [j, bracket] : hamiltonian->K[i])
        terms.push_back(coefficient(bracket) * gradient_[j]);
    } else {
      terms.push_back(coefficient(system_->field[i]));
    }
    f_.push_back(define("f_" + text(x[i]), sum(terms)));
  }
}

void Theory::define_step() {
  const exvector& x = point(0);
  const exvector& y = point(1);
  const exvector formals = joined(joined({t_}, x), y);
  exvector middle;
  std::string halfway;
  for (std::size_t i = 0; i < x.size(); ++i) {
    middle.push_back((x[i] + y[i]) / 2);
    halfway += fmt::format(" (({} + {})/2)", text(x[i]), text(y[i]));
  }
  write(
      fmt::format("\n(* Kahan's step {0} takes x to x' if G = x' - x - {0} (2 f((x + x')/2) - "
                  "f(x)/2 - f(x')/2) vanishes. *)\n",
                  text(t_)));
  Texts equations;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const ex body = y[i] - x[i] - t_ * (2 * f(i, middle) - f(i, x) / 2 - f(i, y) / 2);
    functions_.push_back({fresh("G_" + text(x[i])), Role::formula, formals, body});
    G_.push_back(call_of(functions_.size() - 1, formals));
    write(fmt::format("Definition {} : R :=\n  {} - {} - {}*(2*{}{} - ({} + {})/2).\n",
                      functions_.back().name + binders(formals), text(y[i]), text(x[i]), text(t_),
                      function_of(f_[i]).name, halfway, text(f(i, x)), text(f(i, y))));
    equations.push_back(text(G_[i]) + " = 0");
  }
  write(fmt::format("Definition {} : Prop :=\n{}.\n", word("step") + binders(formals),
                    in_lines(equations, " /\\")));
  if (!system_->hamiltonian) return;
  Texts work;
  exvector increment;
  for (std::size_t i = 0; i < x.size(); ++i) {
    increment.push_back(y[i] - x[i]);
    work.push_back(fmt::format("{}*({} - {})", text(gradient_[i]), text(y[i]), text(x[i])));
  }
  functions_.push_back(
      {fresh("Htilde"), Role::energy, joined(x, y), H_ + dot(gradient_, increment) / 3});
  Htilde_ = call_of(functions_.size() - 1, joined(x, y));
  write(fmt::format(
      "\n(* The modified Hamiltonian at x, where x' is its image. *)\n"
      "Definition {} : R :=\n  {} + ({})/3.\n",
      functions_.back().name + binders(joined(x, y)), text(H_), fmt::join(work, " + ")));
}

void Theory::define_matrix() {
  const exvector& x = point(0);
  Texts rows;
  M_.resize(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    Texts row(x.size(), "0");
    row[i] = "1";
    M_[i][i] = 1;
    for (const auto& [j, derivative] : system_->jacobian[i]) {
      const ex entry = coefficient(derivative);
      M_[i][j] -= t_ / 2 * entry;
      row[j] = fmt::format("{}- {}/2*({})", i == j ? "1 " : "", text(t_), text(entry));
    }
    rows.push_back(list_of(row));
  }
  functions_.push_back({fresh("D"), Role::determinant, joined({t_}, x), 0});
  D_ = call_of(functions_.size() - 1, joined({t_}, x));
  write(fmt::format(
      "\n{matrices}\n"
      "(* I - ({t}/2) f'(x), and its determinant. The step has one solution where that is not 0. "
      "*)\n"
      "Definition {name_of_M}{binders} : list (list R) :=\n  [{rows}].\n"
      "Definition {D}{binders} : R := det ({M}).\n\n"
      "(* {J} is the determinant of a matrix dx'/dx that solves the differentiated equations of "
      "the "
      "step. *)\n"
      "Definition {jacobian}{points} : Prop :=\n"
      "  exists {A}, length {A} = {n}%nat /\\ product ({here}) {A} = {there} /\\ det {A} = {J}.\n",
      fmt::arg("matrices", matrices), fmt::arg("A", word("A")), fmt::arg("t", text(t_)),
      fmt::arg("M", matrix(t_, x)), fmt::arg("rows", fmt::join(rows, ";\n   ")),
      fmt::arg("D", functions_.back().name), fmt::arg("name_of_M", word("M")),
      fmt::arg("binders", binders(joined({t_}, x))), fmt::arg("J", text(J(0))),
      fmt::arg("jacobian", word("jacobian")),
      fmt::arg("points", binders(joined(joined(x, point(1)), {J(0)}))), fmt::arg("n", x.size()),
      fmt::arg("here", matrix(h_, x)), fmt::arg("there", matrix(-h_, point(1)))));
}

void Theory::define_gradient() {
  const exvector& x = point(0);
  std::string type;
  Texts slopes;
  for (std::size_t i = 0; i < x.size(); ++i) {
    exvector moved = x;
    moved[i] = t_;
    type += "R -> ";
    slopes.push_back(fmt::format("derivable_pt_lim (fun {} => {}{}) {} (entry {} {})", text(t_),
                                 word("F"), arguments(moved), text(x[i]), word("grad"), i));
  }
  write(
      fmt::format("\n(* The list {5} holds the partial derivatives of {4} at x. *)\n"
                  "Definition {0} ({4} : {1}R) {2} ({5} : list R) : Prop :=\n  {3}.\n",
                  word("gradient"), type, binders(x).substr(1), fmt::join(slopes, " /\\\n  "),
                  word("F"), word("grad")));
}

ex Theory::f(std::size_t i, const exvector& x) const { return called_at(f_.at(i), x); }
ex Theory::H(const exvector& x) const { return called_at(H_, x); }
ex Theory::H_gradient(std::size_t i, const exvector& x) const {
  return called_at(gradient_.at(i), x);
}
ex Theory::Htilde(const exvector& x, const exvector& y) const {
  return called_at(Htilde_, joined(x, y));
}
ex Theory::G(std::size_t i, const ex& t, const exvector& x, const exvector& y) const {
  return called_at(G_.at(i), joined(joined({t}, x), y));
}
ex Theory::D(const ex& t, const exvector& x) const { return called_at(D_, joined({t}, x)); }

SparseMatrix Theory::M(const ex& t, const exvector& x) const {
  exmap values = system_->variables.to(x);
  values.emplace(t_, t);
  SparseMatrix result = M_;
  for (SparseRow& row : result) {
    for (auto& item : row) item.second = substitute(item.second, values);
  }
  return result;
}

// Further definitions.

ex Theory::translated(const ex& formula, std::size_t level) {
  Radicands radicands;
  collect_radicands(formula, radicands);
  if (radicands.contains(-1))
    throw LeftOut("it holds sqrt(-1), and the theorems are over the reals");
  return with_named_divisors(without_words(formula, level));
}

ex Theory::without_words(const ex& formula, std::size_t level) {
  if (is_call(formula)) return shifted(formula, static_cast<long>(level));
  if (vocabulary::is_next(formula)) return without_words(formula.op(0), level + 1);
  if (formula.is_equal(vocabulary::D())) return D(h_, point(level));
  if (formula.is_equal(vocabulary::reversed(vocabulary::D()))) return D(-h_, point(level));
  if (formula.is_equal(vocabulary::J())) return J(level);
  if (formula.is_equal(vocabulary::Htilde())) return Htilde(point(level), point(level + 1));
  if (GiNaC::is_a<GiNaC::function>(formula))
    throw LeftOut("it applies the map at a point off the orbit");
  if (formula.is_equal(system_->step.symbol)) return system_->step.value;
  if (const auto i = system_->variables.find(formula)) return point(level)[*i];
  return with_operands(formula, [&](const ex& operand) { return without_words(operand, level); });
}

ex Theory::with_words(const ex& formula) const {
  const auto later = [](ex part, std::size_t level) {
    for (; level > 0; --level) part = vocabulary::next(part);
    return part;
  };
  if (has_role(formula, Role::determinant)) {
    const ex& D = vocabulary::D();
    return later(arguments_of(formula)[0].is_equal(h_) ? D : vocabulary::reversed(D),
                 *levels_in(formula).begin());
  }
  if (is_call(formula)) return with_words(unfolded(formula));
  if (!GiNaC::is_a<GiNaC::symbol>(formula))
    return with_operands(formula, [&](const ex& operand) { return with_words(operand); });
  const std::set<std::size_t> levels = levels_in(formula);
  if (levels.empty()) return formula;
  const std::optional<std::size_t> i = Symbols(point(*levels.begin())).find(formula);
  return later(i ? point(0)[*i] : vocabulary::J(), *levels.begin());
}

ex Theory::with_named_divisors(const ex& formula) {
  if (is_call(formula)) return formula;
  // The inner divisors first, and the rest as they are printed, so that the numbers never change.
  exvector divisions;
  for_each_part(formula, [&](const ex& part) {
    if (is_division(part) && GiNaC::is_a<GiNaC::add>(part.op(0))) divisions.push_back(part.op(0));
  });
  for (ex& sum : divisions) sum /= shape_of(flattened(sum), ring_, Polish::none).at(0).coefficient;
  for (const ex& sum : in_order(divisions)) divisor_for(sum);
  const std::function<ex(const ex&)> replace = [&](const ex& part) -> ex {
    if (is_call(part)) return part;
    if (!is_division(part) || !GiNaC::is_a<GiNaC::add>(part.op(0)))
      return with_operands(part, replace);
    return GiNaC::pow(divisor_for(part.op(0)), part.op(1));
  };
  return replace(formula);
}

/// A multiple of a call. GiNaC moves numbers in and out of brackets; here the first term has none.
ex Theory::divisor_for(const ex& sum) {
  const GiNaC::numeric scale = shape_of(flattened(sum), ring_, Polish::none).at(0).coefficient;
  const std::set<std::size_t> levels = levels_in(sum);
  const long first = levels.empty() ? 0 : static_cast<long>(*levels.begin());
  const ex body = with_named_divisors(shifted(sum / scale, -first));
  if (!divisors_.contains(body)) {
    const std::string name = "P" + std::to_string(divisors_.size() + 1);
    divisors_.emplace(body, define(name, body, Role::divisor));
  }
  return scale * shifted(divisors_.at(body), first);
}

ex Theory::define(const std::string& name, const ex& body, Role role) {
  const std::set<std::size_t> levels = levels_in(body);
  exvector formals = role == Role::formula || !levels.empty() ? point(0) : exvector{};
  for (std::size_t level = 1; !levels.empty() && level <= *levels.rbegin(); ++level)
    formals = joined(formals, point(level));
  for (const ex& J : determinants_) {
    if (body.has(J)) formals.push_back(J);
  }
  return define(name, formals, body, role);
}

ex Theory::define(const std::string& name, const exvector& formals, const ex& body, Role role) {
  functions_.push_back({fresh(name), role, formals, body});
  ex call = call_of(functions_.size() - 1, formals);
  if (role != Role::factor) {
    write(fmt::format("Definition {}{} : R := {}.\n", functions_.back().name, binders(formals),
                      text(body)));
  }
  return call;
}

// Work on formulas.

const Function& Theory::function_of(const ex& call) const {
  return functions_.at(GiNaC::ex_to<GiNaC::numeric>(call.op(0)).to_long());
}

bool Theory::has_role(const ex& formula, Role role) const {
  return is_call(formula) && function_of(formula).role == role;
}

ex Theory::unfolded(const ex& call) const {
  const Function& function = function_of(call);
  return substitute(function.body, Symbols(function.formals).to(arguments_of(call)));
}

ex Theory::opened(const ex& formula, std::set<std::string>& names) const {
  if (has_role(formula, Role::formula)) {
    names.insert(function_of(formula).name);
    return opened(unfolded(formula), names);
  }
  if (is_call(formula)) return formula;
  return with_operands(formula, [&](const ex& operand) { return opened(operand, names); });
}

exvector Theory::divisors_in(const ex& formula) const {
  exvector divisors;
  for_each_part(formula, [&](const ex& part) {
    if (is_division(part)) divisors.push_back(part.op(0));
    if (!is_call(part)) return;
    for (const ex& inner : joined(arguments_of(part), {unfolded(part)}))
      divisors = joined(std::move(divisors), divisors_in(inner));
  });
  return in_order(divisors);
}

exvector Theory::atoms_in(const ex& formula) const {
  exvector atoms;
  for_each_part(formula, [&](const ex& part) {
    if (is_call(part) || GiNaC::is_a<GiNaC::symbol>(part)) atoms.push_back(part);
  });
  return in_order(atoms);
}

exvector Theory::in_order(const exvector& formulas) const {
  std::map<std::pair<std::set<std::size_t>, std::string>, ex> sorted;
  for (const ex& formula : GiNaC::exset(formulas.begin(), formulas.end()))
    sorted.emplace(std::pair(levels_in(formula), text(formula)), formula);
  exvector ordered;
  for (const auto& item : sorted) ordered.push_back(item.second);
  return ordered;
}

std::set<std::size_t> Theory::levels_in(const ex& formula) const {
  const Symbols present(symbols_in(formula));
  const auto is_present = [&](const ex& symbol) { return present.find(symbol).has_value(); };
  std::set<std::size_t> levels;
  for (std::size_t level = 0; level < points_.size(); ++level) {
    if (std::ranges::any_of(points_[level], is_present)) levels.insert(level);
    if (level < determinants_.size() && is_present(J(level))) levels.insert({level, level + 1});
  }
  return levels;
}

ex Theory::shifted(const ex& formula, long steps) const {
  if (steps == 0) return formula;
  exmap moves;
  for (const std::size_t from : levels_in(formula)) {
    const auto to = static_cast<std::size_t>(static_cast<long>(from) + steps);
    for (std::size_t i = 0; i < dimension(); ++i) moves.emplace(point(from)[i], point(to)[i]);
    if (std::max(from, to) < determinants_.size()) moves.emplace(J(from), J(to));
  }
  return substitute(formula, moves);
}

ex Theory::flattened(const ex& formula) const {
  if (!is_call(formula))
    return with_operands(formula, [&](const ex& operand) { return flattened(operand); });
  if (!symbols_.contains(formula)) {
    const ex symbol = GiNaC::symbol(arguments({formula}).substr(1));
    symbols_.emplace(formula, symbol);
    calls_.emplace(symbol, formula);
  }
  return symbols_.at(formula);
}

// Spelling.

std::string Theory::fresh(std::string wanted) {
  while (is_reserved(wanted) || !taken_.insert(wanted).second) wanted += '_';
  return wanted;
}

std::string Theory::text(const ex& formula) const {
  if (is_call(formula)) return function_of(formula).name + arguments(arguments_of(formula));
  return plain(shape_of(flattened(formula), ring_, Polish::none),
               Spelling(RootSpelling::as_sqrt, &renamed_));
}

std::string Theory::text(const SparseMatrix& square) const {
  Texts rows;
  for (const SparseRow& row : square) {
    Texts entries(square.size(), "0");
    for (const auto& [j, value] : row) entries[j] = text(value);
    rows.push_back(list_of(entries));
  }
  return list_of(rows);
}

std::string Theory::arguments(const exvector& formulas) const {
  std::string list;
  for (const ex& formula : formulas) {
    const std::string spelled = text(formula);
    const bool is_one_word = spelled.find_first_of(" +-*/^(") == std::string::npos;
    list += is_one_word ? " " + spelled : " (" + spelled + ")";
  }
  return list;
}

std::string Theory::binders(const exvector& symbols) const {
  return symbols.empty() ? "" : " (" + arguments(symbols).substr(1) + " : R)";
}

std::string Theory::step(const ex& t, const exvector& x, const exvector& y) const {
  return word("step") + arguments(joined(joined({t}, x), y));
}

std::string Theory::matrix(const ex& t, const exvector& x) const {
  return word("M") + arguments(joined({t}, x));
}

std::string Theory::unfolding() const {
  Texts names{word("step"), word("M")};
  for (const ex& call : joined(joined(G_, f_), gradient_)) names.push_back(function_of(call).name);
  if (system_->hamiltonian)
    names.insert(names.end(), {function_of(H_).name, function_of(Htilde_).name});
  return fmt::format("cbv [{}]", fmt::join(names, " "));
}

}  // namespace kahan::coq
