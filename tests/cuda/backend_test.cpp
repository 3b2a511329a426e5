// The CUDA drivers and kernel bodies against the CPU: as Host, on the host; as Device, on a GPU.
#include "backend.hpp"
#include "support/golden.hpp"
#include "support/helpers.hpp"
#include "support/parts.hpp"

#include <lanerng/cuda/fill.hpp>

#include <span>

namespace {

using namespace lanerng;
using detail::Columns;
using detail::Piece;
using test::Bytes;
using test::Variant;

class Backend : public test::OnBackend {
protected:
    template <class Source>
    Bytes on_device(Source& source, const Variant& variant, std::size_t count) {
        const std::unique_ptr<Gpu> gpu = open();
        Bytes bytes(count * variant.value_size());
        // The values start anywhere in a cache line, between bytes that must not change.
        const std::size_t start = chance.below(2) * chance.below(32) * variant.value_size();
        Bytes all((start + bytes.size() + 64) / 4 * 4);
        const Gpu::Memory memory = gpu->allocate(all.size());
        gpu->write(memory.get(), all.data(), all.size());
        fill_on(*gpu, source, variant.request, static_cast<char*>(memory.get()) + start, count);
        gpu->read(all.data(), memory.get(), all.size());
        const auto values = std::span(all).subspan(start, bytes.size());
        std::ranges::swap_ranges(values, bytes);
        EXPECT_TRUE(all == Bytes(all.size())) << variant.name;
        return bytes;
    }
};

INSTANTIATE_TEST_SUITE_P(Host, Backend, testing::Values(false));
INSTANTIATE_TEST_SUITE_P(Device, Backend, testing::Values(true));

TEST_P(Backend, GivesTheGoldenHashesOnAnyGrid) {
    const auto hashes = test::read_golden_hashes();
    for (const Variant& variant : variants()) {
        for (int grid = 0; grid < 2; ++grid) {
            Piece piece = variant.root();
            const Bytes bytes = on_device(piece, variant, test::golden_count);
            ASSERT_EQ(test::hash_bytes(bytes.data(), bytes.size()), hashes.at(variant.name))
                << variant.name;
        }
    }
}

TEST_P(Backend, ARunCanMoveBetweenGpuAndCpuAtAnyPoint) {
    for (const Variant& variant : variants()) {
        Piece cpu = variant.root();
        discard(cpu, chance.below(16));
        Piece mixed = cpu;
        for (int call = 0; call < 10; ++call) {
            const std::size_t count = chance.length(11);
            const Bytes bytes =
                call % 3 == 2 ? variant.fill(mixed, count) : on_device(mixed, variant, count);
            ASSERT_TRUE(bytes == variant.fill(cpu, count)) << variant.name << ", " << count;
            ASSERT_TRUE(mixed == cpu) << variant.name;
        }
    }
}

TEST_P(Backend, SmallTypesEqualTheCpus) {
    using detail::OutputType;
    for (Variant variant : variants()) {
        if (variant.value_size() != 4 ||
            variant.request.index > detail::Catalogue::index_of<Bernoulli>() ||
            variant.name.find("subnormal") != std::string::npos ||
            variant.name.find("geometric(q") != std::string::npos) {
            continue;
        }
        variant.request.type = !is_real(variant.request.type) ? OutputType::uint8
                               : chance.below(2) == 0         ? OutputType::float16
                                                              : OutputType::bfloat16;
        Piece cpu = variant.root();
        Piece gpu = cpu;
        const std::size_t count = chance.length(12);
        ASSERT_TRUE(on_device(gpu, variant, count) == variant.fill(cpu, count)) << variant.name;
        ASSERT_TRUE(gpu == cpu) << variant.name;
    }
}

TEST_P(Backend, APartIsThatSliceOfTheWhole) {
    for (Variant variant : variants()) {
        if (variant.shape().rejects ||
            (!variant.name.starts_with("philox") && chance.below(8) != 0)) {
            continue;
        }
        if (variant.name.find("/exponential/f32") != std::string::npos) {
            variant.request.type = detail::OutputType::float16;
        }
        Piece cpu = variant.root();
        discard(cpu, chance.below(4));
        variant.fill(cpu, chance.below(2));
        Piece own = cpu;
        for (const test::Part& part :
             {test::Part(chance), test::Part{{40, 1}, {21, 3, 4 + chance.below(17)}}}) {
            const std::unique_ptr<Gpu> gpu = open();
            Bytes found(part.places.size() * variant.value_size());
            const Gpu::Memory memory = gpu->allocate(found.size() + 8);
            fill_part_on(*gpu, own, variant.request, part.slices, memory.get(), part.places.size());
            if (!found.empty()) {
                gpu->read(found.data(), memory.get(), found.size());
            }
            ASSERT_TRUE(found == part.cut(variant.fill(cpu, part.whole), variant.value_size()))
                << variant.name;
            ASSERT_TRUE(own == cpu) << variant.name;
        }
    }
}

/// Threads then take several turns, or long runs.
TEST_P(Backend, LongFillsFromAnyStartEqualTheCpus) {
    const bool is_quick = GetParam();
    if (is_quick && test::is_emulated()) {
        GTEST_SKIP() << "the emulator is too slow for this";
    }
    for (const Variant& variant : variants()) {
        const bool is_basic = variant.request.index <= detail::Catalogue::index_of<Normal>();
        if (!(is_quick && is_basic) && chance.below(is_quick ? 12 : 24) != 0) {
            continue;
        }
        most_stored = 1 << 24;
        Piece cpu = variant.root();
        discard(cpu, chance.below(16));
        Piece gpu = cpu;
        const std::size_t count = (is_quick ? 5 << 20 : 9 << 18) + chance.below(1000);
        ASSERT_TRUE(on_device(gpu, variant, count) == variant.fill(cpu, count)) << variant.name;
        ASSERT_TRUE(gpu == cpu) << variant.name;
    }
}

TEST_P(Backend, SubstreamsSideBySideEqualTheCpus) {
    for (const Variant& variant : variants()) {
        if (variant.shape().rejects) {
            continue;
        }
        Columns cpu = columns_of(variant.root(), chance.below(100), 1 + chance.length(8));
        Columns gpu = cpu;
        for (int call = 0; call < 4; ++call) {
            const std::size_t rows = chance.length(8);
            ASSERT_TRUE(on_device(gpu, variant, rows * gpu.count) == variant.fill(cpu, rows))
                << variant.name;
            ASSERT_TRUE(gpu.first == cpu.first);
        }
    }
}

TEST_P(Backend, HostMemoryIsFilledThroughTheTwoBuffers) {
    detail::Staging staging(open(), 1000);
    for (const Variant& variant : variants()) {
        Piece cpu = variant.root();
        Piece gpu = cpu;
        const std::size_t count = chance.length(11);
        Bytes bytes(count * variant.value_size());
        staging.fill(gpu, variant.request, bytes.data(), count);
        ASSERT_TRUE(bytes == variant.fill(cpu, count) && gpu == cpu) << variant.name;
        if (!variant.shape().rejects) {
            Columns on_cpu = columns_of(variant.root(), 1, 1 + chance.length(9));
            Columns on_gpu = on_cpu;
            bytes.resize(7 * on_gpu.count * variant.value_size());
            staging.fill(on_gpu, variant.request, bytes.data(), 7 * on_gpu.count);
            ASSERT_TRUE(bytes == variant.fill(on_cpu, 7) && on_gpu.first == on_cpu.first);
        }
    }
}

TEST_P(Backend, SobolPointsEqualTheCpus) {
    detail::Staging staging(open(), 1000);
    for (const Variant& variant : variants()) {
        if (!variant.name.starts_with("philox/")) {
            continue;
        }
        try {
            detail::SobolState points = detail::start_sobol(1, 1);
            unit_of(points, variant.request, 0);
        } catch (const std::invalid_argument&) { // Some have no inversion.
            continue;
        }
        const auto seed = chance.below(2) == 0 ? std::optional<std::uint64_t>(5) : std::nullopt;
        detail::SobolState cpu = detail::start_sobol(1 + chance.length(7), seed);
        detail::SobolState gpu = cpu;
        for (int call = 0; call < 3; ++call) {
            const std::size_t count = cpu.dimensions * chance.length(6);
            Bytes expected(count * variant.value_size());
            fill(cpu, variant.request, expected.data(), count, {});
            Bytes found(expected.size());
            if (call == 1) {
                staging.fill(gpu, variant.request, found.data(), count);
            } else {
                found = on_device(gpu, variant, count);
            }
            ASSERT_TRUE(found == expected && gpu.next == cpu.next) << variant.name;
        }
    }
}

TEST_P(Backend, RefusalsLeaveTheGeneratorAsItWas) {
    detail::Staging staging(open(), 1000);
    for (const Variant& variant : variants()) {
        const Piece segment = segment_of(variant.root(), 0, 150);
        Piece piece = segment;
        Bytes bytes(301 * variant.value_size());
        EXPECT_EXHAUSTED(on_device(piece, variant, 301), "has only 150 left");
        EXPECT_EXHAUSTED(staging.fill(piece, variant.request, bytes.data(), 301),
                         "has only 150 left");
        ASSERT_TRUE(piece == segment) << variant.name;
    }
    Variant bad = test::variants()[0];
    const Exponential negative{-1};
    bad.request = detail::Request::of(negative, detail::OutputType::float64);
    Piece piece = bad.root();
    EXPECT_REFUSED(on_device(piece, bad, 10), "exponential: mean must be");
    const Dirichlet shares{1, 2};
    bad.request = detail::Request::of(shares, detail::OutputType::float64);
    EXPECT_REFUSED(on_device(piece, bad, 2), "only on the CPU");
}

} // namespace
