// Every case on every engine and output type, with the types erased so that tests compile once.
#pragma once

#include <lanerng/lanerng.hpp>

#include <memory>
#include <random>

namespace test {

using Bytes = std::vector<unsigned char>;

struct Variant {
    std::string name; ///< "engine/case/type", as in golden_hashes.txt.
    lanerng::detail::AnyEngine engine;
    lanerng::detail::Request request;
    std::shared_ptr<const void> distribution;

    [[nodiscard]] lanerng::detail::Piece root() const {
        return lanerng::detail::Piece::root(engine);
    }
    [[nodiscard]] std::size_t value_size() const { return size_of(request.type); }
    [[nodiscard]] lanerng::detail::Shape shape() const { return shape_of(request, engine.kind); }

    /// The scalar loop.
    Bytes draw(lanerng::detail::Piece& piece, std::size_t count) const;

    /// Fills a buffer that starts `offset` values past a cache line, and checks the bytes round it.
    Bytes fill(lanerng::detail::Piece& piece, std::size_t count, lanerng::FillOptions options = {},
               std::size_t offset = 0) const;
    Bytes fill(lanerng::detail::Columns& columns, std::size_t rows,
               lanerng::FillOptions options = {}, std::size_t offset = 0) const;
};

const std::vector<Variant>& variants();

inline void append(Bytes& bytes, const Bytes& more) {
    bytes.insert(bytes.end(), more.begin(), more.end());
}

/// A seeded source of test inputs.
class Chance {
public:
    explicit Chance(std::uint64_t seed) : bits_(seed) {}

    std::uint64_t word() { return bits_(); }
    std::size_t below(std::size_t bound) { return bits_() % bound; }
    /// Below 2^bits, with every order of magnitude as likely.
    std::size_t length(unsigned bits) { return below(std::size_t{2} << below(bits)); }

private:
    std::mt19937_64 bits_;
};

} // namespace test
