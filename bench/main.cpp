#include "harness.hpp"

#include <lanerng/lanerng.hpp>

#include <array>
#include <iostream>

namespace bench {
namespace {

std::array<void (*)(), 16> suites;
std::size_t suite_count = 0;

} // namespace

Suite::Suite(void (*add_all)()) noexcept { suites[suite_count++] = add_all; }

void* buffer(std::size_t bytes) {
    static std::vector<char> memory;
    if (memory.size() < bytes + 4096) {
        memory.clear();
        memory.shrink_to_fit();
        memory.resize(bytes + 4096, 1);
    }
    return memory.data() + -reinterpret_cast<std::uintptr_t>(memory.data()) % 4096;
}

} // namespace bench

int main(int argc, char** argv) try {
    benchmark::Initialize(&argc, argv);
    benchmark::AddCustomContext("isa", std::string(lanerng::isa_name(lanerng::active_isa())));
    for (const auto add_all : std::span(bench::suites).first(bench::suite_count)) {
        add_all();
    }
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
