#include "commands.hpp"
#include "generation.hpp"
#include "output_file.hpp"
#include "progress.hpp"

#include <lanerng/detail/parallel.hpp>

#include <algorithm>
#include <cstring>
#include <future>

namespace lanerng::cli {
namespace {

/// One block of values, and their bytes in the file's format.
class Block {
public:
    Block(const Layout& layout, std::size_t capacity)
        : layout_(layout),
          values_(std::make_unique_for_overwrite<char[]>(capacity * size_of(layout.type))),
          text_(std::make_unique_for_overwrite<char[]>(
              layout.format == Format::csv ? capacity * most_csv_bytes : 0)) {}

    char* values() { return values_.get(); }

    /// `index` is the place of the block's first value in the run.
    std::vector<std::string_view> encode(std::size_t count, u64 index, unsigned threads) {
        const std::size_t size = size_of(layout_.type);
        if (layout_.format != Format::csv) {
            return {{values(), count * size}};
        }
        constexpr std::size_t part = 1 << 14;
        std::vector<std::string_view> parts(detail::divide_up(count, part));
        detail::for_each_task(parts.size(), threads, [&](std::size_t i) {
            char* const text = text_.get() + i * part * most_csv_bytes;
            parts[i] = {text, write_csv(text, layout_.type, values() + i * part * size,
                                        std::min(part, count - i * part), index + i * part,
                                        layout_.extent.columns.value_or(1))};
        });
        return parts;
    }

private:
    Layout layout_;
    std::unique_ptr<char[]> values_;
    std::unique_ptr<char[]> text_;
};

/// Makes each block while another thread writes the one before.
void write_values(Source& source, const Layout& layout, const OutputFile& file, unsigned threads) {
    const u64 total = layout.extent.values();
    const std::size_t capacity = std::min<u64>(
        total, layout.format == Format::csv ? 1 << 18 : std::clamp(threads, 2U, 8U) << 18);
    std::array<Block, 2> blocks = {Block(layout, capacity), Block(layout, capacity)};
    Progress progress(layout.extent.endless ? 0 : total, !file.is_terminal());
    std::future<void> writing;
    std::size_t turn = 0;
    for (u64 done = 0; done < total; turn ^= 1) {
        Block& block = blocks[turn];
        const std::size_t count =
            source.next(block.values(), std::min<u64>(capacity, total - done));
        std::vector<std::string_view> parts = block.encode(count, done, threads);
        if (writing.valid()) {
            writing.get();
        }
        progress.update(done);
        done += count;
        writing = std::async([&file, parts = std::move(parts)] {
            for (const std::string_view part : parts) {
                file.write(part);
            }
        });
    }
    if (writing.valid()) {
        writing.get();
    }
}

int generate(const Arguments& arguments) {
    const Generation job = read_generation(arguments);
    const Layout& layout = job.layout;
    Source source(job.start, job.request(), job.options, wants_gpu(arguments));
    source.check(layout.extent);

    std::optional<OutputFile> state_file;
    if (const auto state_path = arguments.get("--save-state")) {
        state_file.emplace(*state_path);
    }
    OutputFile file(job.path);
    if (layout.format != Format::csv && file.is_terminal()) {
        throw std::invalid_argument(
            "binary output would garble the terminal: give -o FILE or a pipe");
    }
    announce_seed(job.start);
    const std::string header = job.header();
    if (layout.format != Format::csv && !layout.extent.endless) {
        file.reserve(header.size() + layout.extent.values() * size_of(layout.type));
    }
    file.write(header);
    write_values(source, layout, file, detail::thread_count(job.options.threads));

    // A state must never get ahead of its data, even if the power fails.
    if (state_file) {
        file.sync();
        state_file->write(source.save() + "\n");
        state_file->sync();
    }
    file.commit();
    if (state_file) {
        state_file->commit();
    }
    return 0;
}

constexpr const char* examples = R"(
Examples:
  lanerng generate normal -n 1e8 --seed 42 -o normal.npy
  lanerng generate integers --low 1 --high 6 -n 10
  lanerng generate exponential --rate 3 -n 1000x3 --seed 1 --stream 2 -o waits.csv
  lanerng generate uniform -n 1e6 --seed 7 -o part1.npy --save-state run.state
  lanerng generate uniform -n 1e6 --load-state run.state -o part2.npy
  lanerng generate normal -n 250x1000 --substream-per-column --seed 7 -o paths.npy

Exit status: 2 for bad arguments or input, 1 for a failure while running.)";

} // namespace

Command generate_command() {
    std::vector<Option> options = {
        {"DIST", "NAME", "The distribution; see below"},
        {"-n,--count", "COUNT", "1000000, 1e6, 1_000_000, 1000x3 for rows by columns, or inf"},
        {"-o,--output", "FILE", "The file to write [standard output]"},
        {"--format", "NAME",
         "npy, raw or csv [from the file's ending; for a pipe csv, but raw bits]"},
        {"--dtype", "TYPE", "f64 or f32; for integers i64, i32, u64 or u32 [f64; i64]"},
        {"--save-state", "FILE", "Save the generator, once the data is written"},
        {"--substream-per-column", "", "Give column j substream K + j, where K is --substream [0]"},
    };
    for (const auto& more : {start_options(), machine_options(), distribution_options()}) {
        options.insert(options.end(), more.begin(), more.end());
    }
    return {"generate", "Write variates to a file or a pipe", options,
            describe_distributions() + describe_classic_engines() + examples, generate};
}

} // namespace lanerng::cli
