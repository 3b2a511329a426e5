// Particles diffuse in a harmonic well, and each MPI rank holds those in its own slab of space. A
// particle's kicks belong to its id and the step, so the run is the same on any number of ranks:
//   mpirun -n 3 langevin
#include <lanerng/keyed.hpp>

#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>

namespace {

constexpr int count = 20000;
constexpr int steps = 200;
constexpr double dt = 0.05;

struct Particle {
    std::uint64_t id;
    double x;
};

/// Sends each particle to rank_of(particle), and returns those that arrive here.
template <class RankOf>
std::vector<Particle> exchange(std::vector<Particle> own, int ranks, RankOf rank_of) {
    std::ranges::sort(own, {}, rank_of);
    std::vector<int> sent(ranks);
    std::vector<int> received(ranks);
    for (const Particle& particle : own) {
        sent[rank_of(particle)] += sizeof particle;
    }
    MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, MPI_COMM_WORLD);
    const auto starts = [](std::vector<int> sizes) {
        std::exclusive_scan(sizes.begin(), sizes.end(), sizes.begin(), 0);
        return sizes;
    };
    std::vector<Particle> arrived(std::reduce(received.begin(), received.end()) / sizeof(Particle));
    MPI_Alltoallv(own.data(), sent.data(), starts(sent).data(), MPI_BYTE, arrived.data(),
                  received.data(), starts(received).data(), MPI_BYTE, MPI_COMM_WORLD);
    return arrived;
}

/// Prints where three particles are, and returns whether the variance of all agrees with theory.
bool report(std::vector<Particle> all, int step) {
    std::ranges::sort(all, {}, &Particle::id); // So that the sum is always in the same order.
    double variance = 0;
    for (const Particle& particle : all) {
        variance += particle.x * particle.x / count;
    }
    // Each step multiplies the variance by (1 - dt)^2, and adds 2 dt.
    const double kept = (1 - dt) * (1 - dt);
    const double theory = 2 * dt * (1 - std::pow(kept, step)) / (1 - kept);
    std::printf("step %3d: x = %+.17f %+.17f %+.17f, variance %.17f (theory %.4f)\n", step,
                all[0].x, all[1].x, all[2].x, variance, theory);
    return std::abs(variance / theory - 1) < 4 * std::sqrt(2.0 / count);
}

bool simulate(int rank, int ranks) {
    const lanerng::Keyed noise{42};
    const auto slab_of = [ranks](const Particle& particle) {
        return std::clamp(static_cast<int>((particle.x + 1.5) / 3 * ranks), 0, ranks - 1);
    };
    std::vector<Particle> own;
    for (std::uint64_t id = 0; id < count && rank == 0; ++id) {
        own.push_back({id, 0});
    }
    bool agrees = true;
    for (int step = 1; step <= steps; ++step) {
        own = exchange(own, ranks, slab_of);
        std::vector<std::uint64_t> ids(own.size());
        std::ranges::transform(own, ids.begin(), &Particle::id);
        std::vector<double> kicks(own.size());
        noise.at(ids, step).fill(kicks, lanerng::Normal{0, std::sqrt(2 * dt)});
        for (std::size_t i = 0; i < own.size(); ++i) {
            own[i].x += kicks[i] - dt * own[i].x;
        }
        if (step % 20 == 0) {
            const auto all = exchange(own, ranks, [](const Particle& /*any*/) { return 0; });
            agrees = (rank != 0 || report(all, step)) && agrees;
        }
    }
    return agrees;
}

} // namespace

int main(int argc, char** argv) try {
    int rank = 0;
    int ranks = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const bool agrees = simulate(rank, ranks);
    MPI_Finalize();
    return agrees ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return MPI_Abort(MPI_COMM_WORLD, 1);
}
