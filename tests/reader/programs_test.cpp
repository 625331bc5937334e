// Programs are read by their own languages' rules. Each expected field is worked out by hand.

#include <string>
#include <vector>

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/verdicts.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(reader_programs)

namespace {

struct Reading {
  std::string text;
  std::vector<std::string> field;
};

void check_all(const std::vector<Reading>& readings) {
  for (const auto& [text, field] : readings) check_read_as(text, field);
}

struct Complaint {
  std::string text;
  std::string cause;
};

/// Under --strict a warning is a refusal too.
void check_complaints(const std::vector<Complaint>& complaints, int exit) {
  for (const auto& [text, cause] : complaints) {
    const Run run = run_kahan({"verify", "-"}, text);
    BOOST_TEST_INFO_SCOPE(text << "\n" << run.err);
    BOOST_TEST(run.exit == exit);
    BOOST_TEST(contains(run.err, cause));
    BOOST_TEST(run_kahan({"verify", "-", "--strict"}, text).exit == 2);
  }
}

const std::string solved = "DSolve[x'[t] == a x[t]^2, x, t]";
const std::string declared = "@parameters a\n@variables x(t)\n";
const std::string problem =
    declared +
    "s = ODESystem([D(x) ~ a*x^2], t)\nprob = ODEProblem{true}(s, [x => 1], (0, 1), [a => 1])\n";

}  // namespace

BOOST_AUTO_TEST_CASE(a_name_has_the_value_that_it_had_at_the_time) {
  check_all({{"a = 2; a = 3 a; " + solved, {"6*x^2"}},
             {"a = 2; ClearAll[\"Global`*\"]; " + solved, {"a*x^2"}},
             {"a = 2; a =.; " + solved, {"a*x^2"}},
             {"a = 2; e = x'[t] == a x[t]^2; a = 5; DSolve[e, x, t]", {"2*x^2"}},
             {"a = 2; e := x'[t] == a x[t]^2; a = 5; DSolve[e, x, t]", {"5*x^2"}},
             {"e = x'[t] == a x[t]^2; a = 5; DSolve[e, x, t]", {"5*x^2"}},
             {"{a, b} = {2, 3}; x'[t] == a x[t]^2 + b", {"2*x^2 + 3"}},
             {"a := 2; a := 'a'; dsolve(diff(x(t), t) = a*x(t)^2);", {"a*x^2"}},
             {"a := 2; restart; dsolve(diff(x(t), t) = a*x(t)^2);", {"a*x^2"}},
             {"a, b := 2, 3: diff(x(t), t) = a*x(t)^2 + b;", {"2*x^2 + 3"}},
             {"@variables x(t)\nb = 2\neqs = [D(x) ~ b*x^2]\nb = 3", {"2*x^2"}}});
}

BOOST_AUTO_TEST_CASE(only_the_names_that_are_meant_are_cleared) {
  const std::string two = "DSolve[x'[t] == a1 x[t]^2 + b, x, t]";
  check_all({{R"(a1 = 2; b = 3; Clear["a1", "b"]; )" + two, {"a1*x^2 + b"}},
             {R"(a1 = 2; b = 3; Clear["Global`a*"]; )" + two, {"a1*x^2 + 3"}},
             {"a = 2; Quit[]\n" + solved, {"a*x^2"}},
             {"a = 2; e = x'[t] == a x[t]^2; Quit[]", {"2*x^2"}},
             {"k[1] := 2; restart; dsolve(diff(x(t), t) = k[1]*x(t));", {"k1*x"}},
             {"k[1] := 2; dsolve(diff(x(t), t) = k[1]*x(t)); restart; print(1);", {"2*x"}}});
}

BOOST_AUTO_TEST_CASE(equations_may_be_joined_in_any_of_a_languages_ways) {
  const std::string two = "@variables x(t) y(t)\n";
  for (const std::string& text : std::vector<std::string>{
           "DSolve[x[0] == 1 && x'[t] == 2 y[t] && y'[t] == x[t]^2 - 2, {x, y}, t]",
           "DSolve[x'[t] == a y[t] && y'[t] == x[t]^2 - a /. a -> 2, {x, y}, t]",
           "DSolve[{x'[t] == 2 y[t]}~Join~{y'[t] == x[t]^2 - 2}, {x, y}, t]",
           "DSolve[Flatten[{{x'[t] == 2 y[t]}, y'[t] == x[t]^2 - 2}, 1], {x, y}, t]",
           "one = {3 x'[t] == 6 y[t]}; other = {2 y'[t] == 2 x[t]^2 - 4}",
           "e[1] = x'[t] == 2 y[t]; e[2] = y'[t] == x[t]^2 - 2",
           "e[1] := diff(x(t),t$1) = 2*y(t); e[2] := D(y)(t) = x(t)^2-2; dsolve({e[1], e[2]});",
           two + "eqs = Equation[D(x) ~ 2y,\n D(y) ~ x^2\n  - 2]",
           two + "eqs = Equation[]\npush!(eqs, D(x) ~ 2y)\npush!(eqs, D(y) ~ x^2 - 2)",
           two + "one = [D(x) ~ 2y]\nother = [D(y) ~ x^2 - 2]"})
    check_read_as(text, {"2*y", "x^2 - 2"});
}

BOOST_AUTO_TEST_CASE(what_loads_describes_or_uses_a_solution_is_skipped) {
  const std::string maple = "s := dsolve(diff(x(t), t) = a*x(t)^2);\n";
  for (const std::string& text : std::vector<std::string>{
           "$Assumptions = a > 0; " + solved, "<< Tools`\n" + solved,
           "f::usage = \"sets\na = 2\"; " + solved, "points = {}; " + solved,
           "H[u_] := u - Log[u]; " + solved, "s = " + solved + "; h = Plot[x[t] /. s, {t, 0, 1}]",
           "s = " + solved + "; {u[t_], v[t_]} = {x[t], x'[t]} /. s[[1]]",
           "read \"tools.mpl\": " + maple, maple + R"(printf("done\n"); save s, "s.m";)",
           declared + "\"\"\"\na = 2\n\"\"\"\neqs = [D(x) ~ a*x^2]\n@info \"done\""}) {
    check_read_as(text, {"a*x^2"});
    BOOST_TEST(!answer_of("verify", text)["skipped_lines"].empty(), text);
  }
}

BOOST_AUTO_TEST_CASE(a_rule_holds_in_its_own_argument_alone) {
  check_all({{"e = {x'[t] == a x[t]^2}; f = e /. a -> 0; DSolve[e, x, t]", {"a*x^2"}},
             {"r = {a -> 2}; e = {x'[t] == a x[t]^2}; DSolve[e /. r, x, t]", {"2*x^2"}},
             {"{x'[t] == a x[t]^2 + b} /. {a -> b, b -> 3}", {"b*x^2 + 3"}},
             {"{x'[t] == a x[t]^2 + b} /. a -> b /. b -> 3", {"3*x^2 + 3"}},
             {"f = a x[t]; {x'[t] == (f /. a -> 2), y'[t] == f}", {"2*x", "a*x"}},
             {"{x'[t] == k[1] x[t]^2} /. k[1] -> 4", {"4*x^2"}},
             {"e := diff(x(t), t) = a*x(t)^2 + b; dsolve(eval(e, {a = b, b = 3}));", {"b*x^2 + 3"}},
             {"e := diff(x(t), t) = a*x(t)^2 + b; dsolve(subs(a = b, b = 3, e));", {"3*x^2 + 3"}},
             {"r := a = 2*b, b = 3; dsolve(subs(r, diff(x(t), t) = a*x(t)));", {"6*x"}},
             {"r := [a = 2*b, b = 3]; dsolve(subs(op(r), diff(x(t), t) = a*x(t)));", {"6*x"}},
             {"r := [a = 2*b, b = 3]; dsolve(subs(r, diff(x(t), t) = a*x(t)));", {"2*b*x"}},
             {"e := diff(x(t), t) = a*x(t)^2; edge := a = 1; dsolve(e);", {"a*x^2"}},
             {declared + "eqs = [D(x) ~ a*x^2]\ng = substitute(2a*x, Dict(a => 1))", {"a*x^2"}}});
}

BOOST_AUTO_TEST_CASE(a_scope_keeps_its_names) {
  check_all(
      {{"a = 2; go[a_] := " + solved, {"a*x^2"}},
       {"go[a_] := " + solved + "; go[3]", {"3*x^2"}},
       {"a = 2; Module[{a}, a = 3; " + solved + "]", {"3*x^2"}},
       {"a = 2; Module[{a}, a = 3]; " + solved, {"2*x^2"}},
       {"go[b_] := Module[{a}, a = 2 b; " + solved + "]", {"2*b*x^2"}},
       {"e = {x'[t] == a x[t]^2}; Block[{a = 4}, DSolve[e, x, t]]", {"4*x^2"}},
       {"e = {x'[t] == a x[t]^2}; With[{a = 4}, DSolve[e, x, t]]", {"a*x^2"}},
       {"a = 2; Manipulate[" + solved + ", {{a, 1}, 0, 2}]", {"a*x^2"}},
       {"a = 2; Manipulate[" + solved + ", Control[{a, 0, 2}]]", {"a*x^2"}},
       {"a = 2; Table[" + solved + ", {a, 0, 1, 0.5}]", {"a*x^2"}},
       {"f[u_, v_] := u v - u; {x'[t] == f[x[t], y[t]], y'[t] == f[y[t], 2]}", {"x*y - x", "y"}},
       {"a := 5; go := proc() local a; a := 2; end proc; dsolve(diff(x(t), t) = a*x(t)^2);",
        {"5*x^2"}},
       {"@variables x(t)\nb = 2\nlet b = 3\n println(b)\nend\nf(z) = b*z^2\neqs = [D(x) ~ f(x)]",
        {"2*x^2"}}});
}

BOOST_AUTO_TEST_CASE(a_function_takes_its_arguments_or_their_defaults) {
  const std::string builder = "@variables x(t)\na = 5\n";
  check_all(
      {{"go[b_, a_ : 2] := " + solved + "; go[7]", {"2*x^2"}},
       {"go[b_, a_ : 2] := " + solved + "; go[7, 4]", {"4*x^2"}},
       {"go := proc(a := 2) dsolve(diff(x(t), t) = a*x(t)) end proc; go();", {"2*x"}},
       {builder + "function make(a)\na = 2a\nODESystem([D(x) ~ a*x], t)\nend\nmake(3)", {"6*x"}},
       {builder + "function make(; a = 2, b = 1)\n@parameters a = a\nODESystem([D(x) ~ a*x + b], "
                  "t)\nend\nmake(a = 3)",
        {"3*x + 1"}},
       {"a = 5; go = Function[{a}, " + solved + "]; go[2]", {"2*x^2"}},
       {"a := 5; map(a -> dsolve(diff(x(t), t) = a*x(t)^2), [1, 2]);", {"a*x^2"}},
       {builder + "make = a -> ODESystem([D(x) ~ a*x^2], t)\ns = make(2)", {"2*x^2"}},
       {builder + "all = map([1, 2]) do a\nODESystem([D(x) ~ a*x^2], t)\nend", {"a*x^2"}},
       {builder + "function make(; name, a = 2)\nODESystem([D(x) ~ a*x^2], t; "
                  "name)\nend\n@named m = make()",
        {"2*x^2"}}});
}

BOOST_AUTO_TEST_CASE(lists_may_grow_and_loops_may_fill_in_entries) {
  check_all(
      {{"e = {x'[t] == y[t]}; AppendTo[e, y'[t] == x[t]^2]; DSolve[e, {x, y}, t]", {"y", "x^2"}},
       {"@variables x(t) y(t)\neqs = [D(x) ~ y]\npush!(eqs, D(y) ~ x^2)", {"y", "x^2"}},
       {"Do[k[i] = i, {i, 2}]; DSolve[x'[t] == k[1] x[t]^2 + k[2], x, t]", {"x^2 + 2"}},
       {"for i to 2 do for j to 2 do k[i, j] := i + 2*j od od; dsolve(diff(x(t), t) = k[1, 2]*x(t) "
        "+ k[2, 1]);",
        {"5*x + 4"}}});
}

BOOST_AUTO_TEST_CASE(a_model_takes_its_defaults_and_then_the_values_that_it_is_given) {
  const std::string model =
      "@mtkmodel M begin\n@parameters begin\n a = 2\n b = 3\nend\n@variables begin\n x(t)\nend\n"
      "@equations begin\n D(x) ~ a*x^2 + b\nend\nend\n";
  check_all(
      {{model, {"2*x^2 + 3"}},
       {model + "@mtkbuild m = M(a = 5)", {"5*x^2 + 3"}},
       {declared +
            "D = ModelingToolkit.Differential(t)\ns = ODESystem([D(x) ~ a*x], t) |> complete\n"
            "ODEProblem(ModelingToolkit.structural_simplify(s), Pair[], (0, 1), [a => 4])",
        {"4*x"}},
       {problem + "solve(prob, Tsit5(); p = [a => 4])", {"4*x^2"}},
       {problem + "prob = remake(prob, p = [a => 3])\nsolve(prob)", {"3*x^2"}},
       {model + "@mtkbuild m = M(a = 5)\np = ODEProblem(m, [], (0, 1), [m.b => 7])", {"5*x^2 + 7"}},
       {declared + "s = ODESystem([D(x) ~ a*x^2], t)\nother = [a => 1]\n"
                   "p = ODEProblem(complete(s), [x => 1], (0, 1), [a => 4])",
        {"4*x^2"}}});
}

BOOST_AUTO_TEST_CASE(each_language_has_its_own_comments_numbers_and_powers) {
  check_all(
      {{declared + "eqs = [D(x) ~ x #= a #= b =# =# + x^2]", {"x + x^2"}},
       {declared + "eqs = [D(x) ~ (7÷2)*x + (-7÷2) + 1.5f1*x^2]", {"3*x - 3 + 15*x^2"}},
       {declared + "eqs = [D(x) ~ 0x10*x^2 + 0b11]", {"16*x^2 + 3"}},
       {"@parameters βx\n@variables x(t)\neqs = [D(x) ~ βx*x]", {"betax*x"}},
       {"(* a (* b *) c *) x'[t] == 2 10^2 a (x[t])^2 // Simplify", {"200*a*x^2"}},
       {"julia> @variables x(t)\njulia> eqs = [D(x) ~ 2_000x]", {"2000*x"}},
       {"H = p[t]^2/2 + q[t]^3; {q'[t] == D[H, p[t]], p'[t] == -D[H, q[t]]}", {"p", "-3*q^2"}},
       {"k := <2, 3>: diff(x(t), t) = k[1]*x(t) + k[2];", {"2*x + 3"}},
       {"u[1..2]'=k[j]*u[j]\np k[1..2]=3\ninit u[1..2]=1\ndone", {"3*u1", "3*u2"}},
       {"par h=2\nx'=h*x\ndone\nstep: tau", {"2*x"}},
       {"x'=3^2^3*x\ndone", {"729*x"}},
       {"pars a=2\nf(u)=a*u^2\nx'=f(x)\nau e=sin(x)\nd\ny'=1\ndone", {"2*x^2"}}});
}

BOOST_AUTO_TEST_CASE(what_is_not_followed_gets_a_warning) {
  check_complaints(
      {{"a = 1; If[big, a = 2]; " + solved, "may change `a`"},
       {"a = 1; a += 2; " + solved, "may change `a`"},
       {"a = 1; ++a; " + solved, "may change `a`"},
       {"DSolve[x'[t] == N[1/3] x[t], x, t]", "it is a call"},
       {"dsolve(diff(x(t), t) = r(1 - x(t))*x(t));", "it is a call"},
       {"DSolve[x'[t] == x[t], y'[t] == y[t], {x, y}, t]", "is not read"},
       {"one = {x'[t] == y[t], y'[t] == x[t]}; other = {z'[t] == z[t]}", "second system"},
       {declared + "s = System([D(x) ~ a*x], t; noise_eqs = [x])", "noise"},
       {problem + "set = setp(s, a)\nset(prob, 4)\nsolve(prob)", "names `a`"},
       {"Mystery[a]; " + solved, "names `a`"},
       {solved + "; a = 3", "only after"},
       {solved + ";\nDSolve[y'[t] == y[t], y, t]", "second system"},
       {"go[a_] := " + solved + "; go[1]; go[2]", "second system"},
       {"e = {x'[t] == a x[t]^2}; f = e /. a -> 0", "special case"},
       {"e = {x'[t] == a x[t]^2}; r = {a -> 2}", "never puts it there"},
       {"e = {x'[t] == k[1] x[t]} /. k[1] -> 2; DSolve[{e, y'[t] == k[1]}, x, t]",
        "every equation"},
       {"NDSolve[{x'[t] == x[t], WhenEvent[x[t] > 2, x[t] -> 1]}, x, {t, 0, 1}]", "events"},
       {"x'[t] == I x[t]^2", "imaginary unit"},
       {"e = Thread[{x'[t]} == {x[t]}]; y'[t] == y[t]", "is not read"},
       {"f = x[t]\n - x[t]^2; x'[t] == f", "ends a complete line"},
       {"e := diff(x(t), t) = a*x(t)^2; assign({a = 1}); dsolve(e);", "may change `a`"},
       {"e := diff(x(t), t) = a*x(t)^2; for a to 3 do dsolve(e) od;", "sweeps `a`"},
       {"e := diff(x(t), t) = x(t); f := diff(y(t), t) = 1; dsolve(e);", "second system"},
       {declared + "eqs = [D(x) ~ a*x]\npop!(eqs)", "may change"},
       {"p = {a -> 1}; p[[1]] = a -> 5; DSolve[x'[t] == a x[t]^2 /. p, x, t]", "may change `a`"},
       {"go[{a_, b_}] := " + solved + "; go[{1, 2}]", "may give a value to `a`"},
       {"A = {{1, 2}, {3, 4}}; B = A^2; DSolve[x'[t] == B[[1, 2]], x, t]", "entry by entry"},
       {"DSolve[x'[t] == 2e-3 x[t]^2, x, t]", "its `e` is a factor"},
       {problem + "prob.ps[a] = 3\nsolve(prob)", "may change `a`"},
       {problem + "setp(prob, a)(prob, 4)\nsolve(prob)", "names `a`"},
       {"for i to 2 do if i = 1 then k[i] := 1 fi od; dsolve(diff(x(t), t) = k[2]);",
        "may change `k`"},
       {declared + "s = System([D(x) ~ a*x], t; continuous_events = e)", "events"},
       {declared + "p = ODEProblem(System([D(x) ~ a*x], t), [1], (0, 1), [2])", "by position"},
       {declared + "f = x\n + x^2\neqs = [D(x) ~ f]", "ends a complete line"},
       {"@variables x(t) = 1\n@parameters a = 2x\neqs = [D(x) ~ a]", "initial value"},
       {"p a=1/3\nx'=a*x\ndone", "first number"},
       {"x'=x\ndone\nintegral: x", "after `done`"},
       {"par a=1\nx'=a*x\nshow(a)\ndone", "names `a`"},
       {"x' = x #= rate =# + x^2", "Julia's would end"}},
      0);
}

BOOST_AUTO_TEST_CASE(what_cannot_be_a_system_is_refused_with_its_cause) {
  check_complaints({{"{x'[t] == a x[t]^2} /. {{a -> 1}, {a -> 2}}", "one value"},
                    {"{x'[t] == x[t] y[t]} /. y[t] -> 0", "only rules"},
                    {"f[n_] := n f[n - 1]; x'[t] == f[3]", "calls itself"},
                    {"{a -> 2} /. Rule -> Set; " + solved, "become assignments"},
                    {"use a = 2 in dsolve(diff(x(t), t) = a) end use;", "`use`"},
                    {"dsolve(diff(x(t), t$2) = x(t));", "first-order"},
                    {"Table[u[i]'[t] == u[Mod[i, 3] + 1][t], {i, 3}]", "`periodic: u`"},
                    {declared + "\"\"\"\neqs = [D(x) ~ x]", "never closed"},
                    {"@mtkmodel\n((x))", "not a statement"},
                    {"a = b; b = a; " + solved, "circular"},
                    {"RSolve[x[n + 1] == x[n]^2, x, n]", "a map"},
                    {"x'[t] == k1 x[t] + Subscript[k, 1]", "two names"},
                    {declared + "D = Shift(t)\neqs = [D(x) ~ x^2]", "a map"},
                    {declared + "eqs = [D(x) ~ x^2a]", "as the exponent"},
                    {declared + "eqs = [D(x) ~ a÷2]", "remainder"},
                    {"@parameters k1 k₁\n@variables x(t)\neqs = [D(x) ~ k1*x + k₁]", "two names"},
                    {"@parameters σ² = 2\n@variables x(t)\neqs = [D(x) ~ σ²*x]", "expected a name"},
                    {"par a=1,A=2\nx'=a*x\ndone", "defined twice"},
                    {"w z\nx'=z\ndone", "out of class"},
                    {"f = @(t, y) [y(2); y(1)^2];", "returns the right sides"},
                    {"def f(t, y):\n  return [y[1], y[0]**2]", "returns the right sides"}},
                   2);
}

BOOST_AUTO_TEST_CASE(the_echo_accounts_for_the_program) {
  const std::string program =
      "Needs[\"Tools`\"];\na = 1;\na = 3;\ne = {x'[t] == a x[t]^2 + b} /.\n b -> 1/2;\n"
      "s = DSolve[e, x, t];\nPlot[x[t] /. s, {t, 0, 1}]";
  const nlohmann::json answer = answer_of("verify", program);
  BOOST_TEST(answer["dialect"] == "mathematica");
  BOOST_TEST(answer["skipped_lines"].dump() == "[1,2,7]");
  BOOST_TEST(answer["values"].dump() ==
             R"([{"line":3,"name":"a","value":"3"},{"line":5,"name":"b","value":"1/2"}])");
  const std::string echo = run_kahan({"verify", "-", "--set", "b=4"}, program).out;
  for (const char* part : {"read as:    Mathematica", "a = 3  (line 3)", "b = 4  (from a setting)",
                           "skipped:    lines 1, 2, 7"})
    BOOST_TEST(contains(echo, part), echo);
  BOOST_TEST(answer_of("verify", "x' == x^2")["dialect"] == "kahan");
}

BOOST_AUTO_TEST_CASE(a_claim_means_the_names_of_the_system) {
  BOOST_TEST(
      verdicts_on("F = 1/x + a h; e = {x'[t] == a x[t]^2} /. a -> 2;\nidentity: next(F) = 1/x\n"
                  "identity: a = 3") == "proved refuted");
}

BOOST_AUTO_TEST_CASE(the_dialect_can_be_given) {
  check_read_as("x'=2^3^2*x", {"512*x"});
  check_read_as("x'=2^3^2*x", {"64*x"}, {"--from", "XPPAUT"});
  check_read_as("x' = xy; y' = 1", {"x*y", "1"}, {"--from", "latex"});
  BOOST_TEST(
      contains(run_kahan({"verify", "-e", "x' = x", "--from", "cobol"}).err, "--from takes"));
  const Run orbit = run_kahan({"orbit", "-e", "x'=2^1^2", "--set", "h=1", "--from", "xpp", "--from",
                               "3", "--steps", "1", "--exact"});
  BOOST_TEST(contains(orbit.out, "1,1,7"), orbit.out << orbit.err);
}

BOOST_AUTO_TEST_CASE(a_program_that_doubles_its_formulas_is_stopped) {
  std::string program = "f0[u_] := u;";
  for (int i = 1; i <= 40; ++i)
    program += fmt::format("f{0}[u_] := f{1}[u + 1] + f{1}[u + 2];", i, i - 1);
  const Run run = run_kahan({"verify", "-"}, program + "x'[t] == f40[1]");
  BOOST_TEST(run.exit == 3);
  BOOST_TEST(contains(run.err, "past the limit"), run.err);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
