#include "variants.hpp"

#include "cases.hpp"
#include "distributions/names.hpp"
#include "golden.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace test {

using namespace lanerng;
using namespace lanerng::detail;

namespace {

template <class Fill> Bytes guarded(std::size_t bytes, std::size_t offset, Fill fill) {
    constexpr unsigned char guard = 0xa5;
    Bytes memory(bytes + offset + 1024, guard);
    unsigned char* const first =
        memory.data() + 256 + -reinterpret_cast<std::uintptr_t>(memory.data()) % 64 + offset;
    fill(first);
    const auto is_guard = [](unsigned char byte) { return byte == guard; };
    EXPECT_TRUE(std::all_of(memory.data(), first, is_guard)) << "wrote before the buffer";
    EXPECT_TRUE(std::all_of(first + bytes, memory.data() + memory.size(), is_guard))
        << "wrote past the buffer";
    return {first, first + bytes};
}

} // namespace

Bytes Variant::draw(Piece& piece, std::size_t count) const {
    Bytes bytes(count * value_size());
    for (std::size_t i = 0; i < count; ++i) {
        detail::draw(piece, request, &bytes[i * value_size()]);
    }
    return bytes;
}

Bytes Variant::fill(Piece& piece, std::size_t count, FillOptions options,
                    std::size_t offset) const {
    return guarded(count * value_size(), offset * value_size(),
                   [&](void* out) { detail::fill(piece, request, out, count, options); });
}

Bytes Variant::fill(Columns& columns, std::size_t rows, FillOptions options,
                    std::size_t offset) const {
    const std::size_t count = rows * columns.count;
    return guarded(count * value_size(), offset * value_size(),
                   [&](void* out) { detail::fill(columns, request, out, count, options); });
}

const std::vector<Variant>& variants() {
    static const std::vector<Variant> all = [] {
        std::vector<std::pair<std::string, AnyEngine>> engines;
        for_each_engine([&](const char* name, const auto& engine) {
            engines.emplace_back(name, AnyEngine::from(engine));
        });
        std::vector<Variant> list;
        const auto add = [&](const std::string& name, Request request,
                             const std::shared_ptr<const void>& owner) {
            for (const auto& [engine_name, engine] : engines) {
                if (applies(name, draws_of(engine.kind), size_of(request.type))) {
                    std::string key = engine_name;
                    key.append("/").append(name).append("/").append(name_of(request.type));
                    list.push_back({key, engine, request, owner});
                }
            }
        };
        for_each_case([&]<class D>(const std::string& name, const D& d) {
            const auto owner = std::make_shared<const D>(d);
            const bool real = std::floating_point<typename Spec<D>::Value>;
            add(name, Request::of(*owner, real ? OutputType::float64 : OutputType::int64), owner);
            add(name, Request::of(*owner, real ? OutputType::float32 : OutputType::int32), owner);
        });
        return list;
    }();
    return all;
}

} // namespace test
