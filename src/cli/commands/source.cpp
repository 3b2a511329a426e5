#include "source.hpp"

#include "core/names.hpp"
#include "core/rows.hpp"

#include <lanerng/errors.hpp>

namespace lanerng::cli {
namespace {

/// The engines of this many columns take 12 MiB.
constexpr u64 most_cached_columns = 1 << 18;

} // namespace

Source::Source(Start start, detail::Request request, FillOptions options, bool on_gpu)
    : start_(std::move(start)), request_(request), options_(options) {
    shape_of(request_, start_.piece.origin.kind);
    if (on_gpu && start_.classic) {
        throw std::invalid_argument("--device cuda needs one of the main engines");
    }
    if (on_gpu) {
        gpu_.emplace(detail::open_gpu(nullptr));
    }
}

void Source::fill_columns(detail::Columns& columns, detail::ColumnCache& cache, char* out,
                          std::size_t count) {
    if (gpu_) {
        gpu_->fill(columns, request_, out, count);
    } else {
        fill(columns, cache, request_, out, count, options_);
    }
}

void Source::check(const Extent& extent) const {
    if (start_.classic) {
        return;
    }
    detail::Piece piece = start_.piece;
    const detail::Shape shape = shape_of(request_, piece.origin.kind);
    if (start_.columns) {
        require_fixed_rate(request_, shape);
    }
    u64 values = extent.endless ? 0 : start_.columns ? extent.rows : extent.values();
    values -= values != 0 && shape.gives() == 2 && piece.cursor.pair.kind == shape.pair ? 1 : 0;
    const u64 draws = detail::divide_up<u64>(values, shape.gives()) * shape.takes;
    try {
        discard(piece, draws);
    } catch (const SegmentExhausted& error) {
        throw std::invalid_argument("-n needs " + std::string(shape.rejects ? "at least " : "") +
                                    std::to_string(draws) + " draws, and would run " +
                                    error.what());
    }
    warn_about_engine(start_, shape, extent.endless ? piece.cursor.left.saturated() : draws);
}

std::size_t Source::next(char* out, std::size_t most) {
    if (!start_.columns) {
        if (start_.classic) {
            fill(start_.classic->words, start_.piece.cursor.pair, request_, out, most,
                 options_.isa);
        } else if (gpu_) {
            gpu_->fill(start_.piece, request_, out, most);
        } else {
            fill(start_.piece, request_, out, most, options_);
        }
        return most;
    }
    detail::Columns columns{start_.piece, *start_.columns};
    if (column_ == 0 && columns.count <= std::min<u64>(most, most_cached_columns)) {
        const std::size_t count = most - most % columns.count;
        fill_columns(columns, cache_, out, count);
        start_.piece = columns.first;
        return count;
    }
    const u64 count = std::min({u64{most}, most_cached_columns, columns.count - column_});
    detail::Columns part{columns.column(column_), count};
    detail::ColumnCache cache;
    fill_columns(part, cache, out, count);
    column_ = (column_ + count) % columns.count;
    if (column_ == 0) {
        const detail::Shape shape = shape_of(request_, start_.piece.origin.kind);
        start_.piece.cursor = plan_rows(columns, shape, columns.count).after;
    }
    return count;
}

std::string Source::save() const {
    return start_.columns ? detail::save(detail::Columns{start_.piece, *start_.columns})
                          : detail::save(start_.piece);
}

std::vector<Option> machine_options() {
    const std::string group = "How to run (none of these changes the output)";
    return {
        {"--threads", "N", "Most threads to use; 0 is one for each core [0]", group},
        {"--isa", "NAME", "scalar, avx2, avx512 or neon [the fastest here]", group},
        {"--device", "NAME", "cpu or cuda [cpu]", group},
    };
}

bool wants_gpu(const Arguments& arguments) {
    return choose("--device", arguments.get("--device").value_or("cpu"), {"cpu", "cuda"}) == 1;
}

FillOptions read_fill_options(const Arguments& arguments) {
    const auto isa = arguments.get("--isa");
    return {.threads = static_cast<unsigned>(
                parse_count("--threads", arguments.get("--threads").value_or("0"), 1024)),
            .isa = isa ? parse_isa(*isa) : active_isa()};
}

} // namespace lanerng::cli
