// `kahan plot`: the numbers through --data, and the pictures through gnuplot.
// Slow: it runs gnuplot.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <boost/test/unit_test.hpp>

#include "support/table.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(numerics_plot)

namespace {

using Words = std::vector<std::string>;

const char* const henon_heiles = "variables: q, p; H = (q^2 + p^2)/2 + q^2*p - p^3/3";
const char* const nonsymmetric = "variables: q, p; H = p - p^3 + q^2 - q^3";
const char* const papers_start = "--from=0.323,1/sqrt(3)";

Run plot(const std::string& kind, const std::string& system, Words options) {
  options.insert(options.begin(), {"plot", kind, "-e", system});
  return run_kahan(options);
}

Table data(const std::string& kind, const std::string& system, Words options) {
  options.insert(options.end(), {"--data", "-"});
  const Run run = plot(kind, system, options);
  BOOST_TEST_REQUIRE(run.exit == 0, run.err);
  return Table(run.out);
}

/// The largest residual over the vertices of one kind of curve, of which there must be some.
template <class Residual>
double worst(const Table& table, const std::string& kind, const Residual& residual) {
  const auto kinds = table.column("kind");
  const auto c = table.numbers("level"), q = table.numbers("q"), p = table.numbers("p");
  BOOST_TEST(std::ranges::count(kinds, kind) > 0);
  double most = 0;
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == kind) most = std::max(most, std::abs(residual(q[i], p[i], c[i])));
  }
  return most;
}

/// In millionths.
std::set<long> levels_of(const Table& table, const std::string& kind) {
  const auto kinds = table.column("kind");
  const auto levels = table.numbers("level");
  std::set<long> result;
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == kind) result.insert(std::lround(1e6 * levels[i]));
  }
  return result;
}

// For Hénon–Heiles, H̃ = (H + h²P₂)/(1 + h²D₂).
double H(double q, double p) { return (q * q + p * p) / 2 + q * q * p - p * p * p / 3; }
double P2(double q, double p) { return p * q * q / 4 - p * p * p / 12 - (p * p + q * q) / 24; }
double D2(double q, double p) { return 0.25 - q * q - p * p; }

}  // namespace

BOOST_AUTO_TEST_CASE(level_curves_and_the_singular_circle_are_exact_to_rounding) {
  const Table table = data("levels", henon_heiles, {"--set", "h=2/3"});
  const auto on_level = [](double q, double p, double c) {
    return H(q, p) + 4 * P2(q, p) / 9 - c * (1 + 4 * D2(q, p) / 9);
  };
  BOOST_TEST(worst(table, "level", on_level) < 1e-12);
  BOOST_TEST(worst(table, "separatrix", on_level) < 1e-12);
  BOOST_TEST(worst(table, "singular",
                   [](double q, double p, double) { return q * q + p * p - 2.5; }) < 1e-12);
  BOOST_TEST(levels_of(table, "separatrix").contains(166'667));
  BOOST_TEST((levels_of(table, "level") ==
              levels_of(data("levels", henon_heiles, {"--of", "H"}), "level")));
}

BOOST_AUTO_TEST_CASE(the_limit_of_large_steps) {
  const Table table = data("levels", henon_heiles, {"--infinite-step"});
  BOOST_TEST(worst(table, "level",
                   [](double q, double p, double c) { return P2(q, p) - c * D2(q, p); }) < 1e-12);
  BOOST_TEST(worst(table, "singular", [](double q, double p, double) { return D2(q, p); }) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_circle_is_one_closed_curve_of_the_right_length) {
  const Table table =
      data("levels", "H = q^2 + p^2", {"--of", "H", "--levels", "1", "--window=-2..2"});
  const auto q = table.numbers("q"), p = table.numbers("p");
  double length = 0;
  for (std::size_t i = 1; i < q.size(); ++i) length += std::hypot(q[i] - q[i - 1], p[i] - p[i - 1]);
  BOOST_TEST(std::abs(length - 2 * M_PI) < 2e-3);
  BOOST_TEST(q.front() == q.back());
  BOOST_TEST(p.front() == p.back());
}

BOOST_AUTO_TEST_CASE(the_window_and_the_separatrices_follow_the_equilibria_at_any_scale) {
  // The saddles (0, 1/√3) and (2/3, −1/√3) have H = 2/√27 and 4/27 − 2/√27.
  for (const std::string scale : {"1", "10^5", "10^-4"}) {
    const Table table = data("levels", "variables: q, p; H = v - v^3 + u^2 - u^3; u = q/s; v = p/s",
                             {"--set", "s=" + scale, "--of", "H"});
    BOOST_TEST(levels_of(table, "separatrix") == std::set<long>({-236'752, 384'900}),
               boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(any_function_on_any_slice) {
  const Table table =
      data("levels", "z' = p; p' = q; q' = z",
           {"--of", "z*q/(p - 1)^2", "--axes", "q,p", "--slice", "z=3", "--levels", "2"});
  BOOST_TEST(worst(table, "level", [](double q, double p, double) {
               return 3 * q - 2 * (p - 1) * (p - 1);
             }) < 1e-12);
  BOOST_TEST(worst(table, "singular", [](double, double p, double) { return p - 1; }) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_portrait_of_the_oscillator_is_circles) {
  const Table table = data("portrait", "H = (q^2 + p^2)/2; h = 1/3",
                           {"--from", "1,0", "--to", "3,0", "--orbits", "3", "--steps", "1e5"});
  const auto orbit = table.numbers("orbit"), q = table.numbers("q"), p = table.numbers("p");
  double most = 0;
  for (std::size_t i = 0; i < q.size(); ++i)
    most = std::max(most, std::abs(std::hypot(q[i], p[i]) - orbit[i]));
  BOOST_TEST(most < 1e-10);
  BOOST_TEST(orbit.back() == 3);
  BOOST_TEST(
      (q.size() > 3000 && q.size() < 10'000));  // thinned to the cells that the circles cross
}

BOOST_AUTO_TEST_CASE(default_starts_fill_both_wells) {
  const Table table = data("portrait", nonsymmetric, {"--set", "h=0.3", "--steps", "50"});
  const auto q = table.numbers("q"), p = table.numbers("p");
  for (const auto& [u, v] : {std::pair(2 / 3.0, 0.577), std::pair(0.0, -0.577)}) {
    int near = 0;
    for (std::size_t i = 0; i < q.size(); ++i)
      near += std::hypot(q[i] - u, p[i] - v) < 0.15 ? 1 : 0;
    BOOST_TEST(near > 50);
  }
}

BOOST_AUTO_TEST_CASE(the_fit_is_the_least_squares_line) {
  // y = t² at t = 0, 1, …, N has the line Nt − N(N − 1)/6.
  const Table table =
      data("drift", "x' = 1; h = 1", {"--from", "0", "--of", "x^2", "--steps", "3000"});
  const auto t = table.numbers("t"), fit = table.numbers("fit");
  BOOST_TEST(t.size() <= 500);
  for (std::size_t i = 0; i < t.size(); i += 50)
    BOOST_TEST(std::abs(fit[i] - 3000 * (t[i] - 2999 / 6.0)) < 1e-5);
  BOOST_TEST(table.numbers("most")[0] == 49);  // stretches of eight points
  BOOST_TEST(table.numbers("mean")[0] == 17.5, boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(the_modified_energy_varies_by_the_sixth_power_of_the_step) {
  for (const std::string a : {"-1/2", "0", "1"}) {
    const auto variation = [&](int n) {
      const auto change = data("drift", nonsymmetric,
                               {papers_start, "--a=" + a, "--set", "h=1/" + std::to_string(n),
                                "--steps", std::to_string(5 * n)})
                              .numbers("mean");
      return std::ranges::max(change) - std::ranges::min(change);
    };
    BOOST_TEST(std::abs(std::log2(variation(20) / variation(40)) - 6) < 0.1, a);
  }
}

BOOST_AUTO_TEST_CASE(only_the_papers_four_methods_do_not_drift) {
  const auto rates = [](const std::string& members, const std::string& steps) {
    return data("drift", nonsymmetric,
                {papers_start, "--set", "h=0.3", "--steps", steps, "--a=" + members})
        .numbers("rate");
  };
  for (const double rate : rates("-1/2,0,1/6,1/2", "1e6")) BOOST_TEST(std::abs(rate) < 2e-13);
  for (const double rate : rates("-3/4,-1/4,1/3,3/4", "3e5")) BOOST_TEST(std::abs(rate) > 1e-12);
}

BOOST_AUTO_TEST_CASE(the_composition_drifts_and_the_method_itself_does_not) {
  Words options{papers_start, "--set", "h=0.2", "--of", "H", "--steps", "50000"};
  const auto gain = [&] {
    const auto fit = data("drift", nonsymmetric, options).numbers("fit");
    return std::abs(fit.back() - fit.front());
  };
  BOOST_TEST(gain() < 1e-4);
  options.insert(options.end(), {"--compose", "triple-jump"});
  BOOST_TEST(gain() > 1e-2);
}

BOOST_AUTO_TEST_CASE(an_orbit_that_stops_still_gets_its_picture) {
  const Folder folder;
  const Run run =
      plot("drift", "x' = x^2; h = 0.1", {"--from", "1", "--of", "x", "-o", folder / "a.svg"});
  BOOST_TEST(run.exit == 3);
  BOOST_TEST(contains(run.err, "step 10"));
  BOOST_TEST(contains(contents_of(folder / "a.svg"), "</svg>"));
}

BOOST_AUTO_TEST_CASE(each_kind_in_each_format_twice_the_same) {
  const Folder folder;
  for (const auto& [kind, options, name, mark] :
       std::vector<std::tuple<std::string, Words, std::string, std::string>>{
           {"levels", {"--levels", "0"}, "a.svg", "<svg"},
           {"levels", {"--levels", "1000"}, "empty.svg", "<svg"},
           {"portrait", {"--steps", "20"}, "it's `a`.PNG", "PNG"},
           {"drift", {papers_start, "--steps", "2000"}, "a.pdf", "%PDF"},
           {"drift",
            {papers_start, "--steps", "20", "--a=-1/2..1/2", "--samples", "7"},
            "b.svg",
            "Simpson"}}) {
    Words words = options;
    words.insert(words.end(), {"--set", "h=0.3", "-o", folder / name});
    const Run run = plot(kind, nonsymmetric, words);
    BOOST_TEST(run.exit == 0, run.err);
    const std::string first = contents_of(folder / name);
    BOOST_TEST(contains(first, mark), name);
    BOOST_TEST(!contains(first, "/CreationDate"));
    plot(kind, nonsymmetric, words);
    BOOST_TEST((contents_of(folder / name) == first), name);
  }
}

BOOST_AUTO_TEST_CASE(a_title_stays_text_and_names_are_typeset) {
  const Folder folder;
  const std::string title = R"(it's "1" `echo b` @x a_b^2 100% \)";
  const Run run = plot("levels", "variables: alpha, x12; H = alpha*x12",
                       {"--of", "H", "--levels", "1", "--title", title, "-o", folder / "a.svg"});
  BOOST_TEST(run.exit == 0, run.err);
  const std::string svg = contents_of(folder / "a.svg");
  BOOST_TEST(contains(svg, title));
  BOOST_TEST(contains(svg, ">α<"));
  BOOST_TEST(contains(svg, ">12<"));
}

BOOST_AUTO_TEST_CASE(without_gnuplot_it_says_so_and_the_numbers_still_come) {
  const Folder folder;
  const auto without = [&](const std::string& option, const std::string& name) {
    return run_tool({"env", "PATH=" + folder.path(), program_path(), "plot", "levels", "-e",
                     henon_heiles, "--of", "H", option, folder / name});
  };
  const Run run = without("-o", "a.svg");
  BOOST_TEST(run.exit == 2);
  BOOST_TEST(contains(run.err, "apt-get install gnuplot-nox"));
  BOOST_TEST(std::filesystem::is_empty(folder.path()));
  BOOST_TEST(without("--data", "a.csv").exit == 0);
}

BOOST_AUTO_TEST_CASE(bad_requests_are_explained) {
  const std::string with_step = std::string(henon_heiles) + "; h = 1";
  for (const auto& [kind, system, options, cause] :
       std::vector<std::tuple<std::string, std::string, Words, std::string>>{
           {"level", with_step, {}, "did you mean `levels`?"},
           {"levels", with_step, {"-o", "a.jpg"}, ".svg, .pdf or .png"},
           {"levels", with_step, {"--a", "0"}, "--a is for portrait and drift"},
           {"levels", with_step, {"--window", "1..0"}, "must rise"},
           {"levels", with_step, {"--axes", "q,q"}, "two different"},
           {"levels", with_step, {"--slice", "q=1"}, "is an axis"},
           {"levels", with_step, {"--of", "1"}, "constant"},
           {"levels", with_step, {"--infinite-step"}, "no value"},
           {"levels", henon_heiles, {}, "--set h="},
           {"levels", "x' = y; y' = x; h = 1", {}, "--of"},
           {"portrait", "x' = x; h = 1", {}, "two variables"},
           {"portrait", "x' = y; y' = z; z' = x; h = 1", {}, "--from"},
           {"drift", with_step, {}, "--from"},
           {"drift", with_step, {"--from", "0,0", "--compose", "1,-1"}, "takes no time"}}) {
    Words words = options;
    words.insert(words.end(), {"--data", "-"});
    const Run run = plot(kind, system, words);
    BOOST_TEST(run.exit == 2);
    BOOST_TEST(contains(run.err, cause), run.err);
  }
}

BOOST_AUTO_TEST_CASE(a_pdf_is_the_same_in_every_time_zone) {
  const Folder folder;
  const auto drawn_in = [&](const std::string& zone) {
    const Run run = run_tool({"env", "TZ=" + zone, program_path(), "plot", "levels", "-e",
                              "H = p^2/2 + q^3; h = 1/2", "-o", folder / "a.pdf"});
    BOOST_TEST_REQUIRE(run.exit == 0, run.err);
    return contents_of(folder / "a.pdf");
  };
  BOOST_TEST((drawn_in("UTC0") == drawn_in("IST-5:30")));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
