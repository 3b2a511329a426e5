// Writes 32-bit words without end, for scripts/battery: the leading bits of our SIMD output.
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <map>
#include <utility>

namespace {

using namespace lanerng;
using Fill = std::function<void(std::vector<double>&)>;

template <class Source> Fill uniforms(Source source) {
    return [source](std::vector<double>& u) mutable { source.fill(u, Uniform{}); };
}

/// The first draw of seeds 0, 1, 2 and so on. An engine that is slow to seed gives its first 64,
/// from 1,024 seeds in turn.
template <class E> Fill first_draws() {
    return [seed = std::uint64_t{0}](std::vector<double>& u) mutable {
        const std::size_t seeds = detail::is_large(detail::kind_of<E>) ? u.size() / 64 : u.size();
        for (std::size_t first = 0; first < seeds; ++first) {
            Generator rng{E::from_seed(seed++)};
            for (std::size_t i = first; i < u.size(); i += seeds) {
                u[i] = rng.draw(Uniform{});
            }
        }
    };
}

/// The engine's default normals, mapped back by their cdf.
template <class E> Fill normals(Generator<E> rng) {
    return [rng](std::vector<double>& u) mutable {
        rng.fill(u, Normal{});
        for (double& each : u) {
            each = std::erfc(-each / std::sqrt(2)) / 2;
        }
    };
}

template <class E> void add_sources(std::map<std::string, Fill>& all, const std::string& name) {
    const Generator rng{E::from_seed(1)};
    all[name] = uniforms(rng);
    all[name + "/substreams"] = uniforms(Generator(rng).substreams(0, 1024));
    all[name + "/seeds"] = first_draws<E>();
    all[name + "/normals"] = normals(rng);
}

template <class Source> Fill words(Source source) {
    return [source, w = std::vector<std::uint32_t>()](std::vector<double>& u) mutable {
        w.resize(u.size());
        source.fill(w, Bits{});
        std::ranges::transform(w, u.begin(), [](std::uint32_t word) { return word * 0x1p-32; });
    };
}

/// A float has too few digits for a word, so two normals give 16 bits each.
template <class E> Fill float_normals(Generator<E> rng) {
    return [rng, z = std::vector<float>()](std::vector<double>& u) mutable {
        z.resize(2 * u.size());
        rng.fill(z, Normal{});
        const auto bits = [](double x) {
            return std::floor(std::erfc(-x / std::sqrt(2)) * 0x1p15);
        };
        for (std::size_t i = 0; i < u.size(); ++i) {
            u[i] = bits(z[2 * i]) * 0x1p-16 + bits(z[2 * i + 1]) * 0x1p-32;
        }
    };
}

template <class E> void add_halved(std::map<std::string, Fill>& all, const std::string& name) {
    const Generator rng{Halved<E>::from_seed(1)};
    all[name] = words(rng);
    all[name + "/substreams"] = words(Generator(rng).substreams(0, 1024));
    all[name + "/normals"] = float_normals(rng);
}

/// The first word of ids 0, 1, 2 and so on, at one step.
Fill across_ids() {
    return [next = std::uint64_t{0}](std::vector<double>& u) mutable {
        std::vector<std::uint64_t> ids(u.size());
        std::ranges::generate(ids, [&] { return next++; });
        words(Keyed(1).at(ids, 0))(u);
    };
}

/// The first word of steps 0, 1, 2 and so on, at one id.
Fill across_steps() {
    return [step = std::uint64_t{0}](std::vector<double>& u) mutable {
        for (double& each : u) {
            each = Keyed(1).at(0, step++).draw<std::uint32_t>(Bits{}) * 0x1p-32;
        }
    };
}

/// 32 bits of each item of a long order, from bit `shift` up.
Fill items_in_turn(std::uint64_t size, int shift) {
    return [=, first = std::uint64_t{0}](std::vector<double>& u) mutable {
        std::vector<std::uint64_t> items(u.size());
        Permutation(size, 1).fill(items, std::exchange(first, first + u.size()));
        std::ranges::transform(items, u.begin(), [=](std::uint64_t item) {
            return static_cast<std::uint32_t>(item >> shift) * 0x1p-32;
        });
    };
}

std::map<std::string, Fill> sources() {
    std::map<std::string, Fill> all = {
        {"mrg32k3a-53", uniforms(Generator{Mrg32k3a53::from_seed(1)})},
        {"permutation/low", items_in_turn((std::uint64_t{1} << 50) - 12345, 0)},
        {"permutation/high", items_in_turn(std::uint64_t{1} << 63, 31)},
        {"keyed/ids", across_ids()},
        {"keyed/steps", across_steps()},
        {"lehmer", uniforms(Generator{Lehmer::from_seed(1)})}};
    add_sources<Mrg32k3a>(all, "mrg32k3a");
    add_sources<Xoshiro256x8>(all, "xoshiro");
    add_sources<Philox4x32>(all, "philox");
    add_halved<Xoshiro256x8>(all, "xoshiro-32");
    add_halved<Philox4x32>(all, "philox-32");
    return all;
}

} // namespace

int main(int argc, char** argv) try {
    const std::string name = argc == 2 ? argv[1] : "";
    const Fill fill = sources().at(name);
    std::vector<double> u(1 << 16);
    std::vector<std::uint32_t> words;
    do {
        fill(u);
        words.clear();
        for (std::size_t i = 0; i < u.size(); ++i) {
            const auto word = static_cast<std::uint32_t>(u[i] * 0x1p32);
            // Lehmer has only 31 bits, so two draws give 16 each.
            words.push_back(name == "lehmer"
                                ? (word & 0xffff0000) | static_cast<std::uint32_t>(u[++i] * 0x1p16)
                                : word);
        }
    } while (std::fwrite(words.data(), 4, words.size(), stdout) == words.size());
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "battery_feed SOURCE: %s\n", error.what());
    return 1;
}
