// What the drivers share that read a user's arrays.
#pragma once

#include "drivers.hpp"

#include <optional>

namespace lanerng::detail {

/// A copy in device memory, which is freed in the stream's order.
template <class List> Gpu::Memory copy_of(Gpu& gpu, const List& list) {
    const auto bytes = std::as_bytes(std::span(list));
    Gpu::Memory memory = gpu.allocate(std::max<std::size_t>(bytes.size(), 1));
    gpu.write(memory.get(), bytes.data(), bytes.size());
    return memory;
}

/// It waits for the stream.
template <class T> std::vector<T> read_list(Gpu& gpu, const void* from, std::size_t count) {
    std::vector<T> list(count);
    if (count != 0) {
        gpu.read(list.data(), from, count * sizeof(T));
    }
    return list;
}

/// A Report in device memory.
class ReportOnDevice {
public:
    explicit ReportOnDevice(Gpu& gpu) : gpu_(gpu), memory_(copy_of(gpu, std::array{Report{}})) {}

    [[nodiscard]] Report* get() const { return static_cast<Report*>(memory_.get()); }

    /// It waits for the stream.
    [[nodiscard]] Report read() const { return read_list<Report>(gpu_, get(), 1)[0]; }

    /// The same for the place of the first failure, if any.
    [[nodiscard]] std::optional<u64> first_bad() const {
        const u64 place = read().first_bad;
        return place == Report::none ? std::nullopt : std::optional(place);
    }

private:
    Gpu& gpu_;
    Gpu::Memory memory_;
};

/// For a failure that the CPU does not meet.
[[noreturn]] void throw_disagreement();

/// Some of the numbers: as doubles, or for u64 as Numbers::bits_at gives them.
template <class T>
std::vector<T> read_numbers(Gpu& gpu, const Numbers& numbers, u64 first, u64 count) {
    const Gpu::Memory memory = gpu.allocate(count * sizeof(T));
    gpu.common_kernels().copy(gpu, {numbers, first, count, memory.get(), std::floating_point<T>});
    return read_list<T>(gpu, memory.get(), count);
}

/// Where a job writes `count` values of that size.
struct Output {
    void* data;
    std::size_t count;
    std::size_t value_size;
};

/// Checks that the device can reach the output and the inputs, of `items` numbers each, and calls
/// make(out). If writing one value could change the input of another, `out` is scratch memory.
void with_safe_output(Gpu& gpu, Output output, std::span<const Numbers> inputs, u64 items,
                      const std::function<void(void* out)>& make);

} // namespace lanerng::detail
