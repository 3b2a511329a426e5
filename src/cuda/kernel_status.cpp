#include "distributions/names.hpp"

#include <lanerng/cuda/detail/kernel_status.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/errors.hpp>

namespace lanerng::detail {

void KernelStatus::throw_if_failed() const {
    if (code == exhausted) {
        throw SegmentExhausted("out of draws: a kernel's thread ran past the end of its piece");
    }
    if (code == bad_child) {
        throw std::invalid_argument(std::string("a kernel's thread asked for ") +
                                    name_of(static_cast<Level>(distribution)) + " " +
                                    std::to_string(static_cast<u64>(fault.integer)) +
                                    ", which its parent does not hold, or has already drawn from");
    }
    if (code == shared_parent) {
        throw std::invalid_argument(
            "two threads or launches drew from a KernelSource's parent, and "
            "so got the same numbers; give each a child of its own");
    }
    if (code == repeated_launch) {
        throw std::invalid_argument(
            "two launches drew from the same child of a KernelSource's parent, and so got the same "
            "numbers; give each launch children of its own, as with parent.stream(launch)");
    }
    if (code == bad_id) {
        throw_negative_id(fault.integer);
    }
    if (code == bad_step) {
        static_cast<void>(Address{}.at(static_cast<u64>(fault.integer))); // It throws.
    }
    if (code == bad_parameter) {
        Fault on_host = fault;
        on_host.parameter = parameter;
        on_host.allowed = allowed;
        throw_fault(distribution_name(distribution), on_host, type);
    }
    if (code == bad_value) {
        throw_bad_value(attempt, type);
    }
    if (code == bad_density) {
        throw_bad_density(attempt);
    }
    if (code == never_accepted) {
        throw_never_accepted();
    }
}

StatusOnDevice::StatusOnDevice(Gpu& gpu)
    : gpu_(&gpu), memory_(gpu_->allocate_own(sizeof(KernelStatus))) {
    clear();
}

void StatusOnDevice::clear() {
    const KernelStatus blank{};
    gpu_->write(get(), &blank, sizeof blank);
}

void StatusOnDevice::check_at_last() const {
    KernelStatus status{};
    try {
        const Gpu::InUse device = gpu_->use();
        gpu_->read_at_last(&status, get(), sizeof status);
    } catch (const cuda::Error&) {
        return;
    }
    status.throw_if_failed();
}

void StatusOnDevice::check() {
    KernelStatus status{};
    gpu_->read(&status, get(), sizeof status);
    if (status.code != KernelStatus::fine) {
        clear();
        status.throw_if_failed();
    }
}

} // namespace lanerng::detail
