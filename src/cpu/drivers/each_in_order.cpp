// Values with parameters of their own, from one sequence.
//
// After a rejection, every later value has other draws. So the next few values each make an attempt
// on the draws that they would get if none were rejected. That guess is right up to the first
// rejection, and the next attempts start there.
#include "attempts.hpp"
#include "each_block.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace lanerng::detail {

namespace {

/// The most attempts of one guess, and the most bytes that they may read.
constexpr std::size_t most_guessed = 128;
constexpr std::size_t most_guessed_bytes = 2048;

/// A bit for each attempt of a guess.
struct Accepted {
    u32 bits[most_guessed / 32 + 1] = {};

    [[nodiscard]] std::size_t first_rejected() const {
        std::size_t k = 0;
        while (bits[k] == ~u32{0}) {
            ++k;
        }
        return 32 * k + std::countr_one(bits[k]);
    }
};

/// Takes inputs in bulk, but never more than are sure to be used. It counts in bytes.
class InputQueue {
public:
    InputQueue(const Kernels& kernels, Cursor& cursor, Input input)
        : kernels_(kernels), cursor_(cursor), input_(input) {}

    /// Makes sure of `wanted`, of the `sure` that are still to be read. False if the draws run out.
    [[nodiscard]] bool hold(std::size_t wanted, std::size_t sure) {
        const std::size_t held = end_ - next_;
        if (held >= wanted) [[likely]] {
            return true;
        }
        const std::size_t more = smaller((sure - held) / size_of(input_), tile_size);
        if (!cursor_.left.take(more * cursor_.engine.draws_for(input_))) {
            return false;
        }
        cursor_.pair.kind = PairKind::none;
        std::memmove(bytes_, front(), held);
        kernels_.source(cursor_.engine.ref(), input_).fill(bytes_ + held, more);
        next_ = 0;
        end_ = held + more * size_of(input_);
        pad(bytes_ + end_, short_pack * most_takes, input_);
        return true;
    }

    [[nodiscard]] const char* front() const { return bytes_ + next_; }
    void drop(std::size_t bytes) { next_ += bytes; }

private:
    alignas(64) char bytes_[most_guessed_bytes + sizeof(Tile)];
    const Kernels& kernels_;
    Cursor& cursor_;
    Input input_;
    std::size_t next_ = 0;
    std::size_t end_ = 0;
};

/// Values that all have one method, and parameters that are padded after them.
bool make_alike(EachBlock& block, Cursor& cursor, const LaneMethod& method, std::size_t first,
                std::size_t count, Isa isa) {
    const Rows parameters = block.parameters().from(first);
    const std::size_t bytes = method.attempt_bytes();
    alignas(64) char values[8 * (ParameterBlock::capacity + pack_multiple)];
    InputQueue queue(block.kernels(), cursor, method.shape.input);
    if (block.sort().has_standard()) {
        if (!try_fill(cursor, cursor.engine.ref(), block.standard(), values, count, {1, isa})) {
            return false;
        }
        pad(values + count * bytes, short_pack, method.shape.input);
        method.run(parameters, block.target(), values, count, values, nullptr);
    } else if (!method.shape.rejects) {
        if (!queue.hold(count * bytes, count * bytes)) {
            return false;
        }
        method.run(parameters, block.target(), queue.front(), count, values, nullptr);
    }
    const std::size_t longest =
        smaller(most_guessed, most_guessed_bytes / bytes / short_pack * short_pack);
    std::size_t guessed = short_pack;
    for (std::size_t i = 0; method.shape.rejects && i < count;) {
        const std::size_t start = i;
        const std::size_t end = smaller(count, start + EachBlock::most_derived);
        const Rows constants =
            block.derive(method, parameters.from(start), end - start + short_pack - 1);
        while (i < end) {
            const std::size_t tried = smaller(guessed, end - i);
            if (!queue.hold(tried * bytes, (count - i) * bytes)) {
                return false;
            }
            Accepted accepted;
            method.run(constants.from(i - start), block.target(), queue.front(), tried,
                       values + i * method.value_size, accepted.bits);
            const std::size_t made = accepted.first_rejected();
            queue.drop(smaller(made + 1, tried) * bytes);
            i += made;
            // The guesses grow while they are right.
            guessed = std::clamp(made - made % short_pack + (made == tried ? short_pack : 0),
                                 short_pack, longest);
        }
    }
    block.store(values, method.value_size, first, count);
    return true;
}

/// At most most_guessed values that have several methods. Each method has a list of its own values,
/// and copies of their inputs.
class Mixture {
public:
    explicit Mixture(EachBlock& block) : block_(block) {}

    bool make(Cursor& cursor, std::size_t first, std::size_t count) {
        const std::size_t guessed = prepare(first, count);
        InputQueue queue(block_.kernels(), cursor, input_);
        for (std::size_t i = 0; i < count;) {
            const std::size_t end = smaller(count, i + guessed);
            if (!queue.hold(starts_[end] - starts_[i], starts_[count] - starts_[i])) {
                return false;
            }
            std::size_t made = end;
            for (Group& group : groups()) {
                made = guess(group, queue.front(), i, made, first);
            }
            queue.drop(starts_[smaller(made + 1, end)] - starts_[i]);
            i = made;
        }
        for (Group& group : groups()) {
            const Listed list(group.list, group.before[count]);
            if (!group.method->shape.rejects) {
                convert(group, list.size());
                block_.attempt(*group.method, &list, group.inputs, group.values, nullptr);
            }
            block_.store(group.values, group.method->value_size, list);
        }
        return true;
    }

private:
    struct Group {
        alignas(64) char inputs[most_guessed_bytes + 8 * pack_multiple * most_takes];
        alignas(64) char values[8 * (most_guessed + pack_multiple)];
        const LaneMethod* method = nullptr;
        Rows constants;
        std::uint16_t list[most_guessed + 1];
        std::uint8_t before[most_guessed + 1]; ///< For each value, how many before it are listed.
    };

    std::span<Group> groups() { return {groups_, block_.sort().count}; }

    /// Returns how many values to guess at a time.
    std::size_t prepare(std::size_t first, std::size_t count) {
        const LaneSort& sort = block_.sort();
        std::size_t most_bytes = 1;
        std::size_t rejecting = 0;
        input_ = sort.methods[0]->shape.input;
        std::fill_n(starts_, count + 1, 0);
        for (std::size_t m = 0, at = 0; m < sort.count; ++m) {
            Group& group = groups_[m];
            const LaneMethod& method = *sort.methods[m];
            if (std::exchange(group.method, &method) != &method) {
                pad(group.inputs, sizeof group.inputs / size_of(method.shape.input),
                    method.shape.input);
            }
            if (method.shape.input != input_) { // Every input can be made from the engine's words.
                input_ = block_.target().draws.is_halved() ? Input::word32 : Input::word64;
            }
            const auto bytes = static_cast<u32>(method.attempt_bytes());
            u32 listed = 0;
            for (std::size_t i = 0; i <= count; ++i) {
                group.before[i] = static_cast<std::uint8_t>(listed);
                starts_[i] += listed * bytes;
                group.list[listed] = static_cast<std::uint16_t>(first + i);
                listed += sort.bits[m][(first + i) / 64] >> (first + i) % 64 & 1;
            }
            listed = group.before[count];
            most_bytes = larger<std::size_t>(most_bytes, bytes);
            if (method.shape.rejects && listed != 0) {
                // A pack that starts at the last value reads this far.
                const std::size_t padded = listed + short_pack - 1;
                group.constants =
                    block_.derive(method, block_.gather({group.list, listed}), padded, at);
                at += padded;
                rejecting += listed;
            }
        }
        return smaller(short_pack * count / larger<std::size_t>(rejecting, 1),
                       most_guessed_bytes / most_bytes);
    }

    void convert(Group& group, std::size_t attempts) const {
        if (const Shape& shape = group.method->shape;
            shape.input != input_ && !is_word(shape.input)) {
            block_.kernels().uniforms_of_words(shape.input, group.inputs, attempts * shape.takes);
        }
    }

    /// For the group's values from i up to `end`, whose inputs start at `from`. Returns the first
    /// that is rejected, or else `end`. One that never rejects only keeps its inputs for later.
    std::size_t guess(Group& group, const char* from, std::size_t i, std::size_t end,
                      std::size_t first) {
        const LaneMethod& method = *group.method;
        const std::size_t next = group.before[i];
        const std::size_t count = group.before[end] - next;
        const std::size_t bytes = method.attempt_bytes();
        // Each copy overruns, but only into the place of the next.
        const auto copy = [&](auto size) {
            char* to = group.inputs + (method.shape.rejects ? 0 : next * bytes);
            for (std::size_t k = next; k < next + count; ++k, to += bytes) {
                std::memcpy(to, from + (starts_[group.list[k] - first] - starts_[i]), size);
            }
        };
        bytes <= 32 ? copy(std::integral_constant<std::size_t, 32>{})
                    : copy(std::integral_constant<std::size_t, 8 * most_takes>{});
        if (!method.shape.rejects || count == 0) {
            return end;
        }
        convert(group, count);
        Accepted accepted;
        method.run(group.constants.from(next), block_.target(), group.inputs, count,
                   group.values + next * method.value_size, accepted.bits);
        const std::size_t made = accepted.first_rejected();
        return made == count ? end : group.list[next + made] - first;
    }

    Group groups_[LaneSort::most];
    EachBlock& block_;
    Input input_{};
    u32 starts_[most_guessed + 1]; ///< Where each value's inputs start, if none is rejected.
};

} // namespace

bool make_in_order(EachBlock& block, Cursor& cursor, Isa isa) {
    constexpr std::size_t long_run = 32;
    const LaneSort& sort = block.sort();
    const auto end_of = [&](std::size_t m, std::size_t i) {
        return smaller(block.count(), sort.end_of(m, i));
    };
    const auto run_from = [&](std::size_t i) { return end_of(sort.method_of(i), i) - i; };
    Mixture mixture(block);
    for (std::size_t i = 0, count = 0; i < block.count(); i += count) {
        const std::size_t usual = end_of(LaneSort::none, i) - i;
        bool is_made = false;
        count = usual < EachBlock::fewest_for_lanes ? 0 : run_from(i);
        if (count == 0 || (count <= 2 && run_from(i + count) >= long_run)) {
            count = 1;
            is_made = block.draw(cursor, i);
        } else if (count == usual || count >= long_run) {
            is_made = block.padded_at(i + count, [&] {
                return make_alike(block, cursor, *sort.methods[sort.method_of(i)], i, count, isa);
            });
        } else {
            count = smaller(usual, most_guessed);
            is_made = mixture.make(cursor, i, count);
        }
        if (!is_made) {
            return false;
        }
    }
    return true;
}

} // namespace lanerng::detail
