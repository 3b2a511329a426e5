#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

/// For instruction sets with no compress: row `keep` is the shuffle that brings the kept lanes to
/// the front, when a lane is Span of the shuffle's elements. Tag keeps the table local to a file.
template <class Element, unsigned Lanes, unsigned Span, class Tag> struct CompressTable {
    alignas(32) Element row[1U << Lanes][Lanes * Span] = {};

    constexpr CompressTable() {
        for (unsigned keep = 0; keep < (1U << Lanes); ++keep) {
            unsigned next = 0;
            for (unsigned element = 0; element < Lanes * Span; ++element) {
                if (((keep >> (element / Span)) & 1) != 0) {
                    row[keep][next++] = static_cast<Element>(element);
                }
            }
        }
    }
};

} // namespace lanerng::detail
