// What cannot be read, or could be read in two ways, is refused with its cause.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <boost/test/unit_test.hpp>

#include "kahan/error.hpp"
#include "reader/arguments.hpp"
#include "reader/text/source.hpp"
#include "support/program.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(reader_errors)

namespace {

/// Inputs, each with a part of the message that it must get.
using Cases = std::vector<std::pair<std::string, std::string>>;

template <class Expected = InputError>
std::string message_of(const std::function<void()>& reading) {
  try {
    reading();
  } catch (const Error& error) {
    return dynamic_cast<const Expected*>(&error) != nullptr ? error.what()
                                                            : "the other kind of error";
  }
  return "accepted";
}

template <class Expected = InputError>
void check_refused(const Cases& cases) {
  for (const auto& [text, cause] : cases) {
    const std::string message = message_of<Expected>([&text = text] { read_system("test", text); });
    BOOST_TEST(contains(message, cause),
               text.substr(0, 80) << "\n  gave: " << message << "\n  without: " << cause);
  }
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  for (std::size_t i = 0; i < count; ++i) result += text;
  return result;
}

/// a1 = f(a0), …, with `@` in `rule` for the one before.
std::string chain(const std::string& first, const std::string& rule, int length,
                  bool backwards = false) {
  std::string text = "a0 = " + first + "\n";
  for (int i = 1; i <= length; ++i) {
    std::string line = "a" + std::to_string(i) + " = ";
    for (const char c : rule) line += c == '@' ? "a" + std::to_string(i - 1) : std::string(1, c);
    text.insert(backwards ? 0 : text.size(), line + "\n");
  }
  return text + "x' = a" + std::to_string(length) + "*x";
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_message_has_the_place_the_line_a_caret_and_a_fix) {
  BOOST_TEST(message_of([] { read_system("a.kahan", "# α\r\ny' = -y\r\nx' = α·x² + xy\r\n"); }) ==
             "a.kahan:3:13: error: `xy` looks like a product or power, not a new parameter\n"
             "  x' = α·x² + xy\n"
             "              ^~\n"
             "  fix: write `x*y`, or declare it with `parameters: xy`");
}

BOOST_AUTO_TEST_CASE(a_slip_never_becomes_a_parameter) {
  check_refused({{"x' = xy; y' = -y", "`x*y`"},
                 {"x' = ax - x^2", "`a*x`"},
                 {"x' = abx - x^2", "`a*b*x`"},
                 {"H = p^2/2 + mgq", "`m*g*q`"},
                 {"x' = x2", "`x^2`"},
                 {"x1' = x1x2; x2' = 0", "`x1*x2`"},
                 {"x' = betax", "`beta*x`"},
                 {"x' = α_1x", "`alpha_1*x`"},
                 {"x' = sinx", "`sin(x)`"},
                 {"x' = sqrt2*x", "`sqrt(2)`"},
                 {"x1' = x2; x2' = x3", "missing equation"},
                 {"dxdt = y; y' = -x", "`x' = …`"},
                 {"xdot = -x^2", "`x' = …`"},
                 {"x' = ε x + \\varepsilon", "one name or two"},
                 {"x' = Δt x", "one name or a product"},
                 {"\\dot x = a_xx", "one name or a product"},
                 {"H = generic + q", "stands alone"},
                 {"x' = \\Delta t x", "one name or a product"},
                 {"x' = x and y; y' = 0", "remark"},
                 {"x' = \\frac{d}{dt}x", "only on the left"},
                 {"variables: x, y; H = q^2 + p^3", "none of the variables"},
                 {"x' = x; h = inf", "finite"},
                 {"dx/dt = t*x", "autonomous"},
                 {"x' = x - h*x^2", "`step: tau`"},
                 {"x' = a*x; integral: x*b", "unknown name `b`"}});
}

BOOST_AUTO_TEST_CASE(what_stands_beside_a_formula_never_becomes_a_factor) {
  check_refused({{"x' = x(1 - x)   (2)", "equation's number"},
                 {"x' = x^2 \\qquad (2.3)", "equation's number"},
                 {"x' = x^2  (4a)\ny' = 0", "equation's number"},
                 {"x' = x^2 [12]", "equation's number"},
                 {"x' = 0.1(6)*x", "equation's number"},
                 {"x' = x(1 - x) logistic growth", "remark"},
                 {"x' = x\n-- the model", "starts with `#`"},
                 {"x' = x // the model", "starts with `#`"},
                 {"x' = x % the model", "starts with `#`"},
                 {"x' = x identity: y = x", "keyword `identity`"},
                 {"x' = x +\nidentity: y = x", "keyword `identity`"},
                 {"x' = y y' = x", "separate equations"},
                 {"x' = 1\n x", "not a statement"}});
}

BOOST_AUTO_TEST_CASE(two_readings_are_an_error) {
  check_refused({{"x' = 1/2x", "(1/2)*x or 1/(2*x)"},
                 {"x' = x/a b", "ambiguous division"},
                 {"x' = 1/2(x + 1)", "ambiguous division"},
                 {"x' = 0,5*x", "decimal comma"},
                 {"x' = (0,5)*x", "decimal comma"},
                 {"x' = 0·5 x", "decimal point"},
                 {"x' = 1 000 x", "operator is missing"},
                 {"x' = 1.5d0*x", "Fortran"},
                 {"x' = 2e-3*x + e", "number or a product"},
                 {"x' = 2\\frac{1}{2}x", "mixed number"},
                 {"x' = 1½x", "operator is missing"},
                 {"x' = 1//2*x", "fraction"},
                 {"x' = a²^3*x", "which is taken first"},
                 {"x' = x^{(2)}", "upper index"},
                 {"x' = f(x)", "function, an index or a product"},
                 {"x' = f (x)", "function, an index or a product"},
                 {"x' = 1d0*x", "Fortran"},
                 {"x' = x(1)", "function, an index or a product"},
                 {"x' = x[i+1]", "shifted index"},
                 {"x' = x[-1]", "shifted index"},
                 {"x' = x(t - tau)", "a delay"},
                 {"x' = x -\n - 1", "one minus or two"},
                 {"V(q) = q^3; H = p^2 + V(p)", "only the arguments"},
                 {"variables: x1, x3, ..., x7; H = x1", "in ones"},
                 {"variables: x, px, y, py; H = px*py", "different pairings"},
                 {"H = p^2/2 + x^3", "cannot tell which names are the variables"},
                 {"H = p^2 + D*q^3; density: 1/D", "the file's own"}});
}

BOOST_AUTO_TEST_CASE(the_term_that_is_out_of_class_is_named) {
  check_refused({{"x' = x + x^3", "`x^3` is out of class"},
                 {"x' = 1 + sin(x)", "`sin(x)` is out of class"},
                 {"x' = \\exp x", "out of class"},
                 {"x' = Erf[x]", "`Erf[x]` is out of class"},
                 {"x' = 1/x", "`1/x` is out of class"},
                 {"H = q^4 + p^2", "`q^4` is out of class"},
                 {"x' = sqrt(x)", "`sqrt(x)` is out of class"},
                 {"x' = 2^(1/3)*x", "whole number"},
                 {"x' = e^x", "whole number"},
                 {"x' = (x + a + b + c + d)^10000", "out of class"},
                 {"x'' = -x", "first-order"},
                 {"H = q*p; {q, p} = q", "K must be constant"},
                 {"x' = x; h = x", "cannot depend"},
                 {"x' = next(x)", "claims only"}});
}

BOOST_AUTO_TEST_CASE(mistakes_are_explained) {
  check_refused({{"", "no system"},
                 {std::string("\x89PNG\0\0\0\1\xFF", 9), "not a text file"},
                 {"varaibles: x; x' = x", "did you mean `variables`?"},
                 {"x' = x; integral x", "put a colon"},
                 {"x' = omega*x; integral: omgea", "did you mean `omega`?"},
                 {"x' = 1\nx' = 2", "first equation is on line 1"},
                 {"x' = a; a = 1; a = 2", "defined twice"},
                 {"variables: x, x; x' = 1", "declared twice"},
                 {"variables: x, y; x' = y", "missing equation for the variable `y`"},
                 {"x' = a; a = b + 1; b = 2*a", "circular definition: a → b → a"},
                 {"x' = x/0", "division by zero"},
                 {"x' = x/((a + 1)^2 - a^2 - 2a - 1)", "division by zero"},
                 {"x' = x/(sqrt(8) - 2*sqrt(2))", "division by zero"},
                 {"x' = (x + 1\ny' = 2", "`(` is never closed"},
                 {"x' = x + 1)", "nothing opens"},
                 {"x' = (x + 1]", "is closed by"},
                 {"x' = x +", "ends after"},
                 {"x' = \\half x", "unknown LaTeX command"},
                 {"x' = \u0445", "U+0445"},
                 {"parameters: a = 1; x' = a", "statement of its own"},
                 {"H = q*p; K = [[0, 1], [1, 0]]", "not antisymmetric"},
                 {"H = q*p; K = [[0, 1], [-1]]", "wrong size"},
                 {"H = q*p; {q, p} = 1; {q, p} = 2", "given twice"},
                 {"H = q*p; K = darboux(1)", "even"},
                 {"H = x*y*z", "odd dimension"},
                 {"q' = p; p' = q; H = p^2/2 + q^2/2", "does not agree"},
                 {"x' = x; integral: Htilde", "needs a Hamiltonian"}});
}

BOOST_AUTO_TEST_CASE(bad_settings_are_explained) {
  for (const auto& [setting, cause] : Cases{{"alhpa=1", "did you mean `alpha`?"},
                                            {"x=1", "is a variable"},
                                            {"alpha", "NAME=FORMULA"},
                                            {"alpha=1,5", "decimal comma"},
                                            {"alpha=alpha+1", "circular"}}) {
    const std::string message =
        message_of([&s = setting] { read_system("test", "x' = alpha*x", {s}); });
    BOOST_TEST(contains(message, cause), setting << ": " << message);
  }
}

BOOST_AUTO_TEST_CASE(bad_points_and_ranges_are_explained) {
  const SystemFile file = read_system("test", "H = p^2 + a*q^3");
  for (const auto& [point, cause] : Cases{{"0,5, 1", "but there are 3"},
                                          {"q=1", "`p` has no value"},
                                          {"q=1,q=2", "twice"},
                                          {"q=1,r=2", "`r` is not a variable"},
                                          {"q=1,2", "write it like"},
                                          {"a,1", "expected a number"},
                                          {"pi,1", "unknown name `pi`"},
                                          {"1,,2", "missing"},
                                          {"()", "empty"},
                                          {"", "empty"}}) {
    const std::string message =
        message_of([&, &text = point] { (void)Argument(file, "--from", text).point(); });
    BOOST_TEST(contains(message, cause), point << ": " << message);
  }
  BOOST_TEST(
      contains(message_of([&] { (void)Argument(file, "--a", "0...5").ranges(); }), "two dots"));
  BOOST_TEST(contains(message_of([&] { (void)Argument(file, "--a", "ab(0..1)").ranges(); }),
                      "write it like"));
  // A `..` or an `=` in brackets does not divide the item. 1 + 2 + 3 = 6.
  const std::string six = "sum(i, i = 1..3)";
  BOOST_TEST(Argument(file, "--a", six + "..7").ranges().at(0).from.is_equal(6));
  BOOST_TEST(Argument(file, "--from", six + ", 1").point().at(0).is_equal(6));
}

BOOST_AUTO_TEST_CASE(each_limit_is_named) {
  check_refused<LimitError>(
      {{std::string(max_file_bytes + 1, ' '), "16 MB"},
       {"x' = " + repeated("(", 100'000) + "x" + repeated(")", 100'000), "200 levels"},
       {"x' = " + repeated("1^", 100'000) + "1", "nested past the limit"},
       {"x' = " + std::string(201, 'a'), "200 characters"},
       {"x' = 9^9^9^9", "exponent is past the limit of 10000"},
       {"x' = 1e99999999999999999999", "exponent is past the limit"},
       {"x' = (9^9999)^9999", "100000 digits"},
       {"x' = " + std::string(200'000, '7'), "100000 digits"},
       {"x' = (a^10000)^10000", "degree 100000"},
       {chain("2", "@^2", 60), "digits"},
       {chain("b", "@*@", 60), "degree"},
       {chain("b + 1", "@^2 + 1", 60), "past the limit"},
       {chain("b", "(@ + 1)/b + (@ + 2)/c", 60), "size limit"},
       {chain("b", "@ + 1", 2000, true), "nested past the limit"},
       {"x' = (a + b + c + d)^500*x", "--max-terms"},
       {"x' = (a + b + c)^5000*x", "--max-terms"},
       {chain("10^9999*10^9999", "@ + 1", 3000), "digits in all"},
       {"x' = x; identity: x = " + repeated("next(", 101) + "x" + repeated(")", 101), "100 levels"},
       {"variables: x1..x100001; H = x1", "100000"},
       {"H = x1*x999999999", "100000 variables"},
       {"variables: x1..x42; H = generic", "40 variables"},
       {"x' = sqrt(10^40 + 1)", "18 digits"},
       {"x' = sqrt(2*3*5*7*11*13*17*19*23*29*31*37*41)", "12 different primes"}});
}

BOOST_AUTO_TEST_CASE(real_use_is_well_inside_the_limits) {
  for (const std::string& text :
       {"x' = " + repeated("(", 200) + "x" + repeated(")", 200),
        "x' = " + repeated("-", 100'000) + "x", "x' = x" + repeated(" + x", 20'000),
        std::string("x' = 10^10000*(a + b + c)^20*x"), chain("1", "@ + 1", 3000), kdv_lattice(1000),
        dense_cubic(16)})
    BOOST_TEST(message_of([&] { read_system("test", text); }) == "accepted");
}

BOOST_AUTO_TEST_CASE(a_common_denominator_is_predicted_too) {
  std::string in_one_parameter = "x' = x";
  std::string in_forty = "x' = x";
  for (int i = 1; i <= 40; ++i) {
    in_one_parameter += " + x/(a + " + std::to_string(i) + ")";  // 41 terms
    in_forty += " + x/(a" + std::to_string(i) + " + 1)";         // 2^40
  }
  BOOST_CHECK_NO_THROW(read_system("test", in_one_parameter));
  check_refused<LimitError>({{in_forty, "common denominator"}});
}

BOOST_AUTO_TEST_CASE(max_terms_moves_the_limit_on_expansion) {
  const auto read_with = [](std::uint64_t terms) {
    return message_of<LimitError>(
        [&] { read_system("test", "x' = (a + b + c)^150*x", {}, {.terms = terms}); });
  };
  BOOST_TEST(contains(read_with(1'000'000), "limit of 10000 terms"));  // it has 11476
  BOOST_TEST(read_with(1'200'000) == "accepted");
  // The limit is on all the formulas together.
  const std::string twice = "u = (a + b + c)^110; x' = u*x; y' = u*y";
  BOOST_CHECK_THROW(read_system("test", twice, {}, {.terms = 1'000'000}), LimitError);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
