#include "id_lanes.hpp"

#include "sequence/rewind.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

namespace lanerng::detail {
namespace {

constexpr u32 draws_taken(u32 place) { return place % (1U << IdBatch::pair_shift); }
constexpr PairKind open_pair_of(u32 place) {
    return static_cast<PairKind>(place >> IdBatch::pair_shift);
}
constexpr u32 place_after(std::size_t draws, PairKind open = PairKind::none) {
    return static_cast<u32>(draws) | static_cast<u32>(open) << IdBatch::pair_shift;
}

/// The 32 bits from `first` on, without any from `count` on.
u32 word_below(const IdBits& bits, std::size_t first, std::size_t count) {
    return bits[first / 32] & ~u32{0} >> (32 - smaller<std::size_t>(count - first, 32));
}

/// Calls use(size), with that size as a constant, so that a copy is one instruction.
template <class Use> void with_size(std::size_t size, Use use) {
    size == 8 ? use(std::integral_constant<std::size_t, 8>{})
              : use(std::integral_constant<std::size_t, 4>{});
}

IdBits others(IdBits bits) {
    std::ranges::transform(bits, bits.begin(), std::bit_not{});
    return bits;
}

} // namespace

IdLanes::List IdLanes::List::where(const IdBits& bits, std::size_t count) {
    // For each byte, the places of its set bits. A loop over those bits would be mispredicted.
    struct Places {
        std::array<std::uint16_t, 8> list;
        std::size_t size;
    };
    static constexpr auto table = [] {
        std::array<Places, 256> all{};
        for (unsigned byte = 0; byte < all.size(); ++byte) {
            for (unsigned left = byte; left != 0; left &= left - 1) {
                all[byte].list[all[byte].size++] =
                    static_cast<std::uint16_t>(std::countr_zero(left));
            }
        }
        return all;
    }();
    List list;
    std::size_t size = 0;
    for (std::size_t first = 0; first < count; first += 32) {
        const u32 word = word_below(bits, first, count);
        for (std::size_t low = 0; word != 0 && low < 32; low += 8) {
            const Places& places = table[word >> low & 255];
            for (std::size_t k = 0; k < 8; ++k) {
                list.lanes[size + k] = static_cast<std::uint16_t>(places.list[k] + first + low);
            }
            size += places.size;
        }
    }
    list.size = size;
    return list;
}

void IdLanes::start(const IdBatch& batch, std::size_t first, std::size_t count) {
    key_ = batch.address.key;
    count_ = count;
    std::fill_n(lows_, count + pack_multiple, batch.address.block);
    std::fill_n(std::copy_n(batch.ids.get() + first, count, ids_), pack_multiple, 0);
    const std::size_t moved = batch.places ? count : 0;
    std::copy_n(batch.places.get() + (batch.places ? first : 0), moved, places_);
    std::fill(places_ + moved, places_ + count + pack_multiple, 0);
}

void IdLanes::start(Address offset, Counters counters, std::size_t count) {
    key_ = offset.key;
    count_ = count;
    const std::size_t padded = count + -count % pack_multiple;
    std::copy_n(counters.highs, padded, ids_);
    std::transform(counters.lows, counters.lows + padded, lows_,
                   [&](u64 low) { return low + offset.block; });
    std::fill_n(places_, padded, 0);
}

void IdLanes::require_room() const {
    u32 all_bits = 0;
    for (const u32 place : std::span(places_, count_)) {
        all_bits |= place;
    }
    for (std::size_t lane = 0; draws_taken(all_bits) > Address::draws && lane < count_; ++lane) {
        if (draws_taken(places_[lane]) > Address::draws) {
            throw_address_exhausted(ids_[lane]);
        }
    }
}

void IdLanes::read(const List* list, Input input, std::size_t each) {
    const std::size_t count = list != nullptr ? list->size : count_;
    const std::size_t draws = each * size_of(input) / 4;
    if (list != nullptr) {
        for (std::size_t i = 0; i < count; ++i) {
            listed_ids_[i] = ids_[list->lanes[i]];
            listed_lows_[i] = lows_[list->lanes[i]];
            listed_places_[i] = places_[list->lanes[i]];
        }
        std::fill_n(listed_ids_ + count, pack_multiple, 0);
        std::fill_n(listed_lows_ + count, pack_multiple, 0);
        std::fill_n(listed_places_ + count, pack_multiple, 0);
    }
    const u32* const places = list != nullptr ? listed_places_ : places_;
    const u32 phases = std::accumulate(places, places + count, 0U, std::bit_or{}) % 4;

    const bool is_one_word = draws == 2 && phases % 2 == 0;
    const std::size_t blocks = is_one_word ? 0 : divide_up<std::size_t>(phases + draws, 4);
    const bool is_packed = is_one_word || 4 * blocks == draws;
    kernels_.blocks_of_ids(
        key_, list != nullptr ? Counters{listed_lows_, listed_ids_} : Counters{lows_, ids_}, places,
        count, blocks, is_packed ? reinterpret_cast<double*>(inputs_) : blocks_);
    // A copy of whole blocks overruns, but only into the next lane's inputs, which come later.
    const auto* const words = reinterpret_cast<const char*>(blocks_);
    const auto pack = [&](auto bytes) {
        for (std::size_t i = 0; i < count; ++i) {
            std::memcpy(inputs_ + i * draws,
                        words + 16 * i * blocks + std::size_t{4} * (places[i] % 4), bytes);
        }
    };
    if (!is_packed) {
        draws <= 4   ? pack(std::integral_constant<std::size_t, 16>{})
        : draws <= 8 ? pack(std::integral_constant<std::size_t, 32>{})
                     : pack(std::integral_constant<std::size_t, 4 * most_draws>{});
    }
    constexpr u32 easy_word = 0x80000010; // Its uniform is near 1/2, and the ziggurat accepts it.
    const std::size_t padding = -count % pack_multiple;
    std::fill_n(inputs_ + count * draws, padding * draws, easy_word);
    if (!is_word(input)) {
        kernels_.uniforms_of_words(input, inputs_, (count + padding) * each);
    }
}

IdBits IdLanes::attempt(const List* list, const Attempts& attempts, OutputType type, void* out) {
    const Shape& shape = attempts.shape;
    const std::size_t draws = shape.takes * size_of(shape.input) / 4;
    IdBits accepted;
    accepted.fill(shape.rejects ? 0 : ~u32{0});
    read(list, shape.input, shape.takes);
    attempts.run(list, inputs_, values_, accepted.data());
    // Every lane gets its value, so that nothing branches. A later attempt mends a wrong one.
    const auto store = [&]<class Made, class Stored>(Made /*zero*/, Stored /*zero*/) {
        const auto each = [&](std::size_t count, auto lane_of) {
            for (std::size_t i = 0; i < count; ++i) {
                const auto value =
                    static_cast<Stored>(sampler_at<Made>(values_ + i * sizeof(Made)));
                std::memcpy(static_cast<Stored*>(out) + lane_of(i), &value, sizeof value);
            }
            for (std::size_t i = 0; i < count; ++i) {
                places_[lane_of(i)] = place_after(draws_taken(places_[lane_of(i)]) + draws);
            }
        };
        list != nullptr ? each(list->size, [list](std::size_t i) { return list->lanes[i]; })
                        : each(count_, std::identity{});
    };
    if (list == nullptr && attempts.value_size == size_of(type)) {
        std::memcpy(out, values_, count_ * attempts.value_size);
        for (u32& place : places()) {
            place = place_after(draws_taken(place) + draws);
        }
    } else {
        with_value_types(attempts.value_size, type, store);
    }
    return others(accepted);
}

void IdLanes::until_accepted(const IdBits* wanted, const Attempts& attempts, OutputType type,
                             void* out) {
    List list =
        List::where(wanted != nullptr ? *wanted : attempt(nullptr, attempts, type, out), count_);
    for (std::size_t round = 1; list.size != 0; ++round) {
        const List rejected = List::where(attempt(&list, attempts, type, out), list.size);
        list.size = rejected.size;
        for (std::size_t i = 0; i < rejected.size; ++i) {
            list.lanes[i] = list.lanes[rejected.lanes[i]];
        }
        if (round % 64 == 0) {
            require_room();
        }
    }
    require_room();
}

/// A lane with an open pair goes back to make that pair again, and leaves out its first value.
void IdLanes::fill_rows(const Plan& plan, char* out, std::size_t rows, std::size_t stride) {
    const Shape shape = plan.shape;
    const std::size_t count = count_;
    const std::size_t pair_shift = shape.gives() - 1;
    u32* const places = places_;
    unsigned char skipped[most_ids_at_once] = {};
    std::size_t most_skipped = 0;
    for (std::size_t lane = 0; lane < count && pair_shift != 0; ++lane) {
        skipped[lane] = open_pair_of(places[lane]) == shape.pair ? 1 : 0;
        places[lane] -= skipped[lane] * shape.draws;
        most_skipped |= skipped[lane];
    }
    const std::size_t attempts = (rows + most_skipped + pair_shift) >> pair_shift;
    read(nullptr, shape.input, attempts * shape.takes);
    const char* values = reinterpret_cast<const char*>(inputs_);
    if (plan.transform != nullptr) {
        plan.transform(plan.sampler, inputs_, count * attempts, values_, nullptr);
        values = values_;
    }
    const std::size_t made = attempts << pair_shift;
    with_size(plan.value_size, [&](auto size) {
        for (std::size_t row = 0; row < rows; ++row, out += stride) {
            for (std::size_t lane = 0; lane < count; ++lane) {
                std::memcpy(out + lane * size, values + (lane * made + skipped[lane] + row) * size,
                            size);
            }
        }
    });
    for (std::size_t lane = 0; lane < count; ++lane) {
        const auto end = static_cast<u32>(rows + skipped[lane]);
        places[lane] =
            place_after(draws_taken(places[lane]) +
                            ((end + static_cast<u32>(pair_shift)) >> pair_shift) * shape.draws,
                        (end & pair_shift) != 0 ? shape.pair : PairKind::none);
    }
    require_room();
}

void IdLanes::alone(std::size_t lane, const std::function<bool(Cursor&)>& change) {
    const u32 place = places_[lane];
    Piece piece = Address{key_, lows_[lane]}.piece(ids_[lane]);
    advance(piece, draws_taken(place));
    if (open_pair_of(place) != PairKind::none) {
        reopen_pair(piece, open_pair_of(place));
    }
    if (!change(piece.cursor)) {
        throw_address_exhausted(ids_[lane]);
    }
    places_[lane] = place_after(Address::draws - piece.cursor.left.low, piece.cursor.pair.kind);
}

void IdLanes::fill_columns(const Request& request, char* out, std::size_t rows,
                           std::size_t stride) {
    const auto column = std::make_unique_for_overwrite<u64[]>(rows);
    const auto fill_column = [&](Cursor& cursor) {
        return try_fill(cursor, cursor.engine.ref(), request, column.get(), rows, {1, isa_});
    };
    for (std::size_t lane = 0; lane < count_; ++lane) {
        alone(lane, std::cref(fill_column));
        with_size(size_of(request.type), [&](auto size) {
            for (std::size_t row = 0; row < rows; ++row) {
                std::memcpy(out + row * stride + lane * size,
                            reinterpret_cast<const char*>(column.get()) + row * size, size);
            }
        });
    }
}

void IdLanes::fill(const Request& request, const Plan& plan, char* out, std::size_t rows,
                   std::size_t stride) {
    const Shape& shape = plan.shape;
    if (request.is_users() || shape.length != 0 || shape.pair == PairKind::polar ||
        rows >= 8 * count_) {
        fill_columns(request, out, rows, stride);
    } else if (shape.rejects || (rows == 1 && shape.gives() == 1 && plan.transform != nullptr)) {
        const auto attempts = [&](const List* list, const void* inputs, void* values,
                                  u32* accepted) {
            plan.transform(plan.sampler, inputs, list != nullptr ? list->size : count_, values,
                           accepted);
        };
        for (std::size_t row = 0; row < rows; ++row) {
            until_accepted(nullptr, {shape, plan.value_size, std::cref(attempts)}, request.type,
                           out + row * stride);
        }
    } else {
        const std::size_t attempts = smaller(most_attempts, most_draws / shape.draws);
        const std::size_t most = shape.gives() == 2 ? 2 * (attempts - 1) : attempts;
        for (std::size_t row = 0; row < rows; row += most) {
            fill_rows(plan, out + row * stride, smaller(most, rows - row), stride);
        }
    }
}

void IdLanes::fill_each(EachBlock& block) {
    const LaneSort& sort = block.sort();
    const OutputType type = block.target().type;
    const bool are_alike = sort.count == 1 && sort.end_of(0, 0) >= count_;
    alignas(64) char values[8 * room];
    IdBits left = others({});
    for (std::size_t m = 0; m < sort.count; ++m) {
        const LaneMethod& method = *sort.methods[m];
        IdBits own;
        for (std::size_t k = 0; k < own.size(); ++k) {
            own[k] = static_cast<u32>(sort.bits[m][k / 2] >> k % 2 * 32);
            left[k] &= ~own[k];
        }
        if (sort.has_standard()) { // The other lanes go back, and their values are made again.
            const List others = List::where(left, count_);
            u32 before[most_ids_at_once];
            std::copy_n(places_, others.size == 0 ? 0 : count_, before);
            fill(block.standard(), kernels_.plan(block.standard(), kind_of<KeyedEngine>), values, 1,
                 0);
            pad(values + count_ * method.value_size, short_pack, method.shape.input);
            block.attempt(method, nullptr, values, values, nullptr);
            for (const std::size_t lane : Listed(others.lanes, others.size)) {
                places_[lane] = before[lane];
            }
            continue;
        }
        const auto run = [&](const List* list, const void* inputs, void* made, u32* accepted) {
            const Listed listed = list != nullptr ? Listed(list->lanes, list->size) : Listed();
            block.attempt(method, list != nullptr ? &listed : nullptr, inputs, made, accepted);
        };
        until_accepted(are_alike ? nullptr : &own,
                       {method.shape, method.value_size, std::cref(run)}, type, values);
    }
    if (sort.count != 0) {
        block.store(values, size_of(type), 0, count_);
    }
    const List rest = List::where(left, count_);
    for (const std::size_t lane : Listed(rest.lanes, rest.size)) {
        alone(lane, [&](Cursor& cursor) { return block.draw(cursor, lane); });
    }
}

} // namespace lanerng::detail
