#include "source.hpp"

#include "cpu/kernels/table.hpp"
#include "distributions/names.hpp"
#include "sequence/rows.hpp"

#include <lanerng/detail/sequence/parts.hpp>
#include <lanerng/errors.hpp>

#include <bit>

namespace lanerng::cli {
namespace {

constexpr u64 most_values_passed = 1000000000000;

/// The most columns whose engines are kept from row to row. On the CPU they may take 27 MiB.
u64 most_cached_columns(detail::EngineKind engine, bool on_gpu) {
    const u64 bytes = detail::kernels_for(Isa::automatic).of(engine).column_rows * sizeof(double);
    return std::min<u64>(1 << 18, (u64{27} << 20) / (on_gpu ? 1 : bytes));
}

} // namespace

Source::Source(Start start, detail::Request request, FillOptions options, bool on_gpu)
    : start_(std::move(start)), request_(request), options_(options) {
    const detail::Shape shape = shape_of(request_, start_.piece.origin.kind);
    unit_ = unit_of(sequence(), request_, 0);
    const detail::Shape taken =
        start_.classic ? shape_of(request_, detail::plain_uniforms()) : shape;
    if (start_.has_skipped && (taken.rejects || taken.takes > taken.gives() || taken.length > 1)) {
        throw std::invalid_argument(
            std::string("--skip counts draws, and a value of ") +
            detail::distribution_name(request_.index) +
            " may take more than one, so runs would overlap; use --skip-values, or --stream");
    }
    if (on_gpu && start_.classic) {
        throw std::invalid_argument("--device cuda needs one of the main engines");
    }
    if (on_gpu) {
        gpu_.emplace(detail::open_gpu(nullptr));
    }
}

detail::AnySource Source::sequence() {
    return start_.sobol     ? detail::AnySource(*start_.sobol)
           : start_.classic ? detail::AnySource(start_.classic->source)
                            : detail::AnySource(start_.piece);
}

void Source::fill_from(detail::AnySource source, char* out, std::size_t count) {
    gpu_ ? gpu_->fill(source, request_, out, count) : fill(source, request_, out, count, options_);
}

void Source::fill_columns(detail::Columns& columns, char* out, std::size_t count) {
    columns.cache = cache_;
    fill_from(columns, out, count);
    cache_ = columns.cache;
}

void Source::check_sobol(const Extent& extent) const {
    const detail::SobolState& points = *start_.sobol;
    if (extent.endless) {
        return;
    }
    if (extent.rows > points.remaining()) {
        throw std::invalid_argument("-n asks for " + std::to_string(extent.rows) +
                                    " Sobol points, and only " +
                                    std::to_string(points.remaining()) + " are left");
    }
    if (extent.rows != 0 && !std::has_single_bit(extent.rows)) {
        warn(
            std::to_string(extent.rows) +
            " is not a power of two, so these Sobol points are less even than they could be; try " +
            std::to_string(std::bit_floor(extent.rows)) + " or " +
            std::to_string(std::bit_ceil(extent.rows)));
    } else if (extent.rows != 0 && points.next % extent.rows != 0) {
        warn("these Sobol points do not start at a multiple of their count, so they are less even "
             "than they could be");
    }
    if (!points.seed && points.next == 0 && extent.rows != 0 &&
        draws_for(points, request_, 0).least != 0) {
        warn("unscrambled point 0 is all zeros, so the first row is the far end of the lower tail");
    }
}

void Source::check(const Extent& extent) const {
    if (start_.sobol) {
        check_sobol(extent);
        return;
    }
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
    const u64 draws = detail::divide_up<u64>(values, shape.gives()) * shape.draws;
    try {
        advance(piece, draws);
    } catch (const SegmentExhausted& error) {
        throw std::invalid_argument("-n needs " + std::string(shape.rejects ? "at least " : "") +
                                    std::to_string(detail::divide_up<u64>(
                                        draws, piece.origin.draws_for(detail::Input::uniform64))) +
                                    " draws, and would run " + error.what());
    }
    warn_about_engine(start_, shape, extent.endless ? piece.cursor.left.saturated() : draws);
}

std::size_t Source::next(char* out, std::size_t most) {
    if (!start_.columns) {
        most -= most % unit_;
        fill_from(sequence(), out, most);
        return most;
    }
    detail::Columns columns{start_.piece, *start_.columns};
    const u64 most_cached = most_cached_columns(start_.piece.origin.kind, is_on_gpu());
    if (column_ == 0 && columns.count <= std::min<u64>(most, most_cached)) {
        const std::size_t count = most - most % columns.count;
        fill_columns(columns, out, count);
        start_.piece = columns.first;
        return count;
    }
    const u64 count = std::min({u64{most}, most_cached, columns.count - column_});
    detail::Columns part{columns.column(column_), count};
    fill_columns(part, out, count);
    column_ = (column_ + count) % columns.count;
    if (column_ == 0) {
        const detail::Shape shape = shape_of(request_, start_.piece.origin.kind);
        start_.piece.cursor = plan_rows(columns, shape, columns.count).after;
    }
    return count;
}

void Source::skip_values(u64 count) {
    const u64 row = start_.columns.value_or(unit_);
    if (count % row != 0) {
        throw std::invalid_argument("it must be whole rows here, of " + std::to_string(row) +
                                    " values each");
    }
    const detail::Shape shape = shape_of(request_, start_.piece.origin.kind);
    const detail::LongCount left = start_.piece.cursor.left;
    if (start_.columns) {
        require_fixed_rate(request_, shape);
    }
    if (start_.sobol) {
        discard(*start_.sobol, count / row);
    } else if (!shape.rejects && !start_.classic) {
        detail::skip_values(start_.piece, shape, count / start_.columns.value_or(1));
    } else if (count > most_values_passed) {
        throw std::invalid_argument("these values cannot be found by a jump, and to make more than "
                                    "10^12 would take hours; use --stream for other values");
    } else {
        if (count > most_values_passed / 1000) {
            note("these values cannot be found by a jump, so --skip-values makes them all first");
        }
        std::vector<u64> unused(std::min<u64>(count, 1 << 21));
        while (count != 0) {
            count -=
                next(reinterpret_cast<char*>(unused.data()), std::min<u64>(count, unused.size()));
        }
    }
    start_.position += (left - start_.piece.cursor.left).low;
}

std::string Source::save() const {
    if (start_.sobol) {
        return detail::save(*start_.sobol);
    }
    return start_.columns ? detail::save(detail::Columns{start_.piece, *start_.columns})
                          : detail::save(start_.piece);
}

std::vector<Option> machine_options() {
    const std::string group = "How to run (none of these changes the output)";
    std::string isas;
    for (const Isa isa : supported_isas()) {
        isas.append(isas.empty() ? "" : ", ").append(isa_name(isa));
    }
    return {
        {"--threads", "N", "Most threads to use; 0 is one for each core [0]", group},
        {"--isa", "NAME", "The instruction set; here one of " + isas + " [the last]", group},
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
