#include "commands.hpp"
#include "io/output_file.hpp"
#include "permutation_job.hpp"
#include "progress.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>
#include <cstring>
#include <future>

namespace lanerng::cli {
namespace {

std::size_t most_bytes_of_value(const Layout& layout) {
    std::size_t most = most_csv_bytes;
    for (const std::string& label : layout.labels) {
        most = std::max(most, label.size() + 1);
    }
    return most;
}

/// Writes the label of each row number, and returns the end.
char* write_labels(char* to, const Layout& layout, const char* values, std::size_t count,
                   u64 index) {
    for (std::size_t i = 0; i < count; ++i) {
        u64 row = 0;
        std::memcpy(&row, values + i * sizeof row, sizeof row);
        to = std::ranges::copy(layout.labels[row], to).out;
        *to++ =
            (index + i + 1) % layout.extent.columns.value_or(1) == 0 ? '\n' : layout.delimiter();
    }
    return to;
}

/// One block of values, and their bytes in the file's format.
class Block {
public:
    Block(const Layout& layout, std::size_t capacity)
        : layout_(layout), most_bytes_(most_bytes_of_value(layout)),
          values_(std::make_unique_for_overwrite<char[]>(capacity * size_of(layout.type))),
          text_(std::make_unique_for_overwrite<char[]>(
              is_text(layout.format) ? capacity * most_bytes_ : 0)) {}

    char* values() { return values_.get(); }

    /// `index` is the place of the block's first value in the run.
    std::vector<std::string_view> encode(std::size_t count, u64 index, unsigned threads) {
        const std::size_t size = size_of(layout_.type);
        if (!is_text(layout_.format)) {
            return {{values(), count * size}};
        }
        constexpr std::size_t part = 1 << 14;
        std::vector<std::string_view> parts(detail::divide_up(count, part));
        detail::for_each_task(parts.size(), threads, [&](std::size_t i) {
            char* const text = text_.get() + i * part * most_bytes_;
            const char* const from = values() + i * part * size;
            const std::size_t length = std::min(part, count - i * part);
            const u64 first = index + i * part;
            parts[i] = {text,
                        layout_.labels.empty()
                            ? write_csv(text, layout_.type, from, length, first,
                                        layout_.extent.columns.value_or(1), layout_.delimiter())
                            : write_labels(text, layout_, from, length, first)};
        });
        return parts;
    }

private:
    const Layout& layout_;
    std::size_t most_bytes_;
    std::unique_ptr<char[]> values_;
    std::unique_ptr<char[]> text_;
};

/// A GPU needs large blocks to be kept busy. On the CPU they are small, to bound the memory.
std::size_t block_values(const Layout& layout, bool is_on_gpu, unsigned threads) {
    const std::size_t values = is_on_gpu                ? detail::Staging::usual_part_bytes / 8
                               : is_text(layout.format) ? 1 << 18
                                                        : std::clamp(threads, 2U, 8U) << 18;
    return detail::divide_up(values * most_csv_bytes, most_bytes_of_value(layout));
}

/// Makes each block while another thread writes the one before.
/// next(out, most) makes some values, and returns how many.
void write_values(const std::function<std::size_t(char*, std::size_t)>& next, bool is_on_gpu,
                  const Layout& layout, OutputFile& file, unsigned threads) {
    const std::string header = layout.header();
    if (!is_text(layout.format) && !layout.extent.endless) {
        file.reserve(header.size() + layout.extent.values() * size_of(layout.type));
    }
    file.write(header);
    const u64 total = layout.extent.values();
    const std::size_t capacity = std::min<u64>(total, block_values(layout, is_on_gpu, threads));
    std::array<Block, 2> blocks = {Block(layout, capacity), Block(layout, capacity)};
    Progress progress(layout.extent.endless ? 0 : total, !file.is_terminal());
    std::future<void> writing;
    std::size_t turn = 0;
    for (u64 done = 0; done < total; turn ^= 1) {
        Block& block = blocks[turn];
        const std::size_t count = next(block.values(), std::min<u64>(capacity, total - done));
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

void refuse_terminal(const Layout& layout, const OutputFile& file) {
    if (!is_text(layout.format) && file.is_terminal()) {
        throw std::invalid_argument(
            "binary output would garble the terminal: give -o FILE or a pipe");
    }
}

void write_permutation(const PermutationJob& job) {
    OutputFile file(job.path);
    refuse_terminal(job.layout, file);
    announce_seed(job.start);
    const auto next = [&, place = job.first](char* out, std::size_t count) mutable {
        permute(job.order, false, {.first = place}, job.layout.type, out, count, job.options);
        place += count;
        return count;
    };
    write_values(next, false, job.layout, file, detail::thread_count(job.options.threads));
    file.commit();
}

int generate(const Arguments& arguments) {
    if (arguments.get("DIST") == "permutation") {
        write_permutation(read_permutation_job(arguments, generate_command().options));
        return 0;
    }
    const OutputJob job = read_output_job(arguments);
    const Layout& layout = job.layout;
    Source source(job.start, job.request(), job.options, wants_gpu(arguments));
    source.check(layout.extent);

    std::optional<OutputFile> state_file;
    if (const auto state_path = arguments.get("--save-state")) {
        state_file.emplace(*state_path);
    }
    OutputFile file(job.path);
    refuse_terminal(layout, file);
    job.announce();
    write_values(std::bind_front(&Source::next, &source), source.is_on_gpu(), layout, file,
                 detail::thread_count(job.options.threads));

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
  lanerng generate permutation --items 1e12 --skip-values 5e11 -n 1000 --seed 7
  lanerng generate normal --engine sobol -n 4096x16 --seed 7 -o points.npy

Exit status: 2 for bad arguments or input, 1 for a failure while running.)";

std::string help_on_distribution(const std::string& name) {
    if (name == "permutation") {
        return permutation_help;
    }
    const std::string flags = describe_distribution(name);
    return flags.empty() ? ""
                         : "Usage: lanerng generate " + name +
                               " [its flags] -n COUNT [--seed N] [-o FILE]\n\n" + flags +
                               "\nThe flags that all distributions share are in generate --help.\n";
}

} // namespace

Command generate_command() {
    std::vector<Option> options = {
        {"DIST", "NAME", "The distribution; see below"},
        {"-n,--count", "COUNT",
         "1000000, 1e6, 1_000_000, a shape such as 1000x3 or 10x28x28, or inf"},
        {"-o,--output", "FILE", "The file to write [standard output]"},
        {"--format", "NAME",
         "npy, raw, csv or tsv [from the file's ending; for a pipe csv, but raw bits]"},
        {"--dtype", "TYPE", "f64, f32, f16 or bf16; i64, i32, u64, u32, uint8 or bool [f64; i64]"},
        {"--items", "N", "For permutation, a random order of 0 to N - 1: its whole length"},
        {"--labels", "", "For discrete: write the table's labels, in place of their row numbers"},
        {"--save-state", "FILE", "Save the generator, once the data is written"},
        {"--skip-values", "N", "Start at value N, counted from 0, of what would have been written"},
        {"--substream-per-column", "", "Give column j substream K + j, where K is --substream [0]"},
    };
    for (const auto& more : {start_options(), machine_options(), distribution_options()}) {
        options.insert(options.end(), more.begin(), more.end());
    }
    return {"generate",
            "Write variates to a file or a pipe",
            options,
            describe_distributions() + describe_classic_engines() + examples,
            generate,
            help_on_distribution,
            [](const std::string& flag, const Arguments& arguments) {
                return advice_on_flag(arguments.get("DIST").value_or(""), flag);
            }};
}

} // namespace lanerng::cli
