// The emulated device's address space.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <map>
#include <stdexcept>

namespace emulator {

using u32 = std::uint32_t;
using u64 = std::uint64_t;

/// Ends a kernel. The code is the cudaError_t that a GPU would report.
struct Fault : std::runtime_error {
    enum Code { illegal_address = 700, misaligned_address = 716, launch_failure = 719 };

    Fault(Code why, const std::string& message) : std::runtime_error(message), code(why) {}

    Code code;
};

// A generic address names its space in its high bits, so the host crashes if it reads the device's
// memory.
inline constexpr u64 device_tag = u64{1} << 62;
inline constexpr u64 shared_tag = u64{1} << 60;
inline constexpr u64 local_tag = u64{1} << 59;

/// New memory is filled with this, so that code which expects zeros goes wrong.
inline constexpr char unset_byte = '\xCD';

inline constexpr u64 device_bytes = u64{1} << 33;

enum class Kind { device, pinned, managed };

/// The owner of memory that every device reaches.
inline constexpr int any_device = -1;

struct Allocation {
    u64 address = 0;
    u64 size = 0;
    char* bytes = nullptr;
    Kind kind = Kind::device;
    int device = any_device;

    [[nodiscard]] bool holds(u64 at, u64 length) const {
        return at - address < size && length <= size - (at - address);
    }
};

class Memory {
public:
    /// Returns the address, or 0 if there is not that much memory.
    u64 allocate(u64 size, Kind kind, int device = any_device) {
        void* const bytes =
            size > device_bytes ? nullptr : std::aligned_alloc(256, size / 256 * 256 + 256);
        if (bytes == nullptr) {
            return 0;
        }
        std::memset(bytes, unset_byte, size);
        const u64 address = reinterpret_cast<u64>(bytes) | (kind == Kind::device ? device_tag : 0);
        all_[address] = {address, size, static_cast<char*>(bytes), kind, device};
        return address;
    }

    /// False if no allocation starts there.
    bool release(u64 address) {
        const auto found = all_.find(address);
        if (found == all_.end()) {
            return false;
        }
        std::free(found->second.bytes);
        all_.erase(found);
        last_ = {};
        return true;
    }

    /// The allocation that holds all of that range, or null.
    const Allocation* find(u64 address, u64 length) {
        if (!last_.holds(address, length)) {
            auto after = all_.upper_bound(address);
            if (after == all_.begin() || !(--after)->second.holds(address, length)) {
                return nullptr;
            }
            last_ = after->second;
        }
        return &last_;
    }

    /// Where the emulator keeps that range, or null if no allocation holds all of it.
    char* bytes_at(u64 address, u64 length) {
        const Allocation* const found = find(address, length);
        return found == nullptr ? nullptr : found->bytes + (address - found->address);
    }

    int running_device = 0; ///< That of the kernel which is running.

private:
    std::map<u64, Allocation> all_;
    Allocation last_;
};

/// Never destroyed, because static objects free their device memory at exit.
inline Memory& memory = *new Memory;

} // namespace emulator
