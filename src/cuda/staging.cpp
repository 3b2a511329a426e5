// Fills of host memory.
#include "drivers.hpp"

#include <cstring>

namespace lanerng::detail {

void Staging::fill_in_parts(const std::function<void(std::size_t)>& fill_part, char* out,
                            std::size_t count, std::size_t unit, std::size_t size) {
    const std::size_t part = std::min(count, whole_part(part_bytes_ / size, unit));
    if (capacity_ < part * size) {
        capacity_ = 0;
        device_ = gpu_->allocate_own(part * size);
        pinned_ = gpu_->allocate_pinned(2 * part * size);
        capacity_ = part * size;
    }
    const auto pinned = [&](unsigned slot) {
        return static_cast<char*>(pinned_.get()) + slot * capacity_;
    };
    std::size_t waiting = 0;
    unsigned slot = 0;
    for (std::size_t queued = 0; queued < count || waiting != 0; slot ^= 1) {
        const std::size_t next = std::min(part, count - queued);
        if (next != 0) {
            fill_part(next);
            gpu_->copy(pinned(slot), device_.get(), next * size);
            gpu_->mark(slot);
        }
        if (waiting != 0) {
            gpu_->wait_for(slot ^ 1);
            std::memcpy(out + (queued - waiting) * size, pinned(slot ^ 1), waiting * size);
        }
        queued += next;
        waiting = next;
    }
}

template <class Source>
void Staging::fill(Source& source, Request request, void* out, std::size_t count) {
    const std::size_t unit = unit_of(source, request, count);
    if (is_small(request.type)) {
        Narrowing::of(request); // So that an empty fill is checked too.
    }
    gpu_->refuse_capture();
    on_copy(source, [&](Source& moved) {
        fill_in_parts(
            [&](std::size_t part) { fill_on(*gpu_, moved, request, device_.get(), part); },
            static_cast<char*>(out), count, unit, size_of(request.type));
    });
}

template void Staging::fill(Piece&, Request, void*, std::size_t);
template void Staging::fill(Columns&, Request, void*, std::size_t);
template void Staging::fill(SobolState&, Request, void*, std::size_t);

} // namespace lanerng::detail
