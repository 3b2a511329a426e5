#pragma once

#include <lanerng/lanerng.hpp>

#include <gmock/gmock.h>

#include <vector>

namespace test {

/// Room for values that the test does not read. It lasts until the next call.
template <class T> std::span<T> scratch(std::size_t count) {
    thread_local std::vector<T> values;
    values.resize(count);
    return values;
}

template <class... Ts> testing::Types<Ts...> as_test_types(lanerng::detail::TypeList<Ts...> list);
using Engines = decltype(as_test_types(lanerng::detail::Engines{}));

template <class T = double, class E, class D>
std::vector<T> values(lanerng::Generator<E> rng, const D& d, std::size_t count,
                      lanerng::FillOptions options = {}) {
    std::vector<T> out(count);
    rng.fill(out, d, options);
    return out;
}

template <class E = lanerng::Mrg32k3a> lanerng::Generator<E> seeded(std::uint64_t seed) {
    return lanerng::Generator{E::from_seed(seed)};
}

/// Expects column j of the rows to be what substream first + j gives.
template <class T, class E, class D>
void expect_columns(const std::vector<T>& rows, std::size_t columns,
                    const lanerng::Generator<E>& rng, std::uint64_t first, const D& d) {
    for (std::size_t j = 0; j < columns; ++j) {
        const std::vector<T> expected =
            values<T>(rng.substream(first + j), d, rows.size() / columns);
        for (std::size_t i = 0; i < expected.size(); ++i) {
            ASSERT_EQ(rows[i * columns + j], expected[i]) << "row " << i << ", column " << j;
        }
    }
}

/// Generators whose next uniform is the smallest or the largest that their engine has.
inline auto smallest_next() {
    return lanerng::Generator{lanerng::Mrg32k3a::from_state({7, 1198954274, 7, 7, 7, 4283613099})};
}
inline auto largest_next() {
    return lanerng::Generator{lanerng::Mrg32k3a::from_state({7, 1746705021, 7, 7, 7, 4283613099})};
}
inline auto smallest_next_53() {
    return lanerng::Generator{
        lanerng::Mrg32k3a53::from_state({7, 2492380190, 2441353347, 7, 7, 7})};
}
inline auto smallest_next_lehmer() {
    return lanerng::Generator{lanerng::Lehmer::from_state(1899818559)};
}
inline auto largest_next_lehmer() {
    return lanerng::Generator{lanerng::Lehmer::from_state(247665088)};
}

template <class Visit> void for_each_extreme(Visit visit) {
    visit(smallest_next());
    visit(largest_next());
    visit(smallest_next_53());
    visit(smallest_next_lehmer());
    visit(largest_next_lehmer());
}

/// Whether the call throws an Error whose message holds `part`.
template <class Error = std::invalid_argument, class Call>
testing::AssertionResult fails(Call call, const std::string& part) {
    try {
        call();
    } catch (const Error& error) {
        if (std::string_view(error.what()).find(part) != std::string_view::npos) {
            return testing::AssertionSuccess();
        }
        return testing::AssertionFailure() << "the message is: " << error.what();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

/// Whether draw and fill both refuse the distribution, and leave the generator as it was.
template <class T = double, class E = lanerng::Mrg32k3a, class D>
testing::AssertionResult refuses(const D& d, const std::string& part) {
    lanerng::Generator<E> rng{E{}};
    std::vector<T> out(100);
    auto result = fails([&] { rng.template draw<T>(d); }, part);
    result = result ? fails([&] { rng.fill(out, d); }, part) : result;
    return rng == lanerng::Generator<E>(E{}) ? result
                                             : testing::AssertionFailure() << "the generator moved";
}

template <class T> double mean_of(const std::vector<T>& sample) {
    long double sum = 0;
    for (const T x : sample) {
        sum += static_cast<long double>(x);
    }
    return static_cast<double>(sum / static_cast<long double>(sample.size()));
}

} // namespace test

#define EXPECT_REFUSED(statement, part)                                                            \
    EXPECT_TRUE(test::fails([&] { static_cast<void>(statement); }, part))
#define EXPECT_EXHAUSTED(statement, part)                                                          \
    EXPECT_TRUE(test::fails<lanerng::SegmentExhausted>([&] { statement; }, part))
