// Engines that combine others by XOR.
#pragma once

#include <lanerng/classic/modular.hpp>

#include <array>
#include <random>

namespace lanerng::classic {

/// Three shift registers, with the parameters of L'Ecuyer, "Maximally equidistributed combined
/// Tausworthe generators" (1996). The period is about 2^88.
class Tausworthe {
public:
    using result_type = std::uint32_t;

    /// Throws std::invalid_argument unless the words are at least 2, 8 and 16.
    constexpr explicit Tausworthe(std::array<std::uint32_t, 3> state = {12345, 12345, 12345})
        : s_(state) {
        for (std::size_t i = 0; i < 3; ++i) {
            if (s_[i] >> (32 - registers[i].degree) == 0) {
                detail::throw_bad_word("tausworthe: the state words", "at least 2, 8 and 16",
                                       s_[i]);
            }
        }
    }

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }

    constexpr result_type operator()() {
        for (std::size_t i = 0; i < 3; ++i) {
            const auto [degree, tap, shift] = registers[i];
            const result_type feedback = ((s_[i] << tap) ^ s_[i]) >> (degree - shift);
            s_[i] = ((s_[i] & (max() << (32 - degree))) << shift) ^ feedback;
        }
        return s_[0] ^ s_[1] ^ s_[2];
    }

private:
    /// The trinomial x^degree + x^tap + 1, moved `shift` bits at a step.
    struct Register {
        int degree;
        int tap;
        int shift;
    };
    static constexpr Register registers[3] = {{31, 13, 12}, {29, 2, 4}, {28, 3, 17}};

    std::array<std::uint32_t, 3> s_;
};

/// The XOR of two generators' fractions: each output is first scaled from its own range to 64 bits.
template <std::uniform_random_bit_generator A, std::uniform_random_bit_generator B> class Xor {
public:
    using result_type = std::uint64_t;

    constexpr Xor(A first, B second) : first_(std::move(first)), second_(std::move(second)) {}

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }

    constexpr result_type operator()() { return fraction(first_) ^ fraction(second_); }

private:
    template <class G> static constexpr result_type fraction(G& generator) {
        return static_cast<result_type>((Wide{generator() - G::min()} << 64) /
                                        (Wide{G::max() - G::min()} + 1));
    }

    A first_;
    B second_;
};

} // namespace lanerng::classic
