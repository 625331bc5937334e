// Every proof goes to three checkers: ours, Singular and SymPy. An altered certificate gets a new
// seal first, so that it is the mathematics that must reject it.
// Slow: it runs Singular and SymPy.

#include <cstddef>
#include <filesystem>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <boost/test/unit_test.hpp>

#include "checker/checker.hpp"
#include "checker/seal.hpp"
#include "codegen/proof_script.hpp"
#include "support/program.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(checker_certificate)

namespace {

using checker::Language;

const std::string planar =
    "H = (q^2 + p^2)/2 + q^2*p - p^3/3; identity: D = 1 + h^2/4 - h^2*(q^2 + p^2)\n"
    "not integral: H; density: Htilde/D; degree: map = 2/2; not degree: Htilde = 4/2";
const std::string with_roots =
    "x' = sqrt(2)*x^2/m; y' = sqrt(-3)*x*y; h = 2*eps; not density: 1\n"
    "identity: next(next(1/x)) = 1/x - 4*sqrt(2)*eps/m";
const std::string with_keywords =
    "variables: lambda, ring, n; H = lambda*ring*n; {lambda, ring} = 1; {ring, n} = 1\n"
    "{n, lambda} = 1; h = 1/3; integral: (lambda + ring + n)*Htilde; not integral: n";

std::string certificate_of(const std::string& system) {
  const Folder folder;
  const Run run = run_kahan({"verify", "-", "--certificate", folder / "proof"}, system);
  BOOST_REQUIRE_MESSAGE(run.exit == 0 && run.err.empty(), system << run.out << run.err);
  return contents_of(folder / "proof");
}

std::string resealed(const std::string& certificate) {
  return checker::sealed(certificate.substr(0, certificate.rfind("end ")));
}

std::string altered(std::string certificate, const std::string& from, const std::string& to) {
  BOOST_REQUIRE_MESSAGE(contains(certificate, from), from << " is not in\n" << certificate);
  return resealed(certificate.replace(certificate.find(from), from.size(), to));
}

bool is_valid(const std::string& certificate) {
  try {
    return !checker::check(certificate, 10'000'000).empty();
  } catch (const checker::Invalid&) {
    return false;
  }
}

void check_script(const std::string& script, Language language, bool should_hold) {
  const Folder folder;
  const std::string file = folder.write("script", script);
  const Run run = language == Language::sympy ? run_tool({"/usr/bin/python3", file})
                                              : run_tool({"Singular", "-q", file});
  BOOST_TEST_INFO_SCOPE(run.out << run.err);
  BOOST_TEST((run.exit == 0) == should_hold, run.exit);
  BOOST_TEST(contains(run.out, "statements hold") == should_hold);
  BOOST_TEST(contains(run.out + run.err, "FAILED") == !should_hold);
}

void check_everywhere(const std::string& certificate, bool should_hold) {
  BOOST_TEST_INFO_SCOPE(certificate.substr(0, 600));
  BOOST_TEST(is_valid(certificate) == should_hold);
  for (const Language language : {Language::singular, Language::sympy})
    check_script(checker::script_for(certificate, language), language, should_hold);
}

/// For a certificate that is not even put together rightly, no script is written.
void check_malformed(const std::string& certificate) {
  BOOST_TEST_INFO_SCOPE(certificate);
  BOOST_TEST(!is_valid(certificate));
  for (const Language language : {Language::singular, Language::sympy})
    BOOST_CHECK_THROW(checker::script_for(certificate, language), checker::Invalid);
}

/// For x′ = x², written by hand.
std::string riccati(const std::string& proofs, int version = 1) {
  return checker::sealed(
      "kahan certificate " + std::to_string(version) +
      "\nvariables x\nparameters\nstep h: h\nfield x: x^2\npoint x: 5\npoint h: 7\n" + proofs);
}

}  // namespace

// GiNaC gives each bracket of these claims a sign that depends on where the program is loaded.
BOOST_AUTO_TEST_CASE(a_certificate_is_the_same_on_every_run) {
  for (const char* name : {"euler-top", "nahm-hamiltonian", "nahm-octahedral", "weierstrass"}) {
    const std::string system = contents_of(example(name));
    const std::string first = certificate_of(system);
    for (int run = 0; run < 5; ++run) BOOST_TEST(certificate_of(system) == first, name);
  }
}

BOOST_AUTO_TEST_CASE(true_proofs_pass_in_all_three) {
  for (const std::string& system :
       {planar, with_roots, with_keywords, contents_of(example("euler-top"))})
    check_everywhere(certificate_of(system), true);
}

BOOST_AUTO_TEST_CASE(the_examples_and_large_systems_pass) {
  for (const char* name : {"suslov", "ishii", "nahm-tetrahedral", "volterra-3", "lotka-volterra"})
    BOOST_TEST(is_valid(certificate_of(contents_of(example(name)))), name);
  BOOST_TEST(is_valid(certificate_of(kdv_lattice(200))));
  BOOST_TEST(is_valid(certificate_of("variables: x1..x4; H = generic; K = generic")));
}

BOOST_AUTO_TEST_CASE(the_first_version_of_the_format_stays_valid) {
  check_everywhere(
      riccati("lemma 1: next(1/x) = 1/x - h\n  times: x*x'\n  step x: -1\nclaim identity: "
              "next(1/x) = 1/x - h\n  from 1\nclaim not integral: x\n  at x: 2\n  at h: 1\n"),
      true);
}

BOOST_AUTO_TEST_CASE(altered_proofs_fail_in_all_three) {
  const std::string proof = certificate_of(planar);
  check_everywhere(altered(proof, "p^3/3", "p^3/4"), false);
  check_everywhere(altered(proof, "bracket q p: 1", "bracket q p: 2"), false);
  check_everywhere(altered(proof, "  step q: ", "  step q: 1 + "), false);
  check_everywhere(altered(proof, "claim density: ", "claim density: q*"), false);
  check_everywhere(altered(proof, "@map = 2/2", "@map = 3/2"), false);
  check_everywhere(altered(proof, "claim not degree", "claim degree"), false);
}

BOOST_AUTO_TEST_CASE(forged_proofs_fail_in_all_three) {
  const std::string then_claim = "claim integral: x\n  from 1\n";
  // A true lemma about something else; a multiplier that is zero, or is zero along orbits.
  check_everywhere(riccati("lemma 1: x = x\n" + then_claim), false);
  check_everywhere(riccati("lemma 1: x' = x\n  times: 0\n" + then_claim), false);
  check_everywhere(
      riccati("lemma 1: x' = x\n  times: x' - x - h*x*x'\n  step x: x' - x\n" + then_claim), false);
  // A division by the step equation; a witness that is none; a field that is not quadratic.
  check_everywhere(riccati("lemma 1: x' = x\n  step x: (x' - x)/(x' - x - h*x*x')\n" + then_claim),
                   false);
  check_everywhere(riccati("claim not integral: x\n  at x: 0\n  at h: 1\n"), false);
  check_everywhere(altered(riccati("claim equation\n"), "x^2", "x^3"), false);
  check_everywhere(riccati("claim measure\n"), false);
  check_malformed(riccati("lemma 1: x' = x\n  plus 1: 1\n" + then_claim));
  check_malformed(riccati("claim integral: x\n"));
  check_malformed(riccati(""));
}

BOOST_AUTO_TEST_CASE(stored_certificates_of_earlier_versions_are_accepted) {
  for (const std::string version : {"1", "2"}) {
    int count = 0;
    for (const auto& file :
         std::filesystem::directory_iterator(project_file("tests/checker/version-" + version))) {
      const std::string certificate = contents_of(file.path());
      BOOST_TEST(certificate.starts_with("kahan certificate " + version + "\n"));
      check_everywhere(certificate, true);
      ++count;
    }
    BOOST_TEST(count >= 3);
  }
}

BOOST_AUTO_TEST_CASE(the_checker_takes_each_derivative_itself) {
  const std::string certificate = certificate_of(
      "x' = x^2; y' = a*y; F = (x^3 + 2*x*y + y^2 + 7*x)/(1 + x^2 + y)\n"
      "identity: diff(x^3, x) = 3*x^2; identity: diff(F, x, y) = diff(F, y, x)\n"
      "identity: diff(next(x), x) = 1/(1 - h*x)^2; identity: diff(next(x), h) = next(x)^2\n"
      "identity: next(diff(a*x^2, a)) = next(x)^2; not integral: diff(F, x)\n"
      "identity: (x + y)^2 - (y + x)^2 = 0; independent: diff(x^2, x), y; darboux: diff(x^3, x)/x");
  BOOST_TEST(certificate.starts_with("kahan certificate 3\n"));
  const std::string report = checker::check(certificate);
  for (const char* claim : {"diff(x^3, x) = 3*x^2", "diff(diff($1, x), y) = diff(diff($1, y), x)",
                            "where $1 = ", "(x + y)^2 - (x + y)^2 = 0"})
    BOOST_TEST(contains(report, claim), report);
  check_everywhere(certificate, true);
  for (const auto& [from, to] : std::vector<std::pair<std::string, std::string>>{
           {"diff(x^3, x) =", "diff(x^4, x) ="},
           {"diff(diff($1, x), y)", "diff(diff($1, x), x)"},
           {"diff(next(x), x)", "diff(next(x), h)"},
           {"where $1: ", "where $1: x*y^2 + "},
           {"entry: diff(x^2, x)", "entry: diff(x, x)"}})
    check_everywhere(altered(certificate, from, to), false);
  check_malformed(altered(certificate, "where $1", "where $2"));
  check_malformed(altered(certificate, "diff(x^3, x) =", "diff(x^3, z) ="));
}

// Expanded, the first derivative would have 2²³ terms.
BOOST_AUTO_TEST_CASE(a_product_is_differentiated_without_being_expanded) {
  BOOST_TEST(contains(certificate_of("x[i]' = x[i]^2 for i = 1..24; G = product(x[i] + 1, i = "
                                     "1..24)\nidentity: diff(diff(G, x1), x1) = 0"),
                      "diff(diff("));
}

// P∘Φ = (1 − 2hx)·y/((1 − hx)(1 − 2hy)), in which 1 − hx has cancelled.
BOOST_AUTO_TEST_CASE(a_refutation_holds_where_the_polynomial_shares_a_factor_with_the_denominator) {
  const std::string certificate = certificate_of("x' = x^2; y' = 2*y^2; not darboux: (1 - h*x)*y");
  BOOST_TEST(contains(certificate, "claim not darboux"));
  check_everywhere(certificate, true);
  check_everywhere(altered(certificate, "darboux: (1 - h*x)*y", "darboux: x*y"), false);
}

BOOST_AUTO_TEST_CASE(each_rule_proves_what_is_true_and_nothing_else) {
  const auto claiming = [](const std::string& before, const std::string& equation,
                           const std::string& hints) {
    return riccati(before + "lemma 9: " + equation + "\n" + hints + "claim identity: " + equation +
                       "\n  from 9\n",
                   2);
  };
  const std::string pivot = "pivot x'\n  step x: 1\n";
  const std::string known = "lemma 1: next(1/x) = 1/x - h\n  map: forward\n";
  for (const auto& [before, hints] : {std::pair<std::string, std::string>(pivot, "  reduce x'\n"),
                                      {"", "  map: forward\n"},
                                      {"", "  map: backward\n"},
                                      {known, "  form: #1\n"}}) {
    check_everywhere(claiming(before, "next(1/x) = 1/x - h", hints), true);
    check_everywhere(claiming(before, "next(1/x) = 1/x - h + 1/10^30", hints), false);
  }
  // Forms that are not the goal; a pivot that is zero; a cancelled factor that vanishes on orbits.
  check_everywhere(claiming("", "x' = x", "  form: x = x\n"), false);
  check_everywhere(claiming("", "x' = x", "  form: x\n"), false);
  check_everywhere(claiming(known, "next(1/x) = 1/x", "  form: #1 + h\n"), false);
  check_everywhere(claiming("pivot x'\n  step x: 0\n", "x' = x", "  reduce x'\n"), false);
  check_everywhere(
      claiming("pivot x'\n  step x: x'\n  cancel: x' - x - h*x*x'\n", "x' = 0", "  reduce x'\n"),
      false);
}

BOOST_AUTO_TEST_CASE(the_new_kinds_of_claim_cannot_be_forged) {
  const std::string proof = certificate_of(contents_of(example("euler-top-poisson")));
  check_everywhere(proof, true);
  check_everywhere(altered(proof, "claim symmetry\n  entry: -x", "claim symmetry\n  entry: x"),
                   false);
  check_everywhere(altered(proof, "claim symmetry", "claim reversal"), false);
  check_everywhere(altered(proof, "claim poisson\n  entry: 0", "claim poisson\n  entry: 1"), false);
  check_everywhere(altered(proof, "  cofactor: ", "  cofactor: 2*"), false);
  check_everywhere(altered(proof, "claim independent", "claim not independent"), false);

  // Any P has the "cofactor" next(P)/P.
  const std::string ratio = "(x/(1 - h*x) + 1)/(x + 1)";
  check_everywhere(riccati("lemma 1: next(x + 1) = " + ratio +
                               "*(x + 1)\n  map: forward\n"
                               "claim darboux: x + 1\n  cofactor: " +
                               ratio + "\n  from 1\n",
                           2),
                   false);
  check_everywhere(riccati("claim not darboux: x + 1\n", 2), true);
  check_everywhere(riccati("claim not darboux: x\n", 2), false);
  check_everywhere(riccati("claim independent\n  entry: x\n  entry: x^2\n", 2), false);
}

BOOST_AUTO_TEST_CASE(the_tops_have_small_certificates) {
  for (const char* name :
       {"clebsch", "lagrange-top", "nambu", "lotka-volterra-tree", "volterra-4"}) {
    const std::string certificate = certificate_of(contents_of(example(name)));
    BOOST_TEST(certificate.size() < 1'000'000U, name);
    BOOST_TEST(run_kahan({"recheck", "-"}, certificate).exit == 0, name);
  }
}

BOOST_AUTO_TEST_CASE(the_system_is_stated_once_and_is_free_of_the_step) {
  const std::string at_rest =
      "field x: 0\nlemma 1: x' = x\n  step x: 1\nclaim integral: x\n  from 1\n";
  check_malformed(riccati("claim equation\n" + at_rest));
  check_malformed(riccati(at_rest));
  check_malformed(riccati("hamiltonian: 0\nclaim measure\n"));
  check_malformed(riccati("step k: 0\nclaim equation\n"));
  check_malformed(riccati("claim equation\nvariables y\n"));
  const std::string proof = riccati("claim reversibility\n");
  check_malformed(altered(proof, "parameters", "parameters h"));
  check_malformed(altered(proof, "point x: 5", "point x^2: 0"));
  check_malformed(altered(proof, "point x: 5", "point x: x^2"));
  check_everywhere(altered(proof, "x^2", "h*x"), false);
  check_everywhere(altered(proof, "x^2", "x/(1 + h)"), false);
  check_everywhere(altered(proof, "field x: x^2", "hamiltonian: h*x"), false);
}

BOOST_AUTO_TEST_CASE(a_rank_seen_at_one_point_is_shown_as_a_lower_bound) {
  const std::string proof = certificate_of("H = q + p; {q, p} = a");
  BOOST_TEST(contains(checker::check(proof), "for rank 2"));
  const std::size_t at = proof.find("point a: ");
  const std::string special =
      altered(proof, proof.substr(at, proof.find('\n', at) - at), "point a: 0");
  BOOST_TEST(contains(checker::check(special), "rank of K, which is at least 0"));
}

BOOST_AUTO_TEST_CASE(only_what_was_checked_is_shown) {
  const std::string proof = riccati("claim equation\n");
  BOOST_TEST(is_valid(proof));
  check_malformed(altered(proof, "parameters", "parameters: K = [[0, 1], [-1, 0]]"));
  check_malformed(altered(altered(proof, "parameters", "parameters x²"), "x^2", "x²\npoint x²: 1"));
  BOOST_TEST(contains(checker::check(altered(proof, "field x:", "hamiltonian:")), "not listed: 0"));
}

BOOST_AUTO_TEST_CASE(no_cut_or_changed_certificate_passes) {
  const std::string proof = certificate_of("x' = x^2; identity: next(1/x) = 1/x - h");
  BOOST_TEST(is_valid(proof));
  std::mt19937 random(3);
  for (std::size_t at = 0; at < proof.size(); ++at) {
    BOOST_TEST(!is_valid(proof.substr(0, at)));
    std::string changed = proof;
    changed[at] = static_cast<char>(changed[at] ^ (1U << random() % 3));
    BOOST_TEST(!is_valid(changed), changed);
  }
}

BOOST_AUTO_TEST_CASE(the_commands_report_by_exit_code) {
  const std::string proof = certificate_of(planar);
  const Run valid = run_kahan({"recheck", "-"}, proof);
  BOOST_TEST(valid.exit == 0);
  BOOST_TEST(contains(valid.out, "bracket q p: 1"));
  BOOST_TEST(contains(valid.out, "11 statements"));
  const Run invalid = run_kahan({"recheck", "-"}, altered(proof, "p^3/3", "p^3/4"));
  BOOST_TEST(invalid.exit == 1);
  BOOST_TEST(invalid.out.empty());
  BOOST_TEST(run_kahan({"recheck", "-"}, "").exit == 1);
  check_script(run_kahan({"verify", "-", "--export", "singular"}, planar).out, Language::singular,
               true);
  check_script(run_kahan({"verify", "-", "--export", "sympy"}, planar).out, Language::sympy, true);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
