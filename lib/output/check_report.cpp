#include "output/check_report.hpp"

#include <algorithm>
#include <ostream>

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <nlohmann/json.hpp>

#include "output/json.hpp"
#include "output/verdict_text.hpp"

namespace kahan {

namespace {

struct Tally {
  int passed = 0;
  int failed = 0;
  int errors = 0;
  int skipped = 0;
};

Tally tally_of(std::span<const FileReport> reports) {
  Tally tally;
  for (const FileReport& report : reports) {
    if (!report.error.empty()) ++tally.errors;
    for (const FileReport::Case& item : report.cases) {
      ++(!item.attempted ? tally.skipped
                         : (item.standing == Standing::passed ? tally.passed : tally.failed));
    }
  }
  return tally;
}

std::string compact(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Valid UTF-8 that XML reads back as the same text, in an attribute or an element.
std::string xml(const std::string& text) {
  std::string escaped;
  for (const char c : Json::parse(compact(text)).get<std::string>()) {
    if (std::string_view("<>&\"'\n\t\r").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += static_cast<unsigned char>(c) < ' ' ? '?' : c;
    }
  }
  return escaped;
}

std::string counts_of(const Tally& tally) {
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}")",
                     tally.passed + tally.failed + tally.errors + tally.skipped, tally.failed,
                     tally.errors, tally.skipped);
}

}  // namespace

FileReport report_of(const SystemFile& file, const Verification& verification,
                     bool accept_probable) {
  FileReport report{file.name};
  for (const Decision& decision : verification.decisions) {
    const Claim& claim = decision.claim;
    report.cases.push_back(
        {(claim.line > 0 ? fmt::format("line {}: ", claim.line) : "") + short_statement(claim),
         fmt::format("{}, expected {}", name_of(decision.verdict), name_of(decision.expected())),
         details_of(decision, file.system), standing_of(decision, accept_probable), true,
         compact(json_of(decision, file.name))});
  }
  for (const NotAttempted& skipped : verification.not_attempted) {
    report.cases.push_back({short_statement(skipped.claim),
                            "not attempted: " + skipped.reason,
                            {},
                            Standing::passed,
                            false,
                            compact(json_of(skipped, file.name))});
  }
  return report;
}

std::string serialised(const FileReport& report) {
  Json cases = Json::array();
  for (const auto& [name, outcome, details, standing, attempted, json] : report.cases) {
    cases.push_back(Json::array({name, outcome, details, standing, attempted, json}));
  }
  return compact(Json::array({report.file, cases, report.error, report.stopped_by_limit}));
}

FileReport deserialised(const std::string& text) {
  const Json parts = Json::parse(text);
  FileReport report{parts.at(0), {}, parts.at(2), parts.at(3)};
  for (const Json& item : parts.at(1))
    report.cases.push_back(
        {item.at(0), item.at(1), item.at(2), item.at(3), item.at(4), item.at(5)});
  return report;
}

void write_file_text(std::ostream& out, const FileReport& report) {
  const Tally tally = tally_of({&report, 1});
  if (tally.errors > 0) {
    fmt::print(out, "ERROR  {}\n", report.file);
    return;
  }
  fmt::print(out, "{:<5}  {}  ({} of {} claims)\n", tally.failed > 0 ? "FAIL" : "ok", report.file,
             tally.passed, tally.passed + tally.failed);
  for (const FileReport::Case& item : report.cases) {
    if (item.attempted && item.standing == Standing::passed &&
        !item.outcome.starts_with("probable"))
      continue;
    fmt::print(out, "       {}\n         {}\n", item.name, item.outcome);
    for (const std::string& detail : item.details) fmt::print(out, "         {}\n", detail);
  }
}

void write_tally(std::ostream& out, const std::vector<FileReport>& reports) {
  const Tally tally = tally_of(reports);
  fmt::print(out, "{} passed, {} failed\n", tally.passed, tally.failed + tally.errors);
}

void write_check_json(std::ostream& out, const std::vector<FileReport>& reports) {
  const Tally tally = tally_of(reports);
  Json fields{{"claims", Json::array()},
              {"not_attempted", Json::array()},
              {"errors", Json::array()},
              {"passed", tally.passed},
              {"failed", tally.failed + tally.errors}};
  for (const FileReport& report : reports) {
    if (!report.error.empty())
      fields["errors"].push_back({{"file", report.file}, {"message", report.error}});
    for (const FileReport::Case& item : report.cases)
      fields[item.attempted ? "claims" : "not_attempted"].push_back(Json::parse(item.json));
  }
  write_document(out, fields);
}

void write_check_junit(std::ostream& out, const std::vector<FileReport>& reports) {
  fmt::print(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"kahan\" {}>\n",
             counts_of(tally_of(reports)));
  for (const FileReport& report : reports) {
    const std::string file = xml(report.file);
    fmt::print(out, "  <testsuite name=\"{}\" {}>\n", file, counts_of(tally_of({&report, 1})));
    const auto write_case = [&](const std::string& name, const char* element,
                                const std::string& message, const std::string& body) {
      fmt::print(out, R"(    <testcase classname="{0}" file="{0}" name="{1}")", file, xml(name));
      out << (element == nullptr ? "/>\n"
                                 : fmt::format("><{0} message=\"{1}\">{2}</{0}></testcase>\n",
                                               element, xml(message), xml(body)));
    };
    if (!report.error.empty())
      write_case("the file is read", "error", report.error.substr(0, report.error.find('\n')),
                 report.error);
    for (const FileReport::Case& item : report.cases) {
      const char* failure = item.standing == Standing::passed ? nullptr : "failure";
      write_case(item.name, item.attempted ? failure : "skipped", item.outcome,
                 fmt::format("{}", fmt::join(item.details, "\n")));
    }
    out << "  </testsuite>\n";
  }
  out << "</testsuites>\n";
}

}  // namespace kahan
