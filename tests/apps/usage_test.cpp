#include <boost/test/unit_test.hpp>

#include "support/program.hpp"

namespace kahan::test {

BOOST_AUTO_TEST_SUITE(apps_usage)

BOOST_AUTO_TEST_CASE(a_true_claim_exits_with_0_and_a_false_one_with_1) {
  BOOST_TEST(run_kahan({"verify", "-e", "H = p^2/2 + q^3; not integral: H"}).exit == 0);
  BOOST_TEST(run_kahan({"verify", "-e", "H = p^2/2 + q^3; integral: H"}).exit == 1);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
