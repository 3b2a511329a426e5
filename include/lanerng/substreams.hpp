#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/sequence/user_request.hpp>

namespace lanerng {

template <detail::Engine E> class Generator;

/// Consecutive substreams, stepped side by side: for simulations that give each path its own.
/// Made by Generator::substreams. A call that throws leaves it as it was.
///
/// Its fill() makes whole rows of size() values. Column j continues substream first + j, bit for
/// bit. Distributions that reject attempts are refused, since their columns would fall out of step.
template <detail::Engine E = DefaultEngine> class Substreams : public detail::Fills<Substreams<E>> {
public:
    using engine_type = E;

    /// A copy may go to another thread, so it does not share the columns' cache.
    Substreams(const Substreams& other)
        : Substreams(detail::Columns{other.state_.first, other.size()}) {}
    Substreams& operator=(const Substreams& other) {
        state_ = {other.state_.first, other.size()};
        return *this;
    }
    Substreams(Substreams&&) noexcept = default;
    Substreams& operator=(Substreams&&) noexcept = default;
    ~Substreams() = default;

    /// Skips that many draws in every column.
    void discard(std::uint64_t draws) { detail::discard(state_.first, draws); }

    /// The number of columns.
    [[nodiscard]] std::uint64_t size() const { return state_.count; }

    /// The draws left in each column, or 2^64 - 1 if there are more.
    [[nodiscard]] std::uint64_t remaining() const { return state_.first.remaining(); }

    /// One line of text, whatever the number of columns.
    [[nodiscard]] std::string save() const { return detail::save(state_); }

    [[nodiscard]] static Substreams load(std::string_view text) {
        return Substreams(detail::load_columns(text, detail::kind_of<E>));
    }

    friend bool operator==(const Substreams& a, const Substreams& b) {
        return a.state_.first == b.state_.first && a.size() == b.size();
    }

private:
    friend Generator<E>;
    friend detail::Access;
    friend detail::Fills<Substreams>;
    explicit Substreams(detail::Columns columns) : state_(std::move(columns)) {}
    detail::Columns* lend() { return &state_; }

    detail::Columns state_;
};

} // namespace lanerng
