// A program written against release 1. It must keep compiling unchanged, and must print
// program.txt, which is what release 1 printed. Do not edit either.
#include <lanerng/analysis/period.hpp>
#include <lanerng/analysis/sample_test.hpp>
#include <lanerng/analysis/spectral.hpp>
#include <lanerng/analysis/streams.hpp>
#include <lanerng/catalogue.hpp>
#include <lanerng/classic.hpp>
#include <lanerng/cuda/device.hpp>
#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/kernel_generator.hpp>
#include <lanerng/errors.hpp>
#include <lanerng/integration_types.hpp>
#include <lanerng/lanerng.hpp>
#include <lanerng/options.hpp>

#include <iostream>

namespace {

using namespace lanerng;

template <class Range> void show(const Range& values) {
    for (const auto value : values) {
        std::cout << value << ' ';
    }
    std::cout << '\n';
}

template <class E> void use(const E& engine) {
    Generator rng{engine};
    std::vector<double> reals(3);
    std::array<float, 2> floats{};
    std::vector<std::int32_t> whole(3);
    rng.fill(reals, Normal{.mean = 1, .stddev = 2}, {.threads = 2, .isa = Isa::scalar});
    rng.fill(std::span(floats), Exponential::from_rate(3));
    rng.fill(whole, Poisson{40});
    show(reals);
    show(floats);
    show(whole);
    std::cout << rng.draw(Gamma{.shape = 2.5}) << ' ' << rng.template draw<int>(Integers{1, 6})
              << ' ' << rng.draw(Discrete({5, 7}, {1, 3})) << ' '
              << rng.draw(Empirical({1, 2}, {0, 1})) << ' '
              << rng.draw(inverse_transform([](double u) { return 2 * u; })) << ' '
              << rng.draw(accept_reject([](double x) { return x; }, Uniform{}, 1)) << '\n';
    show(rng.draw(MultivariateNormal({0, 1}, {2, 1, 1, 2})));

    Generator<E> piece = rng.stream(2).substream(3).segment(1, 100);
    piece.discard(7);
    std::cout << piece.remaining() << ' ' << piece.engine()() << '\n' << piece.save() << '\n';
    try {
        Generator<E>::load(piece.save()).discard(94);
    } catch (const SegmentExhausted&) {
        std::cout << "exhausted\n";
    }
    Substreams<E> paths = rng.substreams(1, 3);
    paths.fill(reals, Normal{});
    show(reals);
    std::cout << paths.save() << '\n';

    const auto f = [](std::span<const double> x) { return x[0] * x[1]; };
    const Estimate area = integrate(rng, f, Box{{0, 0}, {1, 2}}, {.samples = 5000});
    const Estimate mean = expectation(rng, f, {Normal{1, 1}, Exponential{}},
                                      {.samples = 5000, .method = IntegrationMethod::antithetic});
    std::cout << area.value << ' ' << area.standard_error << ' ' << mean.value << '\n';
}

} // namespace

int main() try {
    std::cout << std::hexfloat;
    use(Mrg32k3a::from_seed(1));
    use(Mrg32k3a::from_r_seed(2));
    use(Mrg32k3a53::from_state({1, 2, 3, 4, 5, 6}));
    use(Lehmer::from_seed(3, 16807));

    std::mt19937_64 twister;
    classic::Feed feed(twister);
    std::vector<double> x(3);
    for (const auto method : {NormalMethod::automatic, NormalMethod::box_muller,
                              NormalMethod::box_muller, NormalMethod::polar, NormalMethod::polar}) {
        feed.fill(x, Normal{.method = method});
        show(x);
    }
    std::vector<std::int64_t> dice(3);
    feed.fill(dice, Integers{1, 1000000000000});
    show(dice);
    std::cout << twister() << ' '
              << (analysis::spectral_test(classic::Lcg::randu(), 3).planes == 15) << ' '
              << analysis::law_of(Exponential{2}).mean << '\n';
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
