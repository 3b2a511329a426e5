// The C interface's errors and generators.
#include "handles.hpp"
#include "system/system.hpp"

#include <lanerng/errors.hpp>
#include <lanerng/integration/types.hpp>
#include <lanerng/version.hpp>

#include <cstdio>
#include <cstring>
#include <exception>
#include <map>

using namespace lanerng;
using namespace lanerng::c;
using detail::Piece;

namespace {

/// A fixed array, so that storing a message cannot fail when memory has run out.
thread_local char message[1024];

template <class Make> lanerng_status create(lanerng_generator** made, Make make) {
    return guarded([&] {
        required(made, "made");
        *made = new lanerng_generator{.source = make()};
    });
}

template <class Make>
lanerng_status create_child(const lanerng_generator* parent, lanerng_generator** made, Make make) {
    return guarded([&] {
        required(made, "made");
        // The parent is const to its users, since threads may take children of it at once.
        auto* const shared = const_cast<lanerng_generator*>(parent);
        Piece& piece = piece_of(shared, "be split into streams or segments");
        {
            const detail::ChildrenLock lock(piece.children);
            shared->ready.settle(piece);
        }
        *made = new lanerng_generator{.source = make(piece), .threads = parent->threads};
    });
}

const detail::EngineInfo& engine_of(const char* name) {
    return name == nullptr ? detail::default_engine() : detail::engine_named(name);
}

/// Other threads may be taking its children.
lanerng_generator copy_of(const lanerng_generator* generator) {
    const Piece* const piece = std::get_if<Piece>(&checked(generator).source);
    if (piece == nullptr) {
        return *generator;
    }
    const detail::ChildrenLock lock(piece->children);
    return *generator;
}

} // namespace

detail::SobolState SobolPlace::points() const {
    constexpr std::size_t most_kept_bytes = std::size_t{64} << 20;
    struct Kept {
        std::map<std::pair<detail::u64, std::optional<detail::u64>>, detail::SobolState> points;
        std::size_t bytes = 0;
    };
    auto& [kept, kept_bytes] = detail::os::per_thread<Kept>();
    auto found = kept.find({dimensions, seed});
    if (found == kept.end()) {
        detail::SobolState made = detail::start_sobol(dimensions, seed);
        if (kept_bytes > most_kept_bytes) {
            kept.clear();
            kept_bytes = 0;
        }
        kept_bytes += made.table.size * sizeof(double);
        found = kept.emplace(std::pair(dimensions, seed), std::move(made)).first;
    }
    return {dimensions, seed, found->second.table, next};
}

lanerng_status lanerng::c::failed(lanerng_status status, const char* why) {
    std::snprintf(message, sizeof message, "%s", why);
    return status;
}

lanerng_status lanerng::c::status_of_exception() noexcept {
    try {
        throw;
    } catch (const SegmentExhausted& error) {
        return failed(LANERNG_EXHAUSTED, error.what());
    } catch (const DoubtfulEstimate& error) {
        return failed(LANERNG_DOUBTFUL, error.what());
    } catch (const std::invalid_argument& error) {
        return failed(LANERNG_INVALID_ARGUMENT, error.what());
    } catch (const std::domain_error& error) {
        return failed(LANERNG_BAD_VALUE, error.what());
    } catch (const std::bad_alloc&) {
        return failed(LANERNG_OUT_OF_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        return failed(LANERNG_FAILED, error.what());
    } catch (...) {
        return failed(LANERNG_FAILED, "a callback threw an exception");
    }
}

const char* lanerng_message() { return message; }
const char* lanerng_version() { return version; }

lanerng_status lanerng_create(const char* engine, uint64_t seed, lanerng_generator** made) {
    return create(made, [&] { return Piece::root(engine_of(engine).from_seed(seed)); });
}

lanerng_status lanerng_create_from_state(const char* engine, const uint64_t* words, size_t count,
                                         lanerng_generator** made) {
    return create(made, [&] {
        return Piece::root(engine_of(engine).from_words({required(words, "words"), count}));
    });
}

lanerng_status lanerng_create_from_r_seed(int32_t seed, lanerng_generator** made) {
    return create(
        made, [&] { return Piece::root(detail::AnyEngine::from(Mrg32k3a::from_r_seed(seed))); });
}

lanerng_status lanerng_create_sobol(size_t dimensions, uint64_t seed, int scrambled,
                                    lanerng_generator** made) {
    return create(made, [&] {
        const SobolPlace start{dimensions, scrambled != 0 ? std::optional(seed) : std::nullopt, 0};
        return SobolPlace::of(start.points());
    });
}

lanerng_status lanerng_load(const char* text, lanerng_generator** made) {
    return create(made, [&]() -> decltype(lanerng_generator::source) {
        if (std::strstr(required(text, "text"), "lanerng-sobol") != nullptr) {
            return SobolPlace::of(detail::load_sobol(text));
        }
        return detail::load_piece(text);
    });
}

lanerng_status lanerng_copy(const lanerng_generator* generator, lanerng_generator** made) {
    return guarded([&] {
        required(made, "made");
        *made = new lanerng_generator(copy_of(generator));
    });
}

void lanerng_free(lanerng_generator* generator) { release(generator); }

lanerng_status lanerng_stream(const lanerng_generator* parent, uint64_t index,
                              lanerng_generator** made) {
    return create_child(parent, made, [&](Piece& piece) { return stream_of(piece, index); });
}

lanerng_status lanerng_substream(const lanerng_generator* parent, uint64_t index,
                                 lanerng_generator** made) {
    return create_child(parent, made, [&](Piece& piece) { return substream_of(piece, index); });
}

lanerng_status lanerng_segment(const lanerng_generator* parent, uint64_t index, uint64_t length,
                               lanerng_generator** made) {
    return create_child(parent, made,
                        [&](Piece& piece) { return segment_of(piece, index, length); });
}

lanerng_status lanerng_discard(lanerng_generator* generator, uint64_t draws) {
    return guarded(
        [&] { checked(generator).with_source([&](auto& source) { discard(source, draws); }); });
}

lanerng_status lanerng_remaining(const lanerng_generator* generator, uint64_t* draws) {
    return guarded([&] {
        copy_of(generator).with_source(
            [&](const auto& source) { *required(draws, "draws") = source.remaining(); });
    });
}

lanerng_status lanerng_set_threads(lanerng_generator* generator, unsigned threads) {
    return guarded([&] { checked(generator).threads = checked_threads(threads); });
}

lanerng_status lanerng_save(const lanerng_generator* generator, char* text, size_t capacity) {
    return guarded([&] {
        std::string saved;
        copy_of(generator).with_source([&](auto& source) { saved = save(source); });
        if (saved.size() >= capacity) {
            detail::throw_bad_word("the capacity for this state",
                                   ("at least " + std::to_string(saved.size() + 1)).c_str(),
                                   capacity);
        }
        std::memcpy(required(text, "text"), saved.c_str(), saved.size() + 1);
    });
}
