// The contract of the command line: exit codes, streams, files and limits.
// Slow: it starts the program many times.

#include <cstddef>
#include <filesystem>
#include <iterator>
#include <string>

#include <boost/test/unit_test.hpp>
#include <nlohmann/json.hpp>

#include "support/program.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(apps_usage)

namespace {

using Json = nlohmann::json;

const std::string true_claim = "H = p^2/2 + q^3; not integral: H";
const std::string false_claim = "H = p^2/2 + q^3\nintegral: H";

void check_error(const Run& run, int exit, const std::string& part) {
  BOOST_TEST(run.exit == exit, run.err);
  BOOST_TEST(contains(run.err, part), run.err);
  BOOST_TEST(run.out.empty());
}

std::size_t files_in(const Folder& folder) {
  return std::distance(std::filesystem::directory_iterator(folder.path()), {});
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_true_claim_exits_with_0_and_a_false_one_with_1) {
  BOOST_TEST(run_kahan({"verify", "-e", true_claim}).exit == 0);
  BOOST_TEST(run_kahan({"verify", "-e", false_claim}).exit == 1);
  BOOST_TEST(run_kahan({"verify", "-e", "H = p^2/2 + q^3; not integral: Htilde"}).exit == 1);
  BOOST_TEST(run_kahan({"verify", "-e", false_claim, "--only", "invariance"}).exit == 0);
}

BOOST_AUTO_TEST_CASE(a_probable_claim_exits_with_3_unless_accepted_or_outranked) {
  const std::string top = contents_of(example("euler-top"));
  BOOST_TEST(run_kahan({"verify", "-", "--time-limit", "0"}, top).exit == 3);
  BOOST_TEST(run_kahan({"verify", "-", "--time-limit", "0", "--accept-probable"}, top).exit == 0);
  BOOST_TEST(run_kahan({"verify", "-", "--time-limit", "0"}, top + "integral: h*D").exit == 1);
}

BOOST_AUTO_TEST_CASE(bad_input_exits_with_2_and_names_place_and_cause) {
  const auto verify = [](const std::string& text) { return run_kahan({"verify", "-"}, text); };
  check_error(verify("x' = x\ny' = y + * 2"), 2, "<stdin>:2:10: error");
  check_error(verify("x' = x^3"), 2, "quadratic");
  check_error(verify("H = p^2 + q^4"), 2, "cubic");
  check_error(verify("H = p*q; K = [[0, 1], [1, 0]]"), 2, "not antisymmetric");
  check_error(verify("H = p*q; K = [[0]]"), 2, "wrong size");
  check_error(verify("x' = x; h = 2"), 2, "vanishes identically");
  check_error(run_kahan({"verify", "no-such-file"}), 2, "no-such-file");
  check_error(run_kahan({"verfy"}), 2, "`verify`");
  check_error(run_kahan({"verify", "-e", true_claim, "--only", "invariant"}), 2, "`invariance`");
  check_error(run_kahan({"degrees", "--dim", "4..2"}), 2, "empty");
}

BOOST_AUTO_TEST_CASE(verdicts_as_json) {
  const Json document =
      Json::parse(run_kahan({"verify", "-e", false_claim, "--format", "json"}).out);
  BOOST_TEST(document["schema"] == 1);
  std::string kinds;
  for (const Json& claim : document["claims"]) kinds += claim["kind"].get<std::string>() + " ";
  BOOST_TEST(kinds == "equation reversibility invariance measure evenness degrees integral ");
  BOOST_TEST(document["claims"][0]["line"].is_null());
  const Json& last = document["claims"].back();
  BOOST_TEST(last["line"] == 2);
  BOOST_TEST(last["expected"] == "proved");
  BOOST_TEST(last["verdict"] == "refuted");
  BOOST_TEST(last["witness"]["point"].size() == 3);
  BOOST_TEST(last["witness"]["left"] != last["witness"]["right"]);
}

BOOST_AUTO_TEST_CASE(verify_remarks_on_the_corollaries_and_on_a_hidden_hamiltonian) {
  const auto says = [](const std::string& system, const std::string& part) {
    return contains(run_kahan({"verify", "-"}, system).out, part);
  };
  BOOST_TEST(says("H = p^3 + q^3", "Corollary 7"));
  BOOST_TEST(says("H = p^2 + q^3", "Corollary 6"));
  BOOST_TEST(!says("H = p^2 + q^3", "Corollary 7"));
  BOOST_TEST(!says(dense_cubic(4), "Corollary"));
  BOOST_TEST(says("q' = p; p' = q^2", "is Hamiltonian"));
  BOOST_TEST(!says(contents_of(example("lorenz")), "is Hamiltonian"));
}

BOOST_AUTO_TEST_CASE(degrees_as_json) {
  const Json rows =
      Json::parse(run_kahan({"degrees", "--dim", "4", "--format", "json"}).out)["rows"];
  BOOST_TEST(rows.size() == 3);
  BOOST_TEST(rows[1]["rank"] == 2);
  BOOST_TEST(rows[1]["modified_hamiltonian"] ==
             Json::parse(R"({"degrees": [5,2], "bound": [5,2]})"));
  BOOST_TEST(rows[2]["map"] == Json::parse(R"({"degrees": [4,4], "bound": [4,4]})"));
}

BOOST_AUTO_TEST_CASE(check_goes_on_after_a_broken_file_and_keeps_its_order) {
  const Folder folder;
  folder.write("a.kahan", contents_of(example("volterra-4")));
  folder.write("b.kahan", "x' = (");
  folder.write("deep/c.kahan", false_claim);
  const Run run = run_kahan({"check", ".", "-j", "3"}, "", folder.path());
  BOOST_TEST(run.exit == 2);
  BOOST_TEST(contains(run.err, "b.kahan:1:"));
  BOOST_TEST(contains(run.out, " passed, 2 failed"));
  BOOST_TEST(run.out == run_kahan({"check", ".", "-j", "1"}, "", folder.path()).out);
  BOOST_TEST(run_kahan({"check", folder / "deep"}).exit == 1);
  BOOST_TEST(run_kahan({"check", Folder().path()}).exit == 2);
}

BOOST_AUTO_TEST_CASE(junit_is_well_formed_whatever_the_file_is_called) {
  const Folder folder;
  folder.write("<a> & \"b\"\x01\xFF.kahan", false_claim);
  const Run parsed = run_tool(
      {"/usr/bin/python3", "-c",
       "import sys, xml.etree.ElementTree as T\n"
       "r = T.parse(sys.stdin.buffer).getroot()\n"
       "print(len(r.findall('.//testcase')), len(r.findall('.//failure')), r[0].get('name'))"},
      run_kahan({"check", ".", "--format", "junit"}, "", folder.path()).out);
  BOOST_TEST(parsed.out.starts_with("7 1 ./<a> & \"b\""), parsed.out << parsed.err);
}

BOOST_AUTO_TEST_CASE(junit_names_are_unique_and_outlast_an_edit) {
  const Folder folder;
  std::string start = "identity: 0";
  while (start.size() < 100) start += " + q*p";
  const std::string claims = start + " + 1 = 2\n" + start + " + 3 = 4\nintegral: H\nintegral: H\n";
  const auto names = [&](const std::string& system) {
    folder.write("v1.2/a.b.kahan", system + claims);
    const Run parsed = run_tool(
        {"/usr/bin/python3", "-c",
         "import sys, xml.etree.ElementTree as T\n"
         "cases = T.parse(sys.stdin.buffer).findall('.//testcase')\n"
         "assert all(float(c.get('time')) >= 0 and '.' not in c.get('classname') for c in cases)\n"
         "names = {c.get('name') for c in cases}\n"
         "print(len(names), sorted(names))"},
        run_kahan({"check", ".", "--format", "junit"}, "", folder.path()).out);
    BOOST_TEST(parsed.out.starts_with("10 "), parsed.out << parsed.err);
    return parsed.out;
  };
  BOOST_TEST(names("H = p^2/2 + q^3\n") == names("# with other degrees\nH = p^2 + q^2\n"));
}

BOOST_AUTO_TEST_CASE(every_command_takes_threads) {
  for (const char* command : {"verify", "formulas", "degrees", "check", "recheck", "theorems",
                              "geometry", "series", "discover", "report", "orbit", "plot"})
    BOOST_TEST(contains(run_kahan({command, "--help"}).out, "\n  --threads N "), command);
  BOOST_TEST(run_kahan({"discover", "-e", "x' = x^2", "--threads", "1"}).exit == 0);
}

BOOST_AUTO_TEST_CASE(a_huge_expansion_is_refused_before_it_starts) {
  check_error(run_kahan({"formulas", "-", "--memory-limit", "2G"}, dense_cubic(16)), 3,
              "--max-terms");
}

BOOST_AUTO_TEST_CASE(a_run_that_a_limit_stops_keeps_the_old_file) {
  const Folder folder;
  const std::string file = folder.write("out", "old");
  check_error(run_kahan({"formulas", "-", "-o", file, "--time-limit", "0.05"}, dense_cubic(10)), 3,
              "--time-limit");
#ifndef KAHAN_SANITIZE
  check_error(run_kahan({"formulas", "-", "-o", file, "--memory-limit", "40"}, dense_cubic(10)), 3,
              "--memory-limit");
#endif
  check_error(run_kahan({"formulas", "-e", "x' = (", "-o", file}), 2, "error");
  BOOST_TEST(contents_of(file) == "old");
  BOOST_TEST(files_in(folder) == 1);
}

BOOST_AUTO_TEST_CASE(an_interrupted_run_keeps_the_old_file) {
  const Folder folder;
  const std::string file = folder.write("out", "old");
  const Run run = run_tool({"timeout", "-s", "INT", "0.5", program_path(), "verify", "-",
                            "--method", "direct", "-o", file},
                           dense_cubic(6));
  BOOST_TEST(run.exit == 124);
  BOOST_TEST(contents_of(file) == "old");
  BOOST_TEST(files_in(folder) == 1);
}

#ifndef KAHAN_SANITIZE
BOOST_AUTO_TEST_CASE(a_proof_that_runs_out_of_memory_is_probable) {
  const Run run = run_kahan(
      {"verify", "-", "--method", "direct", "--only", "invariance", "--memory-limit", "60"},
      dense_cubic(6));
  BOOST_TEST(run.exit == 3);
  BOOST_TEST(contains(run.out, "probable"), run.out << run.err);
  BOOST_TEST(contains(run.out, "--memory-limit"), run.out << run.err);
}
#endif

BOOST_AUTO_TEST_CASE(output_never_replaces_the_input_or_fails_in_silence) {
  const Folder folder;
  const std::string file = folder.write("system.kahan", true_claim);
  check_error(run_kahan({"verify", file, "-o", file}), 2, "overwrite");
  BOOST_TEST(contents_of(file) == true_claim);
  check_error(run_kahan({"verify", file, "-o", "/dev/full"}), 2, "No space left");
}

BOOST_AUTO_TEST_CASE(a_short_limit_keeps_the_other_verdicts) {
  const Run chain =
      run_kahan({"verify", "-", "--time-limit", "0.5"},
                "n = 2000; periodic: x; x[i]' = x[i]*(x[i+1] - x[i-1]) for i = 1..n\ndarboux: x2");
  BOOST_TEST(contains(chain.out, "2 proved, 1 probable"), chain.out << chain.err);
  const Run generic = run_kahan(
      {"verify", "-e", "variables: x1..x4; H = generic", "--engine", "ginac", "--time-limit", "3"});
  BOOST_TEST(generic.exit == 0, generic.err);
  BOOST_TEST(contains(generic.out, "5 proved, 1 not attempted"), generic.out);
}

BOOST_AUTO_TEST_CASE(a_claim_that_takes_long_to_write_out_keeps_the_other_verdicts) {
  for (const std::string claim : {"darboux: product(x[i] + 1, i = 1..n)",
                                  "poisson: jacobian(grad(sum(x[i]^2*x[i+1], i = 1..n)))"}) {
    const Run run =
        run_kahan({"verify", "-", "--time-limit", "0.5"},
                  "n = 100; periodic: x; x[i]' = x[i]*(x[i+1] - x[i-1]) for i = 1..n\n" + claim);
    BOOST_TEST(contains(run.out, "2 proved, 1 "), run.out << run.err);
  }
}

BOOST_AUTO_TEST_CASE(a_coefficient_with_thousands_of_poles_is_refused_on_its_line) {
  check_error(run_kahan({"verify", "-"}, "y' = 1\nx' = x*sum(1/(b - i), i = 1..2500)"), 3, ":2:6:");
  check_error(run_kahan({"verify", "-"}, "y' = 1\nx' = x/sum(1/(b - i), i = 1..2500)"), 3, ":2:6:");
}

BOOST_AUTO_TEST_CASE(the_echo_does_not_multiply_out_many_denominators) {
  const Run run = run_kahan({"verify", "-e", "x' = x*sum(1/(b[i] + 1), i = 1..10)"});
  BOOST_TEST(contains(run.out, " + x/(1 + b9)"));
  BOOST_TEST(run.out.size() < 1000);
}

BOOST_AUTO_TEST_CASE(a_limit_on_a_claim_is_no_error_in_it) {
  check_error(run_kahan({"verify", "-e", "x' = x; identity: diff(x, x, 101) = 0"}), 3, "limit");
  check_error(run_kahan({"verify", "-e", "x' = x; darboux: (x^2000 - 1)/(x - 1)"}), 3, "limit");
}

BOOST_AUTO_TEST_CASE(junit_holds_no_character_that_xml_forbids) {
  const Folder folder;
  const std::string file = folder.write("a\uFFFE.kahan", "x' = x; integral: \uFFFF");
  const std::string junit = run_kahan({"check", file, "--format", "junit"}).out;
  BOOST_TEST(contains(junit, "U+FFFF"), junit);
  BOOST_TEST(run_tool({"/usr/bin/python3", "-c",
                       "import sys, xml.dom.minidom as m; m.parse(sys.stdin.buffer)"},
                      junit)
                 .exit == 0);
}

BOOST_AUTO_TEST_CASE(options_belong_to_the_commands_that_the_manual_names) {
  const auto takes = [](const std::string& command, const std::string& option) {
    return contains(run_kahan({command, "--help"}).out, option);
  };
  for (const char* command : {"verify", "formulas", "degrees", "series", "discover", "geometry",
                              "report", "orbit", "plot"}) {
    for (const char* option : {"--set ", "--from ", "--strict"})
      BOOST_TEST(takes(command, option), command << option);
  }
  BOOST_TEST(
      (takes("check", "--strict") && !takes("check", "--set ") && !takes("check", "--from ")));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
