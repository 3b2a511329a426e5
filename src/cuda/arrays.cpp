#include "arrays.hpp"

namespace lanerng::detail {
namespace {

bool may_clash(const Numbers& input, u64 items, const Output& output) {
    const auto out = reinterpret_cast<std::uintptr_t>(output.data);
    auto low = reinterpret_cast<std::uintptr_t>(input.data);
    if (low == out && input.axis_count == 1 && input.axes[0].stride == 1 &&
        input.item_size == output.value_size && items == output.count) {
        return false;
    }
    std::uintptr_t high = low + input.item_size;
    for (u32 k = 0; k < input.axis_count; ++k) {
        const Numbers::Axis& axis = input.axes[k];
        const u64 length = k + 1 == input.axis_count ? items : axis.length;
        (axis.stride < 0 ? low : high) +=
            (length - 1) * static_cast<u64>(axis.stride) * input.item_size;
        items /= length;
    }
    return low < out + output.count * output.value_size && out < high;
}

} // namespace

void throw_disagreement() {
    throw cuda::Error("the device failed where the CPU does not. Its inputs changed during the "
                      "call, or else its results are wrong: run `lanerng verify`");
}

void with_safe_output(Gpu& gpu, Output output, std::span<const Numbers> inputs, u64 items,
                      const std::function<void(void* out)>& make) {
    if (output.count == 0) {
        return;
    }
    gpu.require_device_memory(output.data);
    bool has_clash = false;
    for (const Numbers& input : inputs) {
        gpu.require_device_memory(input.data, true);
        has_clash = has_clash || may_clash(input, items, output);
    }
    const std::size_t bytes = output.count * output.value_size;
    const Gpu::Memory scratch = has_clash ? gpu.allocate(bytes) : nullptr;
    make(has_clash ? scratch.get() : output.data);
    if (has_clash) {
        gpu.copy(output.data, scratch.get(), bytes);
    }
}

} // namespace lanerng::detail
