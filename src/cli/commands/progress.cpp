#include "progress.hpp"

#include "system/system.hpp"

#include <cstdio>
#include <string>

namespace lanerng::cli {

Progress::Progress(std::uint64_t total, bool wanted)
    : total_(total), enabled_(wanted && detail::os::shows_errors_on_a_terminal()) {}

Progress::~Progress() {
    if (shown_) {
        std::fputs("\r\033[K", stderr);
    }
}

void Progress::update(std::uint64_t done) {
    if (!enabled_ || done == 0 || Clock::now() < next_) {
        return;
    }
    shown_ = true;
    next_ = Clock::now() + std::chrono::milliseconds(100);
    const double seconds = std::chrono::duration<double>(Clock::now() - start_).count();
    const double millions = static_cast<double>(done) / 1e6;
    if (total_ == 0) {
        std::fprintf(stderr, "\r%.0f million values  %.0f M/s\033[K", millions, millions / seconds);
        return;
    }
    const double share = static_cast<double>(done) / static_cast<double>(total_);
    const std::string bar(static_cast<std::size_t>(share * 30), '#');
    std::fprintf(stderr, "\r[%-30s] %3.0f%%  %.0f M/s  %.0f s left\033[K", bar.c_str(), share * 100,
                 millions / seconds, seconds / share - seconds);
}

} // namespace lanerng::cli
