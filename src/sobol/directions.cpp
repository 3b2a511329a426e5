#include "directions.hpp"

#include <bit>

namespace lanerng::detail {
namespace sobol {
namespace {

/// As tools/sobol_directions.py writes them.
using PackedLine = char[2001];
constexpr PackedLine packed_lines[] = {
#include "directions.inc"
};

class BitReader {
public:
    explicit BitReader(const PackedLine* lines) : lines_(lines) {}

    u64 take(unsigned count) {
        constexpr std::size_t length = sizeof(PackedLine) - 1;
        for (; held_ < count; held_ += 6, ++read_) {
            const char c = lines_[read_ / length][read_ % length];
            bits_ = bits_ << 6 | static_cast<u64>(c - '#' - (c > '?' ? 1 : 0) - (c > '\\' ? 1 : 0));
        }
        held_ -= count;
        return bits_ >> held_ & ((u64{1} << count) - 1);
    }

private:
    const PackedLine* lines_;
    std::size_t read_ = 0;
    u64 bits_ = 0;
    unsigned held_ = 0;
};

/// Matousek's linear matrix scramble: each bit of a value also flips a random set of the bits below
/// it. Returns the digital shift, which flips random bits of every value.
u64 scramble(Directions& directions, unsigned count, Philox4x32 random) {
    u64 flips[sobol_bits];
    for (unsigned bit = 0; bit < sobol_bits; ++bit) {
        flips[bit] = random() & ((u64{1} << bit) - 1);
    }
    for (u64& number : std::span(directions).first(count)) {
        for (u64 left = number; left != 0; left &= left - 1) {
            number ^= flips[std::countr_zero(left)];
        }
    }
    return random() >> (64 - sobol_bits);
}

} // namespace

std::vector<Directions> directions(std::size_t count) {
    BitReader reader(packed_lines);
    std::vector<Directions> all(1);
    all.reserve(count);
    for (unsigned i = 0; i < sobol_bits; ++i) {
        all[0][i] = u64{1} << (sobol_bits - 1 - i);
    }
    while (all.size() < count) {
        Directions& v = all.emplace_back();
        const auto degree = static_cast<unsigned>(reader.take(5));
        const u64 inner = reader.take(degree - 1);
        for (unsigned i = 0; i < degree; ++i) {
            v[i] = (reader.take(i) << 1 | 1) << (sobol_bits - 1 - i);
        }
        for (unsigned i = degree; i < sobol_bits; ++i) {
            v[i] = v[i - degree] ^ (v[i - degree] >> degree);
            for (u64 left = inner; left != 0; left &= left - 1) {
                v[i] ^= v[i - degree + 1 + std::countr_zero(left)];
            }
        }
    }
    return all;
}

SobolTable make_table(std::span<const Directions> dimensions, std::optional<u64> seed,
                      u64 scrambles, unsigned bits) {
    constexpr u64 least_width = 32;
    const u64 point = dimensions.size() * scrambles;
    const u64 points = std::bit_ceil(divide_up(least_width, point));
    const auto inner_bits = static_cast<unsigned>(std::countr_zero(points));
    const u64 width = points * point;

    // The last line stays 0: it is the step from the last row to one that is never read.
    std::vector<double> lines((bits - inner_bits + 2) * width);
    for (u64 k = 0; k < point; ++k) {
        Directions v = dimensions[k % dimensions.size()];
        u64 word = bit_cast<u64>(1.0);
        if (seed) {
            Philox4x32 random = Philox4x32::from_seed(*seed);
            random.discard((k / dimensions.size() << 32 | k % dimensions.size()) * 64);
            word |= scramble(v, bits, random);
        }
        // The Gray code of a row's first point also has the highest inner bit, in every odd row.
        const u64 odd = inner_bits == 0 ? 0 : v[inner_bits - 1];
        for (u64 p = 0; p < points; word ^= v[std::countr_zero(++p)]) {
            lines[p * point + k] = bit_cast<double>(word);
            for (unsigned c = 0; inner_bits + c < bits; ++c) {
                lines[(c + 1) * width + p * point + k] = bit_cast<double>(v[inner_bits + c] ^ odd);
            }
        }
    }
    return {std::move(lines), width, seed.has_value()};
}

} // namespace sobol

SobolTable::SobolTable(std::vector<double> lines, u64 width, bool is_scrambled)
    : origin(is_scrambled ? 1 - 0x1p-53 : 1) {
    own(std::move(lines));
    entries = width;
}

} // namespace lanerng::detail
