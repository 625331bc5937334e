// `kahan discover` as a user runs it. What it prints is checked on one exact step, which is
// computed here with GiNaC alone.
// Slow: it searches whole systems.

#include <cstddef>
#include <random>
#include <regex>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <boost/test/unit_test.hpp>
#include <ginac/ginac.h>
#include <nlohmann/json.hpp>

#include "support/formulas.hpp"
#include "support/program.hpp"
#include "support/verdicts.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(discovery_command)

namespace {

using GiNaC::ex;
using GiNaC::exmap;
using GiNaC::matrix;
using nlohmann::json;

const std::string three_waves =
    "x1' = x2*y3 + y2*x3; x2' = x3*y1 + y3*x1; x3' = x1*y2 + y1*x2;"
    "y1' = x2*x3 - y2*y3; y2' = x3*x1 - y3*y1; y3' = x1*x2 - y1*y2";
const std::string icosahedral = "x' = 2*x^2 - y^2; y' = -10*x*y + y^2";

/// A vector field, read from equations that end in a semicolon or a line break.
struct Ode {
  explicit Ode(const std::string& text) {
    const std::regex equation(R"((\w+)' = ([^;\n#]+))");
    for (std::sregex_iterator at(text.begin(), text.end(), equation), end; at != end; ++at) {
      x.push_back(formula((*at)[1]));
      f.push_back(formula((*at)[2]));
    }
  }

  [[nodiscard]] std::string text() const {
    std::ostringstream out;
    for (std::size_t i = 0; i < x.size(); ++i) out << x[i] << "' = " << f[i] << '\n';
    return out.str();
  }

  [[nodiscard]] matrix jacobian(const GiNaC::exvector& functions, const exmap& point) const {
    matrix A(functions.size(), x.size());
    for (std::size_t i = 0; i < functions.size(); ++i) {
      for (std::size_t j = 0; j < x.size(); ++j)
        A(i, j) = functions[i].diff(GiNaC::ex_to<GiNaC::symbol>(x[j])).subs(point);
    }
    return A;
  }

  /// I + scale·f′.
  [[nodiscard]] matrix shifted(const ex& scale, const exmap& point) const {
    matrix A = jacobian(f, point).mul_scalar(scale);
    for (std::size_t i = 0; i < x.size(); ++i) A(i, i) += 1;
    return A;
  }

  GiNaC::exvector x;
  GiNaC::exvector f;
};

/// The equations of an example, without its claims.
Ode stripped(const std::string& name) {
  const json read = answer_of("formulas", contents_of(example(name)));
  Ode ode("");
  for (const std::string x : read["variables"]) ode.x.push_back(formula(x));
  for (const std::string f : read["field"]) ode.f.push_back(formula(f));
  return ode;
}

/// With Ax + b in place of x, for random A and b.
Ode after_affine_change(Ode ode, unsigned seed) {
  std::mt19937 random(seed);
  const std::size_t n = ode.x.size();
  const auto small = [&] { return static_cast<int>(random() % 7) - 3; };
  matrix A(n, n);
  while (A.determinant().is_zero()) {
    for (std::size_t i = 0; i < n * n; ++i) A(i / n, i % n) = small();
  }
  exmap change;
  for (std::size_t i = 0; i < n; ++i) {
    change[ode.x[i]] = small();
    for (std::size_t j = 0; j < n; ++j) change[ode.x[i]] += A(i, j) * ode.x[j];
  }
  matrix f(n, 1);
  for (std::size_t i = 0; i < n; ++i)
    f(i, 0) = ode.f[i].subs(change, GiNaC::subs_options::no_pattern);
  f = A.inverse().mul(f);
  for (std::size_t i = 0; i < n; ++i) ode.f[i] = f(i, 0).expand();
  return ode;
}

json discovered(const std::string& text, std::vector<std::string> options = {}, int exit = 0) {
  options.insert(options.begin(), {"discover", "-", "--format", "json"});
  const Run run = run_kahan(options, text);
  BOOST_TEST(run.exit == exit, run.err);
  return json::parse(run.out);
}

/// That so many independent integrals are found, and perhaps a density, all proved and all true.
json expect(const Ode& ode, unsigned integrals, bool has_density) {
  BOOST_TEST_INFO_SCOPE(ode.text());
  json found = discovered(ode.text());
  BOOST_TEST(found["independent_integrals"] == integrals);
  BOOST_TEST(found["densities"].size() == (has_density ? 1U : 0U));

  const ex h = GiNaC::numeric(2, 7);
  exmap before{{formula("h"), h}};
  int next = 3;
  for (const json& names : {found["variables"], found["parameters"]}) {
    for (const std::string name : names)
      before[formula(name)] = GiNaC::numeric(next += next + 1, 17);
  }
  const matrix M = ode.shifted(-h / 2, before);
  const matrix inverse = M.inverse();
  exmap after = before;
  for (std::size_t i = 0; i < ode.x.size(); ++i) {
    for (std::size_t j = 0; j < ode.x.size(); ++j)
      after[ode.x[i]] += h * inverse(i, j) * ode.f[j].subs(before);
  }
  GiNaC::exvector all;
  for (const json& integral : found["integrals"]) {
    BOOST_TEST(integral["verdict"] == "proved");
    const ex& F = all.emplace_back(formula(integral["formula"]));
    BOOST_TEST((F.subs(after) - F.subs(before)).is_zero());
    // The limit is an integral of the ODE, and not a constant.
    const ex limit = F.subs(formula("h") == 0);
    if (!integral["limit"].is_null())
      BOOST_TEST((limit - formula(integral["limit"])).subs(before).is_zero());
    const matrix gradient = ode.jacobian({limit}, before);
    ex change = 0;
    for (std::size_t j = 0; j < ode.x.size(); ++j) change += gradient(0, j) * ode.f[j].subs(before);
    BOOST_TEST(change.is_zero());
    BOOST_TEST(!gradient.is_zero_matrix());
  }
  if (!all.empty()) BOOST_TEST(ode.jacobian(all, before).rank() == integrals);
  const ex J = ode.shifted(h / 2, after).determinant() / M.determinant();
  for (const json& density : found["densities"]) {
    BOOST_TEST(density["verdict"] == "proved");
    const ex m = formula(density["formula"]);
    BOOST_TEST((m.subs(after) * J - m.subs(before)).is_zero());
  }
  return found;
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_examples_yield_their_integrals_and_densities) {
  const std::vector<std::pair<std::string, unsigned>> examples{
      {"dressing-chain-3", 2}, {"euler-top", 2},
      {"henon-heiles-4d", 1},  {"ishii", 2},
      {"lagrange-top", 4},     {"lotka-volterra", 0},
      {"nahm-octahedral", 1},  {"nahm-tetrahedral", 1},
      {"suslov", 1},           {"volterra-3", 2},
      {"volterra-4", 3}};
  for (const auto& [name, integrals] : examples) expect(stripped(name), integrals, true);
}

BOOST_AUTO_TEST_CASE(other_integrable_systems_work_as_well) {
  expect(Ode(icosahedral), 1, true);
  expect(Ode("x' = a*y*z + d*y; y' = b*z*x - d*x; z' = c*x*y"), 2, true);
  expect(Ode("x' = a*y*z; y' = b*z*x; z' = c*x*y + d*u*v; u' = a*v*z; v' = b*z*u"), 4, true);
  // Here J is too large to factor, and two of the integrals come from orbits.
  BOOST_TEST(expect(Ode(three_waves), 3, true)["searched"]["jacobian_factors"].is_null());
}

BOOST_AUTO_TEST_CASE(an_affine_change_hides_nothing) {
  for (unsigned seed = 1; seed <= 2; ++seed) {
    expect(after_affine_change(Ode(icosahedral), seed), 1, true);
    expect(after_affine_change(stripped("euler-top"), seed), 2, true);
    expect(after_affine_change(stripped("volterra-4"), seed), 3, true);
    expect(after_affine_change(stripped("lorenz"), seed), 0, false);
    const json chain = expect(after_affine_change(stripped("dressing-chain-3"), seed), 2, true);
    BOOST_TEST(chain["hamiltonian"]["rank"] == 2);
  }
  const json top = expect(after_affine_change(stripped("lagrange-top"), 1), 4, true);
  BOOST_TEST(top["coordinates"].size() == 6U);
}

BOOST_AUTO_TEST_CASE(the_volterra_chain_has_a_degenerate_structure) {
  const json found = discovered(stripped("volterra-3").text())["hamiltonian"];
  BOOST_TEST(found["K"] == json::parse(R"([["0","1","-1"], ["-1","0","1"], ["1","-1","0"]])"));
  BOOST_TEST(same_function(found["H"], "-x1*x2*x3"));
  BOOST_TEST(same_function(found["casimirs"].at(0), "x1 + x2 + x3"));
}

BOOST_AUTO_TEST_CASE(a_none_states_what_was_searched) {
  const std::string lorenz = stripped("lorenz").text();
  const Run run = run_kahan({"discover", "-", "--max-degree", "5"}, lorenz);
  BOOST_TEST(run.exit == 0);
  BOOST_TEST(contains(run.out, "no rational integral has degree up to 5"));
  BOOST_TEST(contains(run.out, "no density 1/P has P of degree up to 5"));
  BOOST_TEST(contains(run.out, "cofactors"));
  const json found = expect(Ode(lorenz), 0, false);
  BOOST_TEST(found["hamiltonian"].is_null());
  BOOST_TEST(found["searched"]["degrees"].size() == 8U);
}

BOOST_AUTO_TEST_CASE(the_highest_degree_decides_what_is_found) {
  const std::string nahm = stripped("nahm-octahedral").text();
  BOOST_TEST(discovered(nahm, {"--max-degree", "3"})["independent_integrals"] == 0);
  BOOST_TEST(discovered(nahm, {"--max-degree", "4"})["independent_integrals"] == 1);
}

BOOST_AUTO_TEST_CASE(a_time_limit_keeps_what_was_found) {
  const json found = discovered(stripped("volterra-4").text(), {"--time-limit", "0"}, 3);
  BOOST_TEST(same_function(found["integrals"].at(0)["formula"], "x1 + x2 + x3 + x4"));
  BOOST_TEST(contains(found["searched"]["stopped"], "time limit"));
}

BOOST_AUTO_TEST_CASE(a_fixed_step_enters_the_results) {
  const json found = discovered(stripped("ishii").text(), {"--set", "h=2"});
  BOOST_TEST(same_function(found["integrals"].at(0)["formula"], "z - 6*x^2 + 6*y^2"));
  // The oscillator's modified Hamiltonian has the factor 1 − h²/12.
  const json special = discovered("x' = y; y' = -x; h = sqrt(12)");
  BOOST_TEST(special["integrals"].at(0)["verdict"] == "proved");
}

BOOST_AUTO_TEST_CASE(claim_files_pass_and_latex_compiles) {
  const std::vector<std::string> systems{stripped("dressing-chain-3").text(),
                                         stripped("nahm-octahedral").text(),
                                         after_affine_change(stripped("volterra-4"), 3).text(),
                                         "H = p^2/2 + q^3; h = 2*eps",
                                         "H' = H*(1 - L/K); L' = L*(H - D); step: tau; tau = 1/3",
                                         "K' = H; H' = K^2 + P1 + I1",
                                         "x' = sqrt(2)*y*z; y' = z*x/alpha_1; z' = -sqrt(3)*x*y",
                                         "x' = 0; y' = 0"};
  const Folder folder;
  std::string document = "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n";
  for (const std::string& system : systems) {
    const std::string claims = run_kahan({"discover", "-", "--format", "kahan"}, system).out;
    BOOST_TEST(contains(claims, "\ndensity: "), claims);
    const Run check = run_kahan({"check", folder.write("found.kahan", claims)});
    BOOST_TEST(check.exit == 0, claims + check.out + check.err);
    document += run_kahan({"discover", "-", "--format", "latex", "--growth", "5"}, system).out;
  }
  folder.write("found.tex", document + "\\end{document}\n");
  const Run latex = run_tool({"pdflatex", "-halt-on-error", "found.tex"}, "", folder.path());
  BOOST_TEST(latex.exit == 0, latex.out);
}

// A generic quadratic map of the plane doubles the degree; the Euler top gives 2k² + 1.
BOOST_AUTO_TEST_CASE(degree_growth_is_evidence_off_the_plane) {
  const json top = discovered(stripped("euler-top").text(), {"--growth", "6"})["growth"];
  BOOST_TEST(top["degrees"] == json({1, 3, 9, 19, 33, 51, 73}));
  BOOST_TEST(top["looks"] == "polynomial");
  BOOST_TEST(top["status"] == "evidence");
  const Run run = run_kahan(
      {"discover", "-e", "x' = x^2 + 3*x*y + y + 1; y' = y^2 - 5*x^2 + 2*x", "--growth", "6"});
  BOOST_TEST(contains(run.out, "1, 2, 4, 8, 16, 32, 64"));
  BOOST_TEST(contains(run.out, "exponential"));
  BOOST_TEST(contains(run.out, "Degree growth (exact)"));
}

BOOST_AUTO_TEST_CASE(the_same_input_gives_the_same_bytes) {
  const std::string system = after_affine_change(stripped("volterra-4"), 4).text();
  const std::string first = run_kahan({"discover", "-"}, system).out;
  for (int run = 0; run < 3; ++run) BOOST_TEST(run_kahan({"discover", "-"}, system).out == first);
}

BOOST_AUTO_TEST_CASE(bad_input_is_refused) {
  BOOST_TEST(run_kahan({"discover", "-e", "x' = x^3"}).exit == 2);
  BOOST_TEST(run_kahan({"discover", "-e", "x' = 2*x; h = 1"}).exit == 2);
  BOOST_TEST(run_kahan({"discover", "-e", "x' = x", "--max-degree", "0"}).exit == 2);
  BOOST_TEST(run_kahan({"discover", "-e", "x' = x", "--growth", "many"}).exit == 2);
}

BOOST_AUTO_TEST_CASE(a_limit_takes_along_a_step_that_has_another_name) {
  const auto limit_for = [](const std::string& system) {
    return answer_of("discover", system)["integrals"].at(0)["limit"];
  };
  BOOST_TEST(same_function(limit_for("H = p^2/2 + q^3 + 3*e; h = 2*e"), "p^2/2 + q^3"));
  BOOST_TEST(limit_for("H = (p^2/2 + q^3)/e; {q, p} = e; h = e").is_null());
  BOOST_TEST(same_function(limit_for("H = p^2/2 + q^3 + e; h = e^2"), "p^2/2 + q^3"));
  BOOST_TEST(limit_for("H = p^2/2 + q^3 + e; h = e*(1 + a^2)").is_null());
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
