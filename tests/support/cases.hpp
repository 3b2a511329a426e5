#pragma once

#include "../../src/verify/other_cases.hpp"

namespace test {
using namespace lanerng::detail::golden;
}
