// Loads, stores and atomics. Each checks its address.
#include "instructions.hpp"

namespace emulator {
namespace {

enum class Space : u32 { shared, local, param, global, constant, generic };

/// Where the emulator keeps the bytes that operand i of `op` points to.
char* reach(Thread& t, const Op& op, u32 i, u64 size) {
    const u64 address = t[op.operands[i]];
    auto space = static_cast<Space>(op.mode);
    if (space == Space::generic && (address & (shared_tag | local_tag)) != 0) {
        space = (address & shared_tag) != 0 ? Space::shared : Space::local;
    }
    if ((address & (size - 1)) != 0) {
        throw Fault(Fault::misaligned_address, "a misaligned address");
    }
    if (space < Space::global) {
        const std::span<char> window = space == Space::shared ? t.shared : t.frame;
        if (const u64 offset = static_cast<u32>(address); offset + size <= window.size()) {
            return &window[offset];
        }
    } else if (const Allocation* const found = memory.find(address, size)) {
        if (found->device != any_device && found->device != memory.running_device) {
            throw Fault(Fault::illegal_address, "an address on another device");
        }
        return found->bytes + (address - found->address);
    }
    throw Fault(Fault::illegal_address, "an address outside the device's allocations");
}

template <class T> void load(Thread& t, const Op& op) {
    const u32 width = op.count - 1;
    const char* const from = reach(t, op, width, width * sizeof(T));
    for (u32 i = 0; i < width; ++i) {
        T x;
        std::memcpy(&x, from + i * sizeof x, sizeof x);
        put(t, op.operands[i], x);
    }
}

template <class T> void store(Thread& t, const Op& op) {
    const u32 width = op.count - 1;
    char* const to = reach(t, op, 0, width * sizeof(T));
    for (u32 i = 0; i < width; ++i) {
        const T x = get<T>(t, op.operands[i + 1]);
        std::memcpy(to + i * sizeof x, &x, sizeof x);
    }
}

/// Stores change(the old value, the sources), and gives the old value.
template <class T, class Change> Run atomically(Change /*change*/) {
    return computing<T>([](Sources<T> s) {
        T& place = *reinterpret_cast<T*>(reach(s.thread, s.op, 1, sizeof(T)));
        const T old = place;
        place = static_cast<T>(Change{}(old, s));
        return old;
    });
}

template <class T> Run atomic(const Name& name) {
    using S = Sources<T>;
    const Run runs[] = {atomically<T>([](T old, S s) { return old == s.b ? s.c : old; }),
                        atomically<T>([](T /*old*/, S s) { return s.b; }),
                        atomically<T>([](T old, S s) { return old + s.b; }),
                        atomically<T>([](T old, S s) { return std::min(old, s.b); }),
                        atomically<T>([](T old, S s) { return std::max(old, s.b); }),
                        nullptr};
    return runs[name.which({"cas", "exch", "add", "min", "max"})];
}

} // namespace

Run memory_instruction(const Name& name, Op& op) {
    op.mode = name.which({"shared", "local", "param", "global", "const"});
    if (name.is("red")) {
        insert_sink(op, 0);
    }
    return typed(name.type(), [&]<class T>(T) -> Run {
        return name.is("ld") ? load<T> : name.is("st") ? store<T> : atomic<T>(name);
    });
}

} // namespace emulator
