#pragma once

#include <lanerng/integration/detail/evaluator.hpp>

namespace lanerng::detail {

[[noreturn]] void throw_too_many_values();

struct ValuesAccess {
    static void start(BatchValues& values, std::size_t points) {
        values.size_ = 0;
        values.points_ = points;
    }
};

} // namespace lanerng::detail
