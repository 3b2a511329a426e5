// Checks the golden hashes by fill on every instruction set, and by draw. It needs no test
// framework, so that it can be cross-compiled. `golden --print` gives the lines for a new case.
// `golden ISA`, for emulators, checks that ISA is the one chosen, and fills on it alone. With
// `--quick` after that, it takes every distribution in 64 bits on the default engine, and otherwise
// only the uniforms, normals, exponentials and integers.
#include "support/golden.hpp"
#include "support/cases.hpp"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <span>
#include <vector>

namespace {

using namespace lanerng;

/// One distribution, engine and type. Only these two functions are compiled for each.
struct Job {
    const void* engine;
    const void* distribution;
    std::size_t value_size;
    std::size_t count;
    void (*draw)(const Job& job, void* out);
    void (*fill)(const Job& job, void* out, Isa isa);
};

template <class T, class E, class D> void draw_all(const Job& job, void* out) {
    Generator rng{*static_cast<const E*>(job.engine)};
    const D& d = *static_cast<const D*>(job.distribution);
    for (T* at = static_cast<T*>(out); at != static_cast<T*>(out) + job.count;) {
        if constexpr (detail::VectorDistribution<D>) {
            at = std::ranges::copy(rng.template draw<T>(d), at).out;
        } else {
            *at++ = rng.template draw<T>(d);
        }
    }
}

template <class T, class E, class D> void fill_all(const Job& job, void* out, Isa isa) {
    Generator{*static_cast<const E*>(job.engine)}.fill(std::span(static_cast<T*>(out), job.count),
                                                       *static_cast<const D*>(job.distribution),
                                                       {.isa = isa});
}

template <class T, class E, class D> Job job_of(const E& engine, const D& d) {
    const std::size_t count =
        detail::VectorDistribution<D> ? 3 * test::golden_triples : test::golden_count;
    return {&engine, &d, sizeof(T), count, draw_all<T, E, D>, fill_all<T, E, D>};
}

void fill_sobol(const Job& job, void* out, Isa isa) {
    Sobol(test::sobol_dimensions, test::golden_seed)
        .fill(std::span(static_cast<double*>(out), job.count), Normal{}, {.isa = isa});
}

struct Checker {
    bool printing;
    bool is_one_isa;
    bool is_quick;
    std::map<std::string, std::uint64_t> expected = test::read_golden_hashes();
    std::size_t keys = 0;
    std::size_t left_out = 0;
    int failures = 0;

    void compare(const std::string& key, std::string_view path, const std::vector<char>& bytes) {
        const std::uint64_t hash = test::hash_bytes(bytes.data(), bytes.size());
        if (printing && path == "draw") {
            std::cout << key << ' ' << std::hex << std::setw(16) << std::setfill('0') << hash
                      << '\n';
        } else if (!printing && (!expected.contains(key) || expected[key] != hash)) {
            std::cout << "wrong hash for " << key << " by " << path << '\n';
            ++failures;
        }
    }

    [[gnu::noinline]] void check(std::string_view engine, std::string_view name, bool is_real,
                                 const Job& job) {
        ++keys;
        if (is_quick && (engine != "mrg32k3a" || job.value_size != 8) && name != "uniform" &&
            name != "normal" && name != "exponential" && name != "integers(1,6)") {
            ++left_out;
            return;
        }
        const std::string key = std::string(engine) + "/" + std::string(name) +
                                (is_real ? "/f" : "/i") + std::to_string(8 * job.value_size);
        std::vector<char> bytes(job.count * job.value_size);
        job.draw(job, bytes.data());
        compare(key, "draw", bytes);
        for (const Isa isa : is_one_isa ? std::vector{active_isa()} : supported_isas()) {
            bytes.assign(bytes.size(), 0);
            job.fill(job, bytes.data(), isa);
            compare(key, isa_name(isa), bytes);
        }
    }

    template <class E> void check_engine(std::string_view engine_name, const E& engine) {
        const auto check_both_types = [&]<class D>(std::string_view name, const D& d) {
            constexpr bool is_real = std::is_floating_point_v<test::Wide<D>>;
            for (const Job& job :
                 {job_of<test::Wide<D>>(engine, d), job_of<test::Narrow<D>>(engine, d)}) {
                if (test::applies(name, detail::EngineTraits<E>::draws(), job.value_size)) {
                    check(engine_name, name, is_real, job);
                }
            }
        };
        test::for_each_case(check_both_types);
        test::for_each_user_case(check_both_types);
        test::for_each_vector_case(check_both_types);
    }
};

} // namespace

int main(int argc, char** argv) try {
    const std::string argument = argc > 1 ? argv[1] : "";
    Checker checker{argument == "--print", !argument.empty() && argument != "--print",
                    argc > 2 && std::string_view(argv[2]) == "--quick"};
    test::for_each_engine(
        [&](std::string_view name, const auto& engine) { checker.check_engine(name, engine); });
    checker.check("sobol", "normal", true,
                  {nullptr, nullptr, 8, test::sobol_dimensions * test::golden_triples,
                   [](const Job& job, void* out) { fill_sobol(job, out, Isa::automatic); },
                   fill_sobol});
    if (checker.printing) {
        return 0;
    }
    std::cout << checker.keys - checker.left_out << " of " << checker.expected.size()
              << " hashes checked, " << checker.failures
              << " wrong; the fastest instruction set is " << isa_name(active_isa()) << '\n';
    const bool right_isa = argument.empty() || argument == isa_name(active_isa());
    return checker.failures == 0 && checker.keys == checker.expected.size() && right_isa ? 0 : 1;
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
