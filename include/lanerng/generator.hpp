#pragma once

#include <lanerng/detail/sequence/draw.hpp>
#include <lanerng/detail/sequence/each.hpp>
#include <lanerng/detail/sequence/orders.hpp>
#include <lanerng/detail/sequence/parts.hpp>
#include <lanerng/detail/sequence/rows_of_parameters.hpp>
#include <lanerng/errors.hpp>
#include <lanerng/formula.hpp>
#include <lanerng/substreams.hpp>

#include <iterator>

namespace lanerng {

/// An engine, the piece of its sequence that may be drawn from, and an open pair of normals.
/// Its fill(out, distribution, options) gives the values that as many calls of draw() would.
///
/// A call that throws leaves the generator as it was. Bad parameters throw std::invalid_argument,
/// and running past the end of the piece, or into a child, throws SegmentExhausted. One generator
/// draws for one thread at a time; give each of your threads a stream.
template <detail::Engine E = DefaultEngine> class Generator : public detail::Fills<Generator<E>> {
    using Outputs = detail::WholeDraws<E>;

public:
    using engine_type = E;
    using result_type = typename Outputs::result_type;

    /// With a seed from the system, so that every such generator gives other numbers.
    Generator() : Generator(detail::system_seed()) {}

    template <std::integral Seed>
    explicit Generator(Seed seed) : Generator(E::from_seed(static_cast<std::uint64_t>(seed))) {}

    /// A root, which owns one period of the engine from its present state.
    explicit Generator(const E& engine)
        : state_(State::root(detail::OnlyEngine<E>::from(engine))) {}

    /// A copy goes on as the original would, and so gives the same numbers.
    Generator(const Generator& other)
        : detail::Fills<Generator>(), state_(other.state_.locked_copy()), memo_(other.memo_) {}
    Generator& operator=(const Generator& other) {
        if (this != &other) {
            state_ = other.state_.locked_copy();
        }
        return *this;
    }
    ~Generator() = default;

    /// Fills a range with a part of the array that fill() would make, in C order, and moves past
    /// that whole array. `part` has a Slice for each axis. With vectors, it counts whole ones.
    /// Distributions that reject attempts are refused.
    template <detail::AnyDistribution D, detail::BufferOf<D> Range>
    void fill_part(Range&& out, const D& distribution, const std::vector<Slice>& part,
                   FillOptions options = {}) {
        using T = std::ranges::range_value_t<Range>;
        detail::fill_part(*lend(), detail::request_for(distribution, detail::output_type_of<T>),
                          part, std::ranges::data(out), std::ranges::size(out), options);
    }

    /// One value: a double or std::int64_t, unless T names another output type. A
    /// distribution of vectors gives a std::vector of them.
    template <class T = void, detail::AnyDistribution D> auto draw(const D& distribution) {
        using Value = std::conditional_t<std::is_void_v<T>, typename detail::Spec<D>::Value, T>;
        static_assert(detail::StorableAs<Value, D>,
                      "reals are double or float, and integers have 64 or 32 bits, or are "
                      "std::uint8_t or bool");
        if constexpr (detail::Distribution<D> && detail::OutputOf<Value, D>) {
            return detail::draw<Value, E>(state_, memo_, distribution);
        } else if constexpr (!detail::VectorDistribution<D>) {
            Value value[1];
            this->fill(value, distribution);
            return value[0];
        } else {
            std::vector<Value> value(distribution.dimensions());
            this->fill(value, distribution);
            return value;
        }
    }

    /// Sets out[i] to a value of distribution_at(i), with the bits of a loop of draw(). That
    /// function is called once for each index, in order, and is refused if it draws from this
    /// generator. A bad parameter's error gives its index, and the range's contents are then
    /// unspecified. Other threads never call the function.
    template <std::invocable<std::size_t> F,
              class D = std::remove_cvref_t<std::invoke_result_t<F&, std::size_t>>,
              detail::BufferOf<D> Range>
    void fill_each(Range&& out, F&& distribution_at, FillOptions options = {}) {
        static_assert(!detail::VectorDistribution<D>,
                      "fill_each gives single numbers, and not vectors");
        using T = std::ranges::range_value_t<Range>;
        const std::span values(std::ranges::data(out), std::ranges::size(out));
        auto loan = lend();
        if constexpr (detail::HasParameters<D>) {
            auto fetch = detail::fetcher_of<D>(distribution_at);
            detail::fill_each(*loan, detail::Catalogue::index_of<D>(), detail::output_type_of<T>,
                              detail::ParameterSource::of(fetch), values.data(), values.size(),
                              options);
        } else {
            Generator moved = *this;
            for (std::size_t i = 0; i < values.size(); ++i) {
                try {
                    values[i] = moved.draw<T>(distribution_at(i));
                } catch (const std::invalid_argument& error) {
                    detail::throw_for_element(i, error);
                }
            }
            (*loan).set(moved.state_);
        }
        loan.require_unused("fill_each's function");
    }

    /// Sets out[i] to a place in row i of the numbers, which are as many rows as `out` has values.
    /// A bad row's error gives its index.
    template <detail::BufferOf<Discrete> Range, detail::RangeOfNumbers Numbers>
    void categorical(Range&& out, const Numbers& rows, Chances form = Chances::weights,
                     FillOptions options = {}) {
        detail::choose_in_rows(*lend(), out, rows, form, options);
    }

    /// Puts a range in random order. After SegmentExhausted it has the same items, in some order.
    template <std::ranges::random_access_range Range> void shuffle(Range&& items) {
        const auto at = [begin = std::ranges::begin(items)](std::uint64_t place) {
            return begin + static_cast<std::ranges::range_difference_t<Range>>(place);
        };
        const auto size = static_cast<std::uint64_t>(std::ranges::distance(items));
        // A few items are not worth a call into the library. Nothing here can fail.
        if (size <= 64 && state_.remaining() >= 1 << 16 &&
            std::is_nothrow_swappable_v<std::ranges::range_value_t<Range>>) {
            for (std::int64_t last = static_cast<std::int64_t>(size) - 1, i = 0; i < last; ++i) {
                std::ranges::iter_swap(at(static_cast<std::uint64_t>(i)),
                                       at(draw<std::uint64_t>(Integers{i, last})));
            }
            return;
        }
        detail::shuffle(*lend(), size, size == 0 ? 0 : size - 1,
                        [&](std::uint64_t first, std::span<const std::uint64_t> picks) {
                            for (const std::uint64_t pick : picks) {
                                std::ranges::iter_swap(at(first++), at(pick));
                            }
                        });
    }

    /// A shuffled copy.
    template <std::ranges::input_range Range> [[nodiscard]] auto permuted(Range&& items) {
        std::vector<std::ranges::range_value_t<Range>> copy;
        for (auto&& item : items) {
            copy.push_back(item);
        }
        shuffle(copy);
        return copy;
    }

    /// 0 to count - 1, shuffled.
    [[nodiscard]] std::vector<std::uint64_t> permutation(std::uint64_t count) {
        std::vector<std::uint64_t> order(count);
        for (std::uint64_t i = 0; i < count; ++i) {
            order[i] = i;
        }
        shuffle(order);
        return order;
    }

    /// `count` different numbers below `population`, in random order. The memory is in proportion
    /// to the count.
    [[nodiscard]] std::vector<std::uint64_t> sample(std::uint64_t population, std::uint64_t count) {
        return detail::sample(*lend(), population, count);
    }
    /// The same among the places of the weights: each in turn is chosen from those that are left,
    /// with a chance in proportion to its weight. It takes one draw for each weight.
    [[nodiscard]] std::vector<std::uint64_t> sample(std::span<const double> weights,
                                                    std::uint64_t count) {
        return detail::sample(*lend(), weights, count);
    }

    // A Generator is also a standard bit generator, for std::shuffle and std's distributions. Each
    // result is one draw: the engine's own output, or two of a Halved engine's.

    static constexpr result_type min() { return Outputs::min(); }
    static constexpr result_type max() { return Outputs::max(); }

    result_type operator()() {
        detail::Position& position = state_.cursor;
        if (!position.left.take(detail::EngineTraits<E>::draws().draws_for_eight_bytes))
            [[unlikely]] {
            detail::throw_exhausted_in(state_);
        }
        position.pair.kind = detail::PairKind::none;
        return detail::take_whole_draw(state_.cursor.engine.template as<E>());
    }

    /// Fills a range with such results, as C++26's std::ranges::generate_random asks.
    void generate_random(std::span<result_type> out) {
        // A whole number of this range is a draw, less its least value.
        constexpr Integers range{INT64_MIN, INT64_MAX};
        if constexpr (detail::EngineTraits<E>::draws().has_words()) {
            this->fill(std::span(reinterpret_cast<std::int64_t*>(out.data()), out.size()), range);
            for (result_type& each : out) {
                each -= static_cast<result_type>(range.low);
            }
        } else {
            if (state_.remaining() < out.size()) {
                detail::throw_exhausted_in(state_);
            }
            for (result_type& each : out) {
                each = (*this)();
            }
        }
    }

    /// Skips that many draws, in O(log n) time. A draw is what one double uniform takes.
    void discard(std::uint64_t draws) { detail::discard(state_, draws); }

    // Children are measured from this generator's origin, and threads may take them at once. The
    // same child may be asked for twice. One that overlaps what this generator has drawn, or a
    // child of another kind or length, throws std::invalid_argument.

    [[nodiscard]] Generator stream(std::uint64_t index) const {
        return Generator(detail::stream_of(state_, index));
    }
    [[nodiscard]] Generator substream(std::uint64_t index) const {
        return Generator(detail::substream_of(state_, index));
    }
    /// Draws index * length up to (index + 1) * length, and no more.
    [[nodiscard]] Generator segment(std::uint64_t index, std::uint64_t length) const {
        return Generator(detail::segment_of(state_, index, length));
    }
    /// Substreams first to first + count - 1, side by side.
    [[nodiscard]] Substreams<E> substreams(std::uint64_t first, std::uint64_t count) const {
        return Substreams<E>(detail::columns_of(state_, first, count));
    }

    /// The draws before the end of the piece or the next child, or 2^64 - 1 if there are more.
    [[nodiscard]] std::uint64_t remaining() const {
        const detail::ChildrenLock lock(state_.children);
        return state_.remaining();
    }

    /// A copy of the engine, as it stands after the draws so far. It is const, so that it cannot be
    /// given to std::shuffle in the belief that this generator would move on.
    // NOLINTNEXTLINE(readability-const-return-type)
    [[nodiscard]] const E engine() const { return state_.cursor.engine.template as<E>(); }

    /// The whole generator, as one versioned and checksummed line of text.
    [[nodiscard]] std::string save() const { return detail::save(piece()); }

    /// Throws std::invalid_argument if the text is damaged or is another engine's.
    [[nodiscard]] static Generator load(std::string_view text) {
        return Generator(State::from(detail::load_piece(text, detail::kind_of<E>)));
    }

    friend bool operator==(const Generator& a, const Generator& b) {
        return a.piece() == b.piece();
    }

private:
    friend detail::Access;
    friend detail::Fills<Generator>;
    using State = detail::PieceOn<detail::OnlyEngine<E>>;

    explicit Generator(const State& state) : state_(state) {}
    [[nodiscard]] detail::Piece piece() const { return detail::Piece::from(state_.locked_copy()); }
    auto lend() { return detail::LentPiece(state_); }

    mutable State state_; ///< Taking a child changes it.
    detail::DrawMemo memo_;
};

} // namespace lanerng
