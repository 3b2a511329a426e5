// Permutations, and choices from rows of chances.
#include "arrays.hpp"
#include "sequence/indices.hpp"

#include <lanerng/distributions/detail/categorical.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/uniform.hpp>

namespace lanerng::detail {
namespace {

/// Queues the choices of a job whose rows, uniforms and output are set.
void launch_choices(Gpu& gpu, ChoiceJob job) {
    Gpu::Memory scratch;
    u32 stage = static_cast<u32>(ChoiceJob::Stage::choices);
    if (job.length > categorical::most_short) {
        const u64 blocks = job.rows * job.blocks;
        scratch = gpu.allocate((blocks * (categorical::partials + 1) + job.rows) * sizeof(double));
        job.partials = static_cast<double*>(scratch.get());
        job.totals = job.partials + blocks * categorical::partials;
        job.tops = job.totals + blocks;
        stage = 0;
    }
    for (; stage <= static_cast<u32>(ChoiceJob::Stage::choices); ++stage) {
        job.stage = static_cast<ChoiceJob::Stage>(stage);
        gpu.common_kernels().choose(gpu, job);
    }
}

template <class Source>
void choose_with(Gpu& gpu, Source& source, const RowsOnDevice& rows, OutputType type, void* out,
                 std::size_t count) {
    const Uniform standard;
    const Request uniforms = Request::of(standard, OutputType::float64);
    const ReportOnDevice report(gpu);
    ChoiceJob job{};
    job.chances = rows.numbers;
    job.length = rows.length;
    job.are_logits = rows.form == Chances::logits;
    job.blocks = divide_up<u64>(rows.length, categorical::block);
    job.each = refines(draws_from(source)) ? 2 : 1;
    job.columns = unit_of(source, uniforms, count);
    job.is_narrow = is_narrow(type);
    job.report = report.get();
    const bool needs_scratch = !rows.are_alike && rows.length > categorical::most_short;
    const u64 cells = needs_scratch ? job.blocks * categorical::partials : job.each;
    const std::size_t most = std::min(count, whole_part(gpu.most_stored / cells, job.columns));
    const Gpu::Memory u = gpu.allocate(most * job.each * sizeof(double));
    job.uniforms = static_cast<const double*>(u.get());
    fill_in_stretches(source, count, most, [&](Source& moved, std::size_t first, std::size_t some) {
        fill_on(gpu, moved, uniforms, u.get(), some * job.each);
        job.first_row = rows.are_alike ? 0 : first;
        job.rows = rows.are_alike ? 1 : some;
        job.count = some;
        job.out = static_cast<char*>(out) + first * size_of(type);
        launch_choices(gpu, job);
    });
    if (const auto bad = report.first_bad()) {
        check_row(read_numbers<double>(gpu, rows.numbers, *bad * rows.length, rows.length), *bad,
                  job.are_logits);
        throw_disagreement();
    }
}

} // namespace

void permute_on(Gpu& gpu, const Bijection& order, bool is_inverse, const IndicesOnDevice& indices,
                OutputType type, void* out, std::size_t count) {
    const Numbers list = indices.list.value_or(Numbers{});
    if (indices.list && !list.has_integers()) {
        throw std::invalid_argument("permutation: indices must be integers");
    }
    indices.list
        ? check_index_type("permutation", type, order.size)
        : check_request(order, {.first = indices.first, .step = indices.step}, type, count);
    const bool is_signed = list.kind == Numbers::Kind::signed_integer;
    PermuteJob job{order,
                   is_inverse,
                   list,
                   indices.first,
                   static_cast<u64>(indices.step),
                   indices.wraps && is_signed,
                   count,
                   nullptr,
                   is_narrow(type),
                   nullptr};
    const std::span inputs(&list, indices.list ? 1 : 0);
    with_safe_output(gpu, {out, count, size_of(type)}, inputs, count, [&](void* to) {
        std::optional<ReportOnDevice> report;
        if (indices.list) {
            job.report = report.emplace(gpu).get();
            gpu.common_kernels().permute(gpu, job);
            if (const auto bad = report->first_bad()) {
                throw_beyond(order, read_numbers<u64>(gpu, list, *bad, 1)[0], is_signed);
            }
        }
        job.out = to;
        gpu.common_kernels().permute(gpu, job);
    });
}

void choose_in_rows_on(Gpu& gpu, AnySource source, const RowsOnDevice& rows, OutputType type,
                       void* out, std::size_t count) {
    check_rows(rows.length, type);
    visit_for_gpu(gpu, source, [&]<class Source>(Source& own) {
        if constexpr (std::same_as<Source, Piece> || std::same_as<Source, IdBatch>) {
            Source moved = own;
            with_safe_output(gpu, {out, count, size_of(type)}, {&rows.numbers, 1},
                             count * rows.length,
                             [&](void* to) { choose_with(gpu, moved, rows, type, to, count); });
            own = moved;
        } else {
            throw std::invalid_argument("categorical needs a generator, or a batch of ids");
        }
    });
}

} // namespace lanerng::detail
