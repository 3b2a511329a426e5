#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/errors.hpp>
#include <lanerng/variate.hpp>

namespace lanerng {

/// Sobol's points, which cover a cube more evenly than random ones. They come in Gray-code order
/// from point 0, with 52 bits, and with Joe and Kuo's direction numbers. They are most even in runs
/// of a power of two.
///
/// A call that throws leaves the object as it was. Copies are cheap, and go on independently.
class Sobol : public detail::Fills<Sobol> {
public:
    static constexpr std::size_t most_dimensions = detail::most_sobol_dimensions;

    /// Scrambled from the seed, by a linear matrix scramble and a digital shift. Every uniform is
    /// then strictly between 0 and 1. A coordinate does not depend on how many others there are.
    /// Throws std::invalid_argument unless there are 1 to most_dimensions.
    Sobol(std::size_t dimensions, std::uint64_t seed)
        : state_(detail::start_sobol(dimensions, seed)) {}

    /// The bare sequence. Its point 0 is all zeros, which any distribution but Uniform reads as
    /// 2^-53, far out in its lower tail: discard it if that would do harm.
    [[nodiscard]] static Sobol unscrambled(std::size_t dimensions) {
        return Sobol(detail::start_sobol(dimensions, std::nullopt));
    }

    /// Fills whole points, one after another. Each coordinate is the distribution's quantile of its
    /// uniform. A MultivariateNormal must have the points' dimensions. Other vectors are refused,
    /// and so are accept_reject and a Normal that asks for another method.
    using Fills::fill;

    /// The same with a distribution for each coordinate.
    void fill(std::span<double> out, const std::vector<Variate>& variates,
              FillOptions options = {}) {
        detail::fill(state_, variates, out, options);
    }

    /// Skips that many points, in constant time. Past 2^52 it throws SegmentExhausted.
    void discard(std::uint64_t points) { detail::discard(state_, points); }

    [[nodiscard]] std::size_t dimensions() const { return state_.dimensions; }
    /// The index of the next point.
    [[nodiscard]] std::uint64_t position() const { return state_.next; }
    /// The points left.
    [[nodiscard]] std::uint64_t remaining() const { return state_.remaining(); }

    /// One versioned and checksummed line of text.
    [[nodiscard]] std::string save() const { return detail::save(state_); }
    /// Throws std::invalid_argument for a text that save() did not write.
    [[nodiscard]] static Sobol load(std::string_view text) {
        return Sobol(detail::load_sobol(text));
    }

    friend bool operator==(const Sobol& a, const Sobol& b) {
        return a.dimensions() == b.dimensions() && a.state_.seed == b.state_.seed &&
               a.position() == b.position();
    }

private:
    friend detail::Access;
    friend Fills;
    explicit Sobol(detail::SobolState state) : state_(std::move(state)) {}
    detail::SobolState* lend() { return &state_; }

    detail::SobolState state_;
};

} // namespace lanerng
