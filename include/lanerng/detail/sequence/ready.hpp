// Values that are made ahead, for a language that asks for the same thing one value at a time.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <array>

namespace lanerng::detail {

/// It goes beside a piece, which lags behind the values that have been taken until settle(). So
/// every other use of the piece's cursor must settle it first. It owns no memory.
template <std::size_t Bytes> class Ready {
public:
    /// Draws with equal keys must have equal requests.
    struct Key {
        u64 tag; ///< Never 0.
        std::array<u64, most_parameter_bytes / 8> distribution;
    };

    /// Gives the next values of a key whose tag alone identifies it, if so many are there.
    template <u32 Count = 1, class T> [[nodiscard]] bool take(u64 tag, T* out) {
        const u32 next = next_;
        if (key_.tag != tag || next + Count > end_) [[unlikely]] {
            return false;
        }
        __builtin_memcpy(out, values_ + next * sizeof(T), Count * sizeof(T));
        next_ = next + Count;
        return true;
    }

    /// Notes a draw, and returns whether so many in a row have had its key that values are, or
    /// should be, made ahead. If not, the piece is settled.
    [[nodiscard]] bool repeats(Piece& piece, const Key& key) {
        // Draws that soon change their key would pay more to make values ahead than they could
        // gain.
        constexpr u32 fewest_repeats = 32;
        u64 differences = key.tag ^ key_.tag;
        LANERNG_UNROLL
        for (std::size_t k = 0; k < key.distribution.size(); ++k) {
            differences |= key.distribution[k] ^ key_.distribution[k];
        }
        if (differences != 0) {
            settle(piece);
            key_.tag = key.tag;
            // Copied whole, the key would be loaded before the stores of its words had landed.
            LANERNG_UNROLL
            for (std::size_t k = 0; k < key.distribution.size(); ++k) {
                key_.distribution[k] = key.distribution[k];
            }
        }
        return is_ahead() || ++repeats_ > fewest_repeats;
    }

    /// Once repeats() is true, the key's next value. It is as detail::draw, for a distribution that
    /// has parameters and a type that is not small.
    [[gnu::noinline]] void draw(Piece& piece, u32 distribution, OutputType type, void* out);

    [[nodiscard]] bool is_ahead() const { return end_ != 0; }

    /// Moves the piece past the values that were taken, and drops the rest.
    void settle(Piece& piece) {
        if (is_ahead()) {
            catch_up(piece);
        }
        drop();
    }
    void drop() { next_ = end_ = repeats_ = 0; }

private:
    [[gnu::noinline]] void catch_up(Piece& piece);
    [[nodiscard]] Request request() const { return {index_, type_, key_.distribution.data()}; }

    Key key_{};
    u32 next_ = 0;
    u32 end_ = 0;
    u32 repeats_ = 0; ///< The draws in a row that have had this key.
    u32 index_ = 0;
    OutputType type_{};
    Cursor ahead_{}; ///< After the last of the values.
    alignas(8) unsigned char values_[Bytes]{};
};

/// A Fortran generator holds its bytes, so that one is small.
using ShortReady = Ready<2048>;
using LongReady = Ready<16384>;
extern template class Ready<2048>;
extern template class Ready<16384>;

} // namespace lanerng::detail
