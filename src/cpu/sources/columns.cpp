// Substreams side by side, as a source. A task is a block of columns over a run of rows.
#include "distributions/names.hpp"
#include "sequence/rows.hpp"
#include "steps.hpp"

#include <algorithm>
#include <cstring>
#include <memory>

namespace lanerng::detail {

struct ColumnCache {
    std::vector<u64> words;
    u64 columns = 0;   ///< That `words` hold, or 0 if they are out of date.
    AnyEngine first{}; ///< The first column's engine, as they hold it.
};

namespace {

/// Rows of output, counted from the first value of the first attempt.
struct Rows {
    char* out;         ///< Row `begin`.
    std::size_t begin; ///< 1 if the first row was given out with an earlier fill.
    std::size_t end;
    std::size_t row_bytes;

    [[nodiscard]] bool wants(std::size_t row) const { return row >= begin && row < end; }
    [[nodiscard]] char* at(std::size_t row) const { return out + (row - begin) * row_bytes; }
};

class BlockRunner {
public:
    BlockRunner(const EngineKernels& kernels, const Plan& plan, const ColumnBlock& block, Rows rows)
        : kernels_(kernels), plan_(plan), block_(block), rows_(rows) {}

    /// Runs attempts `first` up to `last`.
    void run(std::size_t first, std::size_t last) {
        const std::size_t fit =
            std::min(most_rows_at_once, tile_size / block_.width) / plan_.shape.takes;
        const std::size_t at_once =
            fit < 3 ? fit : fit - fit % 3; // MRG32k3a takes three rows at a time.
        while (first < last) {
            const std::size_t count = std::min(at_once, last - first);
            run_tile(first * plan_.shape.gives(), count);
            first += count;
        }
    }

private:
    void run_tile(std::size_t first_row, std::size_t attempts) {
        const Shape& shape = plan_.shape;
        const std::size_t gives = shape.gives();
        const std::size_t width = block_.width;
        const std::size_t row_bytes = width * size_of(shape.input);
        const bool direct = width % pack_multiple == 0 && rows_.wants(first_row) &&
                            rows_.wants(first_row + attempts * gives - 1);

        // The tile has a part for each of an attempt's inputs, in which those rows are packed.
        const std::size_t part_bytes =
            (tile_size / shape.takes / pack_multiple + 2) * pack_multiple * 8;
        void* parts[most_takes];
        void* inputs[most_rows_at_once] = {};
        for (std::size_t k = 0; k < shape.takes; ++k) {
            char* const part = tile_.bytes + k * part_bytes;
            parts[k] = part;
            for (std::size_t i = 0; i < attempts; ++i) {
                const bool is_value = direct && plan_.transform == nullptr;
                inputs[i * shape.takes + k] =
                    is_value ? rows_.at(first_row + i) : part + i * row_bytes;
            }
        }
        kernels_.step_columns[static_cast<u32>(shape.input)](block_, inputs,
                                                             attempts * shape.takes);
        if (direct) {
            for (std::size_t i = 0, row = first_row; i < attempts; ++i, row += gives) {
                void* const out[] = {rows_.at(row), rows_.at(row + gives - 1)};
                transform(inputs + i * shape.takes, width, out);
            }
            return;
        }
        for (std::size_t k = 0; k < shape.takes; ++k) {
            pad(static_cast<char*>(parts[k]) + attempts * row_bytes, pack_multiple, shape.input);
        }
        if (shape.takes > 1) {
            transform(parts, attempts * width, parts);
        } else {
            plan_.run_in_place(parts[0], attempts * width);
        }
        const std::size_t bytes = width * plan_.value_size;
        for (std::size_t row = 0; row < attempts * gives; ++row) {
            if (rows_.wants(first_row + row)) {
                // An attempt gives no more values than it takes draws, so this part has been set.
                // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign)
                const void* const part = parts[row % gives];
                std::memcpy(rows_.at(first_row + row),
                            static_cast<const char*>(part) + row / gives * bytes, bytes);
            }
        }
    }

    void transform(void* const* inputs, std::size_t count, void* const* out) const {
        if (plan_.shape.takes > 1) {
            plan_.transform_rows(plan_.sampler, inputs, count, out);
        } else if (plan_.transform != nullptr) {
            plan_.transform(plan_.sampler, inputs[0], count, out[0], nullptr);
        }
    }

    const EngineKernels& kernels_;
    const Plan& plan_;
    ColumnBlock block_;
    Rows rows_;
    Tile tile_;
};

/// Sets the block's columns to consecutive substreams, the first of which stands at `engine`.
void start_block(const EngineKernels& kernels, const ColumnBlock& block, AnyEngine engine) {
    const LongCount spacing = lengths_of(engine.kind).substream;
    for (std::size_t column = 0; column < block.stride; ++column) {
        kernels.set_column(block, column, engine.state);
        if (column + 1 < block.width) {
            engine.jump(spacing);
        }
    }
}

/// One fill: all that its tasks share.
struct Job {
    const EngineKernels& kernels;
    const Plan& plan;
    std::size_t columns;
    AnyEngine start; ///< The first column, before the first attempt.
    Rows rows;

    [[nodiscard]] std::size_t blocks() const { return divide_up(columns, block_width); }
    [[nodiscard]] std::size_t attempts() const {
        return divide_up<std::size_t>(rows.end, plan.shape.gives());
    }

    [[nodiscard]] ColumnBlock block(std::size_t index, u64* words) const {
        const std::size_t width = std::min(block_width, columns - index * block_width);
        return {width, divide_up(width, pack_multiple) * pack_multiple, words};
    }

    void start_at(const ColumnBlock& block, std::size_t index, std::size_t attempt) const {
        AnyEngine engine = start;
        engine.jump(lengths_of(start.kind).substream * (index * block_width) +
                    LongCount{attempt * plan.shape.draws});
        start_block(kernels, block, engine);
    }

    void run(const ColumnBlock& block, std::size_t index, std::size_t first,
             std::size_t last) const {
        Rows own = rows;
        own.out += index * block_width * plan.value_size;
        BlockRunner(kernels, plan, block, own).run(first, last);
    }
};

/// With too few blocks to share out, threads jump to runs of rows instead.
void run_split_by_rows(const Job& job, unsigned threads) {
    const std::size_t share = share_of(job.attempts(), 1, threads, 4);
    share_out(job.attempts(), share, threads, [&](std::size_t first, std::size_t count) {
        alignas(64) u64 words[most_column_rows * block_width];
        for (std::size_t index = 0; index < job.blocks(); ++index) {
            const ColumnBlock block = job.block(index, words);
            job.start_at(block, index, first);
            job.run(block, index, first, first + count);
        }
    });
}

/// Leaves the cache before a pair that stays open, so that the next fill can make it again.
void run_from_cache(const Job& job, ColumnCache& cache, unsigned threads) {
    const std::size_t block_size = job.kernels.column_rows * block_width;
    cache.words.resize(
        job.kernels.column_rows * divide_up(job.columns, pack_multiple) * pack_multiple + 8);
    std::size_t space = cache.words.size() * sizeof(u64);
    void* aligned = cache.words.data();
    auto* const words = static_cast<u64*>(std::align(64, 64, aligned, space));
    const bool is_current = cache.columns == job.columns && cache.first == job.start;
    const std::size_t closed = job.rows.end / job.plan.shape.gives();
    const auto task = [&](std::size_t index) {
        ColumnBlock block = job.block(index, words + index * block_size);
        if (!is_current) {
            job.start_at(block, index, 0);
        }
        job.run(block, index, 0, closed);
        if (closed != job.attempts()) {
            alignas(64) u64 copy[most_column_rows * block_width];
            std::copy_n(block.words, block_size / block_width * block.stride, copy);
            block.words = copy;
            job.run(block, index, closed, closed + 1);
        }
    };
    cache.columns = 0; // A user's function may throw, and leave the blocks out of step.
    for_each_task(job.blocks(), threads, task);
    cache.columns = job.columns;
    cache.first = job.start;
    cache.first.jump(LongCount{closed * job.plan.shape.draws});
}

void make_numbers(Columns& columns, const FillJob& fill) {
    const RowSpan span = plan_rows(columns, fill.plan.shape, fill.count);
    if (fill.count == 0) {
        return;
    }
    const Job job{fill.kernels.of(span.start.kind),
                  fill.plan,
                  columns.count,
                  span.start,
                  {fill.place(0), span.begin, span.end, columns.count * fill.plan.value_size}};
    const unsigned threads = threads_for(fill.count, fill.options.threads);
    if (threads > 1 && job.blocks() < std::size_t{4} * threads && span.end >= 1024) {
        run_split_by_rows(job, threads);
    } else {
        if (!columns.cache) {
            columns.cache = std::make_shared<ColumnCache>();
        }
        run_from_cache(job, *columns.cache, threads);
    }
    columns.first.cursor = span.after;
}

} // namespace

std::size_t check(const Columns& columns, Request request, const Shape& shape, std::size_t count) {
    const std::size_t row = checked_row(request, shape, count, columns.count);
    require_fixed_rate(request, shape);
    if (count % columns.count != 0) {
        throw std::invalid_argument("substreams: the buffer must hold whole rows of " +
                                    std::to_string(columns.count) + " values, got " +
                                    std::to_string(count));
    }
    return row;
}

void make(Columns& columns, const FillJob& job) {
    job.plan.shape.length != 0 ? fill_vectors(columns, job, make_numbers)
                               : make_numbers(columns, job);
}

} // namespace lanerng::detail
