// The whole honesty test. It exits with 1 if any count is too high.
//   honesty_census RUNS MOST_SAMPLES [PART_OF_A_NAME]
#include "lost_mass.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <cstdio>

int main(int argc, char** argv) try {
    using namespace test::honesty;
    const int runs = std::stoi(argc > 1 ? argv[1] : "");
    const double most_samples = std::stod(argc > 2 ? argv[2] : "");
    bool is_honest = true;
    std::printf("%-48s %14s %8s\n", ("of " + std::to_string(runs) + " runs").c_str(),
                "silently wrong", "refused");
    for (const Family& family : families) {
        for (int kind = 0; kind < 8; ++kind) {
            const Trial trial{family, static_cast<lanerng::IntegrationMethod>(kind / 2),
                              kind % 2 == 1, most_samples};
            const std::string name = std::string(family.name) + ", " + method_names[kind / 2] +
                                     (trial.has_tolerance ? ", tolerance" : ", budget");
            if (argc > 3 && name.find(argv[3]) == std::string::npos) {
                continue;
            }
            std::vector<Count> each(runs);
            lanerng::detail::for_each_task(each.size(), lanerng::detail::thread_count(0),
                                           [&](std::size_t seed) { trial.run(seed, each[seed]); });
            const auto total = [&](int Count::*part) { return std::ranges::count(each, 1, part); };
            const bool passes = 100 * total(&Count::silently_wrong) <= runs &&
                                total(&Count::met_while_warning) == 0 &&
                                (family.make != smooth || 100 * total(&Count::warned) <= runs);
            std::printf("%-48s %14td %8td%s\n", name.c_str(), total(&Count::silently_wrong),
                        total(&Count::warned), passes ? "" : "  FAILS");
            std::fflush(stdout);
            is_honest = is_honest && passes;
        }
    }
    for (const auto& [name, attempt, most_wrong] :
         {std::tuple("mixtures", &try_mixture, 0), {"events", &try_events, runs / 100}}) {
        if (argc > 3 && std::string_view(name).find(argv[3]) == std::string::npos) {
            continue;
        }
        std::vector<Outcome> each(runs);
        lanerng::detail::for_each_task(
            each.size(), lanerng::detail::thread_count(0),
            [&, run = attempt](std::size_t seed) { each[seed] = run(seed); });
        const auto wrong = std::ranges::count(each, Outcome::silently_wrong);
        std::printf("%-48s %14td %8td%s\n", name, wrong, std::ranges::count(each, Outcome::refused),
                    wrong <= most_wrong ? "" : "  FAILS");
        is_honest = is_honest && wrong <= most_wrong;
    }
    return is_honest ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "honesty_census RUNS MOST_SAMPLES [PART_OF_A_NAME]: %s\n", error.what());
    return 2;
}
