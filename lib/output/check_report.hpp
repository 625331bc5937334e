#pragma once
// The results of many files, as text, JSON or JUnit XML.

#include <iosfwd>

#include "proof/verify.hpp"

namespace kahan {

/// One file's results in words, so that they can cross from the process that found them.
struct FileReport {
  struct Case {
    std::string name;  ///< the statement, after its line if it has one
    std::string outcome;
    std::vector<std::string> details;
    Standing standing = Standing::passed;
    bool attempted = true;
    std::string json;
  };

  std::string file{};
  std::vector<Case> cases{};
  std::string error{};  ///< why there are no results
  bool stopped_by_limit = false;
};

FileReport report_of(const SystemFile& file, const Verification& verification,
                     bool accept_probable);
std::string serialised(const FileReport& report);
FileReport deserialised(const std::string& text);

/// A line for the file, and more for each claim that did not pass.
void write_file_text(std::ostream& out, const FileReport& report);
/// `N passed, N failed`, in claims; a file without results counts as one failure.
void write_tally(std::ostream& out, const std::vector<FileReport>& reports);
void write_check_json(std::ostream& out, const std::vector<FileReport>& reports);
void write_check_junit(std::ostream& out, const std::vector<FileReport>& reports);

}  // namespace kahan
