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
    const detail::AnyEngine* engine;
    const void* distribution;
    std::size_t value_size;
    std::size_t count;
    void (*draw)(const Job& job, void* out);
    void (*fill)(const Job& job, void* out, Isa isa);
};

template <class T, class E, class D> void draw_all(const Job& job, void* out) {
    Generator rng{job.engine->as<E>()};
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
    Generator{job.engine->as<E>()}.fill(std::span(static_cast<T*>(out), job.count),
                                        *static_cast<const D*>(job.distribution), {.isa = isa});
}

/// The same with the engine's type erased, as Python and C call the library.
template <class T, class D> void fill_erased(const Job& job, void* out, Isa isa, std::size_t part) {
    auto piece = detail::Piece::root(*job.engine);
    const auto request =
        detail::request_for(*static_cast<const D*>(job.distribution), detail::output_type_of<T>);
    for (std::size_t i = 0; i < job.count; i += part) {
        detail::fill(piece, request, static_cast<T*>(out) + i, part, {.isa = isa});
    }
}

template <class T, class D> void draw_erased(const Job& job, void* out) {
    fill_erased<T, D>(job, out, Isa::automatic, detail::VectorDistribution<D> ? 3 : 1);
}

template <class T, class D> void fill_erased(const Job& job, void* out, Isa isa) {
    fill_erased<T, D>(job, out, isa, job.count);
}

/// The headers treat only a few distributions differently on each engine, and to compile the rest
/// for every engine would take five times as long.
template <class T, class E, class D> Job job_of(const detail::AnyEngine& engine, const D& d) {
    const std::size_t count =
        detail::VectorDistribution<D> ? 3 * test::golden_triples : test::golden_count;
    if constexpr (std::same_as<E, Mrg32k3a> || detail::TypeList<Normal, Integers, Gamma>::has<D>) {
        return {&engine, &d, sizeof(T), count, draw_all<T, E, D>, fill_all<T, E, D>};
    } else {
        return {&engine, &d, sizeof(T), count, draw_erased<T, D>, fill_erased<T, D>};
    }
}

void fill_sobol(const Job& job, void* out, Isa isa) {
    Sobol(test::sobol_dimensions, test::golden_seed)
        .fill(std::span(static_cast<double*>(out), job.count), Normal{}, {.isa = isa});
}

void make_other(const Job& job, void* out, std::optional<Isa> isa) {
    static_cast<const detail::golden::OtherCase*>(job.distribution)->make(out, isa);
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
        if (job.engine != nullptr &&
            !test::applies(name, draws_of(job.engine->kind), job.value_size)) {
            return;
        }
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

    template <class E> void check_engine(std::string_view engine_name, const E& typed) {
        const auto engine = detail::AnyEngine::from(typed);
        const auto check_both_types = [&]<class D>(std::string_view name, const D& d) {
            constexpr bool is_real = std::is_floating_point_v<test::Wide<D>>;
            check(engine_name, name, is_real, job_of<test::Wide<D>, E>(engine, d));
            check(engine_name, name, is_real, job_of<test::Narrow<D>, E>(engine, d));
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
    for (const detail::golden::OtherCase& each : detail::golden::other_cases()) {
        checker.check(each.group, each.name, is_real(each.type),
                      {nullptr, &each, size_of(each.type), 3 * test::golden_triples,
                       [](const Job& job, void* out) { make_other(job, out, std::nullopt); },
                       [](const Job& job, void* out, Isa isa) { make_other(job, out, isa); }});
    }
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
