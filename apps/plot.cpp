#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <initializer_list>
#include <iostream>
#include <iterator>
#include <memory>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/operators.h>

#include "commands.hpp"
#include "files.hpp"
#include "geometry/levels.hpp"
#include "gnuplot.hpp"
#include "kahan/error.hpp"
#include "plot_options.hpp"
#include "supervisor.hpp"
#include "text/names.hpp"

namespace kahan::app {

namespace {

PictureFormat format_of(const std::string& path) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (extension == ".svg") return PictureFormat::svg;
  if (extension == ".pdf") return PictureFormat::pdf;
  if (extension == ".png") return PictureFormat::png;
  usage_error("-o takes a file that ends in .svg, .pdf or .png, not `" + path + "`");
}

struct Plot : PlotOptions {
  std::optional<std::string> kind;
  SystemOptions system;
  WorkOptions work;
  std::optional<std::string> picture_path, data_path, title;

  /// An option that a kind of plot would ignore is a mistake.
  void check_options() const {
    const std::vector<std::string> kinds{"levels", "portrait", "drift"};
    if (!kind || std::ranges::find(kinds, *kind) == kinds.end()) {
      usage_error("the first argument is the kind of plot; " +
                  suggestion(kind.value_or(""), kinds, "give levels, portrait or drift"));
    }
    const std::initializer_list<std::tuple<const char*, bool, std::string_view>> options{
        {"--of", formula.has_value(), "levels and drift"},
        {"--axes", axes.has_value(), "levels and portrait"},
        {"--window", window.has_value(), "levels and portrait"},
        {"--levels", levels.has_value(), "levels"},
        {"--slice", slice.has_value(), "levels"},
        {"--infinite-step", infinite_step, "levels"},
        {"--base-points", base_points, "levels"},
        {"--periods", periods > 0, "levels"},
        {"--from", !from.empty(), "portrait and drift"},
        {"--steps", steps.has_value(), "portrait and drift"},
        {"--a", scheme.a.has_value(), "portrait and drift"},
        {"--compose", scheme.composition.has_value(), "portrait and drift"},
        {"--to", to.has_value(), "portrait"},
        {"--orbits", orbits > 0, "portrait"},
        {"--samples", samples > 0, "drift"}};
    for (const auto& [name, is_given, users] : options) {
      if (is_given && users.find(*kind) == std::string_view::npos)
        usage_error(fmt::format("{} is for {}, not for {}", name, users, *kind));
    }
    if (!picture_path && !data_path)
      usage_error(
          "give -o FILE for a picture (.svg, .pdf or .png), or --data FILE for the numbers");
    if (picture_path && data_path &&
        std::filesystem::weakly_canonical(std::filesystem::absolute(*picture_path)) ==
            std::filesystem::weakly_canonical(std::filesystem::absolute(*data_path))) {
      usage_error("-o and --data name the same file");
    }
  }

  [[nodiscard]] Exit run() const {
    check_options();
    const PictureFormat format = picture_path ? format_of(*picture_path) : PictureFormat::svg;
    const SystemFile file = system.read(work.enforce());
    std::optional<Destination> picture, data;
    if (picture_path) {
      require_gnuplot();
      picture.emplace(picture_path);
    }
    if (data_path) data.emplace(data_path);
    echo_guesses(file);
    begin_stage("computing the plot");
    const Drawing drawing = *kind == "levels"     ? draw_levels(file)
                            : *kind == "portrait" ? draw_portrait(file)
                                                  : draw_drift(file);
    if (data) {
      drawing.chart.write_csv(data->stream());
      data->commit();
    }
    if (picture) {
      begin_stage("drawing");
      std::ostringstream script;
      drawing.chart.write_gnuplot(script, format, title.value_or(drawing.title));
      std::string bytes = run_gnuplot(script.str());
      remove_date(bytes);
      picture->stream() << bytes;
      picture->commit();
    }
    if (drawing.failure) throw LimitError(*drawing.failure);
    return Exit::done;
  }
};

}  // namespace

void add_plot(Program& program) {
  const auto job = std::make_shared<Plot>();
  Command command =
      program.add("plot", "Draw level sets, a phase portrait or the drift of the energy",
                  "kahan plot levels examples/henon-heiles.kahan --set h=2/3 -o levels.svg");
  command.text("KIND", "levels|portrait|drift", job->kind, "What to draw");
  job->system.add_to(command, "portrait, drift: a start; a portrait takes several");
  command.text("-o,--output", "FILE", job->picture_path, "The picture: .svg, .pdf or .png");
  command.text("--data", "FILE", job->data_path,
               "The plotted numbers as CSV; - is standard output");
  command.text("--title", "TEXT", job->title, "In place of the default title; '' for none");
  command.text(
      "--of", "FORMULA", job->formula,
      "levels, drift: the function, written as in a claim (default: Htilde; for drift, the "
      "modified energy through h^4, or H for a composition)");
  command.text("--axes", "X,Y", job->axes,
               "levels, portrait: two variables (default: the first two)");
  command.text("--window", "A..B,C..D", job->window, "levels, portrait: what to show");
  command.text("--levels", "VALUES", job->levels, "levels: draw these and no others");
  command.text("--slice", "NAME=VALUE,...", job->slice, "levels: the other variables (default: 0)");
  command.flag("--infinite-step", job->infinite_step, "levels: the limit as the step grows");
  command.flag("--base-points", job->base_points,
               "levels, in the plane: mark the base points of the map and of its inverse");
  command.integer("--periods", job->periods, 1, planar::longest_period,
                  "levels, in the plane: add those on which every orbit has a period up to this");
  command.text("--to", "POINT", job->to, "portrait: start the orbits between --from and this");
  command.integer("--orbits", job->orbits, 1, 10'000,
                  "portrait: how many orbits (default: about 30)");
  command.text("--steps", "N", job->steps, "Of each orbit (default: portrait 5000, drift 1e6)");
  job->scheme.add_to(command, "; drift takes a list or a range A..B too, and then plots the rate");
  command.integer("--samples", job->samples, 2, 10'000,
                  "drift: values of a in a range (default: 37)");
  job->work.add_limits_to(command);
  command.on_run([job] {
    job->from = job->system.points();
    return job->run();
  });
}

}  // namespace kahan::app
