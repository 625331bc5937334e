// Slow: Coq checks the exported files, and altered ones.

#include <cstddef>
#include <string>

#include <boost/test/unit_test.hpp>

#include "support/program.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(codegen_coq)

namespace {

Run exported(const std::string& system) {
  return run_kahan({"verify", "-", "--export", "coq"}, system);
}

Run by_coq(const std::string& file) {
  const Folder folder;
  return run_tool({"coqc", folder.write("Proof.v", file)});
}

void check_accepted(const std::string& file) {
  const Run run = by_coq(file);
  BOOST_TEST(run.exit == 0, run.err);
  for (const char* word : {"Admitted", "admit", "Axiom ", "Hypothesis "})
    BOOST_TEST(!contains(file, word), word);
  BOOST_TEST(contains(file, "hypotheses_hold_proved"));
}

void check_rejected(std::string file, const std::string& from, const std::string& to) {
  const std::size_t at = file.find(from);
  BOOST_TEST_REQUIRE(at != std::string::npos, from << " is not in\n" << file.substr(0, 6000));
  BOOST_TEST(by_coq(file.replace(at, from.size(), to)).exit == 1, to);
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_kind_of_claim_is_accepted_and_no_altered_one) {
  const Run run = exported(contents_of(example("euler-top-poisson")));
  BOOST_TEST(run.err == "");
  check_accepted(run.out);
  check_rejected(run.out, ":= a*y*z.", ":= a*y*z + x/10^30.");
  check_rejected(run.out, ":= (c*x^2 - a*z^2)/", ":= (c*x^2 + a*z^2)/");
}

BOOST_AUTO_TEST_CASE(the_standard_claims_are_accepted_and_degrees_are_named_as_left_out) {
  const Run run = exported("H = p^2/2 + q^3; not integral: H; density: Htilde/D");
  BOOST_TEST(contains(run.err, "leaves out degrees"));
  check_accepted(run.out);
  // A point that does not satisfy the hypotheses.
  const std::size_t point = run.out.find("Definition hypotheses_hold");
  BOOST_TEST_REQUIRE(point != std::string::npos);
  const std::string head = run.out.substr(point, run.out.find("let q' := ", point) + 10 - point);
  check_rejected(run.out, head, head + "1 + ");
}

BOOST_AUTO_TEST_CASE(densities_of_lotka_volterra_trees_are_not_left_out) {
  const Run run = exported(contents_of(example("lotka-volterra-tree")));
  BOOST_TEST(run.err == "");
  BOOST_TEST(contains(run.out, "Theorem density_1_proved"));
}

BOOST_AUTO_TEST_CASE(names_that_coq_reserves_stay_names) {
  check_accepted(exported("fun' = forall*R; R' = -fun*step; not integral: R").out);
}

BOOST_AUTO_TEST_CASE(coq_takes_the_derivatives_of_a_claim) {
  const Run run = exported(
      "x' = y; y' = x^2; F = x*y/(1 + x^2); identity: diff(x^3, x) = 3*x^2\n"
      "identity: diff(F, x, y) = diff(F, y, x); not integral: 1/diff(F, y); independent: diff(F, "
      "y), y");
  BOOST_TEST(run.err == "");
  check_accepted(run.out);
  check_rejected(run.out, "F1_1 (x y : R) : R := x^3.", "F1_1 (x y : R) : R := x^4.");
  BOOST_TEST(
      contains(exported("x' = x^2; not integral: diff(next(x), x)").err, "formula of the map"));
}

BOOST_AUTO_TEST_CASE(a_refutation_may_divide_by_an_irrational_number) {
  const Run run = exported("x' = x; not integral: 1/(x + sqrt(2))");
  BOOST_TEST(run.err == "");
  check_accepted(run.out);
}

BOOST_AUTO_TEST_CASE(a_theorem_on_a_hypersurface_does_not_exclude_it) {
  const Run run = exported("x' = 0; y' = x*y; darboux: 1 - h*x/2; not darboux: x + y");
  BOOST_TEST(run.err == "");
  check_accepted(run.out);
  const std::size_t from = run.out.find("Definition darboux_1");
  BOOST_TEST(!contains(run.out.substr(from, run.out.find("\n\n", from) - from), "<> 0"));
  // This one has no proof that does not divide by D.
  BOOST_TEST(contains(exported("x' = 0; y' = x*y; darboux: x*(1 - h*x/2)").err, "excludes a part"));
}

BOOST_AUTO_TEST_CASE(a_bracket_is_refuted_by_the_law_that_it_breaks) {
  const Run run = exported(
      "x' = 0; y' = 0; z' = 0; not poisson: [[0, z, 0], [-z, 0, y], [0, -y, 0]]\n"
      "not poisson: [[0, x, 0], [x, 0, 0], [0, 0, 0]]");
  BOOST_TEST(run.err == "");
  BOOST_TEST(contains(run.out, "refutes that the Jacobi identity"));
  BOOST_TEST(contains(run.out, "refutes that the matrix is antisymmetric"));
  check_accepted(run.out);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
