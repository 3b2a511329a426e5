// Counts allocations. It is a program of its own, because it replaces operator new.
#include "support/cases.hpp"

#include <cstdio>
#include <cstdlib>

namespace {

std::size_t allocations = 0;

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

} // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    void* const memory = std::malloc(size);
    return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

int main() try { return fills_allocate_nothing() ? 0 : 1; } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
