#define BOOST_TEST_MODULE kahan
#include <boost/test/unit_test.hpp>
