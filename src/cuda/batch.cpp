// A batch of ids, as a source on a device.
#include "each.hpp"

namespace lanerng::detail {
namespace {

/// Every call on a batch waits for its stream, so no work is queued on these when they are freed.
template <class T> std::shared_ptr<T[]> list_for_batch(Gpu& gpu, std::size_t count) {
    const Gpu::Memory memory = gpu.allocate_idle(std::max<std::size_t>(count, 1) * sizeof(T));
    return {memory, static_cast<T*>(memory.get())};
}

template <class T> std::shared_ptr<const T[]> uploaded(Gpu& gpu, const T* list, std::size_t count) {
    if (list == nullptr) {
        return nullptr;
    }
    const std::shared_ptr<T[]> copy = list_for_batch<T>(gpu, count);
    gpu.write(copy.get(), list, count * sizeof(T));
    return copy;
}

} // namespace

IdBatch batch_on(Gpu& gpu, Address address, const Numbers& ids, std::size_t count) {
    if (!ids.has_integers()) {
        throw std::invalid_argument("keyed: ids on a GPU must be of an integer type");
    }
    const std::shared_ptr<u64[]> list = list_for_batch<u64>(gpu, count);
    if (count != 0) {
        gpu.require_device_memory(ids.data, true);
        const ReportOnDevice report(gpu);
        gpu.common_kernels().copy(gpu, {ids, 0, count, list.get(), false, report.get()});
        if (const auto bad = report.first_bad()) {
            throw_negative_id(read_list<i64>(gpu, list.get() + *bad, 1)[0]);
        }
    }
    return {address, count, list, nullptr, gpu.device()};
}

void with_batch_on(Gpu& gpu, IdBatch& batch, const std::function<void(IdBatch&)>& use) {
    if (batch.device == gpu.device()) {
        use(batch);
        return;
    }
    batch.require_on_host();
    const std::size_t count = batch.size();
    IdBatch own{batch.address, count, uploaded(gpu, batch.ids.get(), count),
                uploaded(gpu, batch.places.get(), count), gpu.device()};
    gpu.wait();
    use(own);
    if (own.places && count != 0) {
        auto places = std::make_unique_for_overwrite<u32[]>(count);
        gpu.read(places.get(), own.places.get(), count * sizeof(u32));
        batch.places = std::move(places);
    }
}

void draw_by_id(Gpu& gpu, IdBatch& batch, EachKernel kernel, void* out, std::size_t count,
                const std::function<void(u64 index)>& explain) {
    const ReportOnDevice report(gpu);
    const std::shared_ptr<u32[]> places = list_for_batch<u32>(gpu, batch.count);
    EachJob& job = kernel.job;
    job.lanes = batch.count;
    job.rows = count / batch.count;
    job.report = report.get();
    job.reported_first = job.first;
    job.address = batch.address;
    job.ids = batch.ids.get();
    job.places = batch.places.get();
    job.places_after = places.get();
    job.out = out;
    kernel.launch(gpu, job);
    if (const auto bad = report.first_bad()) {
        explain(*bad);
        throw_address_exhausted(read_list<u64>(gpu, job.ids + *bad % batch.count, 1)[0]);
    }
    batch.places = places;
}

void fill_planned(Gpu& gpu, IdBatch& batch, Request request, const LoadedPlan& /*plan*/, void* out,
                  std::size_t count) {
    if (request.is_users()) {
        throw std::invalid_argument("on a GPU, a batch of ids cannot run your own functions; draw "
                                    "from Keyed in a kernel of yours");
    }
    draw_by_id(gpu, batch, EachKernel(gpu, request), out, count, [](u64 /*index*/) {});
}

} // namespace lanerng::detail
