#include "output/check_report.hpp"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <map>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "algebra/modular/prime_field.hpp"
#include "output/json.hpp"
#include "output/verdict_text.hpp"
#include "system/claim.hpp"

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
                         : (item.test_result == TestResult::passed ? tally.passed : tally.failed));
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
  // XML has no way to write U+FFFE and U+FFFF.
  for (const char* forbidden : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
    for (auto at = escaped.find(forbidden); at != std::string::npos;
         at = escaped.find(forbidden, at))
      escaped.replace(at, 3, "?");
  }
  return escaped;
}

std::string counts_of(const Tally& tally) {
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}")",
                     tally.passed + tally.failed + tally.errors + tally.skipped, tally.failed,
                     tally.errors, tally.skipped);
}

/// A long statement is told from others that start alike by a hash.
std::string lasting_name(Claim claim, const System& system) {
  for (const Claim& standard : standard_claims(system)) {
    if (standard.kind == claim.kind) claim = standard;
  }
  std::string name = short_statement(claim);
  if (name.ends_with(claim.statement)) return name;
  return fmt::format("{} [{:016x}]", name, Random(claim.statement)());
}

/// Jenkins takes what stands before a dot for a package.
std::string class_name(const std::string& file) {
  std::filesystem::path path = std::filesystem::path(file).lexically_normal();
  if (path.extension() == ".kahan") path.replace_extension();
  std::string name;
  for (const char c : path.string())
    name += c == '.' ? "%2E" : (c == '%' ? "%25" : std::string(1, c));
  return name;
}

std::string seconds_in(std::span<const FileReport> reports) {
  double total = 0;
  for (const FileReport& report : reports) {
    for (const FileReport::Case& item : report.cases) total += std::stod(item.seconds);
  }
  return fmt::format("{:.3f}", total);
}

}  // namespace

FileReport report_of(const SystemFile& file, const Verification& verification,
                     bool accept_probable) {
  FileReport report{.file = file.name, .warnings = file.warnings};
  for (const Decision& decision : verification.decisions) {
    const Claim& claim = decision.claim;
    report.cases.push_back(
        {(claim.line > 0 ? fmt::format("line {}: ", claim.line) : "") + short_statement(claim),
         fmt::format("{}, expected {}", name_of(decision.verdict), name_of(decision.expected())),
         details_of(decision, file.system), result_of(decision, accept_probable), true,
         compact(json_of(decision, file)), lasting_name(claim, file.system),
         fmt::format("{:.3f}", decision.time.count())});
  }
  for (const NotAttempted& skipped : verification.not_attempted) {
    report.cases.push_back({short_statement(skipped.claim),
                            "not attempted: " + skipped.reason,
                            {},
                            TestResult::passed,
                            false,
                            compact(json_of(skipped, file.name)),
                            lasting_name(skipped.claim, file.system)});
  }
  return report;
}

void send_report(const FileReport& report, const Send& send) {
  send({report.file, report.error, report.stopped_by_limit ? "limit" : ""});
  send(report.warnings);
  for (const FileReport::Case& item : report.cases) {
    send({item.name, item.outcome, std::to_string(static_cast<int>(item.test_result)),
          item.attempted ? "attempted" : "", item.json, item.lasting_name, item.seconds});
    send(item.details);
  }
}

FileReport received_report(const std::vector<Message>& messages) {
  const Message& head = messages.at(0);
  FileReport report{head.at(0), {}, head.at(1), !head.at(2).empty(), messages.at(1)};
  for (std::size_t i = 2; i < messages.size(); i += 2) {
    const Message& item = messages[i];
    report.cases.push_back({item.at(0), item.at(1), messages.at(i + 1),
                            static_cast<TestResult>(std::stoi(item.at(2))), !item.at(3).empty(),
                            item.at(4), item.at(5), item.at(6)});
  }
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
    if (item.attempted && item.test_result == TestResult::passed &&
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
  fmt::print(
      out,
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"kahan\" {} time=\"{}\">\n",
      counts_of(tally_of(reports)), seconds_in(reports));
  // GitLab keeps only the first of two cases with one name.
  std::map<std::pair<std::string, std::string>, int> uses;
  for (const FileReport& report : reports) {
    const std::string file = xml(report.file);
    const std::string group = xml(class_name(report.file));
    fmt::print(out, "  <testsuite name=\"{}\" {} time=\"{}\">\n", file,
               counts_of(tally_of({&report, 1})), seconds_in({&report, 1}));
    const auto write_case = [&](const std::string& name, const std::string& seconds,
                                const char* element, const std::string& message,
                                const std::string& body) {
      const int use = ++uses[{group, name}];
      fmt::print(out, R"(    <testcase classname="{}" file="{}" name="{}{}" time="{}")", group,
                 file, xml(name), use == 1 ? "" : fmt::format(" #{}", use), seconds);
      out << (element == nullptr ? "/>\n"
                                 : fmt::format("><{0} message=\"{1}\">{2}</{0}></testcase>\n",
                                               element, xml(message), xml(body)));
    };
    if (!report.error.empty())
      write_case("the file is read", "0.000", "error",
                 report.error.substr(0, report.error.find('\n')), report.error);
    for (const FileReport::Case& item : report.cases) {
      const char* failure = item.test_result == TestResult::passed ? nullptr : "failure";
      write_case(item.lasting_name, item.seconds, item.attempted ? failure : "skipped",
                 item.outcome, fmt::format("{}\n{}", item.name, fmt::join(item.details, "\n")));
    }
    out << "  </testsuite>\n";
  }
  out << "</testsuites>\n";
}

}  // namespace kahan
