#pragma once

#include "../../src/verify/keyed_cases.hpp"

namespace test {
using namespace lanerng::detail::golden;
}
