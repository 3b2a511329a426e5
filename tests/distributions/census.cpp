// Counts values against their exact shares, for the long tests: in the tails, and in fine bins. It
// exits with 1 if a count is out of line.
//   census ENGINE f64|f32 normal|exponential VALUES SEED
#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/detail/registry.hpp>
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <mutex>
#include <numeric>

namespace {

using namespace lanerng;
using Counts = std::vector<std::uint64_t>;

/// The bins are 2^-11 wide and reach 32 on each side. Most edges of the ziggurat's layers are
/// several bins apart.
constexpr double bins_in_unit = 2048;
constexpr std::size_t middle = std::size_t{32} * 2048;

template <class T> Counts count(detail::Request request, double values, const detail::Piece& root) {
    constexpr std::size_t block = 4096;
    constexpr std::size_t tasks = 1000;
    Counts all(2 * middle);
    std::mutex mutex;
    detail::for_each_task(tasks, detail::thread_count(0), [&](std::size_t task) {
        auto rng = stream_of(detail::Piece(root), task);
        Counts own(all.size());
        std::vector<T> x(block);
        for (auto left = std::llround(values / tasks / block); left > 0; --left) {
            fill(rng, request, x.data(), block, {});
            for (const double each : x) {
                ++own[static_cast<std::size_t>(
                    static_cast<int>(std::min(each + 32, 63.9) * bins_in_unit))];
            }
        }
        const std::scoped_lock lock(mutex);
        std::ranges::transform(all, own, all.begin(), std::plus());
    });
    return all;
}

struct Census {
    bool is_normal;
    Counts counts;
    double total = static_cast<double>(std::accumulate(counts.begin(), counts.end(), 0ULL));
    double worst = 0;

    /// The share of values beyond x, on its side of 0.
    [[nodiscard]] double beyond(double x) const {
        return is_normal ? std::erfc(std::abs(x) / std::sqrt(2)) / 2 : x < 0 ? 0 : std::exp(-x);
    }

    void check_tail(double x) {
        const auto edge = counts.begin() + middle + std::lround(x * bins_in_unit);
        const auto seen = x < 0 ? std::accumulate(counts.begin(), edge, 0ULL)
                                : std::accumulate(edge, counts.end(), 0ULL);
        const double due = total * beyond(x);
        const double z = (static_cast<double>(seen) - due) / std::sqrt(due);
        std::printf("| %g | %llu | %.1f | %.2f |\n", x, seen, due, z);
        worst = std::max(worst, std::abs(z) - (due < 10 ? 2 : 0)); // Small counts are skewed.
    }

    /// A chi-square test of every bin in which at least 100 values are due.
    void check_bins() {
        double sum = 0;
        double bins = 0;
        double most = 0;
        double place = 0;
        for (std::size_t i = is_normal ? 0 : middle; i < counts.size(); ++i) {
            const double low = static_cast<double>(i) / bins_in_unit - 32;
            const double due = total * std::abs(beyond(low) - beyond(low + 1 / bins_in_unit));
            if (due >= 100) {
                const double z = (static_cast<double>(counts[i]) - due) / std::sqrt(due);
                sum += z * z;
                bins += 1;
                place = std::abs(z) > most ? low : place;
                most = std::max(most, std::abs(z));
            }
        }
        const double z = (sum - bins) / std::sqrt(2 * bins);
        std::printf("\n%.4g values. Chi-square is %.0f on %.0f bins (z = %.2f), and the worst bin, "
                    "at %.4f, is %.2f standard deviations out.\n",
                    total, sum, bins, z, place, most);
        worst = std::max({worst, std::abs(z), most - 2});
    }
};

} // namespace

int main(int argc, char** argv) try {
    const std::string name = argc == 6 ? argv[3] : "";
    if (name != "normal" && name != "exponential") {
        throw std::invalid_argument("usage: census ENGINE f64|f32 normal|exponential VALUES SEED");
    }
    const auto root =
        detail::Piece::root(detail::engine_named(argv[1]).from_seed(std::stoull(argv[5])));
    const detail::RuntimeDistribution curve(*detail::find_distribution(name));
    const double values = std::stod(argv[4]);
    const bool is_normal = name == "normal";
    Census census{is_normal,
                  std::string_view(argv[2]) == "f32"
                      ? count<float>(curve.request(detail::OutputType::float32), values, root)
                      : count<double>(curve.request(detail::OutputType::float64), values, root)};
    std::printf("| beyond | seen | due | z |\n| --- | --- | --- | --- |\n");
    for (int step = 0; step < 8; ++step) {
        census.check_tail(is_normal ? 3 + step / 2.0 : 8 + 2 * step);
        if (is_normal) {
            census.check_tail(-3 - step / 2.0);
        }
    }
    census.check_bins();
    return census.worst < 4 ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
