#include "runtime/isolation.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kahan/error.hpp"
#include "runtime/limits.hpp"
#include "runtime/memory.hpp"
#include "runtime/threads.hpp"

namespace kahan {

namespace {

using End = Outcome::End;

// The pipe carries each field of a message after its length, and then the mark `message_end`. A
// higher mark says how the work ended: a host that reaps children takes their exit status away.
using Mark = std::uint64_t;
constexpr Mark message_end = Mark{1} << 62U;
constexpr Mark mark_for(End end) { return message_end + 1 + static_cast<Mark>(end); }

/// The same as an exit status, for a child that is stopped in the middle of a message.
constexpr int first_status = 70;

int pipe_to_parent = -1;
volatile std::sig_atomic_t is_sending = 0;

void transmit(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(pipe_to_parent, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) _exit(first_status + static_cast<int>(End::failed));
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void transmit(Mark mark) { transmit({reinterpret_cast<const char*>(&mark), sizeof(mark)}); }

void send_to_parent(const Message& message) {
  is_sending = 1;
  for (const std::string& field : message) {
    transmit(field.size());
    transmit(field);
  }
  transmit(message_end);
  is_sending = 0;
}

[[noreturn]] void leave(End end, std::string_view cause = {}) {
  if (is_sending == 0) {
    is_sending = 1;
    transmit(cause.size());
    transmit(cause);
    transmit(mark_for(end));
  }
  _exit(first_status + static_cast<int>(end));
}

[[noreturn]] void serve(const ChildWork& work, int pipe) {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  pipe_to_parent = pipe;
  // The parent's handlers are not for the child; but what it ignores, as under nohup, stays
  // ignored.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGALRM}) {
    struct sigaction inherited {};
    sigaction(signal, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) std::signal(signal, SIG_DFL);
  }
  on_exhausted_memory([] { leave(End::out_of_memory); });
  dup2(STDERR_FILENO, STDOUT_FILENO);  // FLINT reports its failures on standard output
  try {
    work(send_to_parent);
  } catch (const LimitError& error) {
    leave(End::past_a_limit, error.what());
  } catch (const std::exception& error) {
    leave(End::failed, error.what());
  } catch (...) {
    leave(End::failed, "an unknown exception");
  }
  leave(End::finished);
}

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 34)
bool host_has_other_threads() {
  struct stat threads {};
  return stat("/proc/self/task", &threads) == 0 && threads.st_nlink > 3;
}

/// fork() runs the host's handlers, and that of OpenBLAS waits for ever if another thread is inside
/// it. _Fork() runs none, but may copy the heap while it is locked. So its child first shows that
/// it can allocate, and is replaced if it cannot.
pid_t start_process() {
  constexpr int attempts = 10;
  for (int attempt = 1; attempt <= attempts && host_has_other_threads(); ++attempt) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) return -1;
    const pid_t process = _Fork();
    if (process == 0) {
      void* volatile block = std::malloc(std::size_t{1} << 16U);
      std::free(block);
      set_thread_count(1);  // the list of threads was copied without its lock too
      if (write(ends[1], "", 1) != 1) _exit(1);
    }
    pollfd answer{ends[0], POLLIN, 0};
    const bool is_ready = process <= 0 || poll(&answer, 1, 100 * attempt) > 0;
    for (const int end : ends) close(end);
    if (is_ready) return process;
    kill(process, SIGKILL);
    waitpid(process, nullptr, 0);
  }
  return fork();
}
#else
pid_t start_process() { return fork(); }
#endif

class Child {
 public:
  explicit Child(const ChildWork& work) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw LimitError(failure());
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    process_ = start_process();
    if (process_ == 0) {
      close(ends[0]);
      serve(work, ends[1]);
    }
    close(ends[1]);
    pipe_ = ends[0];
    if (process_ < 0) {
      close(pipe_);
      throw LimitError(failure());
    }
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    // Once the host has reaped the child, its number may be that of another process.
    if (process_ > 0 && waitpid(process_, nullptr, WNOHANG) == 0) {
      kill(process_, SIGKILL);
      reap();
    }
    close(pipe_);
  }

  [[nodiscard]] pollfd poll_entry() const { return {pipe_, POLLIN, 0}; }

  /// Reads what has arrived, and gives the outcome once the child has ended.
  std::optional<Outcome> receive() {
    std::array<char, 65536> buffer{};
    const ssize_t count = read(pipe_, buffer.data(), buffer.size());
    if (count < 0 && errno == EINTR) return std::nullopt;
    if (count <= 0) return without_last_word();
    unread_.append(buffer.data(), count);
    const std::optional<End> end = take_messages();
    if (!end) return std::nullopt;
    reap();
    return outcome(*end, fields_.at(0));
  }

  Outcome outcome(End end, std::string cause = {}) {
    if (end == End::out_of_time) cause = "the time limit was reached" + remedies().time;
    if (end == End::out_of_memory) cause = "the memory limit was reached" + remedies().memory;
    return {end, std::move(cause), std::move(messages_)};
  }

 private:
  static std::string failure() {
    return std::string("cannot start a process: ") + std::strerror(errno);
  }

  /// Gives the end of the work, if that is among them.
  std::optional<End> take_messages() {
    std::string_view rest = unread_;
    for (Mark mark = 0; rest.size() >= sizeof(mark);) {
      std::memcpy(&mark, rest.data(), sizeof(mark));
      if (mark > message_end) return static_cast<End>(mark - mark_for(End::finished));
      if (mark < message_end && rest.size() < sizeof(mark) + mark) break;
      rest.remove_prefix(sizeof(mark));
      if (mark == message_end) {
        messages_.push_back(std::exchange(fields_, {}));
      } else {
        fields_.emplace_back(rest.substr(0, mark));
        rest.remove_prefix(mark);
      }
    }
    unread_.erase(0, unread_.size() - rest.size());
    return std::nullopt;
  }

  Outcome without_last_word() {
    const std::optional<int> status = reap();
    if (!status)
      return outcome(End::past_a_limit, "the process was ended, perhaps for want of memory");
    if (WIFSIGNALED(*status)) {
      // The kernel's answer to exhausted memory is SIGKILL.
      const int signal = WTERMSIG(*status);
      return outcome(signal == SIGKILL ? End::out_of_memory : End::failed, strsignal(signal));
    }
    const bool was_late = WEXITSTATUS(*status) == first_status + static_cast<int>(End::out_of_time);
    return outcome(was_late ? End::out_of_time : End::failed, "it exited");
  }

  /// The child's status, unless the host has taken it.
  std::optional<int> reap() {
    int status = 0;
    pid_t ended = 0;
    do ended = waitpid(process_, &status, 0);
    while (ended < 0 && errno == EINTR);
    process_ = 0;
    return ended < 0 ? std::nullopt : std::optional(status);
  }

  pid_t process_ = 0;
  int pipe_ = -1;
  std::string unread_;
  Message fields_;  ///< of the message that is arriving
  std::vector<Message> messages_;
};

}  // namespace

void leave_out_of_time() { leave(End::out_of_time); }

Outcome run_isolated(const ChildWork& work, Deadline deadline) {
  Child child(work);
  while (true) {
    const auto left =
        std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    if (left.count() <= 0) return child.outcome(End::out_of_time);
    pollfd entry = child.poll_entry();
    if (poll(&entry, 1, static_cast<int>(std::min<long>(left.count(), 60'000))) <= 0) continue;
    if (auto outcome = child.receive()) return *std::move(outcome);
  }
}

void run_in_parallel(std::size_t count, std::size_t processes,
                     const std::function<void(std::size_t, const Send&)>& work,
                     const std::function<void(std::size_t, const Outcome&)>& report) {
  std::map<std::size_t, Child> running;
  std::map<std::size_t, Outcome> ended;
  for (std::size_t started = 0, reported = 0; reported < count;) {
    for (; started < count && running.size() < processes; ++started) {
      running.try_emplace(started, [&](const Send& send) { work(started, send); });
    }
    std::vector<pollfd> entries;
    entries.reserve(running.size());
    for (const auto& [index, child] : running) entries.push_back(child.poll_entry());
    if (poll(entries.data(), entries.size(), -1) <= 0) continue;
    auto child = running.begin();
    for (const pollfd& entry : entries) {
      const auto current = child++;
      if (auto outcome = entry.revents != 0 ? current->second.receive() : std::nullopt) {
        ended.emplace(current->first, *std::move(outcome));
        running.erase(current);
      }
    }
    for (; ended.contains(reported); ++reported) report(reported, ended.extract(reported).mapped());
  }
}

}  // namespace kahan
