#include "support/helpers.hpp"
#include "support/variants.hpp"
#include "system/cpu_quota.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <cmath>
#include <thread>

#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace {

using namespace lanerng;
using detail::Piece;
using test::seeded;
using test::values;

TEST(Threads, AnyCountGivesTheSameBitsAndTheSameFinalState) {
    test::Chance chance(9);
    for (const test::Variant& variant : test::variants()) {
        if (!variant.name.starts_with("mrg32k3a/") && chance.below(4) != 0) {
            continue;
        }
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        // Uniforms and normals take every path of the threads. The rest differ in their formulas.
        if (variant.request.index > detail::Catalogue::index_of<Normal>() &&
            chance.below(20) != 0) {
            continue;
        }
#endif
        Piece alone = variant.root();
        variant.fill(alone, chance.below(2)); // Perhaps with a pair open.
        Piece shared = alone;
        const std::size_t count = 530000 + chance.below(300000);
        const auto threads = static_cast<unsigned>(std::array{0, 2, 3, 64}[chance.below(4)]);
        ASSERT_TRUE(variant.fill(shared, count, {.threads = threads}, chance.below(16)) ==
                    variant.fill(alone, count))
            << variant.name << " on " << threads;
        ASSERT_TRUE(shared == alone) << variant.name;
    }
}

TEST(Threads, RunningOutLeavesTheGeneratorAsItWas) {
    auto rng = seeded(1).segment(0, 1100000);
    const auto before = rng;
    EXPECT_EXHAUSTED(rng.fill(test::scratch<double>(1000000), Normal{.method = NormalMethod::polar},
                              {.threads = 2}),
                     "has only 1100000 left");
    EXPECT_TRUE(rng == before);
}

TEST(Threads, WorkInsideTheCallersOwnThreads) {
    std::vector<double> results[3];
    std::thread callers[3];
    for (std::uint64_t k = 0; k < 3; ++k) {
        callers[k] = std::thread([&results, k] {
            results[k] = values(seeded(2).stream(k), Normal{}, 600000, {.threads = 2});
        });
    }
    for (std::thread& caller : callers) {
        caller.join();
    }
    for (std::uint64_t k = 0; k < 3; ++k) {
        EXPECT_TRUE(results[k] == values(seeded(2).stream(k), Normal{}, 600000));
    }
}

TEST(Threads, WorkAfterFork) {
    const std::vector<double> expected = values(seeded(3), Normal{}, 600000, {.threads = 2});
    const pid_t child = fork();
    if (child == 0) {
        alarm(30);
        _exit(values(seeded(3), Normal{}, 600000, {.threads = 2}) == expected ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
}

TEST(Threads, AndInstructionSetsChangeNoBitOfAnIntegral) {
    const auto f = [](std::span<const double> x) { return x[0] * x[1] / (1 + x[2] * x[2]); };
    const Box box{{0, 1, -HUGE_VAL}, {2, 4, HUGE_VAL}};
    for (const auto method :
         {IntegrationMethod::plain, IntegrationMethod::antithetic, IntegrationMethod::vegas}) {
        for (const double tolerance : {0.0, 0.1}) {
            IntegrationOptions options{
                .samples = 300002, .absolute_tolerance = tolerance, .method = method};
            auto alone = seeded(4);
            const Estimate expected = integrate(alone, f, box, options);
            for (const Isa isa : supported_isas()) {
                options.isa = isa;
                options.threads += 2;
                auto shared = seeded(4);
                const Estimate found = integrate(shared, f, box, options);
                EXPECT_EQ(found.value, expected.value);
                EXPECT_EQ(found.standard_error, expected.standard_error);
                EXPECT_TRUE(shared == alone);
            }
        }
    }
}

TEST(Threads, TheEarliestTasksExceptionReachesTheCaller) {
    const auto task = [](std::size_t i) {
        if (i >= 40) {
            throw std::invalid_argument("task " + std::to_string(i) + ".");
        }
    };
    EXPECT_REFUSED(detail::for_each_task(1000, 4, task), "task 40.");
}

TEST(Threads, AContainersCpuQuotaIsFound) {
    const std::string root = testing::TempDir() + "lanerng-quota-" + std::to_string(getpid());
    const auto quota = [&](const std::string& groups, std::map<std::string, std::string> files) {
        files["../../../proc/self/cgroup"] = groups;
        for (const auto& [name, text] : files) {
            const auto path =
                (std::filesystem::path(root) / "sys/fs/cgroup" / name).lexically_normal();
            std::filesystem::create_directories(path.parent_path());
            std::ofstream(path) << text;
        }
        const unsigned found = lanerng::detail::cpu_quota(root);
        std::filesystem::remove_all(root);
        return found;
    };
    EXPECT_EQ(quota("0::/\n", {{"cpu.max", "250000 100000\n"}}), 3);
    EXPECT_EQ(quota("0::/\n", {{"cpu.max", "max 100000\n"}}), 0);
    EXPECT_EQ(
        quota("0::/a/b\n", {{"a/cpu.max", "50000 100000\n"}, {"a/b/cpu.max", "max 100000\n"}}), 1);
    const std::string version_1 = "5:cpuset:/x\n4:cpu,cpuacct:/docker/1f\n";
    EXPECT_EQ(quota(version_1,
                    {{"cpu/cpu.cfs_quota_us", "400000\n"}, {"cpu/cpu.cfs_period_us", "100000\n"}}),
              4);
    EXPECT_EQ(
        quota(version_1, {{"cpu/cpu.cfs_quota_us", "-1\n"}, {"cpu/cpu.cfs_period_us", "100000\n"}}),
        0);
    EXPECT_EQ(quota("", {}), 0);
}

TEST(Threads, MayTakeChildrenOfOneConstGeneratorAndCopyIt) {
    const lanerng::Generator root{lanerng::Philox4x32::from_seed(1)};
    std::vector<std::uint64_t> firsts(4000);
    std::vector<std::thread> workers;
    workers.reserve(4);
    for (std::size_t t = 0; t < 4; ++t) {
        workers.emplace_back([&, t] {
            for (std::size_t k = t; k < firsts.size(); k += 4) {
                firsts[k] = root.segment(k, 1)();
                EXPECT_TRUE(lanerng::Generator(root) == root && root.remaining() < UINT64_MAX);
            }
        });
    }
    for (std::thread& worker : workers) {
        worker.join();
    }
    auto bare = root.engine();
    for (const std::uint64_t first : firsts) {
        ASSERT_EQ(first, bare());
    }
    EXPECT_EQ(root.remaining(), 0);
}

} // namespace
