// Fills of host memory.
#include "drivers.hpp"

#include <cstring>

namespace lanerng::detail {

void Staging::fill(AnySource source, Request request, void* out, std::size_t count) {
    const std::size_t size = size_of(request.type);
    const std::size_t most =
        std::min(count, whole_part(part_bytes_ / size, unit_of(source, request, count)));
    const Gpu::InUse device = gpu_->use();
    gpu_->refuse_capture();
    if (capacity_ < most * size) {
        capacity_ = 0;
        device_ = gpu_->allocate_own(most * size);
        pinned_ = gpu_->allocate_pinned(2 * most * size);
        capacity_ = most * size;
    }
    const auto slot_of = [&](std::size_t first) { return static_cast<unsigned>(first / most % 2); };
    const auto pinned = [&](std::size_t first) {
        return static_cast<char*>(pinned_.get()) + slot_of(first) * capacity_;
    };
    const auto deliver = [&](std::size_t first, std::size_t some) {
        gpu_->wait_for(slot_of(first));
        std::memcpy(static_cast<char*>(out) + first * size, pinned(first), some * size);
    };
    visit_for_gpu(*gpu_, source, [&](auto& own) {
        fill_in_stretches(own, count, most, [&](auto& moved, std::size_t first, std::size_t some) {
            fill_on(*gpu_, moved, request, device_.get(), some);
            gpu_->copy(pinned(first), device_.get(), some * size);
            gpu_->mark(slot_of(first));
            if (first != 0) {
                deliver(first - most, most);
            }
            if (first + some == count) {
                deliver(first, some);
            }
        });
    });
}

} // namespace lanerng::detail
