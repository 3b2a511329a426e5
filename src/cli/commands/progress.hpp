#pragma once

#include <chrono>
#include <cstdint>

namespace lanerng::cli {

/// A bar on standard error, shown only on a terminal and only once the job has proved long.
class Progress {
public:
    /// A total of 0 means that there is no end.
    Progress(std::uint64_t total, bool wanted);
    ~Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    void update(std::uint64_t done);

private:
    using Clock = std::chrono::steady_clock;

    std::uint64_t total_;
    bool enabled_;
    bool shown_ = false;
    Clock::time_point start_ = Clock::now();
    Clock::time_point next_ = start_ + std::chrono::milliseconds(500);
};

} // namespace lanerng::cli
