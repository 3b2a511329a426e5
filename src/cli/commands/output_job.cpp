#include "output_job.hpp"

#include "io/output_file.hpp"

#include <lanerng/errors.hpp>

#include <algorithm>

namespace lanerng::cli {
namespace {

void check_endless(const Arguments& arguments, const std::string& path, const Layout& layout) {
    if (layout.extent.endless &&
        (layout.format == Format::npy || !os::is_stream(path) || arguments.has("--save-state"))) {
        throw std::invalid_argument("-n inf never ends, so it needs a pipe, the raw or csv format, "
                                    "and no --save-state");
    }
}

std::vector<std::string> label_cells(const AnyDistribution& distribution, Format format) {
    std::vector<std::string> cells = distribution.table.labels;
    if (cells.empty()) {
        throw std::invalid_argument(
            "--labels needs discrete and a --table that has a column of labels in place of values");
    }
    if (!is_text(format)) {
        throw std::invalid_argument("--labels writes text, so it needs the csv or tsv format");
    }
    std::ranges::transform(cells, cells.begin(), as_cell);
    return cells;
}

/// A vector is one row of the output.
void fit_to_vectors(const Arguments& arguments, const AnyDistribution& distribution,
                    Layout& layout) {
    const u64 length = shape_of(distribution.request(layout.type), detail::plain_uniforms()).length;
    Extent& extent = layout.extent;
    if (extent.columns.value_or(length) != length ||
        (!extent.endless && extent.rows > (u64{1} << 60) / length)) {
        throw std::invalid_argument(
            distribution.name() + " makes rows of " + std::to_string(length) +
            " values here, so give -n just a number of rows, below 2^60 values in all");
    }
    if (arguments.has("--substream-per-column") ||
        is_classic_engine(arguments.get("--engine").value_or(""))) {
        throw std::invalid_argument(
            distribution.name() +
            " makes vectors, which need one sequence of one of the main engines");
    }
    extent.columns = length;
    extent.rows = extent.endless ? ~u64{0} / length : extent.rows;
}

Start after_values(const OutputJob& job, const std::string& text) {
    const u64 count = parse_count("--skip-values", text);
    Source source(job.start, job.request(), job.options);
    try {
        source.skip_values(count);
    } catch (const SegmentExhausted& error) {
        throw std::invalid_argument("--skip-values " + text + ": " + error.what());
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument("--skip-values " + text + ": " + error.what());
    }
    return source.start();
}

} // namespace

void OutputJob::announce() const {
    if (distribution.table.reading) {
        note(distribution.table.reading->summary());
    }
    announce_seed(start);
}

OutputJob read_output_job(const Arguments& arguments) {
    const auto name = arguments.get("DIST");
    if (!name) {
        throw std::invalid_argument("generate needs a distribution: " +
                                    list_of(distribution_names()));
    }
    if (*name == "permutation") {
        throw std::invalid_argument("lanerng generate writes a permutation, with no need of MPI");
    }
    if (arguments.has("--items")) {
        throw std::invalid_argument("--items is only for permutation; give -n for the count");
    }
    const AnyDistribution distribution = read_distribution(*name, arguments);
    if (!arguments.has("--count")) {
        throw std::invalid_argument("generate needs -n COUNT, such as -n 1e6");
    }
    const std::string path = arguments.get("--output").value_or("-");
    Layout layout{read_format(arguments, path, *name == "bits" ? Format::raw : Format::csv),
                  read_type(arguments, *name, distribution.usual_type()),
                  parse_extent(*arguments.get("--count"))};
    if (arguments.has("--labels")) {
        layout.labels = label_cells(distribution, layout.format);
        layout.type = OutputType::int64;
    }
    if (layout.type == OutputType::bfloat16 && layout.format == Format::npy) {
        throw std::invalid_argument("a .npy file cannot hold bfloat16: write the raw format");
    }
    if (distribution.info().has_vectors) {
        fit_to_vectors(arguments, distribution, layout);
    }
    const bool side_by_side = arguments.has("--substream-per-column");
    if (side_by_side && !layout.extent.columns) {
        throw std::invalid_argument(
            "--substream-per-column needs -n ROWSxCOLUMNS, such as -n 250x1000");
    }
    check_endless(arguments, path, layout);
    const FillOptions options = read_fill_options(arguments);
    const Start start =
        wants_sobol(arguments)
            ? read_sobol_start(arguments, layout.extent.columns.value_or(1))
            : read_start(arguments, side_by_side ? layout.extent.columns : std::nullopt);
    OutputJob job{distribution, path, layout, options, start};
    if (const auto text = arguments.get("--skip-values")) {
        job.start = after_values(job, *text);
    }
    return job;
}

} // namespace lanerng::cli
