#include "cpu/kernels/table.hpp"
#include "distributions/names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/detail/sequence/each.hpp>
#include <lanerng/detail/sequence/orders.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/integers.hpp>
#include <lanerng/distributions/uniform.hpp>
#include <lanerng/errors.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <iterator>
#include <numeric>

namespace lanerng::detail {
namespace {

/// The items that a shuffle has moved, where there are too many to list them all. Word is wide
/// enough for every item.
template <class Word> class MovedItems {
public:
    explicit MovedItems(u64 most) : slots_(std::bit_ceil(most + most / 2 + 2)) {}

    /// Puts an item at a place above 0, and returns the item that was there.
    u64 exchange(u64 place, u64 item) {
        const std::size_t mask = slots_.size() - 1;
        std::size_t at = place * 0x9e3779b97f4a7c15U >> std::countl_zero(mask);
        while (slots_[at].place != 0 && slots_[at].place != place) {
            at = (at + 1) & mask;
        }
        const Slot old =
            std::exchange(slots_[at], {static_cast<Word>(place), static_cast<Word>(item)});
        return old.place == 0 ? place : old.item;
    }

private:
    struct Slot {
        Word place;
        Word item;
    };
    std::vector<Slot> slots_;
};

/// Only the first `listed` items are kept in a list.
template <class Word>
std::vector<u64> first_of_shuffle(Piece& piece, u64 population, u64 count, u64 listed) {
    std::vector<u64> items(listed);
    std::iota(items.begin(), items.end(), u64{0});
    MovedItems<Word> others(listed == population ? 0 : count);
    shuffle(piece, population, count, [&](u64 first, std::span<const u64> picks) {
        for (const u64 pick : picks) {
            u64& own = items[first++];
            own = pick < listed ? std::exchange(items[pick], own) : others.exchange(pick, own);
        }
    });
    items.resize(count);
    return items;
}

/// The time at which an item finishes a race, as 2^exponent times a fraction, so that it cannot
/// overflow.
struct Finish {
    int exponent;
    double fraction;
    u64 item;

    static Finish of(double wait, double weight, double heaviest_fraction, u64 item) {
        int of_rate = 0;
        int of_time = 0;
        const double rate = std::frexp(weight, &of_rate) / heaviest_fraction;
        const double fraction = std::frexp(wait / rate, &of_time);
        return {of_time - of_rate, fraction, item};
    }

    /// The difference of two doubles' bits is nearly the logarithm of their ratio, in units of
    /// 2^-52. An item for which that is above this finishes later than this one.
    [[nodiscard]] i64 rough_limit() const {
        return std::clamp<i64>(exponent + 2, -2047, 2047) * (i64{1} << 52);
    }

    friend auto operator<=>(const Finish&, const Finish&) = default;
};

double heaviest_of(std::span<const double> weights, u64 count) {
    double heaviest = 0;
    u64 positive = 0;
    for (const double& weight : weights) {
        if (!(weight >= 0 && is_finite(weight))) {
            throw std::invalid_argument("sample: weight " +
                                        std::to_string(&weight - weights.data()) +
                                        " must be finite and not negative, got " + to_text(weight));
        }
        heaviest = larger(heaviest, weight);
        positive += weight > 0 ? 1 : 0;
    }
    if (count > positive) {
        throw std::invalid_argument("sample: there are fewer than " + std::to_string(count) +
                                    " items of positive weight to choose without replacement");
    }
    return heaviest;
}

/// The least chance that an item has of being among the first `count`, while that is small.
double rarest_of(std::span<const double> weights, double heaviest, u64 count) {
    double total = 0;
    for (const double weight : weights) {
        total += weight / heaviest;
    }
    double rarest = 1;
    for (const double weight : weights) {
        note_chance(rarest, weight / heaviest / total * static_cast<double>(count));
    }
    return rarest;
}

/// Standard exponentials, each from two draws.
void fill_fine_waits(Piece& piece, std::span<double> waits) {
    using R = Scalar<double, Finish>;
    const Uniform standard;
    std::vector<double> u(2 * waits.size());
    fill(piece, Request::of(standard, OutputType::float64), u.data(), u.size(), {});
    for (std::size_t i = 0; i < waits.size(); ++i) {
        waits[i] = -log_one_minus(refined(R(u[2 * i]), R(u[2 * i + 1]))).value;
    }
}

} // namespace

void shuffle(Piece& piece, u64 items, u64 steps, const Swaps& swap, u64 runs) {
    const u32 base =
        draws_of(piece.origin.kind).has_coarse_pairs ? draws_of(piece.origin.kind).digit_base : 0;
    if (items > (base != 0 ? base : u64{INT64_MAX})) {
        throw_bad_word("the number of items", base != 0 ? "below 2^31 - 1 on lehmer" : "below 2^63",
                       items);
    }
    if (piece.cursor.left < LongCount{steps} * runs) {
        throw_exhausted(piece);
    }
    u64 picks[2 * ParameterBlock::capacity];
    if (steps * runs <= most_drawn_singly) {
        const Kernels& kernels = kernels_for(Isa::automatic);
        const StandardFloatMode mode;
        Cursor moved = piece.cursor;
        for (u64 k = 0; k < steps * runs; ++k) {
            const Integers range{static_cast<i64>(runs == 1 ? k : k % steps),
                                 static_cast<i64>(items - 1)};
            if (!kernels.draw(moved, Request::of(range, OutputType::int64), picks + k)) {
                throw_exhausted(piece);
            }
        }
        swap(0, {picks, steps * runs});
        piece.cursor = moved;
        return;
    }
    Piece moved = piece;
    u64 step = 0;
    auto fetch = [&](std::size_t /*first*/, std::size_t count, ParameterBlock& block) {
        std::fill_n(block.column[1], count, bit_cast<double>(items - 1));
        for (std::size_t i = 0; i < count;) {
            const std::size_t part = std::min<u64>(count - i, steps - step);
            for (std::size_t k = 0, from = step; k < part; ++k) {
                block.column[0][i + k] = bit_cast<double>(u64{from + k});
            }
            i += part;
            step = step + part == steps ? 0 : step + part;
        }
    };
    for (u64 done = 0; done < steps * runs; done += std::size(picks)) {
        const std::size_t count = std::min<u64>(std::size(picks), steps * runs - done);
        try {
            fill_each(moved, Catalogue::index_of<Integers>(), OutputType::int64,
                      ParameterSource::of(fetch), picks, count, {});
        } catch (const SegmentExhausted&) {
            throw_exhausted(piece); // Reports the draws that were left before the call.
        }
        swap(done, {picks, count});
    }
    piece = moved;
}

std::vector<u64> sample(Piece& piece, u64 population, u64 count) {
    if (count > population) {
        throw std::invalid_argument("sample: there are fewer than " + std::to_string(count) +
                                    " items to choose without replacement");
    }
    const u64 listed = population / 4 <= count ? population : count;
    return population <= UINT32_MAX ? first_of_shuffle<u32>(piece, population, count, listed)
                                    : first_of_shuffle<u64>(piece, population, count, listed);
}

/// Efraimidis and Spirakis, "Weighted random sampling with a reservoir" (2006): each item waits an
/// exponential time at the rate of its weight, and the first to finish are taken, in that order.
std::vector<u64> sample(Piece& piece, std::span<const double> weights, u64 count) {
    const StandardFloatMode mode;
    int ignored = 0;
    const double most = heaviest_of(weights, count);
    const double heaviest = std::frexp(most, &ignored);
    const DrawTraits draws = draws_of(piece.origin.kind);
    const double rarest = draws.is_coarse && count != 0 ? rarest_of(weights, most, count) : 1;
    if (const Fault bad = check_refined_chance(rarest, draws)) {
        throw_fault("sample", bad);
    }
    if (piece.cursor.left < LongCount{weights.size()}) {
        throw_exhausted(piece);
    }
    Piece moved = piece;
    const Exponential standard;
    std::vector<Finish> leaders;
    i64 limit = INT64_MAX;
    double waits[2304];
    for (std::size_t done = 0; done < weights.size(); done += std::size(waits)) {
        const std::size_t part = std::min(std::size(waits), weights.size() - done);
        if (rarest < very_rare_chance) {
            fill_fine_waits(moved, {waits, part});
        } else {
            fill(moved, Request::of(standard, OutputType::float64), waits, part, {});
        }
        for (std::size_t i = 0; i < part && count != 0; ++i) {
            const double weight = weights[done + i];
            if (weight > 0 && bit_cast<i64>(waits[i]) - bit_cast<i64>(weight) <= limit) {
                leaders.push_back(Finish::of(waits[i], weight, heaviest, done + i));
            }
        }
        if (leaders.size() > 2 * count) {
            std::ranges::nth_element(leaders, leaders.begin() + static_cast<i64>(count),
                                     std::less());
            limit = leaders[count].rough_limit();
            leaders.resize(count);
        }
    }
    std::ranges::sort(leaders, std::less());
    std::vector<u64> chosen(count);
    std::ranges::transform(std::span(leaders).first(count), chosen.begin(), &Finish::item);
    piece = moved;
    return chosen;
}

void choose_by_search(Piece& piece, std::span<const double> weights, std::span<i64> out) {
    const StandardFloatMode mode;
    const double heaviest = heaviest_of(weights, 0);
    if (heaviest == 0) {
        throw std::invalid_argument("choice: some weight must be above 0");
    }
    std::vector<double> totals(weights.size());
    double sum = 0;
    for (std::size_t i = 0; i < totals.size(); ++i) {
        totals[i] = sum += weights[i] / heaviest;
    }
    const Integers fine{0, (i64{1} << 53) - 1};
    fill(piece, Request::of(fine, OutputType::int64), out.data(), out.size(), {});
    for (i64& each : out) {
        const double share = static_cast<double>(each) * 0x1p-53;
        each = std::ranges::upper_bound(totals, share * sum) - totals.begin();
    }
}

} // namespace lanerng::detail
