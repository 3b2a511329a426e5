#pragma once

#include <lanerng/cuda/device.hpp>
#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

struct CommonKernels;
struct GpuPlan;
struct Request;
struct TableView;
struct DrawTraits;

/// The CUDA calls that the drivers make, all on one stream. The tests supply one that runs the
/// kernel bodies on the host. Every failure throws cuda::Error.
class Gpu {
public:
    using Memory = std::shared_ptr<void>;
    /// While this lasts, a device is the thread's current one.
    using InUse = std::shared_ptr<void>;

    /// One that `is_kept` between the user's calls may outlive its stream.
    explicit Gpu(cuda::Stream stream = nullptr, bool is_kept = false)
        : stream_(stream), is_kept_(is_kept) {}
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    virtual ~Gpu() = default;

    [[nodiscard]] virtual int device() const = 0;
    /// For a call on a kept object, since the caller may have chosen another device by then.
    [[nodiscard]] virtual InUse use() const = 0;

    /// Throws std::invalid_argument for a bad parameter. For a request with no distribution, it
    /// gives only the kernel whose threads plan for themselves.
    virtual void plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) = 0;
    virtual const CommonKernels& common_kernels() = 0;

    [[nodiscard]] cuda::Stream stream() const { return stream_; }

    /// Throws std::invalid_argument if the stream is being captured into a graph.
    virtual void refuse_capture() = 0;

    /// Throws std::invalid_argument unless kernels can reach that output or input.
    virtual void require_device_memory(const void* pointer, bool is_input = false) = 0;

    /// Freed in the stream's order, so queued work may still use it.
    virtual Memory allocate(std::size_t bytes) = 0;
    /// The same for memory that no queued work uses when it is freed, and that may outlive the
    /// stream.
    virtual Memory allocate_idle(std::size_t bytes) = 0;
    /// These two are freed without the stream, once the device has finished all its work.
    virtual Memory allocate_lasting(std::size_t bytes) = 0;
    virtual Memory allocate_pinned(std::size_t bytes) = 0;
    /// For memory that may last as long as this object.
    Memory allocate_own(std::size_t bytes) {
        return is_kept_ ? allocate_lasting(bytes) : allocate(bytes);
    }

    /// Queues a copy either way. Host memory must last until the copy is done.
    virtual void copy(void* to, const void* from, std::size_t bytes) = 0;
    virtual void clear(void* to, std::size_t bytes) = 0;

    /// Copies words of 4 bytes to the device, from memory that may be reused as soon as it returns.
    /// Above 64 KiB, it waits for the stream.
    void write(void* to, const void* from, std::size_t bytes);

    /// Marks the work queued so far, under the number 0 or 1, and waits for it.
    virtual void mark(unsigned slot) = 0;
    virtual void wait_for(unsigned slot) = 0;

    /// Copies to the host, once the work queued so far is done.
    void read(void* to, const void* from, std::size_t bytes) {
        copy(to, from, bytes);
        wait();
    }
    virtual void wait() = 0;

    /// The same as read(), once the device has finished all its work. It needs no stream.
    virtual void read_at_last(void* to, const void* from, std::size_t bytes) = 0;

    /// Points the view at a copy of its table on the device, which lasts as long as the result. The
    /// last table is kept, so the parts of a job share one upload.
    Memory upload(TableView& table);

    /// The most inputs that a fill stores at once, and a measure of any other scratch memory.
    u32 most_stored = 1 << 24;

protected:
    void forget_table() { table_.reset(); }

private:
    cuda::Stream stream_;
    bool is_kept_;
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

// This thread's current device. These throw cuda::Error if there is no such device.
int current_gpu();
/// It starts no other device, and leaves the thread as it found it.
[[nodiscard]] Gpu::InUse use_gpu(int index);

/// The current device. Throws cuda::Error if there is none.
std::unique_ptr<Gpu> open_gpu(cuda::Stream stream, bool is_kept = false);

} // namespace lanerng::detail
