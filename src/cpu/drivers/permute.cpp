// Many places of a Permutation at once.
#include "attempts.hpp"
#include "distributions/names.hpp"
#include "sequence/indices.hpp"

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

/// Calls use(list), with a pointer of the list's own type.
template <class Use> void with_list(const Indices& indices, Use use) {
    if (!is_narrow(indices.type)) {
        use(static_cast<const u64*>(indices.list));
    } else if (indices.type == OutputType::int32) {
        use(static_cast<const i32*>(indices.list));
    } else {
        use(static_cast<const u32*>(indices.list));
    }
}

template <class T> u64 index_at(const T* list, std::size_t i) {
    return static_cast<u64>(sampler_at<T>(list + i));
}

void check_list(const Bijection& order, const Indices& indices, std::size_t count) {
    with_list(indices, [&](const auto* list) {
        u64 signs = 0;
        for (std::size_t i = 0; i < count; ++i) {
            signs |= index_at(list, i) | (order.size - 1 - index_at(list, i));
        }
        for (std::size_t i = 0; signs >> 63 != 0 && i < count; ++i) {
            if (index_at(list, i) >= order.size) {
                throw_beyond(order, index_at(list, i), indices.type != OutputType::uint64);
            }
        }
    });
}

} // namespace

void permute(const Bijection& order, bool is_inverse, Indices indices, OutputType type, void* out,
             std::size_t count, FillOptions options) {
    const auto kernel = kernels_for(options.isa).orders->permute[is_inverse ? 1 : 0];
    check_request(order, indices, type, count);
    std::vector<char> copy;
    if (const auto* const list = static_cast<const char*>(indices.list)) {
        check_list(order, indices, count);
        const auto* const list_end = list + count * size_of(indices.type);
        const bool is_in_place = list == out && size_of(indices.type) == size_of(type);
        if (!is_in_place && std::less<const void*>{}(out, list_end) &&
            std::less<const void*>{}(list, static_cast<char*>(out) + count * size_of(type))) {
            copy.assign(list, list_end);
            indices.list = copy.data();
        }
    }
    const unsigned threads = threads_for(4 * count, options.threads);
    constexpr std::size_t most = 1024;
    share_out(count, share_of(count, most, threads, 8), threads,
              [&](std::size_t first, std::size_t size) {
                  alignas(64) u64 values[most];
                  for (const std::size_t end = first + size; first < end; first += most) {
                      const std::size_t some = smaller(most, end - first);
                      if (indices.list != nullptr) {
                          with_list(indices, [&](const auto* list) {
                              for (std::size_t i = 0; i < some; ++i) {
                                  values[i] = index_at(list, first + i);
                              }
                          });
                      } else {
                          const auto step = static_cast<u64>(indices.step);
                          std::generate_n(
                              values, some,
                              [step, next = indices.first + (first - 1) * step]() mutable {
                                  return next += step;
                              });
                      }
                      std::fill_n(values + some, -some % pack_multiple, 0);
                      kernel(order, values, some);
                      store_integers({values, some}, type, out, first);
                  }
              });
}

} // namespace lanerng::detail
