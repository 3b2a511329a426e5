#include "cli/flags/distribution.hpp"
#include "cli/flags/formats.hpp"
#include "commands.hpp"
#include "distributions/names.hpp"
#include "json.hpp"
#include "sequence/rows.hpp"
#include "source.hpp"

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>
#include <iomanip>
#include <ios>
#include <iterator>
#include <random>
#include <sstream>

namespace lanerng::cli {
namespace {

using detail::EngineKind;
using detail::OutputType;

constexpr EngineKind usual_engine = detail::kind_of<DefaultEngine>;
constexpr std::size_t in_cache = 16384;
constexpr std::size_t in_memory = 1 << 24;

struct Row {
    std::string library;
    std::string engine;
    std::string what;
    std::size_t count;
    std::size_t value_size;
    unsigned threads;
    std::function<void(void*)> fill;
    double best_seconds = HUGE_VAL;

    [[nodiscard]] double rate() const { return static_cast<double>(count) / best_seconds; }
    [[nodiscard]] double gigabytes() const {
        return rate() * static_cast<double>(value_size) / 1e9;
    }
};

detail::Request request_of(const auto& d, OutputType type) { return detail::Request::of(d, type); }
detail::Request request_of(const AnyDistribution& d, OutputType type) { return d.sampled(type); }

class Timings {
public:
    explicit Timings(FillOptions options) : options_(options) {}

    template <class D>
    void add_ours(const std::string& name, const D& d, OutputType type,
                  EngineKind kind = usual_engine, std::size_t count = in_cache,
                  unsigned threads = 1) {
        const detail::AnyEngine engine = info_of(kind).unseeded;
        const FillOptions options{threads, options_.isa};
        rows.push_back({"lanerng", name_of(kind), name + " " + name_of(type), count, size_of(type),
                        threads, [=](void* out) {
                            auto piece = detail::Piece::root(engine);
                            fill(piece, request_of(d, type), out, count, options);
                        }});
    }

    template <class D> void add_std(const std::string& what, D d) {
        using T = typename D::result_type;
        rows.push_back({"std", "mt19937_64", what, in_cache, sizeof(T), 1,
                        [d, engine = std::mt19937_64()](void* out) mutable {
                            std::generate_n(static_cast<T*>(out), in_cache,
                                            [&] { return d(engine); });
                        }});
    }

    /// Into device memory, and through it into host memory.
    template <class D> void add_gpu(const std::string& name, const D& d, OutputType type) {
        const std::shared_ptr<detail::Gpu> gpu = detail::open_gpu(nullptr);
        const auto staging = std::make_shared<detail::Staging>(detail::open_gpu(nullptr));
        const auto root = detail::Piece::root(detail::default_engine().unseeded);
        const std::string what = name + " " + name_of(type);
        // A pair destroys its second member first, so the memory is freed before its device.
        rows.push_back({"cuda", detail::default_engine().name, what, in_memory, size_of(type), 1,
                        [=, own = std::pair(gpu, gpu->allocate(in_memory * size_of(type)))](void*) {
                            auto piece = root;
                            fill_on(*own.first, piece, request_of(d, type), own.second.get(),
                                    in_memory);
                            own.first->wait();
                        }});
        rows.push_back({"cuda to host", detail::default_engine().name, what, in_memory,
                        size_of(type), 1, [=](void* out) {
                            auto piece = root;
                            staging->fill(piece, request_of(d, type), out, in_memory);
                        }});
    }

    std::vector<Row> rows;

private:
    FillOptions options_;
};

std::vector<Row> make_rows(FillOptions options, bool on_gpu) {
    constexpr auto f64 = OutputType::float64;
    Timings timings(options);
    const auto add_reals = [&](const std::string& name, const auto& ours, const auto& standard) {
        timings.add_ours(name, ours, OutputType::float32);
        for (const detail::EngineInfo& engine : detail::all_engines()) {
            timings.add_ours(name, ours, f64, engine.unseeded.kind);
        }
        timings.add_std(name + " f64", standard);
    };
    add_reals("uniform", Uniform{}, std::uniform_real_distribution());
    add_reals("exponential", Exponential{}, std::exponential_distribution());
    add_reals("normal", Normal{}, std::normal_distribution());
    timings.add_ours("normal (inversion)", Normal{.method = NormalMethod::inversion}, f64);
    timings.add_ours("normal (polar)", Normal{.method = NormalMethod::polar}, f64);
    timings.add_ours("geometric", Geometric{0.3}, OutputType::int32);
    timings.add_std("geometric i32", std::geometric_distribution(0.3));
    timings.add_ours("integers", Integers{1, 6}, OutputType::int32);
    timings.add_std("integers i32", std::uniform_int_distribution(1, 6));
    const unsigned threads = detail::thread_count(options.threads);
    timings.add_ours("uniform", Uniform{}, f64, usual_engine, in_memory, threads);
    timings.add_ours("normal", Normal{}, f64, usual_engine, in_memory, threads);
    timings.rows.push_back({"libc", "", "memset", in_memory, 8, 1,
                            [](void* out) { std::memset(out, 1, in_memory * 8); }});
    if (on_gpu) {
        for (const OutputType type : {f64, OutputType::float32}) {
            timings.add_gpu("uniform", Uniform{}, type);
            timings.add_gpu("normal", Normal{}, type);
        }
    }
    return timings.rows;
}

/// For one distribution, on each engine that takes it.
std::vector<Row> make_rows(const std::string& name, const Arguments& arguments, FillOptions options,
                           bool on_gpu) {
    const AnyDistribution d = read_distribution(name, arguments);
    const OutputType type = read_type(arguments, name, d.usual_type());
    const auto unit_on = [&](const detail::EngineInfo& engine) {
        auto piece = detail::Piece::root(engine.unseeded);
        return unit_of(piece, d.sampled(type), 0);
    };
    const std::size_t unit = unit_on(detail::default_engine());
    Timings timings(options);
    for (const detail::EngineInfo& engine : detail::all_engines()) {
        try {
            unit_on(engine);
            timings.add_ours(name, d, type, engine.unseeded.kind,
                             detail::whole_part(in_cache, unit));
        } catch (const std::invalid_argument& error) {
            note(engine.name + std::string(" is left out: ") + error.what());
        }
    }
    timings.add_ours(name, d, type, usual_engine, detail::whole_part(in_memory, unit),
                     detail::thread_count(options.threads));
    if (on_gpu && unit == 1) {
        timings.add_gpu(name, d, type);
    }
    return timings.rows;
}

/// The rows take turns, so that a busy spell of the machine touches them all.
void measure(std::vector<Row>& rows, double seconds) {
    using Clock = std::chrono::steady_clock;
    const auto since = [](Clock::time_point start) {
        return std::chrono::duration<double>(Clock::now() - start).count();
    };
    std::vector<double> buffer(in_memory);
    const auto begin = Clock::now();
    do {
        for (Row& row : rows) {
            for (int call = 0; call < (row.count <= in_cache ? 8 : 1); ++call) {
                const auto start = Clock::now();
                row.fill(buffer.data());
                row.best_seconds = std::min(row.best_seconds, since(start));
            }
        }
    } while (since(begin) < seconds);
}

std::string as_table(const std::vector<Row>& rows, Isa isa) {
    std::ostringstream text;
    const auto line = [&](const auto& what, const auto& who, auto count, auto threads, auto rate,
                          auto gigabytes) {
        text << std::left << std::setw(24) << what << std::setw(22) << who << std::right
             << std::setw(9) << count << std::setw(8) << threads << std::setprecision(0)
             << std::setw(12) << rate << std::setprecision(2) << std::setw(7) << gigabytes << '\n';
    };
    text << std::fixed << "Best call of each row; lanerng uses " << isa_name(isa) << ".\n\n";
    line("", "", "a call", "threads", "M values/s", "GB/s");
    for (const Row& row : rows) {
        line(row.what, row.library + " " + row.engine, row.count, row.threads, row.rate() / 1e6,
             row.gigabytes());
    }
    return text.str();
}

std::string as_json(const std::vector<Row>& rows, Isa isa) {
    Json json{{"isa", isa_name(isa)}};
    for (const Row& row : rows) {
        json["results"].push_back({{"library", row.library},
                                   {"engine", row.engine},
                                   {"what", row.what},
                                   {"values_per_call", row.count},
                                   {"threads", row.threads},
                                   {"values_per_second", row.rate()},
                                   {"gb_per_second", row.gigabytes()}});
    }
    return text_of(json);
}

bool has_gpu() {
    try {
        return !cuda::devices().empty();
    } catch (const cuda::Error&) {
        return false;
    }
}

int bench(const Arguments& arguments) {
    const FillOptions options = read_fill_options(arguments);
    const double seconds = parse_real("--seconds", arguments.get("--seconds").value_or("2"));
    if (!(seconds > 0 && seconds <= 3600)) {
        throw std::invalid_argument("--seconds must be in (0, 3600], got " +
                                    detail::to_text(seconds));
    }
    const bool on_gpu = arguments.has("--device") ? wants_gpu(arguments) : has_gpu();
    const auto name = arguments.get("DIST");
    std::vector<Option> flags = distribution_options();
    flags.push_back({"--dtype", "", ""});
    for (const Option& flag : flags) {
        if (!name && arguments.has(flag.names)) {
            throw std::invalid_argument(
                flag.names + " needs a distribution, as in: lanerng bench gamma --shape 2");
        }
    }
    std::vector<Row> rows =
        name ? make_rows(*name, arguments, options, on_gpu) : make_rows(options, on_gpu);
    measure(rows, seconds);
    print(arguments.has("--json") ? as_json(rows, options.isa) : as_table(rows, options.isa));
    return 0;
}

} // namespace

Command bench_command() {
    std::vector<Option> options = machine_options();
    options.back().help = "cpu, or cuda to add its rows [cuda if there is a GPU]";
    options.push_back(
        {"DIST", "NAME", "A distribution to time, with the flags of generate [a fixed list]"});
    options.push_back({"--dtype", "TYPE", "Its type, as in generate"});
    std::ranges::copy(distribution_options(), std::back_inserter(options));
    options.push_back({"--seconds", "S", "How long to measure [2]"});
    options.push_back({"--json", "", "Print JSON in place of the table"});
    return {"bench", "Measure throughput on this machine, beside std and memset", options, "",
            bench};
}

} // namespace lanerng::cli
