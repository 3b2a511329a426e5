// The C interface's draws by address.
#include "handles.hpp"

using namespace lanerng;
using namespace lanerng::c;
using detail::Address;

lanerng_status lanerng_create_keyed(uint64_t seed, uint64_t purpose, uint64_t id, uint64_t step,
                                    lanerng_generator** made) {
    return guarded([&] {
        required(made, "made");
        *made = new lanerng_generator{.source = Address::of(seed, purpose).at(step).piece(id)};
    });
}

lanerng_status lanerng_batch_create(uint64_t seed, uint64_t purpose, const uint64_t* ids,
                                    size_t count, uint64_t step, lanerng_batch** made) {
    return guarded([&] {
        required(made, "made");
        require_memory(ids, count, "ids");
        *made = new lanerng_batch{.state = detail::IdBatch::of(Address::of(seed, purpose).at(step),
                                                               std::span(ids, count))};
    });
}

void lanerng_batch_free(lanerng_batch* batch) { release(batch); }

lanerng_status lanerng_batch_set_threads(lanerng_batch* batch, unsigned threads) {
    return guarded([&] { checked(batch).threads = checked_threads(threads); });
}

lanerng_status lanerng_batch_fill(lanerng_batch* batch, const lanerng_distribution* distribution,
                                  lanerng_type type, void* out, size_t count) {
    return guarded([&] {
        fill(checked(batch).state, checked(batch).threads, checked(distribution), type, out, count);
    });
}
