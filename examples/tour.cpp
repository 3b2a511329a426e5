// The main calls, in one short program.
#include <lanerng/lanerng.hpp>

#include <iostream>
#include <vector>

int main() try {
    lanerng::Generator rng{42};
    std::vector<double> z(1'000'001);
    rng.fill(z, lanerng::Normal{.mean = 0, .stddev = 1});
    rng.fill(z, lanerng::Exponential{.mean = 2}, {.threads = 0}); // 0: every core
    const double u = rng.draw(lanerng::Uniform{});

    auto worker = rng.stream(3).substream(7); // a new generator, far from where rng draws
    auto paths = rng.stream(3).substreams(0, 1000);
    std::vector<float> steps(250 * paths.size()); // 250 rows; column j is substream j
    paths.fill(steps, lanerng::Normal{});

    const std::string saved = rng.save(); // one line of text
    auto resumed = lanerng::Generator<>::load(saved);

    std::cout << "u = " << u << '\n' << saved << '\n';
    const bool agree = steps[7] == worker.draw<float>(lanerng::Normal{}) &&
                       resumed.draw(lanerng::Normal{}) == rng.draw(lanerng::Normal{});
    return agree ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
