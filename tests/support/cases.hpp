#pragma once

#include "../../src/verify/formula_cases.hpp"

namespace test {
using namespace lanerng::detail::golden;
}
