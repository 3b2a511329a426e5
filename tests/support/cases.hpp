#pragma once

#include "../../src/verify/cases.hpp"

namespace test {
using namespace lanerng::detail::golden;
}
