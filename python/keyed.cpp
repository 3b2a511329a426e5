// Draws by address.
#include "state.hpp"

namespace lanerng::python {

namespace {

using detail::Address;

template <class Id>
SharedBatch batch_at(u64 seed, u64 purpose,
                     const nb::ndarray<const Id, nb::c_contig, nb::device::cpu>& ids, u64 step) {
    return SharedBatch(detail::IdBatch::of(Address::of(seed, purpose).at(step),
                                           std::span(ids.data(), ids.size())));
}

} // namespace

void bind_keyed(nb::class_<State>& state, nb::class_<SharedBatch>& batch) {
    state.def_static("at", [](u64 seed, u64 purpose, u64 id, u64 step) {
        return State(Address::of(seed, purpose).at(step).piece(id));
    });
    batch.def_static("at", batch_at<i64>)
        .def_static("at", batch_at<u64>)
        .def("copy", [](SharedBatch& b) {
            return SharedBatch(b.look([](const auto& own) { return own; }));
        });
}

} // namespace lanerng::python
