// Draws by address: ours, and Random123's as a particle code would write them.
#include "harness.hpp"

#include <lanerng/keyed.hpp>

#include <Random123/boxmuller.hpp>
#include <Random123/philox.h>
#include <Random123/uniform.hpp>

#include <algorithm>
#include <numeric>
#include <random>

namespace bench {
namespace {

std::vector<std::uint64_t> shuffled_ids() {
    std::vector<std::uint64_t> ids(headline);
    std::iota(ids.begin(), ids.end(), 0);
    std::shuffle(ids.begin(), ids.end(), std::mt19937(std::random_device()()));
    return ids;
}

/// Two words of 64 bits from Philox4x32-10.
std::array<std::uint64_t, 2> their_block(std::uint64_t id, std::uint32_t step,
                                         std::uint32_t block) {
    const auto words = r123::Philox4x32()(
        {{block, step, static_cast<std::uint32_t>(id), static_cast<std::uint32_t>(id >> 32)}},
        {{42, 1}});
    return {std::uint64_t{words[1]} << 32 | words[0], std::uint64_t{words[3]} << 32 | words[2]};
}

/// Times make(ids, step, out), at a new step each time.
template <class Make>
void add_steps(const char* task, const char* who, std::int64_t rows, Make make) {
    add<double>(task, who, {rows * headline},
                [make, ids = shuffled_ids(), step = 0U](std::span<double> out) mutable {
                    make(ids, ++step, out);
                });
}

const Suite suite([] {
    using Ids = const std::vector<std::uint64_t>&;
    add_steps("keyed/uniform", "lanerng", 1,
              [](Ids ids, std::uint32_t step, std::span<double> out) {
                  const lanerng::Keyed noise{42, 1};
                  for (std::size_t j = 0; j < ids.size(); ++j) {
                      out[j] = noise.at(ids[j], step).draw(lanerng::Uniform{});
                      benchmark::ClobberMemory(); // One at a time, as amid other work.
                  }
              });
    add_steps("keyed/uniform", "random123", 1,
              [](Ids ids, std::uint32_t step, std::span<double> out) {
                  for (std::size_t j = 0; j < ids.size(); ++j) {
                      out[j] = r123::u01<double>(their_block(ids[j], step, 0)[0]);
                      benchmark::ClobberMemory();
                  }
              });
    add_steps("keyed/normal", "lanerng", 3, [](Ids ids, std::uint32_t step, std::span<double> out) {
        lanerng::Keyed{42, 1}.at(ids, step).fill(out, lanerng::Normal{});
    });
    add_steps("keyed/normal", "random123", 3,
              [](Ids ids, std::uint32_t step, std::span<double> out) {
                  for (std::size_t j = 0; j < ids.size(); ++j) {
                      const auto first = their_block(ids[j], step, 0);
                      const auto second = their_block(ids[j], step, 1);
                      const auto pair = r123::boxmuller(first[0], first[1]);
                      out[j] = pair.x;
                      out[ids.size() + j] = pair.y;
                      out[2 * ids.size() + j] = r123::boxmuller(second[0], second[1]).x;
                  }
              });
});

} // namespace
} // namespace bench
