// Tests that count allocations, or choose their addresses. They are a program of their own, because
// they replace operator new. An argument names one test to run alone.
#include "support/cases.hpp"

#include <cstdio>
#include <cstdlib>
#include <optional>
#include <utility>

namespace {

std::size_t allocations = 0;
alignas(64) char arena[1 << 14];
char* next_place = nullptr; ///< If set, the next allocation is at this place in the arena.

void release(void* memory) {
    const char* const at = static_cast<char*>(memory);
    if (std::less<>()(at, arena) || !std::less<>()(at, std::end(arena))) {
        std::free(memory);
    }
}

bool fills_allocate_nothing() {
    lanerng::Generator<lanerng::Mrg32k3a> rng{lanerng::Mrg32k3a{}};
    std::size_t in_fills = 0;
    test::for_each_case([&]<class D>(const char* /*name*/, const D& d) {
        std::vector<decltype(rng.draw(d))> out(300001);
        const std::size_t before = allocations;
        rng.fill(out, d);
        rng.stream(3).segment(1, 1000).draw(d);
        in_fills += allocations - before;
    });
    auto paths = rng.stream(4).substreams(0, 1000);
    std::vector<double> rows(3000);
    paths.fill(rows, lanerng::Normal{}); // The first fill makes the columns' engines.
    const std::size_t before = allocations;
    paths.fill(rows, lanerng::Normal{});
    in_fills += allocations - before;
    std::printf("%zu allocations in one-thread fills, of %zu counted\n", in_fills, allocations);
    return in_fills == 0 && allocations != 0;
}

/// Fills one row with the substreams' memory at the first place, and the next row with it at the
/// second. In between, they are copied away and back, or else moved from. Returns how many columns
/// give a wrong value.
template <class E>
std::size_t wrong_columns(std::size_t first_place, std::size_t second_place, bool is_copied) {
    const lanerng::Generator rng{E::from_seed(7)};
    std::vector<double> row(10);
    std::optional paths = rng.substreams(0, row.size());
    next_place = arena + first_place;
    paths->fill(row, lanerng::Uniform{});
    using Paths = lanerng::Substreams<E>;
    const Paths kept = is_copied ? Paths(*paths) : Paths(std::move(*paths));
    next_place = arena + second_place;
    if (is_copied) {
        paths.emplace(kept);
    }
    paths->fill(row, lanerng::Uniform{});

    std::size_t wrong = 0;
    for (std::size_t j = 0; j < row.size(); ++j) {
        auto column = rng.substream(j);
        column.draw(lanerng::Uniform{});
        wrong += row[j] == column.draw(lanerng::Uniform{}) ? 0 : 1;
    }
    return wrong;
}

bool copies_work_at_any_address() {
    std::size_t wrong = 0;
    lanerng::detail::Engines::for_each([&]<class E>(std::type_identity<E> /*engine*/) {
        for (std::size_t first = 0; first <= 64; first += 16) {
            for (std::size_t second = 0; second <= 64; second += 16) {
                wrong += wrong_columns<E>(first, second, true);
                wrong += wrong_columns<E>(first, second, false);
            }
        }
    });
    std::printf("%zu wrong columns\n", wrong);
    return wrong == 0;
}

} // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    if (next_place != nullptr && size > static_cast<std::size_t>(std::end(arena) - next_place)) {
        throw std::bad_alloc();
    }
    void* memory = next_place != nullptr ? std::exchange(next_place, nullptr) : std::malloc(size);
    return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { release(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    release(memory);
}

int main(int argc, char** argv) try {
    const std::string_view name = argc == 2 ? argv[1] : "";
    const bool passed = (name == "copies" || fills_allocate_nothing()) &&
                        (name == "fills" || copies_work_at_any_address());
    return passed ? 0 : 1;
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
