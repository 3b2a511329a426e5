// The kernels and drivers of user-defined distributions and of the multivariate normal, on the
// host.
#include "host_gpu.hpp"
#include "support/cases.hpp"
#include "support/golden.hpp"
#include "support/helpers.hpp"

#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/kernel_generator.hpp>

namespace {

using namespace lanerng;
using detail::Access;
using test::HostGpu;
using test::Monomial;
using test::seeded;

/// Fills host memory, in parts of 3,000 bytes.
template <class T = double, class Source, class D>
std::vector<T> on_gpu(Source& source, const D& d, std::size_t count, test::Grid grid = {}) {
    std::vector<T> out(count);
    detail::Staging staging(std::make_unique<HostGpu>(grid), 3000);
    if constexpr (detail::UserDefined<D>) {
        staging.fill(*Access::state(source), detail::UserKernels::of<T, test::HostLauncher>(d),
                     out.data(), count);
    } else {
        staging.fill(*Access::state(source), detail::request_for(d, detail::output_type_of<T>),
                     out.data(), count);
    }
    return out;
}

template <class T> void expect_golden(const std::string& key, const std::vector<T>& out) {
    static const auto hashes = test::read_golden_hashes();
    EXPECT_EQ(test::hash_bytes(out.data(), out.size() * sizeof(T)), hashes.at(key)) << key;
}

template <class D>
void expect_the_cpus_fills(const std::string& name, const D& d, std::size_t count) {
    auto gpu = seeded(test::golden_seed);
    auto cpu = gpu;
    expect_golden("mrg32k3a/" + name + "/f64", on_gpu(gpu, d, count, {2, 33, true}));
    cpu.fill(test::scratch<double>(count), d);
    EXPECT_TRUE(gpu == cpu) << name;
    auto lehmer = seeded<Lehmer>(test::golden_seed);
    expect_golden("lehmer/" + name + "/f32", on_gpu<float>(lehmer, d, count, {5, 7}));
}

TEST(HostUserKernels, GiveTheGoldenHashesAndTheCpusState) {
    test::for_each_user_case([](const std::string& name, const auto& d) {
        expect_the_cpus_fills(name, d, test::golden_count);
    });
    expect_the_cpus_fills("multivariate-normal", test::three_normals(), 3 * test::golden_triples);
}

TEST(HostUserKernels, FillSubstreamsSideBySide) {
    const auto square = inverse_transform(Monomial<2>{});
    for (const std::size_t columns : {1U, 45U, 500U}) {
        auto paths = seeded(1).substreams(3, columns);
        auto vectors = paths;
        test::expect_columns(on_gpu(paths, square, 30 * columns), columns, seeded(1), 3, square);
        test::expect_columns(on_gpu<float>(vectors, test::three_normals(), 30 * columns), columns,
                             seeded(1), 3, test::three_normals());
        auto skipped = seeded(1).substreams(3, columns);
        skipped.discard(30);
        EXPECT_TRUE(paths == skipped && vectors == skipped);
        EXPECT_REFUSED(on_gpu(paths, accept_reject(Monomial<2>{}, Uniform{}, 1), columns),
                       "rejects some draws");
        EXPECT_REFUSED(on_gpu(paths, test::three_normals(), 4 * columns), "whole vectors of 3");
    }
}

TEST(HostUserKernels, FindRareAcceptancesAndNoFaultPastTheLast) {
    // One attempt in 3,000 is accepted, and one in 20,000 is a fault.
    const auto density = [](double y) { return y < 1.0 / 3000 ? 1.0 : y > 1 - 5e-5 ? 2.0 : 0.0; };
    const auto d = accept_reject(density, Uniform{}, 1);
    int failures = 0;
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        auto cpu = seeded(seed);
        auto gpu = cpu;
        std::vector<double> expected(3);
        if (test::fails<std::domain_error>([&] { cpu.fill(expected, d); }, "at least 2")) {
            ++failures;
            EXPECT_TRUE(test::fails<std::domain_error>([&] { on_gpu(gpu, d, 3); }, "at least 2"));
        } else {
            EXPECT_EQ(on_gpu(gpu, d, 3), expected);
        }
        EXPECT_TRUE(gpu == cpu);
    }
    EXPECT_THAT(failures, testing::AllOf(testing::Gt(3), testing::Lt(30)));
}

TEST(HostUserKernels, FailuresLeaveTheGeneratorAsItWas) {
    const auto never = accept_reject(Monomial<0>{0}, Uniform{}, 1);
    const auto huge = inverse_transform(Monomial<1>{1e60});
    auto rng = seeded(2);
    auto short_one = seeded(2).segment(0, 1001);
    auto paths = seeded(2).substreams(0, 5);
    EXPECT_TRUE(
        test::fails<std::domain_error>([&] { on_gpu(rng, never, 1); }, "none of ten million"));
    EXPECT_TRUE(
        test::fails<std::domain_error>([&] { on_gpu<float>(rng, huge, 9); }, "finite in f32"));
    EXPECT_TRUE(
        test::fails<std::domain_error>([&] { on_gpu<float>(paths, huge, 10); }, "finite in f32"));
    EXPECT_EXHAUSTED(on_gpu(short_one, never, 1), "only 1001 left");
    EXPECT_EXHAUSTED(on_gpu(short_one, test::three_normals(), 1002), "only 1001 left");
    EXPECT_TRUE(rng == seeded(2) && short_one == seeded(2).segment(0, 1001) &&
                paths == seeded(2).substreams(0, 5));
}

struct UserDrawsInKernel : testing::Test {
    HostGpu gpu;
    detail::StatusOnDevice status{gpu};

    [[nodiscard]] cuda::KernelGenerator<Mrg32k3a> start() {
        gpu.wait(); // As a kernel would.
        const auto rng = seeded(test::golden_seed);
        return {Access::own_state(rng), status.get()};
    }
};

TEST_F(UserDrawsInKernel, GiveTheGoldenHashes) {
    test::for_each_user_case([&](const std::string& name, const auto& d) {
        auto rng = start();
        std::vector<float> out(test::golden_count);
        for (float& value : out) {
            value = rng.draw<float>(d);
        }
        expect_golden("mrg32k3a/" + name + "/f32", out);
    });
    const MultivariateNormal normals = test::three_normals();
    auto rng = start();
    std::vector<double> out;
    for (std::size_t i = 0; i < test::golden_triples; ++i) {
        double x[3];
        rng.draw(cuda::OnDevice<MultivariateNormal>{normals}, x);
        out.insert(out.end(), x, x + 3);
    }
    expect_golden("mrg32k3a/multivariate-normal/f64", out);
    status.check();
}

TEST_F(UserDrawsInKernel, ReportFailuresAndGiveNaN) {
    const auto failed = [&](const std::string& part) {
        return test::fails<std::domain_error>([&] { status.check(); }, part);
    };
    EXPECT_TRUE(std::isnan(start().draw(accept_reject(Monomial<0>{3}, Uniform{}, 1))));
    EXPECT_TRUE(failed("the bound must be at least 3, got 1"));
    EXPECT_TRUE(std::isnan(start().draw(accept_reject(Monomial<0>{0}, Uniform{}, 1))));
    EXPECT_TRUE(failed("none of ten million"));
    EXPECT_TRUE(
        std::isnan(start().segment(0, 1).draw(accept_reject(Monomial<0>{1}, Uniform{}, 1))));
    EXPECT_EXHAUSTED(status.check(), "ran past the end");
    double pair[2] = {1, 1};
    start().draw(cuda::OnDevice<MultivariateNormal>{test::three_normals()}, pair);
    EXPECT_TRUE(std::isnan(pair[0]) && std::isnan(pair[1]));
    EXPECT_REFUSED(status.check(), "multivariate-normal: the array's length must be");
}

} // namespace
