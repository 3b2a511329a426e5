// What integrate() and expectation() take and give.
#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/integration/types.hpp>
