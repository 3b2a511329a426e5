// One sequence, as a source of values whose parameters change.
#include "steps.hpp"

#include <algorithm>
#include <optional>

namespace lanerng::detail {

namespace {

constexpr std::size_t block_size = ParameterBlock::capacity;

bool make_from(Cursor& cursor, const EachFill& fill, std::size_t first, std::size_t end) {
    EachBlock block(fill, draws_from(cursor));
    for (; first < end; first += block_size) {
        block.fetch(first, smaller(block_size, end - first));
        if (!make_in_order(block, cursor, fill.options.isa)) {
            return false;
        }
    }
    return true;
}

/// Threads guess that every block takes so many draws. Returns how far that was right, and leaves
/// the cursor there. An error ends a guess too, since the caller will meet it again in order.
std::size_t make_on_threads(Cursor& cursor, const EachFill& fill, std::size_t first,
                            std::size_t end, u64 draws, unsigned threads) {
    const std::size_t share = share_of(end - first, 16 * block_size, threads, 8);
    std::vector<std::optional<Cursor>> ends(divide_up(end - first, share));
    const auto guess_at = [&](std::size_t done) { return LongCount{done / block_size} * draws; };
    share_out(end - first, share, threads, [&](std::size_t done, std::size_t count) {
        Cursor own = cursor;
        try {
            if (own.discard(guess_at(done)) &&
                make_from(own, fill, first + done, first + done + count)) {
                ends[done / share] = own;
            }
        } catch (const std::invalid_argument&) {
            return;
        }
    });
    const LongCount left = cursor.left;
    std::size_t done = 0;
    for (const std::optional<Cursor>& each : ends) {
        if (!each || cursor.left + guess_at(done) != left || cursor.pair.kind != PairKind::none) {
            break;
        }
        cursor = *each;
        done += share;
    }
    return smaller(first + done, end);
}

/// The parameters of some blocks, which a function has given in order and on the caller's thread.
class Fetched {
public:
    Fetched(const EachFill& fill, std::size_t most)
        : fill_(fill),
          columns_(RuntimeDistribution(all_distributions()[fill.distribution]).columns()),
          blocks_(std::make_unique_for_overwrite<ParameterBlock[]>(divide_up(most, block_size))) {}

    ParameterSource from(std::size_t first, std::size_t end) {
        first_ = first;
        for (; first < end; first += block_size) {
            fill_.parameters.fetch(fill_.parameters.context, first,
                                   smaller(block_size, end - first),
                                   blocks_[(first - first_) / block_size]);
        }
        return ParameterSource::of(*this, true);
    }

    void operator()(std::size_t first, std::size_t count, ParameterBlock& to) const {
        for (std::size_t k = 0; k < columns_; ++k) {
            std::copy_n(blocks_[(first - first_) / block_size].column[k], count, to.column[k]);
        }
    }

private:
    const EachFill& fill_;
    std::size_t columns_;
    std::unique_ptr<ParameterBlock[]> blocks_;
    std::size_t first_ = 0;
};

bool make_all(Cursor& cursor, const EachFill& fill) {
    const unsigned threads = threads_for(4 * fill.count, fill.options.threads);
    std::size_t done = threads == 1 ? fill.count : block_size;
    const LongCount left = cursor.left;
    if (!make_from(cursor, fill, 0, done)) {
        return false;
    }
    // After rejections, the values' draws are very unlikely to have so round a sum.
    const u64 draws = (left - cursor.left).low;
    bool may_share = threads != 1 && draws % block_size == 0 && cursor.pair.kind == PairKind::none;
    const std::size_t stretch = fill.parameters.is_table ? fill.count : 128 * block_size * threads;
    std::optional<Fetched> fetched;
    while (may_share && done < fill.count) {
        const std::size_t end = smaller(fill.count, done + stretch);
        EachFill shared = fill;
        if (!fill.parameters.is_table) {
            shared.parameters =
                (fetched ? *fetched : fetched.emplace(fill, end - done)).from(done, end);
        }
        done = make_on_threads(cursor, shared, done, end, draws, threads);
        may_share = done == end;
        if (!make_from(cursor, shared, std::exchange(done, end), end)) {
            return false;
        }
    }
    return done == fill.count || make_from(cursor, fill, done, fill.count);
}

} // namespace

void make_each(Piece& piece, const EachFill& fill) {
    Cursor cursor = piece.cursor;
    if (!make_all(cursor, fill)) {
        throw_exhausted(piece);
    }
    piece.cursor = cursor;
}

} // namespace lanerng::detail
