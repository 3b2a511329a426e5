// Arithmetic on integers, and operations on their bits.
#include "instructions.hpp"

#include <bit>

namespace emulator {
namespace {

__extension__ using Wide = __int128;
__extension__ using UnsignedWide = unsigned __int128;

// The bits of Op::mode, for sums with a carry and for funnel shifts.
constexpr u32 subtracts = 1;
constexpr u32 reads_carry = 2;
constexpr u32 writes_carry = 4;
constexpr u32 shifts_left = 1;
constexpr u32 clamps = 2;

template <class T> struct Integers {
    using S = Sources<T>;
    using U = std::make_unsigned_t<T>;
    static constexpr u32 bits = 8 * sizeof(T);

    static void add_with_carry(Thread& t, const Op& op) {
        const Wide x = get<U>(t, op.operands[1]);
        const Wide y = Wide{get<U>(t, op.operands[2])} +
                       ((op.mode & reads_carry) != 0 ? t.registers[reg::carry] : 0);
        const Wide sum = (op.mode & subtracts) != 0 ? x - y : x + y;
        put(t, op.operands[0], U(sum));
        if ((op.mode & writes_carry) != 0) {
            t.registers[reg::carry] = sum >> bits != 0 ? 1 : 0;
        }
    }

    /// A mul's third source is register 0, so it is a mad too.
    static Run product(bool is_high) {
        if (is_high) {
            return computing<T>([](S s) {
                const auto whole = UnsignedWide(Wide{s.a}) * UnsignedWide(Wide{s.b});
                return U((whole >> bits) + s.thread[s.op.operands[3]]);
            });
        }
        return computing<T>([](S s) { return u64(s.a) * u64(s.b) + s.thread[s.op.operands[3]]; });
    }

    static Run arithmetic(const Name& name) {
        return name.look_up({
            {"add", computing<T>([](S s) { return U(u64(s.a) + u64(s.b)); })},
            {"sub", computing<T>([](S s) { return U(u64(s.a) - u64(s.b)); })},
            {"mul", product(name.has("hi"))},
            {"mad", product(name.has("hi"))},
            {"div", computing<T>([](S s) { return T(s.b == 0 ? -1 : Wide{s.a} / s.b); })},
            {"rem", computing<T>([](S s) { return T(s.b == 0 ? Wide{s.a} : Wide{s.a} % s.b); })},
            {"neg", computing<T>([](S s) { return U(-u64(s.a)); })},
            {"abs", computing<T>([](S s) { return U(s.a > 0 ? u64(s.a) : -u64(s.a)); })},
            {"min", computing<T>([](S s) { return std::min(s.a, s.b); })},
            {"max", computing<T>([](S s) { return std::max(s.a, s.b); })},
        });
    }

    static U reversed(S s) {
        u64 result = 0;
        for (u32 i = 0; i < bits; ++i) {
            result = result << 1 | (u64(s.a) >> i & 1);
        }
        return U(result);
    }

    static U with_field(S s) {
        const u32 at = std::min(s.word(3) & 255, bits);
        const Wide field = ((Wide{1} << std::min(s.word(4) & 255, bits - at)) - 1) << at;
        return U((s.b & ~field) | (Wide{U(s.a)} << at & field));
    }

    static T field_of(S s) {
        const u32 length = std::min(s.word(3) & 255, bits);
        if (length == 0) {
            return 0;
        }
        const Wide top = Wide{s.a} >> std::min(s.word(2) & 255, bits) << (128 - length);
        return std::is_signed_v<T> ? T(top >> (128 - length))
                                   : T(UnsignedWide(top) >> (128 - length));
    }

    static u32 funnel_shift(S s) {
        const u64 both = u64{s.word(2)} << 32 | s.word(1);
        const u32 by = (s.op.mode & clamps) != 0 ? std::min(s.word(3), 32U) : s.word(3) & 31;
        return u32((s.op.mode & shifts_left) != 0 ? both << by >> 32 : both >> by);
    }

    static U by_truth_table(S s) {
        u64 result = 0;
        for (u32 row = 0; row < 8; ++row) {
            const auto term = [row](T x, u32 bit) { return (row & bit) != 0 ? u64(x) : ~u64(x); };
            result |= (s.word(4) >> row & 1) != 0 ? term(s.a, 4) & term(s.b, 2) & term(s.c, 1) : 0;
        }
        return U(result);
    }

    static u32 permuted_bytes(S s) {
        u32 result = 0;
        for (u32 i = 0; i < 4; ++i) {
            const u32 pick = s.word(3) >> 4 * i;
            const u32 byte = u32((u64{s.word(2)} << 32 | s.word(1)) >> 8 * (pick & 7)) & 255;
            result |= ((pick & 8) != 0 ? byte / 128 * 255 : byte) << 8 * i;
        }
        return result;
    }

    static Run highest_bit(bool as_shift) {
        if (std::is_signed_v<T>) {
            return nullptr;
        }
        return as_shift
                   ? computing<T>([](S s) { return s.a == 0 ? -1 : std::countl_zero(U(s.a)); })
                   : computing<T>([](S s) { return int{bits} - 1 - std::countl_zero(U(s.a)); });
    }

    static Run on_bits(const Name& name) {
        return name.look_up({
            {"and", computing<T>([](S s) { return s.a & s.b; })},
            {"or", computing<T>([](S s) { return s.a | s.b; })},
            {"xor", computing<T>([](S s) { return s.a ^ s.b; })},
            {"not", computing<T>([](S s) { return ~s.a; })},
            {"shl", computing<T>([](S s) { return s.word(2) < bits ? u64(s.a) << s.word(2) : 0; })},
            {"shr", computing<T>([](S s) { return T(Wide{s.a} >> std::min(s.word(2), bits)); })},
            {"popc", computing<T>([](S s) { return std::popcount(U(s.a)); })},
            {"clz", computing<T>([](S s) { return std::countl_zero(U(s.a)); })},
            {"bfind", highest_bit(name.has("shiftamt"))},
            {"brev", computing<T>([](S s) { return reversed(s); })},
            {"bfi", computing<T>([](S s) { return with_field(s); })},
            {"bfe", computing<T>([](S s) { return field_of(s); })},
            {"shf", computing<T>([](S s) { return funnel_shift(s); })},
            {"lop3", computing<T>([](S s) { return by_truth_table(s); })},
            {"prmt", name.parts.size() == 2 ? computing<T>([](S s) { return permuted_bytes(s); })
                                            : nullptr},
        });
    }

    static Run instruction(const Name& name, Op& op) {
        if (name.has("cc") || name.is("addc") || name.is("subc")) {
            op.mode = (name.parts[0].starts_with("sub") ? subtracts : 0) |
                      (name.parts[0].ends_with('c') ? reads_carry : 0) |
                      (name.has("cc") ? writes_carry : 0);
            return name.parts[0].starts_with("mad") ? nullptr : add_with_carry;
        }
        op.mode = (name.has("l") ? shifts_left : 0) | (name.has("clamp") ? clamps : 0);
        const Run found = arithmetic(name);
        return found != nullptr ? found : on_bits(name);
    }
};

} // namespace

Run integer_instruction(const Name& name, Op& op) {
    return typed(name.type(), [&]<class T>(T) -> Run {
        if constexpr (std::is_integral_v<T> && sizeof(T) > 1) {
            return name.has("sat") ? nullptr : Integers<T>::instruction(name, op);
        } else {
            return nullptr;
        }
    });
}

} // namespace emulator
