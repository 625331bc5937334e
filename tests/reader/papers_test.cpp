// Systems as papers and notes set them: lists, sums without ends, mass matrices.

#include <cstddef>
#include <string>
#include <vector>

#include <boost/test/unit_test.hpp>

#include "support/program.hpp"
#include "support/verdicts.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(reader_papers)

namespace {

std::string complaint_about(const std::string& text) {
  const Run run = run_kahan({"verify", "-", "--strict"}, text);
  BOOST_TEST(run.exit == 2, text << run.out);
  return run.err;
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_label_is_never_a_silent_coefficient) {
  for (const char* label : {"- ", "– ", "2. ", "1 ", "(b) ", "(iv) ", "[3] ", "(2.1) ", "(3a) ",
                            "4.1 ", "(II) ", "[prey] ", "(eq1) ", "o "})
    BOOST_TEST(contains(complaint_about(label + std::string("dx/dt = x^2")), "but could be a"),
               label);
  BOOST_TEST(contains(complaint_about("2.3 x' = y\n2.4 y' = x"), "but could be a label"));
  BOOST_TEST(contains(complaint_about("(a)x' = x"), "but could be a label"));
  BOOST_TEST(
      contains(complaint_about("\\begin{aligned}\n[t] \\dot x = x \\end{aligned}"), "label"));
  check_read_as(R"((\rho V) \dot x = x; (a b) \dot y = y \bar{c})", {"x/(rho*V)", "y*cbar/(a*b)"});
  BOOST_TEST(contains(complaint_about("- H = p^2 + q^3"), "list's mark"));
  BOOST_TEST(contains(complaint_about("x' = x +\na) y; y' = 1"), "unbalanced"));
  BOOST_TEST(contains(complaint_about("M = 2\nM. x' = x"), "unexpected `.`"));
  for (const std::string mark : {"1) ", "b) ", "iv) ", "a. ", "2: ", "> "})
    check_read_as(mark + "x' = y,\n" + mark + "y' = x^2", {"y", "x^2"});
  check_read_as("-dx/dt = x^2; 2 y' = x; (a + b) z' = 1", {"-x^2", "x/2", "1/(a + b)"});
  for (const std::string mark : {"- ", "* ", "1. ", "(a) "})
    check_read_as(mark + "$\\dot x = y$\n" + mark + "$- \\dot y = x^2$", {"y", "-x^2"});
}

BOOST_AUTO_TEST_CASE(layout_is_never_a_factor) {
  for (const char* text :
       {R"(\begin{aligned}[b] \dot x &= y \\[0.1in] \dot y &= x^2 \end{aligned})",
        R"(\begin{array}[t]{rl} \dot x &= y \\[\jot] \dot y &= x^2 \end{array})",
        R"(\begin{IEEEeqnarray}{rCl} \dot x &=& y \\* \dot y &=& x^2 \end{IEEEeqnarray})",
        R"(\boxed{\dot x = y} \hskip 2em \boxed{\dot y = x^2\kern-1pt})", "x˙ = y\ny˙ = x²",
        R"(\dot x ={}& y \\ [2pt] \dot y ={}& x^2)", "- `x' = y`\n- `y' = x^2`\n\n---",
        R"(\begin{enumerate}[(a)] \item $\dot x = y$ \item[(c)] $\dot y = x^2$ \end{enumerate})",
        "* x' = y\n* y' = x^2", "```\nx' = y\ny' = x^2\n```",
        R"(\begin{itemize} \item $\dot x = y$ \item $\dot y = x^2$ \end{itemize})"})
    check_read_as(text, {"y", "x^2"});
  BOOST_TEST(contains(complaint_about(R"(\begin{mine}{a} \dot x = x \end{mine})"), "argument"));
  BOOST_TEST(contains(complaint_about("ε˙x = x"), "PDF"));
}

BOOST_AUTO_TEST_CASE(a_sum_without_ends_runs_over_the_variables) {
  const auto lattice = [](const std::string& sum) {
    return R"(\dot x_i = )" + sum + R"(, \quad i = 1, 2, 3)";
  };
  check_read_as(lattice(R"(\sum_j j x_j)"), std::vector<std::string>(3, "x1 + 2*x2 + 3*x3"));
  for (const char* sum :
       {R"(\sum_{j \ne i} x_j)", R"(\sum_{i \neq j} x_j)", R"(\sum_{j=1, j \ne i}^3 x_j)",
        R"(\sum_{\substack{j=1 \\ j \ne i}}^{3} x_j)", R"(\sum_{j \ne i}^3 x_j)",
        R"(\sum_{j \not= i} x_j)", R"(\sum_{j (\ne i)} x_j)"})
    check_read_as(lattice(sum), {"x2 + x3", "x1 + x3", "x1 + x2"});
  check_read_as(lattice(R"(\sum_{j \ne i} j)"), {"5", "4", "3"});
  check_read_as(lattice(R"(\sum_{jk} x_j x_k)"), std::vector<std::string>(3, "(x1 + x2 + x3)^2"));
  check_read_as(lattice(R"(\sum_{j > i} x_j)"), {"x2 + x3", "x3", "0"});
  check_read_as(lattice(R"(\sum_{j < k} x_j x_k)"),
                std::vector<std::string>(3, "x1*x2 + x1*x3 + x2*x3"));
  BOOST_TEST(contains(complaint_about(lattice(R"(\sum_k a_{ik} r_k)")), "cannot tell the range"));
  BOOST_TEST(contains(complaint_about(lattice(R"((A x)_i)")), "entry of a product"));
  BOOST_TEST(contains(complaint_about(R"(\dot x_i = x_j x_k \quad i \ne j \ne k)"), "cyclic"));
}

BOOST_AUTO_TEST_CASE(a_constant_mass_matrix_is_inverted) {
  check_read_as("x' + y' = 2x^2; x' - y' = 4y", {"x^2 + 2*y", "x^2 - 2*y"});
  check_read_as(R"(\begin{pmatrix} 1 & 1 \\ 1 & -1 \end{pmatrix})"
                R"(\begin{pmatrix} \dot x \\ \dot y \end{pmatrix} =)"
                R"(\begin{pmatrix} 2x^2 \\ 4y \end{pmatrix})",
                {"x^2 + 2*y", "x^2 - 2*y"});
  check_read_as("x' = y; a x' + b y' = x^2", {"y", "(x^2 - a*y)/b"});
  // The inverse of [[4, 1], [1, 4]] is [[4, −1], [−1, 4]]/15.
  check_read_as("u0 = 0; u3 = 1; u[i-1]' + 4 u[i]' + u[i+1]' = 15 u[i]^2 for i = 1..2",
                {"4*u1^2 - u2^2", "4*u2^2 - u1^2"});
  BOOST_TEST(contains(complaint_about("x' + y' = x; 2x' + 2y' = y"), "singular"));
  BOOST_TEST(contains(complaint_about("x' + x*y' = x; y' = y"), "constant"));
  BOOST_TEST(contains(complaint_about("x' + y' = x"), "as many equations"));
}

BOOST_AUTO_TEST_CASE(k_may_be_any_formula) {
  const std::string start = "variables: x, y; H = x^3/3 + y; A = [[0, 1], [0, 0]]; K = ";
  check_read_as(start + "2*(A - transpose(A))", {"2", "-2*x^2"});
  BOOST_TEST(contains(complaint_about(start + "2*A"), "not antisymmetric"));
}

BOOST_AUTO_TEST_CASE(k_may_be_given_entry_by_entry) {
  const std::string start = "variables: x1..x3; H = (x1^2 + x2^2 + x3^2)/2; ";
  for (const char* entries :
       {R"(K_{ij} = j - i, \quad i, j = 1, 2, 3)", "K[i, j] = j - i for 1 <= i < j <= 3",
        "K[1, 2] = 1; K[3, 1] = -2; K[2, 3] = 1"})
    check_read_as(start + entries, {"x2 + 2*x3", "x3 - x1", "-2*x1 - x2"});
  BOOST_TEST(contains(complaint_about(start + "K[i, j] = 1 for i, j = 1..3"), "not antisymmetric"));
  BOOST_TEST(contains(complaint_about(start + "K[0, 1] = 1"), "no entry (0, 1)"));
  BOOST_TEST(contains(complaint_about("H = p^2 + q^3; K_{12} = 2"), "`K[1, 2] = …`"));
  check_read_as("H = p^2 + q^3; K[1, 2] = 2", {"4*p", "-6*q^2"});
  // These are a coefficient and an abbreviation.
  check_read_as("H = p^2 + K12*q^3; K12 = 2", {"2*p", "-6*q^2"});
  check_read_as("H = p^2 + q^3; K12 = q*p", {"2*p", "-3*q^2"});
}

BOOST_AUTO_TEST_CASE(names_that_may_not_be_parameters_are_doubted) {
  BOOST_TEST(contains(complaint_about(R"(\dot z = z z^*)"), "conjugate"));
  BOOST_TEST(contains(complaint_about("z' = z*z_conj"), "conjugate"));
  for (const char* text : {R"(\partial_t u = u u_x)", R"(\partial_t u = u u_s)", "u' = u_rr",
                           R"(\dot u = u_{2x})", R"(\dot u = u_{\xi\xi})"})
    BOOST_TEST(contains(complaint_about(text), "partial derivative"), text);
  check_read_as("u' = u*(u_ss - u_max)", {"u*(uss - umax)"});
  BOOST_TEST(contains(complaint_about("u1' = u1*a; du[2] = u1"), "`u2' = …`"));
  BOOST_TEST(contains(complaint_about("u' = u^2; dv = u"), "could be a derivative"));
  BOOST_TEST(contains(complaint_about(R"(\partial_t u = d \Delta u + u^2)"), "operator"));
  BOOST_TEST(contains(complaint_about(R"(\dot z = \operatorname{Im} z)"), "operator"));
  check_read_as("parameters: u_x; u' = u*u_x", {"u*ux"});
}

BOOST_AUTO_TEST_CASE(a_lattice_without_a_range_is_led_to_the_lattice) {
  for (const std::string index : {"n", "m", "s"}) {
    std::string text = "\\dot v_" + index + " = v_{" + index + "+1}^2";
    BOOST_TEST(contains(complaint_about(index + " = 4; periodic: v\n" + text), "not a lattice"));
    // Each fix is added as it is printed, until there is none.
    for (int round = 0; round < 2; ++round) {
      const std::string error = complaint_about(text);
      const std::size_t from = error.find('`', error.find("fix:")) + 1;
      text += (round == 0 ? " " : "\n") + error.substr(from, error.find('`', from) - from);
    }
    check_read_as(text, {"v2^2", "v3^2", "v4^2", "v1^2"});
  }
}

BOOST_AUTO_TEST_CASE(the_fix_for_a_warning_ends_it_with_either_meaning) {
  struct Doubt {
    std::string text;
    std::string addition;  ///< which the fix quotes
  };
  for (const auto& [text, addition] : std::vector<Doubt>{{"z' = z*z^*", "parameters: zstar"},
                                                         {"u' = u_xx", "parameters: u_xx"},
                                                         {"u' = u^2; dv = u", "parameters: v"},
                                                         {"x'[t] == I x[t]", "parameters: I"}}) {
    BOOST_TEST(contains(complaint_about(text), "`" + addition + "`"));
    BOOST_TEST(answer_of("verify", text + "\n" + addition)["warnings"].empty(), text);
  }
  check_read_as("x'[t] == sqrt(-1) sqrt(-1) x[t]", {"-x"});
  check_read_as("!a=1/3\nx'=a*x\ndone", {"x/3"});
  check_read_as("(b)*dx/dt = x; 2.*y' = y", {"x/b", "y/2"});
}

BOOST_AUTO_TEST_CASE(long_chains_and_repeated_derivatives_stay_small) {
  check_read_as("c0 = 0; c[i] = c[i-1] + i for i = 1..2000; x' = c[2000]*x", {"2001000*x"});
  // Leibniz's rule for the 20th derivative of (1 + x²)·F0 = 1.
  BOOST_TEST(verdicts_on("x' = 1; F0 = 1/(1 + x^2); F[i] = diff(F[i-1], x) for i = 1..20\n"
                         "identity: (1 + x^2)*F20 + 40*x*F19 + 380*F18 = 0\n"
                         "identity: F20 = F19") == "proved refuted");
}

BOOST_AUTO_TEST_CASE(a_substitution_without_an_inverse_is_doubted) {
  for (const char* claim :
       {"symmetry: x -> 0", "reversal: x -> y", "symmetry: x -> 1/(1 + y)", "symmetry: x -> x^3",
        "symmetry: x -> x + 1/x", "reversal: x -> x + y, y -> x*y"})
    BOOST_TEST(
        contains(complaint_about("x' = x^2; y' = y^2; " + std::string(claim)), "no inverse"));
  // Each of these is birational, though some contract a curve.
  for (const std::string images :
       {"x -> y, y -> (1 + y)/x", "x -> x^2*y, y -> x*y", "x -> y, y -> y^2 - x",
        "x -> x/(x^2 + y^2), y -> y/(x^2 + y^2)"})
    check_read_as("x' = 0; y' = 0; symmetry: " + images, {"0", "0"});
  check_read_as("x' = x^2; symmetry: x -> x/(1 + x); not symmetry: x -> 1/(1 + x)", {"x^2"});
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
