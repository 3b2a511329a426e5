#pragma once

#include <cstddef>
#include <utility>

namespace lanerng::detail {

/// Calls loop(count), with the count as a constant if it is small. Most integrals have few
/// dimensions, and a compiler that knows how many can unroll loops and use vectors.
template <class Loop> void with_known_count(std::size_t count, Loop loop) {
    const auto try_each = [&]<std::size_t... I>(std::index_sequence<I...>) {
        return ((count == I + 1 && (loop(std::integral_constant<std::size_t, I + 1>{}), true)) ||
                ...);
    };
    if (!try_each(std::make_index_sequence<8>{})) {
        loop(count);
    }
}

} // namespace lanerng::detail
