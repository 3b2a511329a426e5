// The emulator reports each fault that it claims to. A fault breaks the device for good, so each
// runs in a process of its own.
#include "faults.hpp"

#include <gmock/gmock.h>

namespace {

using testing::Each;
using testing::ElementsAre;

int* on_device(std::size_t count) {
    void* memory = nullptr;
    EXPECT_EQ(cudaMalloc(&memory, count * sizeof(int)), cudaSuccess);
    return static_cast<int*>(memory);
}

std::vector<int> read(const int* from, std::size_t count) {
    std::vector<int> values(count);
    EXPECT_EQ(cudaMemcpy(values.data(), from, count * sizeof(int), cudaMemcpyDefault), cudaSuccess);
    return values;
}

template <class Launch> void expect_fault(Launch launch, cudaError_t code, const char* message) {
    const auto run = [&] {
        launch();
        const bool lasts = cudaDeviceSynchronize() == code && cudaFree(nullptr) == code;
        std::_Exit(lasts ? 0 : 1);
    };
    EXPECT_EXIT(run(), testing::ExitedWithCode(0), message);
}

TEST(Emulator, RunsASoundKernel) {
    int* const out = on_device(3);
    test::count_up(out, 1, 3);
    EXPECT_THAT(read(out, 3), ElementsAre(1, 2, 3));
}

TEST(Emulator, ReportsAMisalignedAccess) {
    auto* const odd = reinterpret_cast<int*>(reinterpret_cast<char*>(on_device(2)) + 2);
    expect_fault([&] { test::count_up(odd, 1, 1); }, cudaErrorMisalignedAddress, "misaligned");
}

TEST(Emulator, ReportsAnAccessPastAnAllocation) {
    expect_fault([] { test::count_up(on_device(3), 1, 4); }, cudaErrorIllegalAddress,
                 "outside the device's allocations at st.global.*thread 3");
}

TEST(Emulator, ReportsAnAccessToFreedMemory) {
    int* const out = on_device(1);
    ASSERT_EQ(cudaFree(out), cudaSuccess);
    expect_fault([&] { test::count_up(out, 1, 1); }, cudaErrorIllegalAddress, "outside");
}

TEST(Emulator, ReportsAHostPointerInAKernel) {
    int on_host = 0;
    expect_fault([&] { test::count_up(&on_host, 1, 1); }, cudaErrorIllegalAddress, "outside");
}

TEST(Emulator, ReportsAWarpThatWaitsForAMissingLane) {
    expect_fault([] { test::shuffle_without_lane_0(on_device(1)); }, cudaErrorLaunchFailure,
                 "a lane that never comes");
}

TEST(Emulator, ReportsATrap) { expect_fault(test::trap, cudaErrorLaunchFailure, "a trap"); }

TEST(Emulator, ReportsAnInstructionThatItLacks) {
    expect_fault([] { test::run_unknown_instruction(on_device(2)); }, cudaErrorLaunchFailure,
                 "not emulated at dp4a");
}

TEST(Emulator, ReportsADestroyedStream) {
    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreate(&stream), cudaSuccess);
    ASSERT_EQ(cudaStreamDestroy(stream), cudaSuccess);
    EXPECT_DEATH(test::count_up(on_device(1), 1, 1, stream), "a destroyed stream");
}

TEST(Emulator, ReportsMemoryOrAStreamOnTheWrongDevice) {
    int* const out = on_device(1);
    cudaStream_t stream = nullptr;
    ASSERT_EQ(cudaStreamCreate(&stream), cudaSuccess);
    ASSERT_EQ(cudaSetDevice(1), cudaSuccess);
    expect_fault([&] { test::count_up(out, 1, 1); }, cudaErrorIllegalAddress, "on another device");
    EXPECT_DEATH(cudaFree(out), "freed on another device");
    EXPECT_DEATH(read(out, 1), "read on another device");
    EXPECT_DEATH(test::count_up(on_device(1), 1, 1, stream), "a stream is used on another device");
    ASSERT_EQ(cudaSetDevice(0), cudaSuccess);
}

TEST(Emulator, ReportsAContextThatIsNotNeeded) {
    const auto go_there_and_back = [] {
        setenv("LANERNG_EMULATOR_NEEDS", "1", 1);
        cudaSetDevice(1);
        on_device(1);
        std::fputs("so far, so good; ", stderr);
        cudaSetDevice(0);
    };
    EXPECT_DEATH(go_there_and_back(), "so far, so good; emulator: a context is made");
}

TEST(Emulator, RefusesABadLaunchShape) {
    for (const auto& [grid, block] :
         {std::pair<dim3, dim3>{0, 1}, {1, 0}, {1, 1025}, {{1, 65536}, 1}, {1U << 31, 1}}) {
        test::count_up(nullptr, grid, block);
        EXPECT_EQ(cudaGetLastError(), cudaErrorInvalidConfiguration);
    }
    EXPECT_EQ(cudaDeviceSynchronize(), cudaSuccess);
}

TEST(Emulator, RefusesACopyPastAnAllocation) {
    int two[2] = {};
    EXPECT_EQ(cudaMemcpy(on_device(1), two, sizeof two, cudaMemcpyDefault), cudaErrorInvalidValue);
}

TEST(Emulator, TheHostCrashesIfItReadsTheDevicesMemory) {
    const volatile int* const cell = on_device(1);
    EXPECT_DEATH(std::_Exit(*cell & 0), "");
}

TEST(Emulator, NewMemoryIsNotZero) {
    EXPECT_THAT(read(on_device(5), 5), Each(static_cast<int>(0xCDCDCDCD)));
}

TEST(Emulator, AMissingBarrierChangesTheResult) {
    int* const out = on_device(128);
    test::read_neighbour(out, true);
    const std::vector<int> sound = read(out, 128);
    EXPECT_EQ(sound[64 + 10], 9);
    test::read_neighbour(out, false);
    EXPECT_NE(read(out, 128), sound);
}

} // namespace
