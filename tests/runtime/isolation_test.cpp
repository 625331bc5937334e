// Child processes, in hosts that treat signals in their own ways.

#include "runtime/isolation.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstddef>
#include <string>
#include <thread>
#include <vector>

#include <boost/test/unit_test.hpp>
#include <ginac/operators.h>

#include "kahan/kahan.hpp"
#include "runtime/alarm.hpp"
#include "runtime/control_groups.hpp"
#include "support/operands.hpp"
#include "support/program.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(runtime_isolation)

namespace {

using End = Outcome::End;

Outcome outcome_of(const ChildWork& work) {
  return run_isolated(work, std::chrono::steady_clock::now() + std::chrono::hours(1));
}

class Disposition {
 public:
  Disposition(int signal, void (*handler)(int))
      : signal_(signal), before_(std::signal(signal, handler)) {}
  Disposition(const Disposition&) = delete;
  Disposition& operator=(const Disposition&) = delete;
  ~Disposition() { std::signal(signal_, before_); }

 private:
  int signal_;
  void (*before_)(int);
};

void reap_all(int /*signal*/) {
  while (waitpid(-1, nullptr, WNOHANG) > 0) {
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(messages_arrive_whole_and_outlive_work_that_is_stopped) {
  const std::vector<Message> sent{{}, {"", std::string(300'000, '\0'), "a\nb"}, {"last"}};
  const Outcome outcome = outcome_of([&](const Send& send) {
    std::ranges::for_each(sent, send);
    leave_out_of_time();
  });
  BOOST_TEST(outcome.cause == "the time limit was reached");
  BOOST_TEST((outcome.messages == sent));
}

BOOST_AUTO_TEST_CASE(each_end_is_told_apart) {
  BOOST_TEST(outcome_of([](const Send&) { throw LimitError("far"); }).end == End::past_a_limit);
  BOOST_TEST(outcome_of([](const Send&) { throw Error("wrong"); }).cause == "wrong");
  BOOST_TEST(outcome_of([](const Send&) { _exit(0); }).end == End::failed);
  BOOST_TEST(outcome_of([](const Send&) { std::raise(SIGKILL); }).end == End::out_of_memory);
  BOOST_TEST(run_isolated([](const Send&) { pause(); }, std::chrono::steady_clock::now()).end ==
             End::out_of_time);
}

BOOST_AUTO_TEST_CASE(a_hang_up_that_the_parent_ignores_spares_the_child) {
  const Disposition as_under_nohup(SIGHUP, SIG_IGN);
  BOOST_TEST(outcome_of([](const Send&) { std::raise(SIGHUP); }).cause == "");
}

BOOST_AUTO_TEST_CASE(the_library_works_in_a_host_that_reaps_children) {
  const GiNaC::symbol x("x"), h("h");
  const Map map = Map::of_field({x}, {x * x}, h);
  for (const auto handler : {&reap_all, SIG_IGN}) {
    const Disposition host(SIGCHLD, handler);
    for (int call = 0; call < 50; ++call)
      BOOST_TEST(map.decide_identity(next(1 / x), 1 / x - h).verdict == Verdict::proved);
    BOOST_TEST(outcome_of([](const Send&) { std::raise(SIGKILL); }).end != End::finished);
  }
  const Result late = map.with_time_limit({}).decide_identity(next(1 / x), 1 / x - h);
  BOOST_TEST(late.note == "the time limit was reached");
}

BOOST_AUTO_TEST_CASE(a_control_group_bounds_the_memory) {
  const Folder unified;
  BOOST_TEST(available_memory(unified.path()) > 3000U);
  unified.write("proc/self/cgroup", "0::/jobs/42\n");
  unified.write("sys/fs/cgroup/jobs/42/memory.max", "max\n");
  unified.write("sys/fs/cgroup/jobs/memory.max", "3000\n");
  BOOST_TEST(available_memory(unified.path()) == 3000U);
  const Folder legacy;
  legacy.write("proc/self/cgroup", "5:cpu:/a\n4:memory:/container/id\n");
  legacy.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n");
  BOOST_TEST(available_memory(legacy.path()) == 2000U);
}

BOOST_AUTO_TEST_CASE(a_control_group_bounds_the_cores) {
  const Folder unified;
  unified.write("proc/self/cgroup", "0::/job\n");
  unified.write("sys/fs/cgroup/job/cpu.max", "max 100000\n");
  BOOST_TEST(available_cores(unified.path()) == available_cores(Folder().path()));
  unified.write("sys/fs/cgroup/cpu.max", "50000 100000\n");
  BOOST_TEST(available_cores(unified.path()) == 1U);
  const Folder legacy;
  legacy.write("proc/self/cgroup", "5:cpuset:/b\n4:cpu,cpuacct:/a\n");
  legacy.write("sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_quota_us", "100000\n");
  legacy.write("sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_period_us", "100000\n");
  BOOST_TEST(available_cores(legacy.path()) == 1U);
}

#ifdef __GLIBC__
BOOST_AUTO_TEST_CASE(the_affinity_mask_bounds_the_cores) {
  std::size_t cores = 0;
  std::thread([&] {
    cpu_set_t one{};
    CPU_SET(sched_getcpu(), &one);
    if (sched_setaffinity(0, sizeof(one), &one) == 0) cores = available_cores();
  }).join();
  BOOST_TEST(cores == 1U);
}

#if __GLIBC_MINOR__ >= 34 && !defined(KAHAN_SANITIZE)
// The handler of OpenBLAS waits for a thread that never comes.
BOOST_AUTO_TEST_CASE(a_host_with_a_busy_thread_does_not_run_its_fork_handlers) {
  static int handled = 0;
  pthread_atfork([] { ++handled; }, nullptr, nullptr);
  std::atomic<bool> is_done = false;
  std::thread busy([&] {
    while (!is_done) std::vector<char>(1 << 16).at(0) = 1;
  });
  const GiNaC::symbol x("x"), h("h");
  const Map map = Map::of_field({x}, {x * x}, h);
  for (int call = 0; call < 20; ++call)
    BOOST_TEST(map.decide_identity(next(1 / x), 1 / x - h).verdict == Verdict::proved);
  is_done = true;
  busy.join();
  BOOST_TEST(handled == 0);
}
#endif
#endif

BOOST_AUTO_TEST_CASE(an_alarm_rings_only_in_its_scope) {
  {
    const Alarm past(-std::chrono::seconds(1));
    BOOST_CHECK_THROW(Alarm::heed(), Alarm::Rang);
  }
  BOOST_CHECK_NO_THROW(Alarm::heed());
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
