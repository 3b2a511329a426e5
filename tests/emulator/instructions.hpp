// What the files that emulate PTX instructions share. They follow NVIDIA's "Parallel Thread
// Execution ISA". A function that returns a Run returns null for what is not emulated.
#pragma once

#include "program.hpp"

#include <algorithm>
#include <string_view>

namespace emulator {

/// An instruction's name, such as ld.global.v2.u64, split at its dots.
struct Name {
    std::vector<std::string> parts;

    explicit Name(const std::string& whole);

    [[nodiscard]] bool has(std::string_view part) const {
        return std::ranges::find(parts, part) != parts.end();
    }
    [[nodiscard]] bool is(std::string_view first) const { return parts[0] == first; }
    [[nodiscard]] const std::string& type() const { return parts.back(); }

    /// The place among `choices` of the first that the name has, or their number if it has none.
    [[nodiscard]] u32 which(std::initializer_list<std::string_view> choices) const {
        return static_cast<u32>(
            std::ranges::find_if(choices, [&](auto each) { return has(each); }) - choices.begin());
    }

    /// What a table has for the first part.
    [[nodiscard]] Run look_up(std::initializer_list<std::pair<std::string_view, Run>> table) const {
        const auto* const found =
            std::ranges::find_if(table, [&](const auto& row) { return is(row.first); });
        return found == table.end() ? nullptr : found->second;
    }
};

template <class T> T get(const Thread& t, const Operand& x) {
    const u64 bits = t[x];
    T value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

template <class T> void put(Thread& t, const Operand& x, T value) {
    u64 bits = 0;
    if constexpr (std::is_integral_v<T>) {
        bits = static_cast<u64>(value); // NOLINT(bugprone-signed-char-misuse): it extends the sign.
    } else {
        std::memcpy(&bits, &value, sizeof value);
    }
    t.registers[x.reg] = bits;
}

/// An instruction's first three source operands, as T.
template <class T> struct Sources {
    Thread& thread;
    const Op& op;
    T a = get<T>(thread, op.operands[1]);
    T b = get<T>(thread, op.operands[2]);
    T c = get<T>(thread, op.operands[3]);

    /// The low 32 bits of operand i.
    [[nodiscard]] u32 word(int i) const { return get<u32>(thread, op.operands[i]); }
};

/// The instruction whose result is formula(Sources<T>). The formula captures nothing.
template <class T, class Formula> Run computing(Formula /*formula*/) {
    return [](Thread& t, const Op& op) { put(t, op.operands[0], Formula{}(Sources<T>{t, op})); };
}

/// Calls make(T{}) for the C++ type that PTX calls `type`. A predicate is the low bit of a u32.
template <class Make> Run typed(std::string_view type, Make make) {
    const bool is_signed = type[0] == 's';
    const std::string_view width = type.substr(1);
    if (type[0] == 'f') {
        return width == "32" ? make(float{}) : width == "64" ? make(double{}) : nullptr;
    }
    if (width == "8") {
        return is_signed ? make(std::int8_t{}) : make(std::uint8_t{});
    }
    if (width == "16") {
        return is_signed ? make(std::int16_t{}) : make(std::uint16_t{});
    }
    if (width == "32" || type == "pred") {
        return is_signed ? make(std::int32_t{}) : make(u32{});
    }
    if (width == "64") {
        return is_signed ? make(std::int64_t{}) : make(u64{});
    }
    return nullptr;
}

/// Moves the operands from `at` on along by one, and puts a result that is thrown away there.
void insert_sink(Op& op, u32 at);

// These may set the mode and the operands of `op`.
Run integer_instruction(const Name& name, Op& op);
Run real_instruction(const Name& name);
Run conversion(const Name& name, Op& op);
Run comparison(const Name& name, Op& op);
Run memory_instruction(const Name& name, Op& op);

/// Sets what `op` does. `results` is the number of its operands before the first comma. An
/// instruction that is not emulated is a Fault only when a thread reaches it.
void decode(const Name& name, Op& op, u32 results);

} // namespace emulator
