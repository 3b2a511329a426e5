// A benchmark's name is "engine/distribution/type/who/values a call". report.py reads that form.
#pragma once

#include <benchmark/benchmark.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace bench {

using Sizes = std::vector<std::int64_t>;

inline constexpr std::int64_t headline = 16384;
inline constexpr int sobol_dimensions = 32;
inline const Sizes only_headline = {headline};
inline const Sizes short_and_headline = {256, headline};
inline const Sizes every_size = {1,    4,        16,      64,      256,     1024,
                                 4096, headline, 1 << 17, 1 << 20, 1 << 24, 1 << 27};

/// Memory that all benchmarks share, aligned to a cache line and already paged in.
void* buffer(std::size_t bytes);

template <class T> const char* type_name() {
    return std::is_same_v<T, bool>       ? "bool"
           : std::is_floating_point_v<T> ? (sizeof(T) == 8 ? "f64" : "f32")
                                         : (sizeof(T) == 8 ? "i64" : "i32");
}

/// Times fill(span of T). `task` is "engine/distribution".
template <class T, class Fill>
void add(const std::string& task, const std::string& who, const Sizes& sizes, const Fill& fill) {
    const auto run = [fill](benchmark::State& state) {
        Fill own = fill;
        const auto count = static_cast<std::size_t>(state.range(0));
        const std::span out(static_cast<T*>(buffer(count * sizeof(T))), count);
        for ([[maybe_unused]] auto iteration : state) {
            own(out);
            benchmark::ClobberMemory();
        }
        state.SetItemsProcessed(state.iterations() * state.range(0));
    };
    const std::string name = task + "/" + type_name<T>() + "/" + who;
    for (const std::int64_t size : sizes) {
        // Many short turns give every contender some while a shared machine is quiet.
        benchmark::RegisterBenchmark(name.c_str(), run)
            ->UseRealTime()
            ->Arg(size)
            ->MinTime(0.002)
            ->Repetitions(task.starts_with("formula") ? 15
                          : size <= 1 << 20           ? 100
                          : size <= 1 << 24           ? 30
                                                      : 7);
    }
}

/// The same for a library that gives one value a call.
template <class T, class Draw>
void add_scalar(const std::string& task, const std::string& who, const Sizes& sizes, Draw draw) {
    add<T>(task, who, sizes, [draw = std::move(draw)](std::span<T> out) mutable {
        for (T& value : out) {
            value = static_cast<T>(draw());
        }
    });
}

/// Declared at namespace scope, runs a file's registrations from main().
struct Suite {
    explicit Suite(void (*add_all)()) noexcept;
};

} // namespace bench
