#pragma once

#include <lanerng/cuda/device.hpp>
#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

struct GpuPlan;
struct Request;
struct TableView;
struct DrawTraits;

/// The CUDA calls that the drivers make, all on one stream. The tests supply one that runs the
/// kernel bodies on the host. Every failure throws cuda::Error.
class Gpu {
public:
    using Memory = std::shared_ptr<void>;

    Gpu() = default;
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    virtual ~Gpu() = default;

    /// Throws std::invalid_argument for a bad parameter.
    virtual void plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) = 0;

    /// Throws std::invalid_argument if the stream is being captured into a graph.
    virtual void refuse_capture() = 0;

    /// Throws std::invalid_argument unless kernels can write there.
    virtual void require_device_memory(const void* pointer) = 0;

    /// Freed in the stream's order, so queued work may still use it.
    virtual Memory allocate(std::size_t bytes) = 0;
    virtual Memory allocate_pinned(std::size_t bytes) = 0;

    /// Queues a store of the value's first `bytes`, which are 4 or 8.
    virtual void put(void* to, u64 value, std::size_t bytes) = 0;
    /// Queues a copy either way. Pageable host memory may be reused as soon as it returns.
    virtual void copy(void* to, const void* from, std::size_t bytes) = 0;
    /// Queues the exclusive prefix sum, in place.
    virtual void scan(u64* values, std::size_t count) = 0;

    /// Marks the work queued so far, under the number 0 or 1, and waits for it.
    virtual void mark(unsigned slot) = 0;
    virtual void wait_for(unsigned slot) = 0;

    /// Copies to the host, once the work queued so far is done.
    void read(void* to, const void* from, std::size_t bytes) {
        copy(to, from, bytes);
        wait();
    }
    virtual void wait() = 0;

    /// Points the view at a copy of its table on the device, which lasts as long as the result. The
    /// last table is kept, so the parts of a job share one upload.
    Memory upload(TableView& table);

    /// Bounds the scratch memory of a fill that stores its draws, to 256 MiB.
    u64 most_stored_draws = u64{1} << 25;

protected:
    void forget_table() { table_.reset(); }

private:
    Memory table_;
    u64 table_serial_ = 0;
};

/// Gives and clears the last error of one CUDA runtime, as cudaGetLastError does.
using TakeError = int (*)();

/// For the library's runtime. In a shared build, the caller's is another.
int take_library_error();

/// Throws cuda::Error if the last error of either runtime is that of a failed launch. Any other
/// came from a call whose status the caller has seen.
void check_launch(TakeError take_callers_error);

/// Throws cuda::Error unless the cudaError_t is success. `doing` ends the message.
void check_cuda(int status, const char* doing);

/// Makes that device this thread's current one. Throws cuda::Error if it cannot.
void use_gpu(int index);

/// The current device. Throws cuda::Error if there is none.
std::unique_ptr<Gpu> open_gpu(cuda::Stream stream);

} // namespace lanerng::detail
