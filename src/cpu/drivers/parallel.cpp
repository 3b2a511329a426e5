#include "system/system.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace lanerng::detail {

unsigned thread_count(unsigned requested) {
    constexpr unsigned most = 1024;
    if (requested != 0) {
        return std::min(requested, most);
    }
    const unsigned cores = os::usable_cores();
    return std::clamp(cores != 0 ? cores : std::thread::hardware_concurrency(), 1U, most);
}

void run_tasks(std::size_t count, unsigned threads, void (*task)(void*, std::size_t),
               void* context) {
    using Clock = std::chrono::steady_clock;
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    std::exception_ptr failure;
    std::size_t failed_task = count;
    const auto work = [&] {
        for (std::size_t i = next++; i < count; i = next++) {
            try {
                task(context, i);
            } catch (...) {
                next = count;
                const std::scoped_lock lock(mutex);
                if (i < failed_task) {
                    failed_task = i;
                    failure = std::current_exception();
                }
            }
        }
    };
    std::vector<std::thread> workers;
    for (std::size_t i = 1; i < std::min<std::size_t>(threads, count); ++i) {
        try {
            workers.emplace_back(work);
        } catch (const std::exception&) {
            break;
        }
    }
    work();
    // The others are about to end. Waking from a sleep in join() would take longer than they do.
    const auto stop =
        workers.empty() ? Clock::time_point{} : Clock::now() + std::chrono::microseconds(50);
    for (std::thread& worker : workers) {
        while (!os::has_ended(worker) && Clock::now() < stop) {
            std::this_thread::yield();
        }
        worker.join();
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace lanerng::detail
