#include "gnuplot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iterator>
#include <memory>
#include <string_view>
#include <vector>

#include "kahan/error.hpp"

// POSIX leaves this to the program; only some systems declare it.
extern char** environ;

namespace kahan::app {

namespace {

/// A file without a name: unlike a pipe it cannot fill up, and nothing is left to remove.
class Scratch {
 public:
  explicit Scratch(const std::string& content = {}) : file_(std::tmpfile()) {
    if (!file_ || std::fwrite(content.data(), 1, content.size(), file_.get()) != content.size() ||
        std::fflush(file_.get()) != 0) {
      throw InputError(std::string("cannot write a temporary file: ") + std::strerror(errno));
    }
    std::rewind(file_.get());
  }

  [[nodiscard]] int descriptor() const { return fileno(file_.get()); }

  [[nodiscard]] std::string content() const {
    std::string text;
    std::array<char, 65536> block{};
    for (ssize_t count = 0;
         (count = pread(descriptor(), block.data(), block.size(), std::ssize(text))) > 0;)
      text.append(block.data(), count);
    return text;
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace

void require_gnuplot() { run_gnuplot(""); }

std::string run_gnuplot(const std::string& script) {
  const std::array streams{Scratch(script), Scratch(), Scratch()};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i)
    posix_spawn_file_actions_adddup2(&actions, streams[i].descriptor(), i);
  std::string program = "gnuplot";
  std::string option = "--default-settings";
  const std::array<char*, 3> arguments{program.data(), option.data(), nullptr};
  // The length of a PDF's date, and so each offset after it, depends on the time zone.
  std::string zone = "TZ=UTC0";
  std::vector<char*> environment{zone.data()};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("TZ=")) environment.push_back(*variable);
  }
  environment.push_back(nullptr);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(),
                                   environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    throw InputError(std::string("a picture needs gnuplot, which cannot be started: ") +
                     std::strerror(failure) +
                     "\n  fix: install it (on Debian, `apt-get install gnuplot-nox`), or save the "
                     "numbers alone with --data");
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::string picture = streams[1].content();
  if (!WIFEXITED(status) || WEXITSTATUS(status) != 0 || (picture.empty() && !script.empty()))
    throw InputError("gnuplot failed:\n" + streams[2].content().substr(0, 2000));
  return picture;
}

}  // namespace kahan::app
